// State-space models from polynomials, or from their roots.
import { InputError } from '../errors.ts';
import { complex, modulus } from '../linalg/complex.ts';
import { checkConjugateClosed } from '../linalg/conjugates.ts';
import { multiply } from '../linalg/dense.ts';
import { beside, fromBlocks, fromRows, maxAbs, scale, stacked, tabulate, zeros } from '../linalg/matrix.ts';
import type { Complex } from '../linalg/types.ts';
import { denseForm } from './dense-form.ts';
import type { DenseSystem, StateSpace } from './model.ts';
import type { TransferFunction, ZeroPoleGain } from './source.ts';
import { stateSpace } from './state-space.ts';
import { checkSampleTime } from './validate.ts';

function checkDegrees(zeroCount: number, poleCount: number): void {
  if (poleCount < 1) throw new InputError('The model needs at least one pole.');
  if (zeroCount > poleCount) {
    throw new InputError(`The model is improper: it has ${zeroCount} zeros but only ${poleCount} poles.`);
  }
}

function withoutLeadingZeros(name: string, coefficients: readonly number[]): number[] {
  if (!coefficients.every(Number.isFinite))
    throw new InputError(`The ${name}'s coefficients must be finite numbers.`);
  const first = coefficients.findIndex((value) => value !== 0);
  if (first < 0) throw new InputError(`The ${name} is zero.`);
  return coefficients.slice(first);
}

/** The controller form, an output for each numerator, with its states rescaled: coefficients may then span many decades. */
export function companion(
  numerators: readonly (readonly number[])[],
  denominator: readonly number[],
): DenseSystem {
  const n = denominator.length - 1;
  const monic = (value: number): number => value / denominator[0];
  const a = denominator.map(monic);
  const b = numerators.map((top) => [...new Array<number>(n + 1 - top.length).fill(0), ...top.map(monic)]);
  const C = tabulate(b.length, n, (i, k) => b[i][k + 1] - b[i][0] * a[k + 1]);
  if (![...a, maxAbs(C)].every(Number.isFinite)) {
    throw new InputError(
      'The coefficients are too badly conditioned to compute with: enter zeros and poles instead.',
    );
  }
  return denseForm({
    A: tabulate(n, n, (i, j) => (i === 0 ? 0 - a[j + 1] : Number(i === j + 1))),
    B: tabulate(n, 1, (i) => Number(i === 0)),
    C,
    D: fromRows(b.map(([direct]) => [direct])),
  });
}

export function fromTransferFunction({ numerator, denominator, sampleTime }: TransferFunction): StateSpace {
  checkSampleTime(sampleTime);
  const [top, bottom] = [
    withoutLeadingZeros('numerator', numerator),
    withoutLeadingZeros('denominator', denominator),
  ];
  checkDegrees(top.length - 1, bottom.length - 1);
  return stateSpace({ ...companion([top], bottom), sampleTime });
}

/** The real polynomials of degree two with these roots, by size, and last one of degree one if the count is odd. */
export function realFactors(roots: readonly Complex[]): number[][] {
  const bySize = roots.toSorted((a, b) => modulus(a) - modulus(b));
  const reals = bySize.filter(({ im }) => im === 0);
  const factors = bySize.filter(({ im }) => im > 0).map(({ re, im }) => [1, -2 * re, re * re + im * im]);
  for (let k = 1; k < reals.length; k += 2) {
    factors.push([1, -reals[k - 1].re - reals[k].re, reals[k - 1].re * reals[k].re]);
  }
  factors.sort((a, b) => Math.abs(a[2]) - Math.abs(b[2]));
  return reals.length % 2 === 1 ? [...factors, [1, -reals.at(-1)!.re]] : factors;
}

/** The output of the first drives the second. */
export function series(first: DenseSystem, second: DenseSystem): DenseSystem {
  return {
    A: fromBlocks([
      [first.A, zeros(first.A.rows, second.A.rows)],
      [multiply(second.B, first.C), second.A],
    ]),
    B: stacked([first.B, multiply(second.B, first.D)]),
    C: beside([multiply(second.D, first.C), second.C]),
    D: multiply(second.D, first.D),
  };
}

/** A chain of first- and second-order sections of about unit gain, which never forms the whole polynomials. */
export function fromZeroPoleGain({ zeros: roots, poles, gain, sampleTime }: ZeroPoleGain): StateSpace {
  checkSampleTime(sampleTime);
  if (![...roots, ...poles, complex(gain)].every((value) => Number.isFinite(modulus(value)))) {
    throw new InputError('Zeros, poles and gain must be finite numbers.');
  }
  if (gain === 0) throw new InputError('The gain is zero.');
  checkDegrees(roots.length, poles.length);
  checkConjugateClosed('zero', roots);
  checkConjugateClosed('pole', poles);
  const tops = realFactors(roots);
  let rest = gain;
  const sections = realFactors(poles).map((bottom, k) => {
    const top = tops[k] ?? [1];
    const level = Math.abs(bottom.at(-1)! / top.at(-1)!);
    const factor = level > 0 && Number.isFinite(level) ? level : 1;
    rest /= factor;
    const section = companion([top.map((value) => value * factor)], bottom);
    const even = Math.sqrt(maxAbs(section.C) / maxAbs(section.B)) || 1;
    return { ...section, B: scale(section.B, even), C: scale(section.C, 1 / even) };
  });
  const { A, B, C, D } = sections.reduce(series);
  return stateSpace({ A, B, C: scale(C, rest), D: scale(D, rest), sampleTime });
}
