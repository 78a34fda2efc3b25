// What Octave's text, binary and HDF5 layouts share.
import { checkSize } from '../limits.ts';
import { type Numbers, outOfCell, type Value } from '../saved/values.ts';

/** A range's limit is reached within rounding error, as in 0:0.1:0.3. */
const RANGE_SLACK = 1 + 4 * Number.EPSILON;

export function rangeValue(subject: string, base: number, limit: number, step: number): Value {
  const cols = step === 0 ? limit : Math.max(0, Math.floor(((limit - base) / step) * RANGE_SLACK) + 1);
  checkSize(subject, 1, cols);
  const data = new Float64Array(cols);
  for (let k = 0; k < cols; k++) data[k] = base + k * step;
  return { type: 'numbers', dimensions: [1, cols], data };
}

/** From real and imaginary parts in turn. */
export const complexValue = (dimensions: readonly number[], pairs: Float64Array): Numbers => ({
  type: 'numbers',
  dimensions,
  data: pairs.filter((_, k) => k % 2 === 0),
  imaginary: pairs.filter((_, k) => k % 2 === 1),
});

export function structValue(
  type: string,
  members: readonly (readonly [string, Value])[],
  className?: string,
): Value {
  const isPlain = type === 'scalar struct';
  const fields = new Map(members.map(([name, value]) => [name, isPlain ? value : outOfCell(value)]));
  return { type: 'struct', className, fields };
}

/** Such as "matrix" for "float complex matrix" or "int8 matrix". */
export const baseType = (type: string): string =>
  type
    .toLowerCase()
    .replace(/^(global )?(float |u?int\d+ )?/, '')
    .replace('complex ', '')
    .replace(/^null_|sq_|double_/g, '');
