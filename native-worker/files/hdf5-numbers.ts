// The numbers and attributes of an HDF5 file, within the limits.
import type { Dataset, Group } from 'h5wasm/node';
import { asDoubles, type NumberArray } from '../../core/formats/cursor.ts';
import { product } from '../../core/formats/items.ts';
import { checkEntryCount } from '../../core/formats/limits.ts';
import { GREATEST_RATIO } from '../../core/formats/mat/inflate.ts';
import { type ByteSource, damaged } from '../../core/formats/source.ts';
import { progress } from '../../core/progress.ts';

/** HDF5's classes of data type. h5py stores booleans as an enumeration. */
export const TYPE = { integer: 0, float: 1, compound: 6, reference: 7, enumeration: 8 } as const;
export const NUMERIC_TYPES: readonly number[] = [TYPE.integer, TYPE.float, TYPE.enumeration];

/** Numbers read at a time, since the library has only 2 GiB of its own. */
const SLAB_ENTRIES = 2 ** 21;

export const attribute = (entity: Group | Dataset, name: string): string | undefined =>
  entity.attrs[name]?.json_value?.toString();

export const memberOf = (group: Group, key: string): unknown =>
  group.keys().includes(key) ? group.get(key) : undefined;

function checkedCount(dataset: Dataset, source: ByteSource, types: readonly number[]): number {
  const { shape, size, type, virtual_sources } = dataset.metadata;
  const count = shape ? product(shape) : 0;
  checkEntryCount(`${dataset.path} in ${source.name}`, count);
  if (!types.includes(type) || virtual_sources?.length)
    throw damaged(source.name, `${dataset.path} does not hold its own numbers`);
  if (count * size > GREATEST_RATIO * source.size)
    throw damaged(source.name, `${dataset.path} promises more than the file holds`);
  return count;
}

export function numbersOf<T extends Float64Array | Int32Array>(
  dataset: Dataset,
  source: ByteSource,
  Target: new (length: number) => T,
  convert: (block: NumberArray) => T,
): T {
  const { shape, chunks } = dataset.metadata;
  const count = checkedCount(dataset, source, NUMERIC_TYPES);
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

export const doublesOf = (dataset: Dataset, source: ByteSource): Float64Array =>
  numbersOf(dataset, source, Float64Array, asDoubles);

/** The parts of each compound in turn, such as the real and the imaginary. */
export function partsOf(dataset: Dataset, source: ByteSource): Float64Array {
  checkedCount(dataset, source, [TYPE.compound]);
  return Float64Array.from([dataset.value].flat(2) as number[], Number);
}

/** Unsigned integers of 64 bits, in four parts each. */
export function unitsOf(dataset: Dataset, source: ByteSource): Uint16Array | undefined {
  checkedCount(dataset, source, NUMERIC_TYPES);
  const { value } = dataset;
  return value instanceof BigUint64Array ? new Uint16Array(value.slice().buffer) : undefined;
}
