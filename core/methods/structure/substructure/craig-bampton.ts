// Reductions that keep a structure's interface as it is, so that the result can go back into an assembly.
import * as z from 'zod';
import {
  type ModePair,
  MODES_COMPARED,
  pairModes,
  pairTable,
  type ShapedMode,
} from '../../../analysis/modes/pairing.ts';
import { UNDAMPED } from '../../../analysis/results.ts';
import { InputError, unlessRefused } from '../../../errors.ts';
import { multiply, orthonormalize, outer, product } from '../../../linalg/dense.ts';
import {
  block,
  blockDiagonal,
  column,
  diagonal,
  identity,
  pickRows,
  subtract,
  symmetricPart,
} from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import { combineAny, largestEntry, toDense } from '../../../linalg/sparse.ts';
import type { Matrix } from '../../../linalg/types.ts';
import type { Attachments } from '../../../models/attachments.ts';
import { highestNode, meshOfNodes, pickDofs, rowsAsNodes, SCALAR } from '../../../models/mesh/mesh.ts';
import type { SecondOrder } from '../../../models/model.ts';
import { hasSymmetry, projectCoordinates } from '../../../models/second-order.ts';
import { modalDampingMatrix, withDamping } from '../../../models/structure/damping.ts';
import { modeShapes } from '../../../models/structure/shapes.ts';
import { rayleighOf } from '../../../models/structure/sparse-rayleigh.ts';
import { field } from '../../../options.ts';
import { type LowestModes, lowestModes } from '../../../stand-in/lowest-modes.ts';
import { bandOption } from '../../common/options/band.ts';
import { defineMethod, type Outcome } from '../../method.ts';
import { structured } from '../second-order/structure.ts';
import { interfaceRows, type Structure, type Substructure, substructure } from './basis.ts';

interface Choice {
  readonly interface?: string;
  readonly order?: number;
  readonly band?: readonly number[];
}

function basisOf(
  model: Structure,
  { order, band, interface: chosen }: Choice,
): Substructure & { boundary: number[] } {
  const skew = (['M', 'K'] as const).find((name) => !hasSymmetry(model[name]));
  if (skew)
    throw new InputError(`${skew} is not symmetric, so the structure cannot be condensed onto an interface.`);
  const boundary = interfaceRows(model, chosen);
  if (order !== undefined && order < boundary.length) {
    throw new InputError(
      `The order counts the interface too, which has ${boundary.length} coordinates. So it must be at least ${boundary.length}, not ${order}.`,
    );
  }
  const count = order && order - boundary.length;
  const keepsModes = count !== 0 && (count ?? band) !== undefined;
  return { ...substructure(model, boundary, keepsModes ? { count, below: band?.[1] } : undefined), boundary };
}

/**
 * K is block diagonal, and does not resist a rigid motion. Both hold only to the rounding of the large matrices,
 * which a free result would take for a slow or a growing mode, so both are made exact.
 */
function condensed(model: SecondOrder, { T, held }: Substructure, rigid: Matrix): SecondOrder {
  const projected = projectCoordinates(withDamping(model, model.D), { V: T });
  const Q = orthonormalize(rigid);
  const elastic = subtract(identity(Q.rows), outer(Q, Q));
  const statics = symmetricPart(product(elastic, block(toDense(projected.K), 0, 0, Q.rows, Q.rows), elastic));
  const [{ M }, K] = [projected, blockDiagonal([statics, diagonal(held?.squares ?? [])])];
  if (model.dampingRatio) return { ...projected, K, D: modalDampingMatrix({ M, K }, model.dampingRatio) };
  const rayleigh = rayleighOf(model);
  return { ...projected, K, D: rayleigh ? combineAny(rayleigh.alpha, M, rayleigh.beta, K) : projected.D };
}

/** The modal coordinates are scalar points, numbered after the model's nodes. */
function attachedOf(
  { M, attached = {} }: Structure,
  boundary: readonly number[],
  modes: number,
): Attachments {
  const { dofs = rowsAsNodes(M.rows), mesh } = attached;
  const { node, direction } = pickDofs(dofs, boundary);
  const first = 1 + Math.max(highestNode(dofs.node), mesh ? highestNode(mesh.nodes) : 0);
  return {
    dofs: {
      node: Int32Array.from([...node, ...range(modes).map((k) => first + k)]),
      direction: Int32Array.from([...direction, ...range(modes).fill(SCALAR)]),
    },
    ...(mesh && { mesh: meshOfNodes(mesh, new Set(node)) }),
  };
}

const NOTE =
  'The result’s slowest modes, each with the model’s mode that is most like it. The MAC compares their shapes over the whole structure.';

function modePairs(result: SecondOrder, T: Matrix, full: LowestModes): ModePair[] {
  const shaped = ({ squares, shapes }: Pick<LowestModes, 'squares' | 'shapes'>): ShapedMode[] =>
    squares.flatMap((square, j) =>
      square > 0 ? [{ omega: Math.sqrt(square), shape: column(shapes, j) }] : [],
    );
  const found = modeShapes(result);
  const own = (found ? shaped(found) : [])
    .slice(0, MODES_COMPARED)
    .map(({ omega, shape }) => ({ omega, shape: multiply(T, shape) }));
  return pairModes(own, shaped(full));
}

const hertz = (omega: number): string => `${Number((omega / (2 * Math.PI)).toPrecision(5))} Hz`;

/** A frequency this near the model's is called kept. */
const KEPT = 0.01;

