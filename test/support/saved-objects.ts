// MATLAB's saved objects, built in the layout that real files have, since no installed program writes them.
import { matBuilder } from './mat-files.ts';

/** A number, a matrix by rows, a text, or one of the shapes below. */
export type Saved = number | number[][] | string | { [field: string]: unknown };

export const cell = (rows: Saved[][]) => ({ $cell: rows });
export const complexColumn = (...pairs: number[][]) => ({ $complex: pairs });
export const strings = (...texts: string[]) => ({ $class: 'string', $texts: texts });
export const object = (className: string, properties: Record<string, unknown>) => ({
  $class: className,
  ...properties,
});
/** As releases before 2008 and Octave save one: in place, like a struct. */
export const oldObject = (className: string, fields: Record<string, unknown>) => ({
  $old: className,
  ...fields,
});

/** A model object of 2010 or later. `data` may be a list, for an array of models. */
export const lti = (className: string, data: object | object[], properties: object = {}) =>
  object(className, {
    ...properties,
    Data_: { $class: `ltipack.${className}data`, $array: [data].flat().map((one) => ({ Ts: 0, ...one })) },
  });

/** Every field that the shapes above may have. */
interface Shape {
  readonly $class?: string;
  readonly $old?: string;
  readonly $array?: Shape[];
  readonly $texts?: string[];
  readonly $complex?: number[][];
  readonly $cell?: Saved[][];
}

const byColumns = <T>(rows: T[][]) => (rows[0] ?? []).flatMap((_, j) => rows.map((row) => row[j]));
const sizeOf = (rows: unknown[][]) => [rows.length, rows[0]?.length ?? 0];
const ownFields = (value: object) => Object.entries(value).filter(([key]) => !key.startsWith('$'));

export function savedFile(variables: Record<string, Saved>): Buffer {
  const mat = matBuilder();
  const text = (value: string) => mat.element(1, Buffer.from(value));
  const names: string[] = [];
  const nameId = (name: string) => names.indexOf(name) + 1 || names.push(name);
  const [classes, objects, lists, cells] = [[0, 0, 0, 0], [0, 0, 0, 0, 0, 0], [0, 0], [] as Buffer[]];

  function packed(texts: string[]) {
    const words = BigUint64Array.from([1, 2, texts.length, 1, ...texts.map(({ length }) => length)], BigInt);
    const characters = Buffer.from(texts.join(''), 'utf16le');
    const bytes = Buffer.concat([
      Buffer.from(words.buffer),
      characters,
      Buffer.alloc(-characters.length & 7),
    ]);
    return mat.array(15, [1, bytes.length / 8], '', mat.element(13, bytes));
  }

  function reference(value: Shape) {
    const [name, space] = value.$class!.split('.').reverse();
    const classId = classes.push(space ? nameId(space) : 0, nameId(name), 0, 0) / 4 - 1;
    const ids = (value.$array ?? [value]).map((one) => {
      const properties: [string, Buffer][] = one.$texts
        ? [['any', packed(one.$texts)]]
        : ownFields(one).map(([key, property]) => [key, array('', property, true)]);
      const list = [
        properties.length,
        ...properties.flatMap(([key, bytes]) => [nameId(key), 1, cells.push(bytes) - 1]),
      ];
      lists.push(...list, ...(list.length % 2 ? [0] : []));
      const id = objects.length / 6;
      objects.push(classId, 0, 0, 0, id, id);
      return id;
    });
    return mat.array(
      13,
      [5 + ids.length, 1],
      '',
      mat.list(6, [0xdd000000, 2, ids.length, 1, ...ids, classId]),
    );
  }

  const opaque = (name: string, className: string, contents: Buffer) =>
    mat.element(
      14,
      Buffer.concat([mat.list(6, [17, 0]), text(name), text('MCOS'), text(className), contents]),
    );

  function array(name: string, value: number | number[][] | string | Shape, inBlock: boolean): Buffer {
    if (typeof value === 'number') return mat.dense(name, [1, 1], [value]);
    if (typeof value === 'string')
      return mat.array(4, [1, value.length], name, mat.element(16, Buffer.from(value)));
    if (Array.isArray(value)) return mat.dense(name, sizeOf(value), byColumns(value));
    if (value.$complex) {
      const parts = [0, 1].map((k) =>
        mat.list(
          9,
          value.$complex!.map((pair) => pair[k]),
        ),
      );
      return mat.array(0x806, [value.$complex.length, 1], name, ...parts);
    }
    if (value.$cell)
      return mat.array(
        1,
        sizeOf(value.$cell),
        name,
        ...byColumns(value.$cell).map((one) => array('', one, inBlock)),
      );
    if (value.$class) return inBlock ? reference(value) : opaque(name, value.$class, reference(value));
    const fields = ownFields(value);
    return mat.array(
      value.$old ? 3 : 2,
      [1, 1],
      name,
      ...(value.$old ? [text(value.$old)] : []),
      mat.list(5, [16]),
      text(fields.map(([key]) => key.padEnd(16, '\0')).join('')),
      ...fields.map(([, field]) => array('', field, inBlock)),
    );
  }

  const saved = Object.entries(variables).map(([name, value]) => array(name, value, false));
  const list = Buffer.from(`${names.join('\0')}\0`);
  const regions = [
    Buffer.concat([list, Buffer.alloc(-list.length & 7)]),
    ...[classes, [0, 0], objects, lists, [0, 0]].map((words) => mat.numbers(6, words)),
  ];
  let end = 40;
  const offsets = regions.map(({ length }) => (end += length));
  const index = Buffer.concat([mat.numbers(6, [2, names.length, ...offsets, 0, 0]), ...regions]);
  const bytes = (data: Buffer) => mat.array(9, [data.length, 1], '', mat.element(2, data));
  const none = mat.element(14, Buffer.alloc(0));
  const all = mat.array(1, [cells.length + 3, 1], '', bytes(index), none, ...cells, mat.array(1, [0, 0], ''));
  const block = mat.struct('', 'MCOS', opaque('', 'FileWrapper__', all));
  return mat.file(...saved, bytes(Buffer.concat([Buffer.from('\0\x01IM\0\0\0\0'), block])));
}

