// A state-space model from a matrix of transfer functions.
import { InputError } from '../errors.ts';
import { complex, minus, over, times } from '../linalg/complex.ts';
import { checkConjugateClosed } from '../linalg/conjugates.ts';
import { blockDiagonal, place, tabulate, transpose, zeros } from '../linalg/matrix.ts';
import { polynomialAt, polynomialDivision, polynomialProduct, trimmed } from '../linalg/polynomials.ts';
import { range } from '../linalg/spacing.ts';
import type { Complex } from '../linalg/types.ts';
import type { DenseSystem, System } from './model.ts';
import type { TransferFunction, ZeroPoleGain } from './source.ts';
import { companion, fromZeroPoleGain, realFactors } from './transfer-function.ts';

export type Ratio = TransferFunction | ZeroPoleGain;

/** One row for each output. */
export type Ratios = readonly (readonly Ratio[])[];

export const isZeroRatio = (ratio: Ratio): boolean =>
  'gain' in ratio ? ratio.gain === 0 : ratio.numerator.every((value) => value === 0);

/** The states that it takes by itself. */
export function degreeOf(ratio: Ratio): number {
  if (isZeroRatio(ratio)) return 0;
  if ('gain' in ratio) return Math.max(ratio.zeros.length, ratio.poles.length);
  return Math.max(trimmed(ratio.numerator).length, trimmed(ratio.denominator).length) - 1;
}

export function ratioAt(ratio: Ratio, point: Complex): Complex {
  if (!('gain' in ratio))
    return over(polynomialAt(ratio.numerator, point), polynomialAt(ratio.denominator, point));
  const factor = (root: Complex | undefined): Complex => (root ? minus(point, root) : complex(1));
  return range(degreeOf(ratio)).reduce(
    (value, k) => times(value, over(factor(ratio.zeros[k]), factor(ratio.poles[k]))),
    complex(ratio.gain),
  );
}

function expanded({ zeros: roots, poles, gain }: ZeroPoleGain): TransferFunction {
  checkConjugateClosed('zero', roots);
  checkConjugateClosed('pole', poles);
  return {
    numerator: realFactors(roots).reduce(polynomialProduct, [gain]),
    denominator: realFactors(poles).reduce(polynomialProduct, [1]),
  };
}

/** The part that has poles and is proper, if there is one, and the polynomial that is left, in ascending powers. */
function split(ratio: Ratio): { proper?: Ratio; polynomial: number[] } {
  if (isZeroRatio(ratio)) return { polynomial: [] };
  if ('gain' in ratio) {
    const isProper = ratio.poles.length >= Math.max(1, ratio.zeros.length);
    return isProper ? { proper: ratio, polynomial: [] } : split(expanded(ratio));
  }
  const [numerator, denominator] = [trimmed(ratio.numerator), trimmed(ratio.denominator)];
  if (![...numerator, ...denominator].every(Number.isFinite))
    throw new InputError('The coefficients of a transfer function must be finite numbers.');
  if (denominator.length === 0) throw new InputError('The denominator is zero.');
  if (denominator.length >= Math.max(2, numerator.length))
    return { proper: { numerator, denominator }, polynomial: [] };
  const { quotient, remainder } = polynomialDivision(numerator, denominator);
  const proper = trimmed(remainder).length > 0 ? { numerator: remainder, denominator } : undefined;
  return { proper, polynomial: quotient.toReversed() };
}

/** The states of one input, and the outputs that see them. */
interface Block {
  readonly input: number;
  readonly outputs: readonly number[];
  readonly order: number;
  realise(): DenseSystem;
}

/** The entries of a column that have one denominator share their states. */
function blocksOf(grid: readonly (readonly (Ratio | undefined)[])[]): Block[] {
  return range(grid[0].length).flatMap((input) => {
    const groups = new Map<string, number[]>();
    grid.forEach(({ [input]: ratio }, i) => {
      const key = ratio && ('gain' in ratio ? `row ${i}` : ratio.denominator.join());
      if (key) groups.set(key, [...(groups.get(key) ?? []), i]);
    });
    return [...groups.values()].map((outputs) => {
      const first = grid[outputs[0]][input]!;
      const numerators = (): (readonly number[])[] =>
        outputs.map((i) => (grid[i][input] as TransferFunction).numerator);
      const realise = (): DenseSystem =>
        'gain' in first
          ? (fromZeroPoleGain(first) as DenseSystem)
          : companion(numerators(), first.denominator);
      return { input, outputs, order: degreeOf(first), realise };
    });
  });
}

