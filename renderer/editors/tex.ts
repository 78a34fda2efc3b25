// Transfer functions in TeX, for the editors' previews.
import type { Complex } from '../../core/linalg/types.ts';
import type { TransferFunction, ZeroPoleGain } from '../../core/models/source.ts';
import { significant } from '../../core/significant.ts';

const DIGITS = 5;

function magnitudeTex(value: number): string {
  const size = significant(Math.abs(value), DIGITS);
  if (size >= 1e-3 && size < 1e6) return String(size);
  const [mantissa, exponent] = size.toExponential().split('e');
  return `${mantissa === '1' ? '' : `${mantissa}\\times `}10^{${Number(exponent)}}`;
}

/** Coefficients in descending powers. */
function polynomialTex(coefficients: readonly number[], variable: string): string {
  const terms = coefficients.map((value, k) => {
    if (value === 0) return '';
    const power = coefficients.length - 1 - k;
    const monomial = power > 1 ? `${variable}^{${power}}` : variable.repeat(power);
    const factor = Math.abs(value) === 1 && power > 0 ? '' : magnitudeTex(value);
    return `${value < 0 ? '-' : '+'}${factor}${monomial}`;
  });
  return terms.join('').replace(/^\+/, '') || '0';
}

/** Real factors: one for each real root and one for each conjugate pair, with powers for repeats. */
function factorsTex(roots: readonly Complex[], variable: string): string {
  const powers = new Map<string, number>();
  const upper = roots
    .filter(({ im }) => im >= 0)
    .sort((a, b) => a.im - b.im || Math.abs(a.re) - Math.abs(b.re));
  for (const { re, im } of upper) {
    const polynomial = polynomialTex(im === 0 ? [1, -re] : [1, -2 * re, re * re + im * im], variable);
    const factor = polynomial === variable ? variable : `(${polynomial})`;
    powers.set(factor, (powers.get(factor) ?? 0) + 1);
  }
  const product = [...powers]
    .map(([factor, power]) => (power > 1 ? `${factor}^{${power}}` : factor))
    .join('');
  // A lone factor needs no brackets.
  return product.replace(/^\(([^()]*)\)$/, '$1');
}

const variableOf = (sampleTime: number | undefined): string => (sampleTime === undefined ? 's' : 'z');

export function transferFunctionTex({ numerator, denominator, sampleTime }: TransferFunction): string {
  const s = variableOf(sampleTime);
  return `G(${s})=\\frac{${polynomialTex(numerator, s)}}{${polynomialTex(denominator, s)}}`;
}

export function zeroPoleGainTex(
  { zeros, poles, gain, sampleTime }: ZeroPoleGain,
  name: string = 'G',
): string {
  const s = variableOf(sampleTime);
  const factor = gain === 1 ? '' : `${polynomialTex([gain], s)}\\,`;
  return `${name}(${s})=${factor}\\frac{${factorsTex(zeros, s) || 1}}{${factorsTex(poles, s) || 1}}`;
}
