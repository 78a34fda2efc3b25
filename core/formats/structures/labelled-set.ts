// Abaqus and Nastran list only the entries that exist, so the degrees of freedom are known once every file has been read.
import { formatCount } from '../../counts.ts';
import { InputError } from '../../errors.ts';
import { assemble, forEachEntry } from '../../linalg/sparse.ts';
import { isVariable } from '../items.ts';
import { checkSize } from '../limits.ts';
import type { Item } from '../types.ts';
import { Entries } from '../sparse-text/entries.ts';
import { labelOf, type LabelledMatrix, nodeOfLabel } from './labelled.ts';
import type { Layout } from './types.ts';

/** Abaqus holds a degree of freedom still with a stiffness of 1e36, which may be printed as 9.999…e35. */
const CONSTRAINED_FROM = 0.99e36;

const isSquare = (part: LabelledMatrix): boolean => part.loadCases === undefined;

function sortedLabels(parts: readonly LabelledMatrix[]): Float64Array {
  const all = new Float64Array(parts.reduce((sum, { triples }) => sum + (2 * triples.length) / 3, 0));
  let count = 0;
  for (const { triples } of parts) {
    for (let k = 0; k < triples.length; k++) {
      // Runs of one label are the rule, and need no sorting.
      if (k % 3 < 2 && triples[k] !== triples[k - 3]) all[count++] = triples[k];
    }
  }
  const sorted = all.subarray(0, count).sort();
  let distinct = 0;
  for (const label of sorted)
    if (distinct === 0 || label !== sorted[distinct - 1]) sorted[distinct++] = label;
  return sorted.slice(0, distinct);
}

function positionOf(labels: Float64Array, label: number): number {
  let [low, high] = [0, labels.length - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (labels[middle] < label) low = middle + 1;
    else high = middle;
  }
  return labels[low] === label ? low : -1;
}

interface Numbering {
  readonly labels: Float64Array;
  /** For each label, its row in the model, or −1 if it is constrained. */
  readonly rowOf: Int32Array;
  readonly free: number;
}

function numberingOf(matrices: readonly LabelledMatrix[]): Numbering {
  const labels = sortedLabels(matrices);
  checkSize(matrices[0].fileName, labels.length, labels.length, 0);
  const marks = new Int32Array(labels.length);
  for (const { triples } of matrices) {
    for (let k = 0; k < triples.length; k += 3) {
      if (triples[k] === triples[k + 1] && triples[k + 2] >= CONSTRAINED_FROM)
        marks[positionOf(labels, triples[k])] = -1;
    }
  }
  let free = 0;
  const rowOf = marks.map((mark) => (mark < 0 ? -1 : free++));
  return { labels, rowOf, free };
}

function numbered(part: LabelledMatrix, { labels, rowOf, free }: Numbering): Item {
  const { name, fileName, triples, loadCases, meaning } = part;
  const entries = new Entries(triples.length / 3);
  let [above, below] = [false, false];
  for (let k = 0; k < triples.length; k += 3) {
    const i = rowOf[positionOf(labels, triples[k])];
    if (i === undefined) {
      // A punch file also holds matrices whose rows are stresses or other results.
      if (part.program === 'Nastran')
        return { name, reason: `${name} in ${fileName} has rows that none of the square matrices has.` };
      throw new InputError(`${fileName} loads a degree of freedom that none of the matrices has.`);
    }
    const j = isSquare(part) ? rowOf[positionOf(labels, triples[k + 1])] : triples[k + 1];
    if (i >= 0 && j >= 0) entries.put(i, j, triples[k + 2]);
    above ||= triples[k] < triples[k + 1];
    below ||= triples[k] > triples[k + 1];
  }
  return {
    name,
    meaning,
    matrix: entries.matrix(
      fileName,
      free,
      loadCases ?? free,
      isSquare(part) && (part.isHalf ?? above !== below) ? 1 : 0,
    ),
  };
}

/** A matrix from another kind of file, with a row or column for every degree of freedom, loses the constrained ones. */
function withoutConstrained(item: Item, { rowOf, free }: Numbering): Item {
  if (!isVariable(item) || free === rowOf.length) return item;
  const [byRow, byColumn] = [item.matrix.rows === rowOf.length, item.matrix.cols === rowOf.length];
  if (!byRow && !byColumn) return item;
  const matrix = assemble(byRow ? free : item.matrix.rows, byColumn ? free : item.matrix.cols, (put) =>
    forEachEntry(item.matrix, (i, j, value) => {
      const [row, column] = [byRow ? rowOf[i] : i, byColumn ? rowOf[j] : j];
      if (row >= 0 && column >= 0) put(row, column, value);
    }),
  );
  return { ...item, matrix };
}

/** Numbers the degrees of freedom of all the parts together, and returns them with the set's other items. */
export function joinLabelled(
  parts: readonly LabelledMatrix[],
  others: readonly Item[],
): Layout & { items: Item[]; notes: string[] } {
  const matrices = parts.filter(isSquare);
  if (matrices.length === 0)
    throw new InputError(`${parts[0].fileName} is a load: import it together with its matrices.`);
  const odd = parts.find((part) => part.byNode !== parts[0].byNode);
  if (odd) {
    throw new InputError(
      `${parts[0].fileName} and ${odd.fileName} label their rows differently: export both in one format.`,
    );
  }
  const numbering = numberingOf(matrices);
  const { labels, rowOf, free } = numbering;
  const kept = labels.filter((_, k) => rowOf[k] >= 0);
  const dofs = {
    node: Int32Array.from(kept, nodeOfLabel),
    direction: Int32Array.from(kept, (label) => label - labelOf(nodeOfLabel(label), 0)),
  };
  const [{ program, byNode }] = parts;
  return {
    ...(byNode ? { dofs } : { equations: Int32Array.from(kept, (equation) => equation - 1) }),
    items: [
      ...parts.map((part) => numbered(part, numbering)),
      ...others.map((item) => withoutConstrained(item, numbering)),
    ],
    notes: [
      `${program}: ${formatCount(labels.length)} degrees of freedom in the order of ${byNode ? 'node and direction' : 'their equations'}, ` +
        `of which ${formatCount(labels.length - free)} are constrained and left out. A single triangle is mirrored.`,
    ],
  };
}
