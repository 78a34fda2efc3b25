// Small valid inputs for the readers of saved models and of sheets.
import { readSheets } from '../../core/formats/sheets.ts';
import { matBuilder } from '../../test/support/mat-files.ts';
import {
  cell,
  complexColumn,
  level4File,
  lti,
  oldObject,
  savedFile,
  strings,
} from '../../test/support/saved-objects.ts';

const SS = { a: -1, b: [[1, 2]], c: 1, d: [[0, 0]] };
const Delay = { Input: [[0, 1]], IO: [[2, 3]] };

export const SAVED_FILES: Buffer[] = [
  lti('ss', { ...SS, Ts: 0.1 }, { InputName_: strings('u', 'v') }),
  lti('tf', { num: cell([[1, [[1, 0, 1]]]]), den: cell([[[[1, 1]], [[2, 2]]]]), Delay }),
  lti('zpk', { z: cell([[0]]), p: cell([[complexColumn([-1, 2], [-1, -2])]]), k: 2 }),
  lti('frd', { Frequency: 1, Response: complexColumn([1, 2]) }),
  lti('pid', { Kp: 1, Ki: 2, Kd: 3, Tf: 4 }),
  lti('mechss', { M: 1, K: 2, B: 1, F: 1 }),
  oldObject('ss', { ...SS, lti: oldObject('lti', { Ts: 0, InputName: cell([['u', 'v']]) }) }),
].map((sys) => savedFile({ sys }));

const { numbers } = matBuilder();

export const LEVEL4_FILES: Buffer[] = [
  level4File({
    nx: [[1]],
    xuyName: ['x', 'u', 'y'],
    ABCD: [
      [-1, 1],
      [1, 0],
    ],
  }),
  level4File({ nx: [[1]], ABCD: [[-1]] }, false),
  Buffer.concat([numbers(5, [2, 2, 3, 0, 2]), Buffer.from('S\0'), numbers(9, [1, 2, 1, 2, 5, 0])]),
];

const words = (...values: number[]): Buffer => numbers(5, values);
const text = (value: string): Buffer => Buffer.concat([words(value.length), Buffer.from(value)]);
const doubles = (...values: number[]): Buffer => Buffer.concat([Buffer.of(7), numbers(9, values)]);
const variable = (name: string, type: string, ...contents: Buffer[]): Buffer =>
  Buffer.concat([text(name), text(''), Buffer.of(0, 255), text(type), ...contents]);

export const OCTAVE_BINARY: Buffer[] = [
  variable(
    'sys',
    'class',
    text('ss'),
    words(3),
    variable('a', 'sparse matrix', words(-2, 1, 1, 1, 0, 1, 0), doubles(-1)),
    variable('b', 'cell', words(-2, 1, 1), variable('', 'matrix', words(-2, 1, 1), doubles(2))),
    variable('c', 'diagonal matrix', words(1, 1), doubles(3)),
  ),
  variable(
    's',
    'scalar struct',
    words(4),
    variable('t', 'string', words(-2, 1, 2), Buffer.from('ab')),
    variable('z', 'complex scalar', doubles(1, 2)),
    variable('r', 'range', doubles(1, 3, 1)),
    variable('P', 'permutation matrix', words(1), Buffer.of(1), words(0, 0)),
  ),
].map((bytes) => Buffer.concat([Buffer.from('Octave-1-L\0'), bytes]));

/** Sheets between semicolons, each with its name on the first line. */
export const SHEETS: string[] = [
  'A\n,0,1\n0,-1,2\n1,0,3;B\n1\n2',
  'Plant\nA,,,B\n-1,0,,1\n0,-2,,2\n\nC =,1,1\nTs,0.1',
];

export const parseSheets = (bytes: Buffer): unknown =>
  readSheets(
    'input',
    'A',
    bytes
      .toString()
      .split(';')
      .map((sheet) => {
        const [name, ...rows] = sheet.split('\n');
        return { name, rows: rows.map((row) => row.split(',')) };
      }),
  );