/** An undamped result has no error norms, so this is what it is judged by. It goes by rank, so that a lost mode shows. */
function frequencyNotes(pairs: readonly ModePair[], full: LowestModes): string[] {
  const wanted = full.squares.filter((square) => square > 0).map(Math.sqrt);
  const errors = pairs.slice(0, wanted.length).map(({ own }, j) => Math.abs(own.omega / wanted[j] - 1));
  const count = [...errors, Infinity].findIndex((error) => error > KEPT);
  const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;
  const kept = `The model’s lowest ${count === 1 ? 'frequency' : `${count} frequencies`}, up to ${hertz(wanted[count - 1])}, ${count === 1 ? 'is' : 'are'} kept to ${percent(Math.max(...errors.slice(0, count)))}.`;
  const next = `The ${count > 0 ? 'next' : 'model’s lowest frequency'}, ${hertz(wanted[count])}, is off by ${percent(errors[count])}.`;
  const sentences = [...(count > 0 ? [kept] : []), ...(count < errors.length ? [next] : [])];
  return sentences.length > 0 ? [sentences.join(' ')] : [];
}

/** A result's last modes may be like modes of the model that lie this many places higher. */
const FURTHER_MODES = 4;

function run(model: Structure, choice: Choice): Outcome {
  const { boundary, ...basis } = basisOf(model, choice);
  const { T, held } = basis;
  const full = unlessRefused<LowestModes | undefined>(
    () => lowestModes(model, { count: Math.min(T.cols, MODES_COMPARED) + FURTHER_MODES }),
    () => undefined,
  );
  const rigid = full ? pickRows(full.rigid, boundary) : block(T, 0, 0, boundary.length, 0);
  const reduced = condensed(model, basis, rigid);
  const { preserved, diagnostics } = structured(reduced);
  const modes = T.cols - boundary.length;
  const top = Math.sqrt(held?.squares.at(-1) ?? 0);
  const pairs = full ? modePairs(reduced, T, full) : [];
  const isShort = choice.order !== undefined && T.cols < choice.order && !choice.band;
  return {
    model: reduced,
    attached: attachedOf(model, boundary, modes),
    ...(held?.complete === false && {
      status: 'stalled',
      shortfall: 'Ritz could not prove that the kept modes are the lowest ones with the interface held.',
    }),
    preserved: [
      ...preserved,
      'interface',
      'static response at the interface',
      ...(largestEntry(reduced.D) === 0 ? [UNDAMPED] : []),
    ],
    warnings: isShort
      ? [`The order is ${T.cols}, not ${choice.order}: no more modes were found with the interface held.`]
      : [],
    notes: [
      `Coordinates: ${boundary.length} of the interface${modes > 0 ? `, and ${modes} for the modes with it held, up to ${hertz(top)}` : ''}.`,
      ...(full ? frequencyNotes(pairs, full) : []),
    ],
    diagnostics: [...(pairs.length > 0 ? [pairTable('Modes', NOTE, pairs)] : []), ...diagnostics],
  };
}

const interfaceOption = field(z.string().optional(), {
  title: 'Interface',
  description:
    'The coordinates to keep, such as 318:z,TIP: nodes or sets, each with a direction or with all of them. If left out, those of the inputs and outputs.',
});

const SHARED = {
  goal: 'structure',
  kinds: ['second-order'],
  needsStability: false,
  keepsKind: () => true,
} as const;

export const craigBampton = defineMethod({
  ...SHARED,
  id: 'craig-bampton',
  title: 'Craig–Bampton',
  summary: 'Keeps the interface nodes, and the lowest modes with those held: a superelement for an assembly.',
  suits: () => ({
    reason: 'The model is a structure, and this keeps its interface, so that it fits into an assembly.',
    tailored: true,
  }),
  citations: [
    'R. R. Craig Jr. and M. C. C. Bampton, “Coupling of substructures for dynamic analyses”, AIAA J. 6(7), 1313–1319, 1968.',
  ],
  options: z.object({
    order: field(z.int().min(1).optional(), {
      title: 'Order',
      description: 'The coordinates of the interface and the kept modes together. A band may fix it.',
    }),
    interface: interfaceOption,
    band: bandOption(
      'Keep the modes with the interface held up to the top of this band, and with an order no more than that.',
    ),
  }),
  run(model, options) {
    if (options.order === undefined && !options.band) throw new InputError('Give an order, or a band.');
    return run(model as Structure, options);
  },
  basis: (model, options) => basisOf(model as Structure, options).T,
});

export const guyan = defineMethod({
  ...SHARED,
  id: 'guyan',
  title: 'Guyan condensation',
  summary:
    'Keeps only the interface nodes, and lets the rest follow statically: exact at rest, and too stiff above.',
  citations: ['R. J. Guyan, “Reduction of stiffness and mass matrices”, AIAA J. 3(2), 380, 1965.'],
  options: z.object({
    order: field(z.int().min(1).optional(), {
      title: 'Order',
      description: 'The interface fixes it, so it need not be given.',
      advanced: true,
    }),
    interface: interfaceOption,
  }),
  run(model, { order, ...choice }) {
    const outcome = run(model as Structure, choice);
    const size = (outcome.model as SecondOrder).M.rows;
    const other = `The order is ${size}, not ${order}: it is that of the interface.`;
    return { ...outcome, warnings: (order ?? size) === size ? [] : [other] };
  },
  basis: (model, options) => basisOf(model as Structure, { interface: options.interface }).T,
});
