// Where every number of a multifrontal factorisation lies, worked out once for a pattern.
// A front with k pivots and r further rows keeps a panel of (k + r) × k: the factors of its pivots' block, above
// its columns of L. Unless the matrix is symmetric, its rows of U follow, transposed, as r × k.
import { constants } from 'node:buffer';
import { type FamilyPattern, type Pattern, rowsOf } from '../../../core/linalg/backend/pattern.ts';
import type { Address } from '../libraries.ts';
import { integersAt, type Span, spanOf, type Workspace, workspaceAt } from '../memory.ts';
import { FIRST_HALF, SECOND_HALF, splitTree, TRUNK } from './halves.ts';
import type { Supernodes } from './supernodes.ts';

interface Indices extends Supernodes, Omit<Pattern, 'order'> {
  /** Beside `rows`: the place of each updated row in the parent's front. */
  readonly inParent: Int32Array;
  /** A front's children are its `firstChild` and that one's `nextSibling`s, until −1. */
  readonly firstChild: Int32Array;
  readonly nextSibling: Int32Array;
  /** The fronts of the first half, of the second, and of the trunk. */
  readonly byPart: Int32Array;
  /** The segment of the factors that holds each front's panel, and where in that it starts. */
  readonly segmentOf: Int32Array;
  readonly panelStart: Int32Array;
  /** The stack on which its r × r update waits for the parent, and where in that it starts. */
  readonly stackOf: Int32Array;
  readonly updateStart: Int32Array;
  /** The inverse of `permutation`. */
  readonly pivotOf: Int32Array;
  /** Unless the matrix is symmetric: for each entry of the pattern, the one across the diagonal. */
  readonly mirror: Int32Array;
  /** The trunk's rows that the second half updates. A solve gives it copies of them, after all the other rows. */
  readonly sharedRows: Int32Array;
  /** As `rows`, with those copies in the second half's fronts. */
  readonly ownRows: Int32Array;
}

/** In entries, which take two numbers if they are complex. */
interface Sizes {
  readonly isSymmetric: boolean;
  readonly factorEntries: number;
  /** Where each segment of the factors starts, and then their size. An array can view one, but maybe not all. */
  readonly segmentStart: readonly number[];
  /** Where each part starts in `byPart`, and then the number of fronts. */
  readonly partStart: readonly number[];
  /** Where each stack of updates starts in the workspace, and then their size. */
  readonly stackStart: readonly number[];
  readonly mostRows: number;
  /** The operations of a real factorisation. */
  readonly flops: number;
}

export interface Plan extends Sizes {
  readonly indices: Indices;
}

/** A plan as other threads get it. */
export interface SharedPlan extends Sizes {
  readonly indices: Record<keyof Indices, Span>;
}

const mapped = <From, To>(
  record: Record<keyof Indices, From>,
  map: (value: From) => To,
): Record<keyof Indices, To> =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)])) as Record<
    keyof Indices,
    To
  >;

export const sharePlan = (plan: Plan): SharedPlan => ({ ...plan, indices: mapped(plan.indices, spanOf) });

export const openPlan = (plan: SharedPlan): Plan => ({ ...plan, indices: mapped(plan.indices, integersAt) });

export const frontsOf = ({ indices, partStart }: Plan, part: number): Int32Array =>
  indices.byPart.subarray(partStart[part], partStart[part + 1]);

export const segmentsAt = (segmentStart: readonly number[], address: Address, width: number): Workspace[] =>
  segmentStart.slice(1).map((end, k) =>
    workspaceAt({
      address: address + BigInt(8 * width * segmentStart[k]),
      length: width * (end - segmentStart[k]),
    }),
  );

/** Positions in a complex array must stay within 32 bits, and before Node 22 its bytes too. */
const MOST_VIEWED = Math.min(2 ** 30, constants.MAX_LENGTH / 16) - 1;

/** In entries of the factors. */
export interface Limits {
  /** A segment ends with the last panel that fits. */
  readonly segment: number;
  /** Smaller factors are not split into halves: a solve is over before a second thread has woken up. */
  readonly split: number;
}

const LIMITS: Limits = { segment: 2 ** 27, split: 2 ** 20 };

function inverseOf(permutation: Int32Array): Int32Array {
  const inverse = new Int32Array(permutation.length);
  for (let p = 0; p < permutation.length; p++) inverse[permutation[p]] = p;
  return inverse;
}

interface Tree extends Pick<Indices, 'inParent' | 'firstChild' | 'nextSibling'> {
  readonly parent: Int32Array;
  /** Of each front's depth. */
  readonly parity: Uint8Array;
}

/** A front's parent owns the first row that it updates, and has all the others too. */
function treeOf({ firstPivot, rowStart, rows }: Supernodes, owner: Int32Array): Tree {
  const count = firstPivot.length - 1;
  const [parent, firstChild, nextSibling] = [0, 1, 2].map(() => new Int32Array(count).fill(-1));
  const [inParent, parity] = [new Int32Array(rows.length), new Uint8Array(count)];
  for (let s = count - 1; s >= 0; s--) {
    const from = rowStart[s] + firstPivot[s + 1] - firstPivot[s];
    if (from === rowStart[s + 1]) continue;
    const above = (parent[s] = owner[rows[from]]);
    nextSibling[s] = firstChild[above];
    firstChild[above] = s;
    parity[s] = 1 - parity[above];
    for (let p = from, q = rowStart[above]; p < rowStart[s + 1]; p++) {
      while (rows[q] < rows[p]) q++;
      inParent[p] = q - rowStart[above];
    }
  }
  return { parent, inParent, firstChild, nextSibling, parity };
}

