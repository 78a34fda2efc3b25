// Where every number of a multifrontal factorisation lies, worked out once for a pattern.
// A front with k pivots and r further rows keeps a panel of (k + r) × k: the LU factors of its pivots' block, above
// its columns of L. Unless the matrix is symmetric, its rows of U follow, transposed, as r × k.
import { constants } from 'node:buffer';
import type { Pattern } from '../../../core/linalg/backend/pattern.ts';
import { integersAt, type Span, spanOf } from '../memory.ts';
import type { Supernodes } from './supernodes.ts';

interface Indices extends Supernodes, Omit<Pattern, 'order'> {
  /** Beside `rows`: the place of each updated row in the parent's front. */
  readonly inParent: Int32Array;
  /** A front's children are its `firstChild` and that one's `nextSibling`s, until −1. */
  readonly firstChild: Int32Array;
  readonly nextSibling: Int32Array;
  /** Where each front's panel starts in the factors, and then their size. */
  readonly panelStart: Int32Array;
  /** Where its r × r update waits for the parent, in the workspace. */
  readonly updateStart: Int32Array;
  /** The inverse of `permutation`. */
  readonly pivotOf: Int32Array;
  /** For each entry of the pattern, the one across the diagonal. */
  readonly mirror: Int32Array;
}

/** In entries, which take two numbers if they are complex. */
interface Sizes {
  readonly isSymmetric: boolean;
  readonly factorEntries: number;
  /** All the updates that wait at one time. */
  readonly updateEntries: number;
  readonly largestPanel: number;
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

/** Positions in complex factors must stay within 32 bits, and before Node 22 their bytes too. */
const MOST_ENTRIES = Math.min(2 ** 30, constants.MAX_LENGTH / 16) - 1;

function inverseOf(permutation: Int32Array): Int32Array {
  const inverse = new Int32Array(permutation.length);
  for (let p = 0; p < permutation.length; p++) inverse[permutation[p]] = p;
  return inverse;
}

function ownersOf(firstPivot: Int32Array): Int32Array {
  const owner = new Int32Array(firstPivot.at(-1)!);
  for (let s = 0; s + 1 < firstPivot.length; s++) owner.fill(s, firstPivot[s], firstPivot[s + 1]);
  return owner;
}

/** A front's parent owns the first row that it updates, and has all the others too. */
function treeOf({
  firstPivot,
  rowStart,
  rows,
}: Supernodes): Pick<Indices, 'inParent' | 'firstChild' | 'nextSibling'> & { readonly parity: Uint8Array } {
  const count = firstPivot.length - 1;
  const owner = ownersOf(firstPivot);
  const [firstChild, nextSibling] = [new Int32Array(count).fill(-1), new Int32Array(count).fill(-1)];
  const [inParent, parity] = [new Int32Array(rows.length), new Uint8Array(count)];
  for (let s = count - 1; s >= 0; s--) {
    const from = rowStart[s] + firstPivot[s + 1] - firstPivot[s];
    if (from === rowStart[s + 1]) continue;
    const parent = owner[rows[from]];
    nextSibling[s] = firstChild[parent];
    firstChild[parent] = s;
    parity[s] = 1 - parity[parent];
    for (let p = from, q = rowStart[parent]; p < rowStart[s + 1]; p++) {
      while (rows[q] < rows[p]) q++;
      inParent[p] = q - rowStart[parent];
    }
  }
  return { inParent, firstChild, nextSibling, parity };
}

/** Updates wait on two stacks, by the parity of their depth, so that a parent's never overlaps its children's. */
function layOut(
  { firstPivot, rowStart }: Supernodes,
  firstChild: Int32Array,
  parity: Uint8Array,
  isSymmetric: boolean,
): Sizes & Pick<Indices, 'panelStart' | 'updateStart'> {
  const count = firstChild.length;
  const [panelStart, updateStart] = [new Int32Array(count + 1), new Int32Array(count)];
  const [top, peak] = [new Float64Array(2), new Float64Array(2)];
  let [factorEntries, largestPanel, mostRows, flops] = [0, 0, 0, 0];
  for (let s = 0; s < count; s++) {
    const k = firstPivot[s + 1] - firstPivot[s];
    const m = rowStart[s + 1] - rowStart[s];
    const own = parity[s];
    const r = m - k;
    factorEntries += k * (isSymmetric ? m : m + r);
    panelStart[s + 1] = factorEntries;
    updateStart[s] = top[own];
    top[own] += r * r;
    peak[own] = Math.max(peak[own], top[own]);
    if (firstChild[s] >= 0) top[1 - own] = updateStart[firstChild[s]];
    largestPanel = Math.max(largestPanel, k * m);
    mostRows = Math.max(mostRows, m);
    flops += (2 / 3) * k ** 3 + 2 * k * k * r + (isSymmetric ? 1 : 2) * k * r * r;
  }
  for (let s = 0; s < count; s++) updateStart[s] += parity[s] * peak[0];
  const updateEntries = peak[0] + peak[1];
  return {
    isSymmetric,
    factorEntries,
    updateEntries,
    largestPanel,
    mostRows,
    flops,
    panelStart,
    updateStart,
  };
}

/** Of a symmetric pattern and its supernodes. Undefined if the factors are too large. */
export function planFronts(
  { colStart, rowIndex }: Pattern,
  mirror: Int32Array,
  supernodes: Supernodes,
  isSymmetric: boolean,
): Plan | undefined {
  const { parity, ...tree } = treeOf(supernodes);
  const { panelStart, updateStart, ...sizes } = layOut(supernodes, tree.firstChild, parity, isSymmetric);
  if (Math.max(sizes.factorEntries, sizes.updateEntries + sizes.largestPanel) > MOST_ENTRIES)
    return undefined;
  const pivotOf = inverseOf(supernodes.permutation);
  return {
    ...sizes,
    indices: { ...supernodes, ...tree, panelStart, updateStart, colStart, rowIndex, mirror, pivotOf },
  };
}
