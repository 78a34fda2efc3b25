// A structure for Nastran: as DMIG entries in the large format, or as OUTPUT4 text.
import { InputError } from '../../errors.ts';
import { toSparse } from '../../linalg/sparse.ts';
import type { AnyMatrix } from '../../linalg/types.ts';
import { highestNode, SCALAR } from '../../models/mesh/mesh.ts';
import { dofTable, handback } from '../structures/handback.ts';
import { DOF_TABLE, NASTRAN_NAMES } from '../structures/types.ts';
import type { ExportRequest } from '../types.ts';
import { entriesOf } from './text.ts';

const [SMALL, LARGE] = [8, 16];
const FORM = { square: 1, rectangular: 2, symmetric: 6, columns: 9 };
const REAL_DOUBLE = 2;

const fields = (width: number, ...values: (string | number)[]): string =>
  values.map((value) => String(value).padStart(width)).join('');

/** As many digits as a large field holds: 12, less one for each of a sign and a longer exponent. */
function largeReal(value: number): string {
  for (let digits = 11; ; digits--) {
    const text = value.toExponential(digits).replace('e', 'D');
    if (text.length <= LARGE) return text;
  }
}

export function* dmigLines(request: ExportRequest): Generator<string> {
  const { matrices, dofs, remarks } = handback(request, 'A DMIG file');
  const { node, direction } = dofs;
  if (highestNode(node) >= 10 ** SMALL)
    throw new InputError('Nastran takes no node number of more than eight digits.');
  const names = matrices.map(({ meaning }) => NASTRAN_NAMES[meaning]);
  const selected = ['K', 'M', 'B'].filter((letter) => names.includes(`${letter}AAX`));
  yield* [
    ...remarks,
    `Select it with ${selected.map((letter) => `${letter}2GG=${letter}AAX`).join(', ')}.`,
  ].map((text) => `$ ${text}`);
  for (const [row, id] of node.entries()) if (direction[row] === SCALAR) yield `SPOINT  ${fields(SMALL, id)}`;
  for (const [k, { matrix, isSymmetric }] of matrices.entries()) {
    const name = names[k];
    const form = isSymmetric === undefined ? FORM.columns : isSymmetric ? FORM.symmetric : FORM.square;
    yield `DMIG    ${name.padEnd(SMALL)}${fields(SMALL, 0, form, REAL_DOUBLE, 0, '', '', matrix.cols)}`;
    let column = -1;
    for (const [i, j, value] of entriesOf(matrix)) {
      if (isSymmetric && i > j) continue;
      const label = form === FORM.columns ? [j + 1, 0] : [node[j], direction[j]];
      if (j !== column) yield `DMIG*   ${name.padEnd(LARGE)}${fields(LARGE, ...label)}`;
      column = j;
      yield `*       ${fields(LARGE, node[i], direction[i], largeReal(value))}`;
    }
  }
}

const REALS = { perLine: 3, width: 23 };

/** Fortran's 1P,E23.16, which drops the letter before an exponent of three digits. */
function longReal(value: number): string {
  const [mantissa, power] = value.toExponential(16).split('e');
  return `${mantissa}${power.length > 3 ? '' : 'E'}${power[0]}${power.slice(1).padStart(2, '0')}`.padStart(
    REALS.width,
  );
}

function* realLines(values: ArrayLike<number>): Generator<string> {
  for (let at = 0; at < values.length; at += REALS.perLine)
    yield Array.from({ length: Math.min(REALS.perLine, values.length - at) }, (_, k) =>
      longReal(values[at + k]),
    ).join('');
}

/** Up to this many rows each column is written whole, which every reader takes. Above it, in runs of rows. */
const WHOLE_UP_TO = 1000;

function* output4Matrix(name: string, matrix: AnyMatrix, form: number): Generator<string> {
  const { rows, cols, colStart, rowIndex, values } = toSparse(matrix);
  const isWhole = rows <= WHOLE_UP_TO;
  yield `${fields(SMALL, cols, isWhole ? rows : -rows, form, REAL_DOUBLE)}${name.padEnd(SMALL)}1P,3E23.16`;
  for (let j = 0; j < cols; j++) {
    const runs: { first: number; values: number[] }[] = [];
    for (let k = colStart[j]; k < colStart[j + 1]; k++) {
      const run = runs.at(-1);
      if (!run || (!isWhole && rowIndex[k] > run.first + run.values.length))
        runs.push({ first: rowIndex[k], values: [values[k]] });
      else run.values.push(...Array<number>(rowIndex[k] - run.first - run.values.length).fill(0), values[k]);
    }
    if (runs.length === 0) continue;
    // A run's length counts words, of which a real takes two.
    const words = runs.reduce((sum, run) => sum + 2 + 2 * run.values.length, 0);
    yield isWhole
      ? fields(SMALL, j + 1, runs[0].first + 1, runs[0].values.length)
      : fields(SMALL, j + 1, 0, words);
    for (const run of runs) {
      if (!isWhole) yield fields(SMALL, 1 + 2 * run.values.length, run.first + 1);
      yield* realLines(run.values);
    }
  }
  yield fields(SMALL, cols + 1, 1, 1);
  yield longReal(1);
}

/** The format has no labels, so the last matrix lists each row's point and component. */
export function* output4Lines(request: ExportRequest): Generator<string> {
  const { matrices, dofs } = handback(request, 'An OUTPUT4 file');
  for (const { meaning, matrix, isSymmetric } of matrices) {
    const form = isSymmetric === undefined ? FORM.rectangular : isSymmetric ? FORM.symmetric : FORM.square;
    yield* output4Matrix(NASTRAN_NAMES[meaning], matrix, form);
  }
  if (request.model.attached?.dofs)
    yield* output4Matrix(DOF_TABLE.toUpperCase(), dofTable(dofs), FORM.rectangular);
}
