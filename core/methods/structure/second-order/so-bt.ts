import * as z from 'zod';
import { balancingFor, NEGLIGIBLE_HANKEL, truncateBelow } from '../../../analysis/gramians/balancing.ts';
import { USUAL_RESIDUAL } from '../../../analysis/gramians/gramians.ts';
import { h2Error } from '../../../analysis/norms/h2.ts';
import type { Diagnostic } from '../../../analysis/results.ts';
import { InputError } from '../../../errors.ts';
import { inner, multiply, numericalRank, orthonormalize } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { columns, isZero, norm, subtract, transpose } from '../../../linalg/matrix.ts';
import type { Matrix } from '../../../linalg/types.ts';
import type { SecondOrder } from '../../../models/model.ts';
import { secondOrderOf } from '../../../models/network/kind.ts';
import { properPart } from '../../../models/proper-part.ts';
import { projectCoordinates } from '../../../models/second-order.ts';
import { field } from '../../../options.ts';
import { progress } from '../../../progress.ts';
import { valuePlot } from '../../common/value-plot.ts';
import { defineMethod } from '../../method.ts';
import { balancedPart, type Bases, type Blocks } from './gramian-blocks.ts';
import { coordinates, hasResponse, isSymmetricModel, structured } from './structure.ts';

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
  readonly bases: Bases;
  readonly values: Float64Array;
}

/** Reis and Stykel (2008), with orthonormal bases of the balancing spaces, which give the same transfer function. */
function truncate(
  model: SecondOrder,
  blocks: Blocks,
  variant: Variant,
  order: number,
  oneSided: boolean,
): Truncation {
  const { reach, sight, test } = VARIANTS[variant];
  const { values, V: right } = kernel().svd(inner(blocks.sight[sight], blocks.reach[reach]));
  const rank = Math.min(order, numericalRank(values, NEGLIGIBLE_HANKEL));
  if (rank === 0) throw new InputError('No input reaches an output, so there is nothing to reduce.');
  const span = (factor: Matrix, vectors: Matrix): Matrix =>
    orthonormalize(multiply(factor, columns(vectors, 0, rank)));
  const W =
    test && !oneSided && !isSelfDual(model, variant)
      ? span(blocks.test, kernel().svd(inner(blocks.sight.velocity, blocks.reach[test])).U)
      : undefined;
  const bases = { V: span(blocks.reach[reach], right), W };
  return { variant, model: projectCoordinates(model, bases), bases, values };
}

const MOST_PLOTTED = 200;

function valuesPlot({ variant, values }: Truncation): Diagnostic {
  const [title, note] = [
    'Second-order singular values',
    'Unlike Hankel values, they give no bound on the error.',
  ];
  const shown = values.subarray(0, Math.min(MOST_PLOTTED, numericalRank(values, NEGLIGIBLE_HANKEL)));
  return valuePlot({ title, note, x: 'Coordinate', y: 'Singular value' }, { [variant]: shown });
}

/** A large model is stood in for by its balanced states down to this share of the largest. */
const STAND_IN_CUT = 1e-10;

/** Errors this close are equal, and the earlier variant is kept. */
const TIE = 1e-6;

const TITLE = 'Second-order balanced truncation';

export const soBt = defineMethod({
  id: 'so-bt',
  title: TITLE,
  goal: 'structure',
  summary: 'Balances positions and velocities, and returns mass, damping and stiffness matrices again.',
  citations: [
    'T. Reis and T. Stykel, “Balanced truncation model reduction of second-order systems”, Math. Comput. Model. Dyn. Syst. 14(5), 391–406, 2008.',
    'D. G. Meyer and S. Srinivasan, “Balancing and model reduction for second-order form linear systems”, IEEE Trans. Automat. Control 41(11), 1632–1644, 1996.',
  ],
  kinds: ['second-order', 'network'],
  keepsKind: () => true,
  needsStability: true,
  suits: () => ({
    reason: 'The model is a structure, and so is the result: it has mass, damping and stiffness matrices.',
    tailored: true,
  }),
  options: z.object({
    order: coordinates,
    variant: field(z.enum(['best', ...VARIANT_NAMES]).default('best'), {
      title: 'Variant',
      description:
        'Which Gramians to balance. “best” tries all, and keeps the stable result with the least H2 error. free-velocity keeps symmetry and definiteness.',
    }),
  }),
  // A free structure is taken too, and its elastic part is checked.
  screensStability: () => true,
  run(given, { order: whole, variant }) {
    const { model, system, blocksOf, reserved, restore } = balancedPart(secondOrderOf(given)!, TITLE);
    const order = whole - reserved;
    if (order < 1) {
      throw new InputError(
        `Rigid-body modes and static directions take ${reserved} ${reserved === 1 ? 'coordinate' : 'coordinates'}, so the order must be at least ${reserved + 1}.`,
      );
    }
    const balancing = balancingFor(system, 2 * order);
    const blocks = blocksOf(balancing);
    const names = variant === 'best' ? VARIANT_NAMES : [variant];
    const standIn =
      variant === 'best' && balancing.residual > 0 && truncateBelow(balancing, STAND_IN_CUT)?.system;
    const tried = names.map((name, k) => {
      progress('Balancing', k / names.length);
      // Only a symmetric result shows its rigid-body modes and static directions for what they are.
      const found = truncate(model, blocks, name, order, reserved > 0);
      const judged = variant === 'best' && hasResponse(found.model);
      return {
        ...found,
        error: judged ? h2Error(standIn || system, properPart(found.model).system).relative : Infinity,
      };
    });
    const best = tried.reduce((a, b) => (b.error < (1 - TIE) * a.error ? b : a));
    const result = structured(restore(best.bases));
    const [kept, { residual }] = [reserved + best.model.M.rows, balancing];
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
        ...(kept < whole ? [`The numerical rank is ${kept}, so the result has that many coordinates.`] : []),
        ...(residual > USUAL_RESIDUAL ? [accuracy] : []),
      ],
      notes: [
        ...(reserved > 0
          ? [
              `Coordinates kept whole, as rigid-body modes or static directions: ${reserved}. The others are projected along their own basis, which keeps symmetry.`,
            ]
          : []),
        ...(variant === 'best' ? [`The variant ${best.variant} was kept.`] : []),
        ...(residual > 0 && residual <= USUAL_RESIDUAL ? [accuracy] : []),
      ],
      diagnostics: [valuesPlot(best), ...(variant === 'best' ? [comparison] : []), ...result.diagnostics],
    };
  },
});
