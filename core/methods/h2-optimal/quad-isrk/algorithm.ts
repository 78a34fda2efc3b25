// Quad-ISRK: Gosea, Gugercin and Beattie, Algorithm 2. Nothing here sees the full model but through an `Evaluator`.
import { bandFrom } from '../../../analysis/norms/band.ts';
import type { Diagnostic } from '../../../analysis/results.ts';
import type { Band } from '../../../analysis/stability/spectrum.ts';
import { stability } from '../../../analysis/stability/stability.ts';
import { transferAt } from '../../../analysis/response/transfer.ts';
import { InputError } from '../../../errors.ts';
import { formatComplex, modulus } from '../../../linalg/complex.ts';
import { complexNorm, complexSubtract } from '../../../linalg/complex-matrix.ts';
import { relativeDistance } from '../../../linalg/conjugates.ts';
import { geometricSpace } from '../../../linalg/spacing.ts';
import type { Complex, ComplexMatrix } from '../../../linalg/types.ts';
import type { ReducedModel } from '../../../models/algebra.ts';
import { allPoles } from '../../../models/dense-form.ts';
import { isDiscrete } from '../../../models/state-space.ts';
import { significant } from '../../../significant.ts';
import type { Outcome, RunContext } from '../../method.ts';
import { orderFrom } from '../../common/options/options.ts';
import { solveShifts } from '../../common/shifts/iteration.ts';
import type { UpdateOptions } from '../../common/shifts/problem.ts';
import type { Start } from '../../common/shifts/start.ts';
import { evenTangents, mirroredPoles, reflected } from '../../common/krylov/tangents.ts';
import { dataAt, dataBalancing, leastSquaresInterpolant } from './loewner.ts';
import {
  asNodes,
  coarseGrid,
  type Evaluator,
  findBand,
  missedResonances,
  type Node,
  refined,
  type Sample,
  sampleAt,
} from './nodes.ts';

export interface QuadOptions extends UpdateOptions {
  readonly order?: number;
  readonly shifts?: readonly Complex[];
  readonly band?: readonly number[];
  readonly nodes?: number;
  readonly frequencies?: readonly number[];
  readonly weights?: readonly number[];
  readonly seed: number;
}

function checkShifts(H: Evaluator, shifts: readonly Complex[]): void {
  const inside = shifts.find((shift) => (isDiscrete(H) ? modulus(shift) <= 1 : shift.re <= 0));
  if (inside) {
    const where = isDiscrete(H) ? 'outside the unit circle' : 'right of the imaginary axis';
    throw new InputError(
      `The shifts must lie ${where}, clear of the nodes, and ${formatComplex(inside)} does not.`,
    );
  }
  const twice = shifts.find((shift, k) =>
    shifts.slice(0, k).some((other) => relativeDistance(shift, other) === 0),
  );
  if (twice) {
    throw new InputError(`The shift ${formatComplex(twice)} is repeated, which would take derivatives of H.`);
  }
}

function givenNodes(H: Evaluator, frequencies: readonly number[], options: QuadOptions): Node[] {
  const { weights, band, nodes } = options;
  if (band || nodes) throw new InputError('Give frequencies, or a band and a number of nodes, not both.');
  if (weights && weights.length !== frequencies.length)
    throw new InputError(`There are ${frequencies.length} frequencies but ${weights.length} weights.`);
  if (frequencies.some((omega, k) => k > 0 && omega <= frequencies[k - 1]))
    throw new InputError('The frequencies must be in ascending order, with none repeated.');
  if (frequencies.at(-1)! * (H.sampleTime ?? 0) > Math.PI)
    throw new InputError('The frequencies must not exceed the Nyquist frequency.');
  return asNodes(H, sampleAt(H, frequencies), weights);
}

/** A sharp resonance can hide between samples, but its tails do not: a model of the samples has it as a pole. */
function adaptiveSamples(H: Evaluator, band: Band, order: number, seed: number): Sample[] {
  const samples = refined(H, [], coarseGrid(band, order));
  const { rank, truncate } = dataBalancing(asNodes(H, samples), H.sampleTime, seed);
  return refined(H, samples, missedResonances(H, samples, allPoles(truncate(rank))));
}