/** A file of level 4, from matrices by rows and from lists of texts. */
export function level4File(variables: Record<string, number[][] | string[]>, littleEndian = true): Buffer {
  const { numbers } = matBuilder(littleEndian);
  return Buffer.concat(
    Object.entries(variables).flatMap(([name, given]) => {
      const isText = typeof given[0] === 'string';
      const rows = given.map((row) => (typeof row === 'string' ? [...Buffer.from(row.padEnd(12))] : row));
      const type = (littleEndian ? 0 : 1000) + (isText ? 51 : 0);
      const data = isText ? Buffer.from(byColumns(rows)) : numbers(9, byColumns(rows));
      return [numbers(5, [type, ...sizeOf(rows), 0, name.length + 1]), Buffer.from(`${name}\0`), data];
    }),
  );
}

export const OPENFAST = `
Linearized model: Predictions were generated for a test
Simulation information:
   Number of continuous states:         2
   Number of discrete states:           0
   Number of inputs:                    1
   Number of outputs:                   1

Order of continuous states:
   Row/Column Operating Point   Rotating Frame? Derivative Order Description
   ---------- ---------------   --------------- ---------------- -----------
          1    0.000E+00               F               2         ED Tower DOF (index = DOF_BF(1,1)), m
          2    0.000E+00               F               2         ED Its rate, m/s

Order of inputs:
     Column   Operating Point   Rotating Frame? Derivative Order Description
   ---------- ---------------   --------------- ---------------- -----------
          1    1.0E+00,  0.0E+00       T               0         ED Yaw moment, Nm

Order of outputs:
        Row   Operating Point   Rotating Frame? Derivative Order Description
   ---------- ---------------   --------------- ---------------- -----------
          1    0.000E+00               F               0         ED TTDspFA, (m)

Linearized state matrices:

A: 2 x 2
   0.000E+00  1.000E+00
  -4.000E+00 -2.000E-01
B: 2 x 1
   1.500-101
   2.000E+00
C: 1 x 2
   1.000E+00  0.000E+00
D: 1 x 1
   0.000E+00
`;
