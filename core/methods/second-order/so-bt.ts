import * as z from 'zod';
import { balancingFor, NEGLIGIBLE_HANKEL, truncateBelow } from '../../analysis/balancing.ts';
import { type Gramians, USUAL_RESIDUAL } from '../../analysis/gramians.ts';
import { h2Error } from '../../analysis/h2.ts';
import type { Diagnostic } from '../../analysis/results.ts';
import { InputError } from '../../errors.ts';
import { inner, multiply, numericalRank, orthonormalize } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import { columns, halves, isZero, norm, scale, subtract, transpose } from '../../linalg/matrix.ts';
import type { Matrix } from '../../linalg/types.ts';
import { velocityScale } from '../../models/companion.ts';
import { firstOrder } from '../../models/kinds.ts';
import type { SecondOrder } from '../../models/model.ts';
import { secondOrderOf } from '../../models/network/kind.ts';
import { isSmall, pencilOf } from '../../models/pencil.ts';
import { projectCoordinates } from '../../models/second-order.ts';
import { field } from '../../options.ts';
import { progress } from '../../progress.ts';
import { defineMethod } from '../method.ts';
import { coordinates, hasInvertibleMass, isSymmetricModel, structured } from './structure.ts';

type Part = 'position' | 'velocity';

/**
 * Which controllability and observability Gramians are balanced against each other; and the controllability
 * Gramian that chooses W together with the velocity observability Gramian, where W is not V.
 */
const VARIANTS = {
  'position-velocity': { reach: 'position', sight: 'velocity', test: 'position' },
  position: { reach: 'position', sight: 'position', test: 'velocity' },
  velocity: { reach: 'velocity', sight: 'velocity', test: 'velocity' },
  'velocity-position': { reach: 'velocity', sight: 'position', test: 'position' },
  'free-velocity': { reach: 'position', sight: 'position', test: undefined },
} as const;

type Variant = keyof typeof VARIANTS;

const VARIANT_NAMES = Object.keys(VARIANTS) as Variant[];

/** Factors of the diagonal blocks of both Gramians, for the state [q; q̇]. */
interface Blocks {
  readonly reach: Readonly<Record<Part, Matrix>>;
  readonly sight: Readonly<Record<Part, Matrix>>;
  /** M⁻ᵀ times the velocity block of `sight`. */
  readonly test: Matrix;
}

function blocksOf(model: SecondOrder, { R, L }: Gramians): Blocks {
  const omega = velocityScale(model);
  const [reach, sight] = [halves(R), halves(pencilOf(firstOrder(model)).applyE(L, true))];
  return {
    reach: { position: reach[0], velocity: scale(reach[1], omega) },
    sight: { position: sight[0], velocity: scale(sight[1], 1 / omega) },
    test: halves(L)[1],
  };
}

/** Outputs that differ from Bᵀ by less than this share are taken as collocated. */
const COLLOCATED = 1e-13;

/** Whether symmetry makes the two balanced Gramians equal, and so W and V. */
function isSelfDual(model: SecondOrder, variant: Variant): boolean {
  const { B, C, Cv } = model;
  const [seen, unseen] = variant === 'velocity' ? [Cv, C] : [C, Cv];
  if (variant !== 'velocity' && variant !== 'position-velocity') return false;
  if (seen.rows !== B.cols || !isZero(unseen) || !isSymmetricModel(model)) return false;
  return norm(subtract(transpose(seen), B)) <= COLLOCATED * norm(B);
}

interface Truncation {
  readonly variant: Variant;
  readonly model: SecondOrder;
  readonly values: Float64Array;
}

/** Reis and Stykel (2008), with orthonormal bases of the balancing spaces, which give the same transfer function. */
function truncate(model: SecondOrder, blocks: Blocks, variant: Variant, order: number): Truncation {
  const { reach, sight, test } = VARIANTS[variant];
  const { values, V: right } = kernel().svd(inner(blocks.sight[sight], blocks.reach[reach]));
  const rank = Math.min(order, numericalRank(values, NEGLIGIBLE_HANKEL));
  if (rank === 0) throw new InputError('No input reaches an output, so there is nothing to reduce.');
  const span = (factor: Matrix, vectors: Matrix): Matrix =>
    orthonormalize(multiply(factor, columns(vectors, 0, rank)));
  const W =
    test && !isSelfDual(model, variant)
      ? span(blocks.test, kernel().svd(inner(blocks.sight.velocity, blocks.reach[test])).U)
      : undefined;
  return { variant, model: projectCoordinates(model, { V: span(blocks.reach[reach], right), W }), values };
}

