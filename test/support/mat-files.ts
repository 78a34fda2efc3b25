// MAT files built element by element, for what no installed program writes: big-endian files, opaque objects and lies.
import { deflateSync } from 'node:zlib';

const WRITERS = { 1: ['Int8', 1], 5: ['Int32', 4], 6: ['Uint32', 4], 9: ['Float64', 8] } as const;

export function matBuilder(littleEndian = true) {
  const numbers = (type: keyof typeof WRITERS, values: readonly number[]) => {
    const [name, width] = WRITERS[type];
    const view = new DataView(new ArrayBuffer(values.length * width));
    values.forEach((value, k) => view[`set${name}`](k * width, value, littleEndian));
    return Buffer.from(view.buffer);
  };
  const element = (type: number, data: Buffer) =>
    Buffer.concat([numbers(6, [type, data.length]), data, Buffer.alloc(-data.length & 7)]);
  const list = (type: keyof typeof WRITERS, values: readonly number[]) =>
    element(type, numbers(type, values));
  const text = (value: string) => element(1, Buffer.from(value));
  const array = (flags: number, size: number[], name: string, ...contents: Buffer[]) =>
    element(14, Buffer.concat([list(6, [flags, 0]), list(5, size), text(name), ...contents]));
  return {
    numbers,
    element,
    list,
    array,
    dense: (name: string, size: number[], values: number[]) => array(6, size, name, list(9, values)),
    sparse: (name: string, size: number[], rows: number[], starts: number[], values: number[]) =>
      array(5, size, name, list(5, rows), list(5, starts), list(9, values)),
    struct: (name: string, field: string, value: Buffer) =>
      array(2, [1, 1], name, list(5, [8]), text(field.padEnd(8, '\0')), value),
    opaque: (name: string, className: string) =>
      element(14, Buffer.concat([list(6, [17, 0]), text(name), text('MCOS'), text(className)])),
    compressed(variable: Buffer) {
      const packed = deflateSync(variable);
      return Buffer.concat([numbers(6, [15, packed.length]), packed]);
    },
    file: (...variables: Buffer[]) =>
      Buffer.concat([
        Buffer.from('MATLAB 5.0 MAT-file'.padEnd(124) + (littleEndian ? '\0\x01IM' : '\x01\0MI')),
        ...variables,
      ]),
  };
}
