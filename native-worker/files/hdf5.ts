// MAT v7.3, which is HDF5 with MATLAB's conventions, and plain HDF5 as h5py writes it.
import { Dataset, File, Group, ready, Reference } from 'h5wasm/node';
import { Cancelled, InputError, messageOf } from '../../core/errors.ts';
import { asIndices } from '../../core/formats/cursor.ts';
import { checkArraySize, checkedSparse, product } from '../../core/formats/items.ts';
import { checkEntryCount, checkSize, checkVariableCount } from '../../core/formats/limits.ts';
import { complexValue } from '../../core/formats/octave/common.ts';
import { isModelClass } from '../../core/formats/saved/objects.ts';
import { type Block, Subsystem } from '../../core/formats/saved/subsystem.ts';
import {
  type Cell,
  listOf,
  LONGEST_TEXT,
  MOST_COMPLEX,
  OTHER,
  textValue,
  type Value,
} from '../../core/formats/saved/values.ts';
import { itemsOf } from '../../core/formats/saved/variables.ts';
import { type ByteSource, damaged } from '../../core/formats/source.ts';
import type { Item } from '../../core/formats/types.ts';
import {
  attribute,
  doublesOf,
  memberOf,
  numbersOf,
  NUMERIC_TYPES,
  partsOf,
  TYPE,
  unitsOf,
} from './hdf5-numbers.ts';
import { isOctaveVariable, octaveVariable } from './hdf5-octave.ts';

const PLAIN_CLASS = /^(double|single|logical|u?int\d+|char|struct|cell|canonical empty)$/;

interface Walk {
  readonly source: ByteSource;
  /** Whether the file has MATLAB's header, and so stores arrays column by column. */
  readonly fromMatlab: boolean;
  visited: number;
}

function cellOf(dataset: Dataset, walk: Walk, inObject: boolean): Cell {
  const dimensions = dataset.shape!.toReversed();
  (inObject ? checkEntryCount : checkVariableCount)(
    `${dataset.path} in ${walk.source.name}`,
    product(dimensions),
  );
  const cells = [dataset.value].flat().filter((cell) => cell instanceof Reference);
  const at = (k: number): Value => valueOf(dataset.dereference(cells[k]), walk, inObject);
  return { type: 'cell', dimensions, elements: listOf(cells.length, at) };
}

function datasetValue(dataset: Dataset, className: string, walk: Walk, inObject: boolean): Value {
  const { shape, type, compound_type } = dataset.metadata;
  const { source } = walk;
  if (!shape) return OTHER;
  const dimensions = shape.toReversed();
  if (type === TYPE.reference) return cellOf(dataset, walk, inObject);
  if (type === TYPE.compound && compound_type?.members.length === 2)
    return inObject || (walk.fromMatlab && product(shape) <= MOST_COMPLEX)
      ? complexValue(dimensions, partsOf(dataset, source))
      : { type: 'complex' };
  if (!NUMERIC_TYPES.includes(type)) return OTHER;
  if (className === 'char')
    return product(shape) > LONGEST_TEXT ? OTHER : textValue(dimensions[0], doublesOf(dataset, source));
  checkArraySize(`${dataset.path.slice(1)} in ${source.name}`, dimensions);
  const units = inObject && className === 'uint64' && unitsOf(dataset, source);
  if (units) return { type: 'packed', units };
  const byRows = shape.length < 2 || !(walk.fromMatlab || 'MATLAB_class' in dataset.attrs);
  return {
    type: 'numbers',
    dimensions: byRows ? shape : dimensions,
    data: doublesOf(dataset, source),
    byRows,
  };
}

/** The attribute holds the number of rows. A matrix without entries has neither `data` nor `ir`. */
function sparseValue(group: Group, { source }: Walk): Value {
  const subject = `${group.path.slice(1)} in ${source.name}`;
  const [jc, ir, data] = ['jc', 'ir', 'data'].map((key) => memberOf(group, key));
  if (!(jc instanceof Dataset)) throw damaged(subject, 'it lacks its column pointers');
  if (data instanceof Dataset && data.metadata.type === TYPE.compound) return { type: 'complex' };
  const [rows, cols] = [Number(attribute(group, 'MATLAB_sparse')), product(jc.shape ?? []) - 1];
  checkSize(subject, rows, cols, 0);
  const colStart = numbersOf(jc, source, Int32Array, asIndices);
  const rowIndex = ir instanceof Dataset ? numbersOf(ir, source, Int32Array, asIndices) : new Int32Array(0);
  const values = data instanceof Dataset ? doublesOf(data, source) : new Float64Array(0);
  return { type: 'sparse', matrix: checkedSparse(subject, { rows, cols, colStart, rowIndex, values }) };
}

/** MATLAB keeps the contents of cells and objects in #refs# and #subsystem#. */
const namesIn = (group: Group): string[] => group.keys().filter((key) => !key.startsWith('#'));

/** A group's members and a cell's are read when they are asked for. Links to other files are passed over. */
function valueOf(entity: unknown, walk: Walk, inObject: boolean): Value {
  checkVariableCount(walk.source.name, ++walk.visited);
  if (!(entity instanceof Group || entity instanceof Dataset)) return OTHER;
  if (entity instanceof Group && isOctaveVariable(entity)) return octaveVariable(entity, walk.source);
  const className = attribute(entity, 'MATLAB_class') ?? 'double';
  if (attribute(entity, 'MATLAB_empty') === '1')
    return { type: 'numbers', dimensions: [0, 0], data: new Float64Array(0) };
  if (className === 'function_handle') return OTHER;
  const isObject = !PLAIN_CLASS.test(className);
  if (isObject && !inObject && !isModelClass(className)) return { type: 'opaque', className };
  if (entity instanceof Dataset) {
    return isObject
      ? { type: 'opaque', className, words: doublesOf(entity, walk.source) }
      : datasetValue(entity, className, walk, inObject);
  }
  if ('MATLAB_sparse' in entity.attrs) return sparseValue(entity, walk);
  const keys = new Set(namesIn(entity));
  const get = (key: string): Value | undefined =>
    keys.has(key) ? valueOf(entity.get(key), walk, inObject || isObject) : undefined;
  return { type: 'struct', className: isObject ? className : undefined, fields: { keys: () => keys, get } };
}

function blockOf(file: File, walk: Walk): Block | undefined {
  const group = memberOf(file, '#subsystem#');
  const cells = group instanceof Group ? memberOf(group, 'MCOS') : undefined;
  if (!(cells instanceof Dataset && cells.shape && cells.metadata.type === TYPE.reference)) return undefined;
  return { cells: cellOf(cells, walk, true).elements, littleEndian: true };
}

function itemsIn(file: File, walk: Walk): Item[] {
  const variables = namesIn(file).map((name) => [name, valueOf(file.get(name), walk, false)] as const);
  return itemsOf(walk.source.name, variables, new Subsystem(walk.source.name, () => blockOf(file, walk)));
}

export async function readHdf5(path: string, source: ByteSource, fromMatlab: boolean): Promise<Item[]> {
  // Otherwise the library prints a failed read, and returns whatever was in its memory.
  (await ready).activate_throwing_error_handler();
  let file: File | undefined;
  try {
    file = new File(path, 'r');
    return itemsIn(file, { source, fromMatlab, visited: 0 });
  } catch (error) {
    if (error instanceof InputError || error instanceof Cancelled) throw error;
    const cause = [...messageOf(error).matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? messageOf(error);
    throw damaged(source.name, `HDF5 reports "${cause}"`);
  } finally {
    file?.close();
  }
}
