// The codes of MathWorks' "MAT-File Format", level 5.
import type { Storage } from '../cursor.ts';

export const HEADER_BYTES = 128;
export const TAG_BYTES = 8;

export const TYPE = {
  int8: 1,
  int32: 5,
  uint32: 6,
  double: 9,
  uint64: 13,
  matrix: 14,
  compressed: 15,
  utf8: 16,
} as const;

export const CLASS = {
  cell: 1,
  struct: 2,
  object: 3,
  char: 4,
  sparse: 5,
  double: 6,
  uint64: 15,
  opaque: 17,
} as const;

export const FLAG = { logical: 0x200, complex: 0x800 } as const;

export const STORAGE: Readonly<Partial<Record<number, Storage>>> = {
  1: Int8Array,
  2: Uint8Array,
  3: Int16Array,
  4: Uint16Array,
  5: Int32Array,
  6: Uint32Array,
  7: Float32Array,
  9: Float64Array,
  12: BigInt64Array,
  13: BigUint64Array,
  17: Uint16Array,
  18: Uint32Array,
};

/** Elements start at multiples of eight bytes. */
export const padded = (bytes: number): number => Math.ceil(bytes / 8) * 8;
