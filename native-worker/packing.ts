// Plain data as JSON text beside its typed arrays. V8's own format would copy every matrix into one buffer, and
// differs between the V8 in Electron and the one in Node.

const ARRAY_TYPES = { Float64Array, Int32Array, Uint32Array, Uint8Array };

export type ArrayType = keyof typeof ARRAY_TYPES;

export type TypedArray = Float64Array | Int32Array | Uint32Array | Uint8Array;

export interface Packed {
  readonly text: string;
  /** The value's own arrays, not copies. The text refers to them by position. */
  readonly arrays: readonly TypedArray[];
}

export function arrayTypeOf(array: ArrayBufferView): ArrayType {
  const type = (Object.keys(ARRAY_TYPES) as ArrayType[]).find((name) => array instanceof ARRAY_TYPES[name]);
  if (!type) throw new Error(`A ${array.constructor.name} cannot be packed.`);
  return type;
}

export const allocate = (type: ArrayType, length: number): TypedArray => new ARRAY_TYPES[type](length);

/** Unlike plain JSON this keeps infinities, NaN and −0. Properties that are undefined are left out. */
export function pack(value: unknown): Packed {
  const positions = new Map<TypedArray, number>();
  const text = JSON.stringify(value, (_, item: unknown) => {
    if (Object.is(item, -0)) return { $number: '-0' };
    if (typeof item === 'number' && !Number.isFinite(item)) return { $number: String(item) };
    if (item instanceof Map || item instanceof Set) throw new Error('Only plain data can be packed.');
    if (!ArrayBuffer.isView(item)) return item;
    const array = item as TypedArray;
    if (!positions.has(array)) positions.set(array, positions.size);
    return { $array: positions.get(array) };
  });
  return { text, arrays: [...positions.keys()] };
}

export function unpack({ text, arrays }: Packed): unknown {
  // A reviver would be called for every number, which takes several times as long as this walk.
  function revive(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    const item = value as Record<string, unknown>;
    if (item.$number !== undefined) return Number(item.$number);
    if (item.$array !== undefined) return arrays[item.$array as number];
    if (Array.isArray(value)) return value.map(revive);
    for (const key in item) if (typeof item[key] === 'object') item[key] = revive(item[key]);
    return item;
  }
  return revive(JSON.parse(text));
}