/** The entries of each front's panel, and its operations. */
function costsOf({ firstPivot, rowStart }: Supernodes, isSymmetric: boolean): Float64Array[] {
  const [entries, flops] = [0, 1].map(() => new Float64Array(firstPivot.length - 1));
  for (let s = 0; s < entries.length; s++) {
    const k = firstPivot[s + 1] - firstPivot[s];
    const r = rowStart[s + 1] - rowStart[s] - k;
    entries[s] = k * (isSymmetric ? k + r : k + 2 * r);
    flops[s] = (isSymmetric ? 1 : 2) * k * ((k * k) / 3 + k * r + r * r);
  }
  return [entries, flops];
}

function layOutPanels(
  entries: Float64Array,
  most: number,
): Pick<Sizes, 'segmentStart'> & Pick<Indices, 'segmentOf' | 'panelStart'> {
  const [segmentOf, panelStart] = [new Int32Array(entries.length), new Int32Array(entries.length)];
  const segmentStart = [0];
  let filled = 0;
  for (let s = 0; s < entries.length; filled += entries[s++]) {
    if (filled > 0 && filled + entries[s] > most) {
      segmentStart.push(segmentStart.at(-1)! + filled);
      filled = 0;
    }
    segmentOf[s] = segmentStart.length - 1;
    panelStart[s] = filled;
  }
  return { segmentOf, panelStart, segmentStart: [...segmentStart, segmentStart.at(-1)! + filled] };
}

/** In each part, updates wait on two stacks by the parity of their depth, so that a parent's never overlaps its children's. */
function layOutUpdates(
  { firstPivot, rowStart }: Supernodes,
  { firstChild, nextSibling, parity }: Tree,
  part: Uint8Array,
): Pick<Indices, 'stackOf' | 'updateStart'> & { peak: Float64Array } {
  const [stackOf, updateStart] = [new Int32Array(part.length), new Int32Array(part.length)];
  const [top, peak] = [0, 1].map(() => new Float64Array(2 * (TRUNK + 1)));
  for (let s = 0; s < part.length; s++) {
    const own = (stackOf[s] = 2 * part[s] + parity[s]);
    updateStart[s] = top[own];
    top[own] += (rowStart[s + 1] - rowStart[s] - firstPivot[s + 1] + firstPivot[s]) ** 2;
    peak[own] = Math.max(peak[own], top[own]);
    let child = firstChild[s];
    while (child >= 0 && part[child] !== part[s]) child = nextSibling[child];
    if (child >= 0) top[own ^ 1] = updateStart[child];
  }
  return { stackOf, updateStart, peak };
}

function separateRows(
  { rowStart, rows }: Supernodes,
  owner: Int32Array,
  part: Uint8Array,
): Pick<Indices, 'sharedRows' | 'ownRows'> {
  const [ownRows, copies] = [part.includes(SECOND_HALF) ? rows.slice() : rows, new Map<number, number>()];
  for (let s = part.length - 1; s >= 0; s--) {
    if (part[s] !== SECOND_HALF) continue;
    let from = rowStart[s + 1];
    while (part[owner[rows[from - 1]]] === TRUNK) from--;
    for (let p = from; p < rowStart[s + 1]; p++) {
      if (!copies.has(rows[p])) copies.set(rows[p], owner.length + copies.size);
      ownRows[p] = copies.get(rows[p])!;
    }
  }
  return { ownRows, sharedRows: Int32Array.from(copies.keys()) };
}

const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);

/** Of a symmetric pattern and its supernodes. Undefined if a stack of updates or one panel is too large to view. */
export function planFronts(
  pattern: FamilyPattern,
  supernodes: Supernodes,
  limits = LIMITS,
): Plan | undefined {
  const [{ colStart, rowIndex, isSymmetric }, { firstPivot, rowStart }] = [pattern, supernodes];
  const owner = new Int32Array(pattern.order);
  let mostRows = 0;
  for (let s = 0; s + 1 < firstPivot.length; s++) {
    owner.fill(s, firstPivot[s], firstPivot[s + 1]);
    mostRows = Math.max(mostRows, rowStart[s + 1] - rowStart[s]);
  }
  const tree = treeOf(supernodes, owner);
  const [entries, operations] = costsOf(supernodes, isSymmetric);
  const [factorEntries, flops] = [sum(entries), sum(operations)];
  // One split serves the factorisation, whose time goes with the operations, and solves, which stream the entries.
  const weights = entries.map((own, s) => own / factorEntries + operations[s] / flops);
  const part =
    factorEntries < limits.split
      ? new Uint8Array(entries.length).fill(TRUNK)
      : splitTree(tree.parent, weights);
  const { segmentStart, ...panels } = layOutPanels(entries, limits.segment);
  const { peak, ...updates } = layOutUpdates(supernodes, tree, part);
  if (
    Math.max(
      ...peak,
      entries.reduce((a, b) => Math.max(a, b)),
    ) > MOST_VIEWED
  )
    return undefined;
  const stackStart = [0, ...peak.map((_, stack) => sum(peak.subarray(0, stack + 1)))];

  const [byPart, partStart] = [new Int32Array(part.length), [0]];
  for (const each of [FIRST_HALF, SECOND_HALF, TRUNK]) {
    let next = partStart[each];
    for (let s = 0; s < part.length; s++) if (part[s] === each) byPart[next++] = s;
    partStart.push(next);
  }
  const { inParent, firstChild, nextSibling } = tree;
  const indices = {
    ...{ ...supernodes, ...panels, ...separateRows(supernodes, owner, part) },
    ...{ inParent, firstChild, nextSibling, byPart, ...updates, colStart, rowIndex },
    mirror: isSymmetric ? new Int32Array() : rowsOf(pattern).position,
    pivotOf: inverseOf(supernodes.permutation),
  };
  return { isSymmetric, factorEntries, segmentStart, partStart, stackStart, mostRows, flops, indices };
}
