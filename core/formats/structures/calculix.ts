// What CalculiX writes for *FREQUENCY, SOLVER=MATRIXSTORAGE: upper triangles in JOB.sti and JOB.mas, and JOB.dof.
import { type Dofs, TEMPERATURE } from '../../models/mesh/mesh.ts';
import { checkSize, LIMITS } from '../limits.ts';
import { fieldsOf, Lines } from '../lines.ts';
import type { ByteSource } from '../source.ts';
import { Entries } from '../sparse-text/entries.ts';
import { quote } from '../text/number.ts';
import { scanNumbers } from '../text/scan.ts';
import type { Variable } from '../types.ts';
import { GREATEST_NODE } from './labelled.ts';

export const CALCULIX_MATRIX = /\.(sti|mas)$/i;
export const CALCULIX_MAP = /\.dof$/i;

/** About what one entry takes in the file. */
const LINE_BYTES = 28;

export function readCalculixMatrix(source: ByteSource, name: string): Variable {
  const [lines, found] = [new Lines(source), new Float64Array(3)];
  const entries = new Entries(Math.ceil(source.size / LINE_BYTES));
  // Each row has its diagonal entry, so the file's length limits the order.
  const most = Math.min(LIMITS.dimension, source.size);
  const isIndex = (value: number): boolean => value >= 1 && value <= most && Number.isInteger(value);
  let order = 0;
  for (let line = lines.next(); line !== undefined; line = lines.next()) {
    if (scanNumbers(line, found) !== 3 || !isIndex(found[0]) || !isIndex(found[1])) {
      if (line.trim() === '') continue;
      const fields = fieldsOf(line);
      if (fields.length !== 3) throw lines.error(`expected a row, a column and a value, not ${quote(line)}`);
      found[0] = lines.integer(fields[0], 'the row', 1, most);
      found[1] = lines.integer(fields[1], 'the column', 1, most);
      found[2] = lines.number(fields[2]);
    }
    order = Math.max(order, found[0], found[1]);
    if (found[2] !== 0) entries.put(found[0] - 1, found[1] - 1, found[2]);
  }
  if (order === 0) throw lines.error('the file holds no entries');
  const meaning = /\.sti$/i.test(source.name) ? 'stiffness' : 'mass';
  return { name, meaning, matrix: entries.matrix(source.name, order, order, 1) };
}

/** Each line is node.direction, where 0 is the temperature. */
export function readCalculixMap(source: ByteSource): Dofs {
  const lines = new Lines(source);
  const [nodes, directions]: number[][] = [[], []];
  for (let line = lines.nextContent(); line !== undefined; line = lines.nextContent()) {
    const [, node, direction] = /^(\d+)\.(\d)$/.exec(line) ?? [];
    if (!node) throw lines.error(`expected a node and a direction such as 318.3, not ${quote(line)}`);
    nodes.push(lines.integer(node, 'the node', 1, GREATEST_NODE));
    directions.push(Number(direction) || TEMPERATURE);
    checkSize(source.name, nodes.length, 1);
  }
  return { node: Int32Array.from(nodes), direction: Int32Array.from(directions) };
}