const MOST_PLOTTED = 200;

function valuesPlot({ variant, values }: Truncation): Diagnostic {
  const y = [...values.subarray(0, Math.min(MOST_PLOTTED, numericalRank(values, NEGLIGIBLE_HANKEL)))];
  return {
    type: 'plot',
    title: 'Second-order singular values',
    note: 'Unlike Hankel values, they give no bound on the error.',
    x: { label: 'Coordinate', scale: 'linear' },
    y: { label: 'Singular value', scale: 'log' },
    series: [{ name: variant, x: y.map((_, k) => k + 1), y, style: 'points' }],
  };
}

/** A large model is stood in for by its balanced states down to this share of the largest. */
const STAND_IN_CUT = 1e-10;

/** Errors this close are equal, and the earlier variant is kept. */
const TIE = 1e-6;

export const soBt = defineMethod({
  id: 'so-bt',
  title: 'Second-order balanced truncation',
  goal: 'structure',
  summary: 'Balances positions and velocities, and returns mass, damping and stiffness matrices again.',
  citations: [
    'T. Reis and T. Stykel, “Balanced truncation model reduction of second-order systems”, Math. Comput. Model. Dyn. Syst. 14(5), 391–406, 2008.',
    'D. G. Meyer and S. Srinivasan, “Balancing and model reduction for second-order form linear systems”, IEEE Trans. Automat. Control 41(11), 1632–1644, 1996.',
  ],
  kinds: ['second-order', 'network'],
  keepsKind: () => true,
  needsStability: true,
  options: z.object({
    order: coordinates,
    variant: field(z.enum(['best', ...VARIANT_NAMES]).default('best'), {
      title: 'Variant',
      description:
        'Which Gramians to balance. “best” tries all, and keeps the stable result with the least H2 error. free-velocity keeps symmetry and definiteness.',
    }),
  }),
  run(given, { order, variant }) {
    const [model, system] = [secondOrderOf(given)!, firstOrder(given)];
    const balancing = balancingFor(system, 2 * order);
    const blocks = blocksOf(model, balancing);
    const names = variant === 'best' ? VARIANT_NAMES : [variant];
    const standIn = variant === 'best' && !isSmall(system) && truncateBelow(balancing, STAND_IN_CUT)?.system;
    const tried = names.map((name, k) => {
      progress('Balancing', k / names.length);
      const found = truncate(model, blocks, name, order);
      const judged = variant === 'best' && hasInvertibleMass(found.model);
      return {
        ...found,
        error: judged ? h2Error(standIn || system, firstOrder(found.model)).relative : Infinity,
      };
    });
    const best = tried.reduce((a, b) => (b.error < (1 - TIE) * a.error ? b : a));
    const result = structured(best.model);
    const [kept, { residual }] = [best.model.M.rows, balancing];
    const accuracy = `Low-rank Gramians by ADI, with a relative residual of ${(residual ** 2).toPrecision(2)}.`;
    const comparison: Diagnostic = {
      type: 'table',
      title: 'Variants',
      note: standIn ? 'Estimates, against a balanced truncation of high order.' : undefined,
      columns: ['Variant', 'Relative H₂ error'],
      rows: tried.map(({ variant: name, error }) => [name, error === Infinity ? 'unstable' : error]),
    };
    return {
      ...result,
      status: residual > USUAL_RESIDUAL ? 'max-iterations' : 'converged',
      warnings: [
        ...(kept < order ? [`The numerical rank is ${kept}, so the result has that many coordinates.`] : []),
        ...(residual > USUAL_RESIDUAL ? [accuracy] : []),
      ],
      notes: [
        ...(variant === 'best' ? [`The variant ${best.variant} was kept.`] : []),
        ...(residual > 0 && residual <= USUAL_RESIDUAL ? [accuracy] : []),
      ],
      diagnostics: [valuesPlot(best), ...(variant === 'best' ? [comparison] : []), ...result.diagnostics],
    };
  },
});