function quadratureNodes(H: Evaluator, options: QuadOptions, order: number): Node[] {
  const { frequencies, nodes } = options;
  const count = frequencies?.length ?? nodes ?? Infinity;
  // The start is made from two halves of the nodes.
  const least = options.shifts ? Math.ceil(order / 2) : order + 1;
  if (count < least)
    throw new InputError(`Order ${order} takes at least ${least} frequencies, not ${count}.`);
  if (frequencies) return givenNodes(H, frequencies, options);
  if (options.weights) throw new InputError('Weights need the frequencies that they belong to.');
  if (options.band?.[0] === 0)
    throw new InputError('The nodes are logarithmic, so the band must start above zero.');
  const band = options.band ? bandFrom(options.band, H) : findBand(H);
  return asNodes(
    H,
    nodes
      ? sampleAt(H, geometricSpace(band.low, band.high, nodes))
      : adaptiveSamples(H, band, order, options.seed),
  );
}

/** The H2 norm by quadrature. */
const quadratureNorm = (nodes: readonly Node[], values: readonly ComplexMatrix[]): number =>
  Math.hypot(...nodes.map(({ weight }, k) => Math.sqrt(2 * weight) * complexNorm(values[k])));

function samplePlot(nodes: readonly Node[], gaps: readonly ComplexMatrix[]): Diagnostic {
  const x = nodes.map(({ omega }) => omega);
  return {
    type: 'plot',
    title: 'Quadrature nodes',
    note: 'The band must cover the resonances, and the nodes must resolve them. Gains are Frobenius norms, without D.',
    x: { label: 'Frequency (rad/s)', scale: 'log' },
    y: { label: 'Gain', scale: 'log' },
    series: [
      { name: 'Samples', x, y: nodes.map(({ value }) => complexNorm(value)), style: 'points' },
      { name: 'Error', x, y: gaps.map(complexNorm) },
    ],
  };
}

function withQuadrature(outcome: Outcome, nodes: readonly Node[]): Outcome {
  if (outcome.status === 'cancelled') return outcome;
  const model = outcome.model as ReducedModel;
  const points = nodes.map(({ point }) => point);
  const gaps = transferAt(model, points).map((own, k) => complexSubtract(nodes[k].value, own));
  const [low, high] = [nodes[0], nodes.at(-1)!].map(({ omega }) => significant(omega, 3));
  const note = 'By quadrature on the nodes, which sees nothing between or beyond them.';
  return {
    ...outcome,
    bounds: stability(model).stable
      ? { h2: { value: quadratureNorm(nodes, gaps), quality: 'estimate', note } }
      : {},
    notes: [`From ${nodes.length} frequencies between ${low} and ${high} rad/s.`, ...(outcome.notes ?? [])],
    diagnostics: [samplePlot(nodes, gaps), ...(outcome.diagnostics ?? [])],
  };
}

export function quadratureIsrk(H: Evaluator, options: QuadOptions, context: RunContext): Outcome {
  const { shifts, seed } = options;
  const asked = orderFrom(options.order, shifts, 'shift');
  if (shifts) checkShifts(H, shifts);
  const nodes = quadratureNodes(H, options, asked);
  const data = dataAt(nodes, H.sampleTime);
  const balancing = shifts ? undefined : dataBalancing(nodes, H.sampleTime, seed);
  const order = Math.min(asked, balancing?.rank ?? asked);
  const start: Start = {
    title: shifts ? 'the given shifts' : 'balanced truncation of the samples',
    make: () => ({
      tangents: shifts
        ? evenTangents({ B: nodes[0].value.re, C: nodes[0].value.re }, shifts)
        : reflected(mirroredPoles(balancing!.truncate(order)), isDiscrete(H)),
    }),
  };
  const outcome = solveShifts(
    { interpolate: (tangents) => ({ model: leastSquaresInterpolant(H, data, tangents) }), starts: [start] },
    options,
    context,
  );
  const lowered = `The samples show a numerical rank of ${order}, below the order ${asked} asked for. The result has order ${order}.`;
  return withQuadrature(
    { ...outcome, warnings: [...(outcome.warnings ?? []), ...(order < asked ? [lowered] : [])] },
    nodes,
  );
}