function assembled(blocks: readonly Block[], outputs: number, inputs: number): DenseSystem {
  const parts = blocks.map((block) => block.realise());
  const A = parts.length > 0 ? blockDiagonal(parts.map((part) => part.A)) : zeros(0, 0);
  const [B, C, D] = [zeros(A.rows, inputs), zeros(outputs, A.rows), zeros(outputs, inputs)];
  let first = 0;
  blocks.forEach(({ input, outputs: rows, order }, k) => {
    place(B, parts[k].B, first, input);
    rows.forEach((row, i) => {
      for (let j = 0; j < order; j++)
        C.data[row + outputs * (first + j)] = parts[k].C.data[i + rows.length * j];
      D.data[row + outputs * input] = parts[k].D.data[i];
    });
    first += order;
  });
  return { A, B, C, D };
}

const transposed = <T>(grid: readonly (readonly T[])[]): T[][] =>
  range(grid[0].length).map((j) => grid.map((row) => row[j]));

const orderOf = (blocks: readonly Block[]): number => blocks.reduce((sum, { order }) => sum + order, 0);

/** A transfer matrix as a proper part and a polynomial. */
export interface Parts {
  /** The entries of the proper part. An absent one is zero. */
  readonly ratios: readonly (readonly (Ratio | undefined)[])[];
  /** Whether entries were given states of their own, of which some may be redundant. */
  readonly isPieced: boolean;
  readonly order: number;
  /** By columns, or by rows if that takes fewer states. */
  proper(): DenseSystem;
  /** Adds the polynomial to a realisation of the proper part. */
  whole(proper: DenseSystem): System;
}

/** Each power of s has a state, x₀ = u and xₖ = xₖ₋₁′, so E is singular. */
function withPolynomial(proper: DenseSystem, polynomials: readonly (readonly number[][])[]): System {
  const { rows: outputs, cols: inputs } = proper.D;
  const D = tabulate(outputs, inputs, (i, j) => proper.D.data[i + outputs * j] + (polynomials[i][j][0] ?? 0));
  const chains = transposed(polynomials).flatMap((column, input) => {
    const length = column.reduce((longest, entry) => Math.max(longest, entry.length), 0);
    return length > 1 ? range(length).map((power) => ({ input, power })) : [];
  });
  if (chains.length === 0) return { ...proper, D };
  const n = proper.A.rows;
  const size = n + chains.length;
  const power = (state: number): number | undefined => chains[state - n]?.power;
  const A = tabulate(size, size, (i, j) => Number(i === j));
  const B = tabulate(size, inputs, (i, j) => (power(i) === 0 && chains[i - n].input === j ? -1 : 0));
  const C = tabulate(
    outputs,
    size,
    (i, j) => (power(j) && polynomials[i][chains[j - n].input][power(j)!]) || 0,
  );
  const E = tabulate(size, size, (i, j) => Number(i < n ? i === j : power(i)! > 0 && j === i - 1));
  place(A, proper.A, 0, 0);
  place(B, proper.B, 0, 0);
  place(C, proper.C, 0, 0);
  return { A, B, C, D, E };
}

export function partsOf(matrix: Ratios): Parts {
  const splits = matrix.map((row) => row.map(split));
  const ratios = splits.map((row) => row.map(({ proper }) => proper));
  const polynomials = splits.map((row) => row.map(({ polynomial }) => polynomial));
  const [outputs, inputs] = [matrix.length, matrix[0].length];
  const [byColumns, byRows] = [blocksOf(ratios), blocksOf(transposed(ratios))];
  const blocks = orderOf(byRows) < orderOf(byColumns) ? byRows : byColumns;
  const powers = transposed(polynomials).map((column) =>
    column.reduce((most, { length }) => Math.max(most, length), 0),
  );
  return {
    ratios,
    isPieced: blocks.length > 1,
    order: powers.reduce((sum, count) => sum + (count > 1 ? count : 0), orderOf(blocks)),
    proper() {
      if (blocks === byColumns) return assembled(blocks, outputs, inputs);
      const { A, B, C, D } = assembled(blocks, inputs, outputs);
      return { A: transpose(A), B: transpose(C), C: transpose(B), D: transpose(D) };
    },
    whole: (proper) => withPolynomial(proper, polynomials),
  };
}
