// MAT v7.3, which is HDF5 with MATLAB's conventions, and plain HDF5 as h5py writes it.
import { Dataset, File, Group, ready, Reference } from 'h5wasm/node';
import { Cancelled, InputError, messageOf } from '../../core/errors.ts';
import { asDoubles, asIndices, type NumberArray } from '../../core/formats/cursor.ts';
import {
  checkArraySize,
  checkedSparse,
  complexItem,
  objectItem,
  pagesOf,
  product,
  rowMajorPages,
} from '../../core/formats/items.ts';
import { checkEntryCount, checkNesting, checkSize, checkVariableCount } from '../../core/formats/limits.ts';
import { GREATEST_RATIO } from '../../core/formats/mat/inflate.ts';
import { type ByteSource, damaged } from '../../core/formats/source.ts';
import type { Item } from '../../core/formats/types.ts';
import { zeros } from '../../core/linalg/matrix.ts';
import { progress } from '../../core/progress.ts';

/** HDF5's classes of data type. h5py stores booleans as an enumeration. */
const TYPE = { integer: 0, float: 1, compound: 6, reference: 7, enumeration: 8 } as const;
const NUMERIC_TYPES: readonly number[] = [TYPE.integer, TYPE.float, TYPE.enumeration];
const NUMERIC_CLASS = /^(double|single|logical|u?int\d+)$/;

/** Numbers read at a time, since the library has only 2 GiB of its own. */
const SLAB_ENTRIES = 2 ** 21;

interface Walk {
  readonly source: ByteSource;
  /** Whether the file has MATLAB's header, and so stores arrays column by column. */
  readonly fromMatlab: boolean;
  visited: number;
}

const attribute = (entity: Group | Dataset, name: string): string | undefined =>
  entity.attrs[name]?.json_value?.toString();

function numbersOf<T extends Float64Array | Int32Array>(
  dataset: Dataset,
  { source }: Walk,
  Target: new (length: number) => T,
  convert: (block: NumberArray) => T,
): T {
  const { shape, size, type, chunks, virtual_sources } = dataset.metadata;
  const count = shape ? product(shape) : 0;
  checkEntryCount(`${dataset.path} in ${source.name}`, count);
  if (!NUMERIC_TYPES.includes(type) || virtual_sources?.length)
    throw damaged(source.name, `${dataset.path} does not hold its own numbers`);
  if (count * size > GREATEST_RATIO * source.size)
    throw damaged(source.name, `${dataset.path} promises more than the file holds`);
  const target = new Target(count);
  if (!shape || count === 0) return target;
  if (shape.length === 0) return target.fill(Number(dataset.value)) as T;
  const stride = count / shape[0];
  // Whole chunks, so that none is unpacked twice.
  const unit = chunks?.[0] ?? 1;
  const step = unit * Math.ceil(SLAB_ENTRIES / stride / unit);
  for (let first = 0; first < shape[0]; first += step) {
    progress(`Reading ${dataset.path.slice(1)} from ${source.name}`, first / shape[0]);
    target.set(
      convert(dataset.slice([[first, Math.min(first + step, shape[0])]]) as NumberArray),
      first * stride,
    );
  }
  return target;
}

function readDataset(dataset: Dataset, name: string, walk: Walk, depth: number): Item[] {
  const { shape, type } = dataset.metadata;
  const subject = `${name} in ${walk.source.name}`;
  if (type === TYPE.compound)
    return dataset.metadata.compound_type?.members.length === 2 ? [complexItem(name)] : [];
  if (type === TYPE.reference && shape) {
    checkVariableCount(subject, product(shape));
    const cells = [dataset.value].flat().filter((cell) => cell instanceof Reference);
    return cells.flatMap((cell, k) =>
      readEntity(dataset.dereference(cell), `${name}${k + 1}`, walk, depth + 1),
    );
  }
  if (!shape || !NUMERIC_TYPES.includes(type)) return [];
  checkArraySize(subject, shape.toReversed());
  const data = numbersOf(dataset, walk, Float64Array, asDoubles);
  const byColumns = shape.length > 1 && (walk.fromMatlab || 'MATLAB_class' in dataset.attrs);
  return byColumns ? pagesOf(name, shape.toReversed(), data) : rowMajorPages(name, shape, data);
}

/** The attribute holds the number of rows. A matrix without entries has neither `data` nor `ir`. */
function readSparse(group: Group, name: string, walk: Walk): Item {
  const subject = `${name} in ${walk.source.name}`;
  const [jc, ir, data] = ['jc', 'ir', 'data'].map((key) =>
    group.keys().includes(key) ? group.get(key) : null,
  );
  if (!(jc instanceof Dataset)) throw damaged(subject, 'it lacks its column pointers');
  if (data instanceof Dataset && data.metadata.type === TYPE.compound) return complexItem(name);
  const [rows, cols] = [Number(attribute(group, 'MATLAB_sparse')), product(jc.shape ?? []) - 1];
  checkSize(subject, rows, cols, 0);
  const colStart = numbersOf(jc, walk, Int32Array, asIndices);
  const rowIndex = ir instanceof Dataset ? numbersOf(ir, walk, Int32Array, asIndices) : new Int32Array(0);
  const values =
    data instanceof Dataset ? numbersOf(data, walk, Float64Array, asDoubles) : new Float64Array(0);
  return { name, matrix: checkedSparse(subject, { rows, cols, colStart, rowIndex, values }) };
}

function readGroup(group: Group, prefix: string, walk: Walk, depth: number): Item[] {
  // MATLAB keeps the contents of cells and objects in #refs# and #subsystem#.
  const keys = group.keys().filter((key) => !key.startsWith('#'));
  const items = keys.flatMap((key) => readEntity(group.get(key), prefix + key, walk, depth + 1));
  checkVariableCount(walk.source.name, items.length);
  return items;
}

/** Links to other files are passed over. */
function readEntity(entity: unknown, name: string, walk: Walk, depth: number): Item[] {
  checkNesting(walk.source.name, depth);
  checkVariableCount(walk.source.name, ++walk.visited);
  if (!(entity instanceof Group || entity instanceof Dataset)) return [];
  if ('OCTAVE_NEW_FORMAT' in entity.attrs) {
    throw new InputError(`${walk.source.name} is in Octave's own HDF5 layout. Save it with save -v7.`);
  }
  if (attribute(entity, 'MATLAB_empty') === '1') return [{ name, matrix: zeros(0, 0) }];
  const className = attribute(entity, 'MATLAB_class') ?? 'double';
  if (className === 'char' || className === 'function_handle') return [];
  if (!NUMERIC_CLASS.test(className) && className !== 'struct' && className !== 'cell')
    return [objectItem(name, className)];
  if (entity instanceof Dataset) return readDataset(entity, name, walk, depth);
  return 'MATLAB_sparse' in entity.attrs
    ? [readSparse(entity, name, walk)]
    : readGroup(entity, `${name}.`, walk, depth);
}

export async function readHdf5(path: string, source: ByteSource, fromMatlab: boolean): Promise<Item[]> {
  // Otherwise the library prints a failed read, and returns whatever was in its memory.
  (await ready).activate_throwing_error_handler();
  let file: File | undefined;
  try {
    file = new File(path, 'r');
    return readGroup(file, '', { source, fromMatlab, visited: 0 }, 0);
  } catch (error) {
    if (error instanceof InputError || error instanceof Cancelled) throw error;
    const cause = [...messageOf(error).matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? messageOf(error);
    throw damaged(source.name, `HDF5 reports "${cause}"`);
  } finally {
    file?.close();
  }
}
