// Guessing the kind of a model, and the role of each variable, from names and shapes.
import { largestEntry, transposeAny } from '../linalg/sparse.ts';
import type { AnyMatrix } from '../linalg/types.ts';
import type { Kind } from '../models/model.ts';
import { type Dimension, KINDS, type Role } from '../models/roles.ts';
import { isScalar, isVariable } from './items.ts';
import { ALIASES, type Family, firstStep, lookUp } from './names.ts';
import type { Item, Variable } from './types.ts';

/** One way to read the variables as a model. */
export interface Assignment {
  readonly kind: Kind;
  readonly family: Family;
  readonly roles: ReadonlyMap<string, Item>;
  readonly notes: readonly string[];
  /** How well it explains the variables. */
  readonly score: number;
  /** Whether every required role has a variable that fits. */
  readonly complete: boolean;
}

/** The variables that the user has given roles to. A role that maps to nothing is left out. */
export type Chosen = ReadonlyMap<string, Item | undefined>;

const isRequired = (role: Role): boolean => role.whenAbsent === undefined;

/** A flat list is a column, unless the role has one column for each state. */
export const matrixAs = ({ shape }: Role, { matrix, isVector }: Variable): AnyMatrix =>
  isVector && shape[0] !== 'order' && shape[1] === 'order' ? transposeAny(matrix) : matrix;

/** Whether the item can take the role beside those that have been given out. */
function fits(kind: Kind, taken: ReadonlyMap<string, Item>, role: Role, item: Item): boolean {
  if (!isVariable(item)) return true;
  const sizes = new Map<Dimension, number>();
  for (const otherRole of KINDS[kind].roles) {
    const other = taken.get(otherRole.name);
    if (!other || !isVariable(other) || otherRole === role) continue;
    const [{ shape }, matrix] = [otherRole, matrixAs(otherRole, other)];
    if (!sizes.has(shape[0])) sizes.set(shape[0], matrix.rows);
    if (!sizes.has(shape[1])) sizes.set(shape[1], matrix.cols);
  }
  const { rows, cols } = matrixAs(role, item);
  if (role.shape[0] === role.shape[1] && rows !== cols) return false;
  return (sizes.get(role.shape[0]) ?? rows) === rows && (sizes.get(role.shape[1]) ?? cols) === cols;
}

const isSquareLike = (item: Item | undefined, size: number): boolean =>
  item !== undefined && isVariable(item) && item.matrix.rows === size && item.matrix.cols === size;

/** Whether an item has the shape of the M and K beside it, and so is their damping whatever it is called. */
const isDamping = (family: Family, item: Item): boolean =>
  isVariable(item) &&
  [item, lookUp(family, 'M'), lookUp(family, 'K')].every((square) => isSquareLike(square, item.matrix.rows));

const isZeroScalar = (item: Item): boolean =>
  isVariable(item) && isScalar(item) && largestEntry(item.matrix) === 0;

/** Why an item that bears an optional role's name is not meant for it: '' if that needs no remark. */
function reasonToPassOver(
  kind: Kind,
  family: Family,
  taken: ReadonlyMap<string, Item>,
  role: Role,
  item: Item,
): string | undefined {
  const { name } = item;
  const fitting = isVariable(item) && fits(kind, taken, role, item);
  // MATLAB writes [] for an absent matrix, and takes the scalar 0 for a zero matrix of any size.
  if (isVariable(item) && item.matrix.rows * item.matrix.cols === 0) return '';
  if (!fitting && isZeroScalar(item) && role.whenAbsent === 'zero') return '';
  if (!fitting && isDamping(family, item)) {
    return `${name} is not taken as ${role.name} (${role.meaning.toLowerCase()}): it has the size of M and K, so it is their damping.`;
  }
  // Such as e = eig(A), left in a saved workspace.
  const strayCase =
    !family.has(role.name) && !KINDS[kind].stepwise && [...taken.keys()].some((other) => family.has(other));
  if (strayCase && (isScalar(item) || !fitting)) {
    return `${name} is not taken as ${role.name}, since its letter case differs from that of the other matrices.`;
  }
  return undefined;
}

/** A damping matrix that is called C must not become the output matrix. */
const isDampingCalledC = (kind: Kind, family: Family, role: Role, item: Item): boolean =>
  role.name === 'C' &&
  (ALIASES[kind]?.D?.includes('C') ?? false) &&
  isDamping(family, item) &&
  !isSquareLike(item, 1) &&
  !['D', 'E'].some((name) => lookUp(family, name));

export function assign(kind: Kind, family: Family, chosen: Chosen): Assignment {
  const { roles, stepwise } = KINDS[kind];
  const taken = new Map<string, Item>();
  const notes: string[] = [];
  for (const [role, item] of chosen)
    if (item && roles.some(({ name }) => name === role)) taken.set(role, item);
  const isFree = (item: Item | undefined): item is Item =>
    item !== undefined && ![...taken.values()].includes(item);
  const open = roles.filter((role) => !chosen.has(role.name));
  for (const role of [...open.filter(isRequired), ...open.filter((other) => !isRequired(other))]) {
    const item = (stepwise ? firstStep : lookUp)(family, role.name);
    if (!isFree(item) || isDampingCalledC(kind, family, role, item)) continue;
    const reason = isRequired(role) ? undefined : reasonToPassOver(kind, family, taken, role, item);
    if (reason === undefined) taken.set(role.name, item);
    else if (reason) notes.push(reason);
  }
  for (const role of open.filter(({ name }) => !taken.has(name))) {
    const item = (ALIASES[kind]?.[role.name] ?? [])
      .map((alias) => lookUp(family, alias))
      .find((other) => isFree(other) && fits(kind, taken, role, other));
    if (!item) continue;
    taken.set(role.name, item);
    notes.push(`${item.name} is taken as ${role.name} (${role.meaning.toLowerCase()}).`);
  }
  return { kind, family, roles: taken, notes, ...rate(kind, taken, chosen) };
}

function rate(
  kind: Kind,
  taken: ReadonlyMap<string, Item>,
  chosen: Chosen,
): Pick<Assignment, 'score' | 'complete'> {
  const { roles } = KINDS[kind];
  const fitting = roles.filter(
    (role) => taken.has(role.name) && fits(kind, taken, role, taken.get(role.name)!),
  );
  const missing = roles.filter((role) => isRequired(role) && !taken.has(role.name));
  const foreign = [...chosen.keys()].filter((name) => !roles.some((role) => role.name === name));
  const score = taken.size + fitting.length - 2 * missing.length - 2 * roles.length * foreign.length;
  return {
    // Readings that explain nothing tie, or else the kind with the fewest matrices would win.
    score: taken.size === 0 ? Number.MIN_SAFE_INTEGER : score,
    complete: foreign.length === 0 && roles.filter(isRequired).every((role) => fitting.includes(role)),
  };
}

/** Best first: complete readings, then those that explain the most. Ties keep their order. */
export const byMerit = (a: Assignment, b: Assignment): number =>
  Number(b.complete) - Number(a.complete) || b.score - a.score;
