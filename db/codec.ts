// Plain data as checked JSON, which keeps infinities and NaN and refers to its typed arrays by position.
import type * as z from 'zod';
import { messageOf } from '../core/errors.ts';
import { pack, type Packed, type TypedArray, unpack } from '../native-worker/packing.ts';
import { BadData } from './faults.ts';
import { matrixFlaw } from './matrix-flaw.ts';

function checkPlain(value: unknown): void {
  if (typeof value === 'function') throw new TypeError('a value is not plain data');
  if (value === null || typeof value !== 'object' || ArrayBuffer.isView(value)) return;
  if (Object.hasOwn(value, '__proto__')) throw new TypeError('a key is named __proto__');
  const flaw = matrixFlaw(value as Record<string, unknown>);
  if (flaw) throw new TypeError(flaw);
  for (const item of Object.values(value)) checkPlain(item);
}

function check(shape: z.ZodType, value: unknown): void {
  checkPlain(value);
  const issue = shape.safeParse(value).error?.issues[0];
  if (issue) throw new TypeError(`${issue.path.join('.') || 'a value'}: ${issue.message}`);
}

/** The value is checked here too, so that a project is never given what it would refuse to read. */
export function encodeWithArrays<T>(shape: z.ZodType<T>, value: T): Packed {
  check(shape, value);
  return pack(value);
}

/** For the small values that are kept in a row's own columns. */
export function encode<T>(shape: z.ZodType<T>, value: T): string {
  const { text, arrays } = encodeWithArrays(shape, value);
  if (arrays.length > 0) throw new TypeError('A typed array can be stored only in a document.');
  return text;
}

export function decode<T>(shape: z.ZodType<T>, text: string, arrays: readonly TypedArray[] = []): T {
  try {
    const value = unpack({ text, arrays });
    check(shape, value);
    return value as T;
  } catch (error) {
    throw new BadData(messageOf(error));
  }
}
