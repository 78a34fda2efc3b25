// The controllability Gramian over a window of time (Gawronski and Juang, 1990), as a factor. A need not be stable.
import { InputError } from '../../errors.ts';
import { multiply } from '../../linalg/dense.ts';
import { exponential, exponentialExcess, squaredExcess } from '../../linalg/exponential.ts';
import { kernel } from '../../linalg/kernel.ts';
import {
  add,
  at,
  beside,
  combine,
  identity,
  maxAbs,
  norm,
  scale,
  subtract,
  tabulate,
  transpose,
  zeros,
} from '../../linalg/matrix.ts';
import type { Matrix } from '../../linalg/types.ts';
import { inSamples } from '../../models/delays.ts';
import type { DenseSystem } from '../../models/model.ts';
import { progress } from '../../progress.ts';

/** With ‖Ah‖ ≤ 1, so many Gauss nodes, and so many terms of the exponential's series, are exact to rounding. */
const [NODES, TERMS] = [8, 20];

/** Beyond this size a factor's square overflows. */
const HUGE = 1e140;

/** The Gauss–Legendre rule on [0, 1], by Golub and Welsch (1969). */
function gaussRule(): { node: number; weight: number }[] {
  const coupling = (k: number): number => k / Math.sqrt(4 * k * k - 1);
  const jacobi = tabulate(NODES, NODES, (i, j) => (Math.abs(i - j) === 1 ? coupling(Math.max(i, j)) : 0));
  const { values, vectors } = kernel().symmetricEigen(jacobi);
  return Array.from(values, (value, k) => ({ node: (1 + value) / 2, weight: at(vectors, 0, k) ** 2 }));
}

function exponentialTimes(A: Matrix, t: number, B: Matrix): Matrix {
  let sum = B;
  for (let k = TERMS; k > 0; k--) sum = combine(1, B, t / k, multiply(A, sum));
  return sum;
}

function finite(Z: Matrix): Matrix {
  if (maxAbs(Z) < HUGE) return Z;
  throw new InputError('The response grows beyond all numbers within the window. Shorten it.');
}

/** A factor of the sum of two Gramians, which is never wider than it is tall. */
function summed(first: Matrix, second: Matrix): Matrix {
  const Z = finite(beside([first, second]));
  return Z.cols > Z.rows ? transpose(kernel().qr(transpose(Z)).R) : Z;
}

/** (I + excess)·Z. */
const advanced = (excess: Matrix, Z: Matrix): Matrix => add(Z, multiply(excess, Z));

function continuousFactor({ A, B }: DenseSystem, from: number, to: number): Matrix {
  const doublings = Math.max(0, Math.ceil(Math.log2((to - from) * norm(A))));
  const h = (to - from) / 2 ** doublings;
  let Z = beside(
    gaussRule().map(({ node, weight }) => scale(exponentialTimes(A, node * h, B), Math.sqrt(weight * h))),
  );
  for (
    let k = 0, excess = exponentialExcess(scale(A, h));
    k < doublings;
    k++, excess = squaredExcess(excess)
  ) {
    progress('Integrating over the window', k / doublings);
    Z = summed(Z, advanced(excess, Z));
  }
  return from > 0 ? multiply(exponential(scale(A, from)), Z) : Z;
}

/** The sum of AᵏBBᵀAᵀᵏ for `count` values of k from `first`, by their binary digits. */
function discreteFactor({ A, B }: DenseSystem, first: number, count: number): Matrix {
  let [total, block, excess] = [zeros(A.rows, 0), B, subtract(A, identity(A.rows))];
  for (let digit = 1; digit <= Math.max(first, count); digit *= 2, excess = squaredExcess(excess)) {
    const has = (value: number): boolean => Math.floor(value / digit) % 2 === 1;
    if (has(first)) [total, block] = [advanced(excess, total), advanced(excess, block)];
    if (has(count)) total = summed(block, advanced(excess, total));
    if (2 * digit <= count) block = summed(block, advanced(excess, block));
  }
  return total;
}

/** Of a discrete model's impulse response, the first and the last sample in the window. Sample 0 is D. */
function samplesIn([from, to]: readonly number[], sampleTime: number): [number, number] {
  return [Math.max(1, Math.ceil(inSamples(from, sampleTime))), Math.floor(inSamples(to, sampleTime))];
}

export function checkWindow(window: readonly number[], sampleTime: number | undefined): void {
  const [from, to] = window;
  if (!(from < to))
    throw new InputError(`The window must start before its end, ${to} s, but starts at ${from}.`);
  const [first, last] = sampleTime ? samplesIn(window, sampleTime) : [0, 0];
  if (first > last)
    throw new InputError(`The window holds none of the samples, which are ${sampleTime} s apart.`);
}

/** Z with Z Zᵀ the Gramian, so that ‖C Z‖ is the L2 norm of the impulse response in the window, without D. */
export function windowFactor(system: DenseSystem, window: readonly number[]): Matrix {
  if (!system.sampleTime) return finite(continuousFactor(system, window[0], window[1]));
  const [first, last] = samplesIn(window, system.sampleTime);
  return finite(discreteFactor(system, first - 1, last - first + 1));
}
