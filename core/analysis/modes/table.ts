// The table of a structure's lowest modes, or of the slowest ones of heat conduction.
import { InputError } from '../../errors.ts';
import { inner, multiply } from '../../linalg/dense.ts';
import { at, column, norm, tabulate, zeros } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { assemble, combineAny, isSparse, isSymmetric, sparseIdentity } from '../../linalg/sparse.ts';
import type { AnyMatrix, Matrix } from '../../linalg/types.ts';
import { type Dofs, isTranslation, SCALAR, TEMPERATURE } from '../../models/mesh/mesh.ts';
import type { Model, SecondOrder } from '../../models/model.ts';
import { secondOrderOf } from '../../models/network/kind.ts';
import { quadraticForms } from '../../models/rigid-modes.ts';
import { hasSymmetry, secondOrder } from '../../models/second-order.ts';
import type { LowestModes, ModeRequest } from '../../stand-in/lowest-modes.ts';
import { withoutMultipliers } from '../../stand-in/multipliers.ts';
import { symmetricHalf } from '../../stand-in/semidefinite.ts';
import { releaseFactors } from '../../stand-in/stand-in.ts';
import { withBlurredModes } from './blurred.ts';

export interface Mode {
  /** In rad/s; of heat conduction, the rate of decay. It is negative for a mode that buckles or grows. */
  readonly omega: number;
  readonly dampingRatio?: number;
  /** Along x, y and z. */
  readonly effectiveMass?: readonly number[];
  /** Its own term's share of the squared H2 norms of those listed. Undamped modes count as equally damped. */
  readonly share?: number;
  /** How each node that was asked for moves: x, y and z in turn. Of heat conduction, x is the temperature. */
  readonly motion?: Float64Array;
}

export interface ModeTable extends Pick<LowestModes, 'complete'> {
  readonly isHeat: boolean;
  readonly coordinates: number;
  readonly rigid: number;
  /** Where the rigid-body modes are known only by the gap after them: the highest of their frequencies. */
  readonly blur?: number;
  readonly modes: readonly Mode[];
  /** What moves with a unit motion along x, y and z, and the part of that in the rigid-body modes. */
  readonly mass?: { readonly total: readonly number[]; readonly rigid: readonly number[] };
  /** The count that `complete` rests on, with the rigid-body modes. Absent where every mode was computed. */
  readonly proof?: { readonly below: number; readonly count: number };
}

export interface TableRequest extends ModeRequest {
  /** The nodes whose motion is wanted. */
  readonly nodes?: Int32Array;
}

/** A file of eight digits may round the two copies of an entry this differently. */
const PRINTED = 1e-7;

function symmetric(name: string, X: AnyMatrix): AnyMatrix {
  if (hasSymmetry(X)) return X;
  if (isSymmetric(X, PRINTED)) return symmetricHalf(X);
  throw new InputError(
    `${name} is not symmetric, so the model has no real modes. If the file holds one triangle of it, mirror that.`,
    { remedies: [{ setting: 'mirror' }] },
  );
}

/** C x′ + K x = f has the eigenvalue problem of a structure with the mass C. */
function asStructure(model: Model): SecondOrder {
  const own = secondOrderOf(model);
  const undamped = (M: AnyMatrix): AnyMatrix =>
    isSparse(M) ? assemble(M.rows, M.rows, () => {}) : zeros(M.rows, M.rows);
  if (own) return { ...own, M: symmetric('M', own.M), K: symmetric('K', own.K), D: undamped(own.M) };
  const isFirstOrder = model.kind === 'state-space' || model.kind === 'descriptor';
  if (!isFirstOrder || model.sampleTime !== undefined || !isSymmetric(model.A, PRINTED)) {
    throw new InputError(
      'Only a structure, with M and K, and heat conduction, with symmetric E and A, have a table of modes. The analysis finds the poles of any model.',
    );
  }
  const { A, B, C, E = sparseIdentity(A.rows) } = model;
  const M = symmetric('E', E);
  return secondOrder({ M, D: undamped(M), K: symmetric('A', combineAny(-1, A, 0, A)), B, C });
}

