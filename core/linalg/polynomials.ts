// Real polynomials, as their coefficients in descending powers.
import { complex, plus, times } from './complex.ts';
import type { Complex } from './types.ts';

type Polynomial = readonly number[];

/** Without leading zeros, so that the zero polynomial is empty. */
export function trimmed(a: Polynomial): number[] {
  const first = a.findIndex((value) => value !== 0);
  return first < 0 ? [] : a.slice(first);
}

export function polynomialSum(a: Polynomial, b: Polynomial): number[] {
  const [long, short] = a.length >= b.length ? [a, b] : [b, a];
  return long.map((value, k) => value + (short[k - long.length + short.length] ?? 0));
}

export function polynomialProduct(a: Polynomial, b: Polynomial): number[] {
  const result = new Array<number>(a.length + b.length - 1).fill(0);
  a.forEach((x, i) => b.forEach((y, j) => (result[i + j] += x * y)));
  return result;
}

export function polynomialDivision(
  a: Polynomial,
  b: Polynomial,
): { quotient: number[]; remainder: number[] } {
  const rest = [...a];
  const quotient = Array.from({ length: a.length - b.length + 1 }, (_, k) => {
    const factor = rest[k] / b[0];
    b.forEach((value, j) => (rest[k + j] -= factor * value));
    return factor;
  });
  return { quotient, remainder: rest.slice(quotient.length) };
}

export const polynomialAt = (a: Polynomial, point: Complex): Complex =>
  a.reduce((value, coefficient) => plus(times(value, point), complex(coefficient)), complex(0));
