// Modal truncation that keeps second-order structure: projection onto undamped modes and static residual vectors.
import type { Diagnostic } from '../../../analysis/results.ts';
import {
  clearance,
  searchUndampedModes,
  typicalSquare,
  type UndampedMode,
  undampedModes,
  withDynamicStiffness,
} from '../../../analysis/modes/undamped.ts';
import { InputError } from '../../../errors.ts';
import { Basis } from '../../../linalg/basis.ts';
import { complex } from '../../../linalg/complex.ts';
import { inner, multiply } from '../../../linalg/dense.ts';
import { beside, column, diagonal, identity, isZero, subtract, transpose } from '../../../linalg/matrix.ts';
import { seededRandom } from '../../../linalg/random.ts';
import { geometricSpace, range } from '../../../linalg/spacing.ts';
import type { Matrix } from '../../../linalg/types.ts';
import type { SecondOrder } from '../../../models/model.ts';
import { hasSymmetry, projectCoordinates } from '../../../models/second-order.ts';
import { everyMode } from '../../../models/structure/first-order.ts';
import type { Outcome } from '../../method.ts';
import { structured } from '../../structure/second-order/structure.ts';
import { chooseUndamped, type Selection } from './selection.ts';
import { keepOfSmall, type ModalTruncation, NONE_IN_BAND } from './small-structure.ts';

/** The chosen modes and, unless they are chosen by their response, the nearest others, which show that none lies between. */
function watch(modes: readonly UndampedMode[], selection: Selection): UndampedMode[] {
  const chosen = chooseUndamped(modes, selection);
  const { band, rank, order } = selection;
  if (rank !== 'frequency' && order !== undefined) return chosen;
  const top = Math.max(band?.low ?? 0, ...chosen.map(({ frequency }) => frequency));
  const below = modes.findLast(({ frequency }) => frequency < (band?.low ?? 0));
  return [...new Set([below, ...chosen, modes.find(({ frequency }) => frequency > top)])].filter(
    (mode) => mode !== undefined,
  );
}

const FIRST_SOLVES = 12;

function findModes(model: SecondOrder, selection: Selection): { modes: UndampedMode[]; converged: boolean } {
  const { band, rank, order = 0 } = selection;
  const [least, most] = [clearance(model), typicalSquare(model)];
  // About one shift for each decade of frequency.
  const spread = (low: number, high: number): number[] =>
    geometricSpace(low, high, 2 + Math.ceil(Math.log10(high / low) / 2));
  const clamped = (omega: number): number => Math.min(Math.max(omega ** 2, least), 100 * most);
  // An irrational factor keeps the shifts off the round numbers at which modes tend to lie.
  const inBand =
    band && spread(clamped(band.low), clamped(band.high)).map((square) => square * Math.LOG2E ** 0.1);
  const everywhere =
    rank !== 'frequency'
      ? spread(least, most)
          .slice(1)
          .map((square) => -square)
      : [];
  const { B, C, Cv } = model;
  // Random loads reach the modes, and the twins of modes, that the inputs do not.
  const others =
    rank !== 'frequency' && order > 0
      ? [C, Cv].filter((X) => !isZero(X)).map(transpose)
      : [seededRandom(0).matrix(B.rows, 2)];
  const start = beside([B, ...others]);
  const { basis, modes, converged } = searchUndampedModes(model, {
    squares: [-least, ...(inBand ?? everywhere)],
    solves: Math.ceil((FIRST_SOLVES + order) / start.cols),
    start,
    wanted: (found) => watch(found, selection),
  });
  return {
    modes: chooseUndamped(modes, selection).map((mode) => ({ ...mode, shape: multiply(basis, mode.shape) })),
    converged,
  };
}

/** The shapes, and after them the static deflection under the share of each load that they leave over. */
function withResidualVectors(model: SecondOrder, shapes: Matrix, rigid: boolean): Matrix {
  const { M, B } = model;
  const basis = new Basis(M.rows, shapes.cols + B.cols, (x) => multiply(M, x));
  const add = (X: Matrix): void => range(X.cols).forEach((j) => basis.add(column(X, j)));
  add(shapes);
  const rest = subtract(B, multiply(M, multiply(shapes, inner(shapes, B))));
  withDynamicStiffness(model, [rigid ? -clearance(model) : 0], (solve) => add(solve(rest)));
  return basis.matrix;
}

/** In modal coordinates: M is the identity, and K is diagonal with exact zeros for rigid-body modes. */
function modalModel(model: SecondOrder, V: Matrix): SecondOrder {
  const modes = undampedModes(model, V);
  const modal = projectCoordinates(model, { V: multiply(V, beside(modes.map(({ shape }) => shape))) });
  return { ...modal, M: identity(modes.length), K: diagonal(modes.map(({ square }) => square)) };
}

const modeTable = (modes: readonly UndampedMode[]): Diagnostic => ({
  type: 'table',
  title: 'Kept modes',
  note: 'Undamped modes of K and M. Dominance is the peak gain of the mode’s own term.',
  columns: ['Frequency (rad/s)', 'Frequency (Hz)', 'Damping ratio', 'Dominance'],
  rows: modes.map(({ square, frequency, damping, dominance }) =>
    square < 0
      ? [complex(0, frequency), null, null, dominance]
      : [frequency, frequency / (2 * Math.PI), square > 0 ? damping / (2 * frequency) : null, dominance],
  ),
});

function keepOfLarge(model: SecondOrder, selection: Selection, corrected: boolean): ModalTruncation {
  const { modes, converged } = findModes(model, selection);
  if (modes.length === 0) throw new InputError(NONE_IN_BAND);
  const rigid = modes.some(({ square }) => square === 0);
  const shapes = beside(modes.map(({ shape }) => shape));
  const V = corrected && modes.length < model.M.rows ? withResidualVectors(model, shapes, rigid) : shapes;
  return { model: modalModel(model, V), modes, converged };
}

/** The order counts coordinates: a static correction takes one for each input. */
export function keepUndampedModes(model: SecondOrder, selection: Selection, matchDc: boolean): Outcome {
  const skew = (['M', 'K'] as const).find((name) => !hasSymmetry(model[name]));
  if (skew) {
    throw new InputError(
      `${skew} is not symmetric, so undamped modes do not apply. Ask for the first-order form.`,
      { remedies: [{ setting: 'firstOrder' }] },
    );
  }
  const [{ order }, inputs] = [selection, model.B.cols];
  const corrected = matchDc && (order ?? Infinity) > inputs;
  const keep = everyMode(model) ? keepOfSmall : keepOfLarge;
  const found = keep(model, { ...selection, order: order && order - (corrected ? inputs : 0) }, corrected);
  const { modes, converged } = found;
  const rigid = modes.filter(({ square }) => square === 0).length;
  const [result, size] = [structured(found.model), found.model.M.rows];
  const why =
    'repeated modes stay together, rigid-body modes and static directions that take part in the response are all kept, and none is taken from outside a band';
  return {
    model: result.model,
    status: converged ? 'converged' : 'max-iterations',
    preserved: [...result.preserved, 'undamped modes', ...(corrected && rigid === 0 ? ['DC gain'] : [])],
    warnings: [
      ...(order === undefined || size === order ? [] : [`The order is ${size}, not ${order}: ${why}.`]),
      ...(matchDc && !corrected
        ? [`There is no static correction, which takes an order above ${inputs}.`]
        : []),
    ],
    notes: [
      `Coordinates: ${modes.length} for modes${rigid > 0 ? ` (${rigid} rigid)` : ''}, and ${size - modes.length} for the static correction.`,
    ],
    diagnostics: [modeTable(modes)],
  };
}
