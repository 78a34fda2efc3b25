// The linearisations that OpenFAST and FAST 8 write as .lin files.
import { transpose } from '../linalg/matrix.ts';
import type { Matrix } from '../linalg/types.ts';
import { checkSize } from './limits.ts';
import { fieldsOf, Lines } from './lines.ts';
import { savedItem, type Signals } from './saved/linear.ts';
import { type ByteSource, damaged } from './source.ts';
import type { Item } from './types.ts';

export const isOpenFast = (sample: readonly string[]): boolean =>
  sample.some((line) => /^\s*Linearized model:/.test(line)) &&
  sample.some((line) => /^\s*Number of continuous states:/.test(line));

const COUNT = /^Number of (continuous states|discrete states|constraint states|inputs|outputs):\s*(\S+)$/;
const TABLE = /^Order of (continuous states|inputs|outputs):/;
const MATRIX = /^([ABCD]): *(\d+) *x *(\d+)$/;
/** After the operating point come the rotating frame's flag and, since version 2.3, the order of the derivative. */
const DESCRIPTION = /\s[TF]\s+(?:\d+\s+)?(\S.*)?$/;

function descriptions(lines: Lines, count: number): string[] {
  lines.checkPromise(count, '1 0 F\n'.length);
  const found: string[] = [];
  while (found.length < count) {
    const line = lines.nextContent('-');
    if (found.length === 0 && line?.includes('Operating Point')) continue;
    if (!line || Number(fieldsOf(line)[0]) !== found.length + 1)
      throw lines.error(`expected row ${found.length + 1} of a table of ${count}`);
    found.push(DESCRIPTION.exec(line)?.[1] ?? '');
  }
  return found;
}

/** The unit follows the last comma, as in "ED Yaw moment, Nm" and "ED BldPitch1, (deg)". */
function signalsOf(described: readonly string[] = []): Required<Signals> {
  const parts = described.map((text) => {
    const at = text.lastIndexOf(', ');
    const unit = text.slice(at + 2).trim();
    const bare = unit.replace(/^\((.*)\)$/, '$1');
    return at < 0 || /^[^(]*\)/.test(unit)
      ? [text, '']
      : [text.slice(0, at).trim(), bare === '-' ? '' : bare];
  });
  return { names: parts.map(([name]) => name), units: parts.map(([, unit]) => unit) };
}

function readMatrix(lines: Lines, name: string, rows: number, cols: number): Matrix | undefined {
  checkSize(`${name} in ${lines.source.name}`, rows, cols);
  lines.checkPromise(rows * cols, '0 '.length);
  if (rows * cols === 0) return undefined;
  const data = new Float64Array(rows * cols);
  for (let k = 0; k < data.length;) {
    const line = lines.nextContent();
    if (line === undefined) throw lines.error(`the file ends inside ${name}`);
    const fields = fieldsOf(line);
    if (fields.length !== cols)
      throw lines.error(`a row of ${name} has ${fields.length} numbers, but needs ${cols}`);
    // Fortran drops the E of an exponent that has three digits.
    for (const field of fields) data[k++] = lines.number(field.replace(/(?<=\d)(?=[+-]\d{3}$)/, 'E'));
  }
  return transpose({ rows: cols, cols: rows, data });
}

export function readOpenFast(source: ByteSource, name: string): Item[] {
  const lines = new Lines(source);
  const counts = new Map<string, number>();
  const tables = new Map<string, string[]>();
  const matrices: Record<string, Matrix | undefined> = {};
  for (let line = lines.nextContent(); line !== undefined; line = lines.nextContent()) {
    const [count, table, matrix] = [COUNT, TABLE, MATRIX].map((pattern) => pattern.exec(line));
    if (count) counts.set(count[1], lines.integer(count[2], `the number of ${count[1]}`));
    if (table) tables.set(table[1], descriptions(lines, counts.get(table[1]) ?? 0));
    if (matrix) matrices[matrix[1]] = readMatrix(lines, matrix[1], Number(matrix[2]), Number(matrix[3]));
  }
  const [states = 0, inputs = 0, outputs = 0] = ['continuous states', 'inputs', 'outputs'].map((noun) =>
    counts.get(noun),
  );
  if (states === 0)
    return [
      {
        name,
        reason: `${source.name} has no continuous states. Turn on a degree of freedom, and linearise again.`,
      },
    ];
  const sizes = { A: [states, states], B: [states, inputs], C: [outputs, states], D: [outputs, inputs] };
  for (const [role, [rows, cols]] of Object.entries(sizes)) {
    const found = matrices[role];
    if (found ? found.rows !== rows || found.cols !== cols : rows * cols > 0)
      throw damaged(source.name, `it has no matrix ${role} of ${rows} × ${cols}`);
  }
  const others = ['discrete states', 'constraint states'].filter((noun) => counts.get(noun));
  return [
    savedItem(name, 'an OpenFAST linearisation', {
      dynamics: { kind: 'state-space', matrices },
      sampleTime: 0,
      states: signalsOf(tables.get('continuous states')).names,
      inputs: signalsOf(tables.get('inputs')),
      outputs: signalsOf(tables.get('outputs')),
      notes: others.map((noun) => `The file counts ${noun}, which its matrices leave out.`),
    }),
  ];
}
