// A Gramian of low rank in place of the full one, and what that costs: Gugercin (2008), Sections 3.2 and 4.3.
import * as z from 'zod';
import { balance, balancingFor } from '../../../analysis/gramians/balancing.ts';
import { h2Error } from '../../../analysis/norms/h2.ts';
import { hinfError } from '../../../analysis/norms/hinf.ts';
import type { Diagnostic } from '../../../analysis/results.ts';
import { stability } from '../../../analysis/stability/stability.ts';
import { InputError } from '../../../errors.ts';
import { matchingDistance } from '../../../linalg/conjugates.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { columns, scaleColumns } from '../../../linalg/matrix.ts';
import type { Complex, Matrix } from '../../../linalg/types.ts';
import { denseForm } from '../../../models/dense-form.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { System } from '../../../models/model.ts';
import { isDiscrete } from '../../../models/state-space.ts';
import { field } from '../../../options.ts';
import { QUIET } from '../../common/iteration/iterate.ts';
import { mirroredPoles, reflected, type Tangent } from '../../common/krylov/tangents.ts';
import { iterateShifts } from '../../common/shifts/iteration.ts';
import type { Interpolant, ShiftIterationOptions } from '../../common/shifts/problem.ts';
import type { Outcome } from '../../method.ts';
import { exactIfSmaller } from '../../common/shifts/start.ts';

export const lowRankOptions = {
  gramianRank: field(z.int().min(1).optional(), {
    title: 'Gramian rank',
    description:
      'Keeps only this many leading eigenpairs of the Gramian, at least as many as the order. Stability is then not promised.',
    advanced: true,
  }),
  sensitivity: field(z.boolean().default(false), {
    title: 'Gramian sensitivity',
    description: 'With a Gramian rank: reports how far the result lies from the one with the full Gramian.',
    advanced: true,
  }),
};

type LowRankOptions = z.output<z.ZodObject<typeof lowRankOptions>>;

/** The factor of the best approximation of this rank to Z Zᵀ, and its relative error in the 2-norm. */
function leadingFactor(Z: Matrix, rank: number): { factor: Matrix; error: number } {
  const { U, values } = kernel().svd(Z);
  const factor = scaleColumns(columns(U, 0, Math.min(rank, U.cols)), values);
  return { factor, error: ((values[rank] ?? 0) / values[0]) ** 2 };
}

type Row = [string, number | null];

/** The distance of the second model from the first, relative to the first. */
export function deviationRows(name: string, exact: System, approximate: System): Row[] {
  const measurable = stability(exact).stable === true;
  return [
    [`${name}: H2 deviation`, measurable ? h2Error(exact, approximate).relative : null],
    [`${name}: H∞ deviation`, measurable ? hinfError(exact, approximate).relative : null],
  ];
}

function truncationRows(system: System, order: number, rank: number): Row[] {
  const full = balancingFor(system, order);
  const [R, L] = [full.R, full.L].map((Z) => leadingFactor(Z, rank).factor);
  const cut = balance(system, { R, L, residual: NaN });
  const kept = Math.min(order, full.rank, cut.rank);
  return deviationRows('Balanced truncation, both Gramians cut', full.truncate(kept), cut.truncate(kept));
}

export interface GramianMethod {
  /** The reduction with Q = L Lᵀ. */
  reduceWith(L: Matrix): Outcome;
  /** How far `result` lies from the reduction with the full factor L. */
  deviations(L: Matrix, result: System, outcome: Outcome): Row[];
}

/** Runs a method on the observability Gramian, whole or cut to the rank that is asked for. */
export function withGramian(
  system: System,
  order: number,
  { gramianRank: rank, sensitivity }: LowRankOptions,
  method: GramianMethod,
): Outcome {
  if (sensitivity && !rank)
    throw new InputError('The Gramian sensitivity needs a gramian-rank to compare with.');
  if (rank && rank < order)
    throw new InputError(`The Gramian rank ${rank} must be at least the order, ${order}.`);
  const balancing = balancingFor(system, order);
  const exact = exactIfSmaller(balancing, order);
  if (exact) return exact;
  const { L, residual } = balancing;
  const cut = rank ? leadingFactor(L, rank) : undefined;
  const outcome = method.reduceWith(cut?.factor ?? L);
  if (!cut && residual === 0) return { ...outcome, preserved: ['stability', ...(outcome.preserved ?? [])] };
  const table = (): Diagnostic => ({
    type: 'table',
    title: 'Gramian sensitivity',
    note: 'Relative distances between the results with the low-rank and with the full Gramian.',
    columns: ['Quantity', 'Value'],
    rows: [
      ['Gramian: error in the 2-norm', cut!.error],
      ...method.deviations(L, firstOrder(outcome.model), outcome),
      ...truncationRows(system, order, rank!),
    ],
  });
  const note = cut
    ? `The Gramian was cut to rank ${cut.factor.cols}, with a relative error of ${cut.error.toPrecision(2)}.`
    : `The Gramian has rank ${L.cols}, by ADI with a relative residual of ${(residual ** 2).toPrecision(2)}.`;
  return {
    ...outcome,
    notes: [...(outcome.notes ?? []), note],
    diagnostics: [
      ...(outcome.diagnostics ?? []),
      ...(sensitivity && outcome.status !== 'cancelled' ? [table()] : []),
    ],
  };
}

/** What a low-rank Gramian has cost: Theorem 3.4 at equal shifts, and then Section 4.3 at the fixed point next to them. */
export function fixedPointDeviations(
  system: System,
  options: ShiftIterationOptions,
  exactStep: (tangents: readonly Tangent[]) => Interpolant,
  result: System,
  shifts: readonly Complex[],
): ReturnType<typeof deviationRows> {
  const tangents = reflected(mirroredPoles(denseForm(result)), isDiscrete(system));
  const starts = [{ title: 'the low-rank result', make: () => ({ tangents }) }];
  const exact = iterateShifts(system, options, QUIET, exactStep, { starts });
  const name = exact.status === 'converged' ? 'Iterated again' : 'Iterated again, unconverged';
  return [
    ...deviationRows('At the mirrored poles', exactStep(tangents).model, result),
    ...deviationRows(name, firstOrder(exact.model), result),
    [`${name}: shift drift`, matchingDistance(exact.shifts!, shifts)],
  ];
}