function massesOf(
  M: AnyMatrix,
  { node, direction }: Dofs,
  { rigid, shapes }: LowestModes,
): { all: ModeTable['mass']; each: number[][] } {
  // Abaqus's internal nodes have negative numbers, and hold strains rather than motions.
  const translations = tabulate(M.rows, 3, (i, axis) => Number(node[i] > 0 && direction[i] === axis + 1));
  const momenta = multiply(M, translations);
  const effective = (X: Matrix): number[][] => {
    const factors = inner(X, momenta);
    return range(X.cols).map((j) => range(3).map((axis) => at(factors, j, axis) ** 2));
  };
  const loose = effective(rigid);
  return {
    all: {
      total: quadraticForms(M, translations),
      rigid: range(3).map((axis) => loose.reduce((sum, masses) => sum + masses[axis], 0)),
    },
    each: effective(shapes),
  };
}

function motionsOf({ node, direction }: Dofs, nodes: Int32Array, shapes: Matrix): Float64Array[] {
  const places = new Map(Array.from(nodes, (id, k) => [id, k]));
  const motions = range(shapes.cols).map(() => new Float64Array(3 * nodes.length));
  node.forEach((id, row) => {
    const [place, axis] = [places.get(id), direction[row] === TEMPERATURE ? 1 : direction[row]];
    if (place === undefined || !isTranslation(axis)) return;
    motions.forEach((motion, j) => (motion[3 * place + axis - 1] = at(shapes, row, j)));
  });
  return motions;
}

function sharesOf(
  { B, C, Cv, Ca }: SecondOrder,
  shapes: Matrix,
  omega: readonly number[],
  rates: readonly number[],
  isHeat: boolean,
): number[] | undefined {
  const energies = omega.map((w, j) => {
    const shape = column(shapes, j);
    const seen = Math.hypot(
      ...[C, Cv, Ca].map((X, power) => (X ? w ** power * norm(multiply(X, shape)) : 0)),
    );
    return (seen * norm(inner(B, shape))) ** 2 / (isHeat ? w : rates[j] * w ** 2);
  });
  const total = energies.reduce((a, b) => a + b, 0);
  return total > 0 && total < Infinity && energies.every((energy) => energy >= 0)
    ? energies.map((energy) => energy / total)
    : undefined;
}

function checkRequest({ count, below }: ModeRequest): void {
  if (count === undefined && below === undefined)
    throw new InputError('Say how many modes to find, or below which frequency.', {
      remedies: [
        { setting: 'count', value: 'N' },
        { setting: 'below', value: 'W' },
      ],
    });
  if (count !== undefined && !(Number.isInteger(count) && count >= 1))
    throw new InputError(`The number of modes must be a whole number from 1 up, not ${count}.`);
  if (below !== undefined && !(below > 0 && below < Infinity))
    throw new InputError('The frequency below which modes are found must be positive and finite.');
}

export function modeTable(model: Model, { nodes, ...request }: TableRequest): ModeTable {
  checkRequest(request);
  const [given, own] = [asStructure(model), secondOrderOf(model)];
  const [{ model: free, N }, isHeat] = [withoutMultipliers(given), !own];
  const toOmega = (square: number): number =>
    isHeat ? square : Math.sign(square) * Math.sqrt(Math.abs(square));
  releaseFactors();
  const below = isHeat && request.below ? Math.sqrt(request.below) : request.below;
  const lowest = withBlurredModes(free, { ...request, below });
  const found = N
    ? { ...lowest, rigid: multiply(N, lowest.rigid), shapes: multiply(N, lowest.shapes) }
    : lowest;
  const { shapes, proof } = found;
  const omega = found.squares.map(toOmega);
  const dofs = model.attached?.dofs;
  // Beside modal coordinates, moving the nodes alike moves the whole structure only if that is free.
  const isWhole = found.rigid.cols > 0 || !dofs?.direction.includes(SCALAR);
  const masses = isWhole && dofs?.direction.some(isTranslation) ? massesOf(given.M, dofs, found) : undefined;
  const rates = own?.dampingRatio
    ? omega.map((w) => 2 * own.dampingRatio! * w)
    : own && quadraticForms(own.D, shapes);
  const shares = sharesOf(given, shapes, omega, rates?.some(Boolean) ? rates : omega, isHeat);
  const motions = dofs && nodes && motionsOf(dofs, nodes, shapes);
  return {
    isHeat,
    coordinates: given.M.rows,
    rigid: found.rigid.cols,
    blur: found.blur && toOmega(found.blur),
    complete: found.complete,
    modes: omega.map((w, j) => ({
      omega: w,
      dampingRatio: rates && w > 0 ? rates[j] / (2 * w) : undefined,
      effectiveMass: masses?.each[j],
      share: shares?.[j],
      motion: motions?.[j],
    })),
    mass: masses?.all,
    proof: proof && { below: toOmega(proof.square), count: proof.count },
  };
}
