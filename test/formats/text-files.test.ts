import { describe, expect, test } from 'vitest';
import { CHUNK_BYTES } from '../../core/formats/source.ts';
import { imported, matricesIn, rowsOf } from './support.ts';

const read = async (content: string | Uint8Array, name = 'X.txt') =>
  Object.values(await matricesIn({ [name]: content }))[0];

// prettier-ignore
const [PLAIN, SYMMETRIC, SKEW] = [[[1, 3], [2, 4]], [[2, -1], [-1, 2]], [[0, -5], [5, 0]]];

const market = (header: string, body: string) => `%%MatrixMarket matrix ${header}\n${body}\n`;

function boeing(type: string, formats: string, body: string, rightHandSideLines = 0) {
  const counts = [4, 1, 1, 1, rightHandSideLines].map((count) => String(count).padStart(14)).join('');
  return `${'A title'.padEnd(72)}KEY\n${counts}\n${type.padEnd(14)}             2             2             3             0\n${formats}\n${body}\n`;
}

const CLEAN = {
  'Matrix Market': market('array real general', '2 2\n1\n2\n3\n4'),
  'Harwell-Boeing': boeing('RUA', '(3I2) (4I2) (4F3.0)', ' 1 3 5\n 1 2 1 2\n 1. 2. 3. 4.').replace(
    /3( +0\n\()/,
    '4$1',
  ),
  Abaqus: ['1,1, 1,1,  1', '1,2, 1,1,  2', '1,1, 1,2,  3', '1,2, 1,2,  4']
    .map((row) => `${row}.000000000000000e+00\n`)
    .join(''),
  Octave: '# name: X\n# type: matrix\n# rows: 2\n# columns: 2\n 1 3\n 2 4\n',
  CSV: '1.0,3\n2,4\n',
  'MATLAB syntax': 'X = [1 3\n2 4];\n',
  JSON: '{\n"X": [[1, 3],\n[2, 4]]}\n',
};

const SAVED_AS = {
  'as it is': (text: string) => text,
  'a byte-order mark': (text: string) => `\ufeff${text}`,
  'UTF-16': (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16 without a mark': (text: string) => Buffer.from(text, 'utf16le').swap16(),
  CRLF: (text: string) => text.replaceAll('\n', '\r\n'),
  CR: (text: string) => text.replaceAll('\n', '\r'),
  'empty lines and trailing blanks': (text: string) => `\n${text.replaceAll('\n', ' \n \n')}`,
  'no final line end': (text: string) => text.trimEnd(),
};

test.each(Object.entries(CLEAN))('%s is told by its content, however it is saved', async (_, text) => {
  for (const [way, save] of Object.entries(SAVED_AS))
    expect(await read(save(text), 'X.mat'), way).toEqual(PLAIN);
});

test('a CRLF that straddles two chunks counts as one line end', async () => {
  const start = '%%MatrixMarket matrix array real general\r\n%';
  const text = `${start.padEnd(CHUNK_BYTES - 1, 'x')}\r\n1 1\r\noops\r\n`;
  await expect(read(text)).rejects.toThrow('X.txt, line 4: "oops" is not a number');
});

describe('Matrix Market', () => {
  test.each([
    [market('array real general', '2 2\n1\n2\n3\n4'), PLAIN],
    [market('array real symmetric', '2 2\n2\n-1\n2'), SYMMETRIC],
    [market('array integer skew-symmetric', '2 2\n5'), SKEW],
    [market('coordinate real symmetric', '2 2 3\n1 1 0.2D+01\n1 2 −1\n2\t2\t2'), SYMMETRIC],
    [market('coordinate integer skew-symmetric', '2 2 1\n2 1 5'), SKEW],
    [market('coordinate pattern general', '1 2 1\n1 2'), [[0, 1]]],
    ['From the solver\n  %matrixmarket MATRIX Coordinate REAL General\n% note\n1 1 2\n1 1 1\n1 1 2', [[3]]],
  ])('%j', async (text, expected) => expect(await read(text)).toEqual(expected));

  test.each([
    ['coordinate real general', '2 2 2\n1 1 1', 'ends after 1 of the 2 entries'],
    ['coordinate real general', '2 2 1\n1 1 1\n2 2 1', 'line 4: there are more entries'],
    ['coordinate real general', '2 2 1\n0 1 1', 'line 3: the row is "0"'],
    ['coordinate real general', '2 2 1\n1 1 1,5', 'line 3: "1,5" has a decimal comma'],
    ['coordinate real general', '2 2 1\n1 1 nan', 'line 3: "nan" is not a finite number'],
    ['coordinate real general', '2 2 1\n1 1 1 2', 'line 3: expected a row, a column and a value'],
    ['coordinate real symmetric', '2 2 2\n1 2 1\n2 1 1', 'lists both (2, 1) and (1, 2)'],
    ['coordinate real upper', '', 'line 1: the header has "upper"'],
    ['coordinate real general', '1000000 1000000 400000000\n1 1 1', 'promises 400,000,000 entries'],
    ['coordinate real general', '3000000000 1 1\n1 1 1', 'above the limit of 20,000,000 rows'],
    ['array real general', '20000 20000\n1', 'promises 400,000,000 entries'],
  ])('%s %j is refused', (header, body, cause) => expect(read(market(header, body))).rejects.toThrow(cause));

  test('a file that has lost its header is not taken for Abaqus', () =>
    expect(read('2 2 2\n1 1 1.0\n2 2 1.0\n', 'A.mtx')).rejects.toThrow('without its header'));
});

describe('Harwell-Boeing', () => {
  const E24 = (value: number) => value.toExponential(16).toUpperCase().padStart(24);

  test.each([
    [
      '(16I5)          (16I5)          (3(1P,E24.16))',
      `    1    3    4\n    1    2    2\n${[2, -1, 2].map(E24).join('')}`,
    ],
    ['(3I1)(3I1)(1P,2D9.2)', '134\n122\n+2.00D+00-1.00D+00\n 0.20+001'],
    ['(I14) (I14) (d25.15)', '1\n3\n4\n1\n2\n2\n2\n-1\n2'],
    ['(16I5) (2I5) (4E20.12)', '1 3\n4\n1 2 2\n2 -1 2'],
    ['(3I2) (3I2) (1P,3F5.1)', ' 1 3 4\n 1 2 2\n 20.0-10.0 20.0'],
  ])('RSA holds one triangle: %s', async (formats, body) => {
    expect(await read(boeing('RSA', formats, body))).toEqual(SYMMETRIC);
  });

  test('a right-hand side follows', async () => {
    const text = boeing(
      'RSA',
      '(3I2) (3I2) (3F4.0) (2F4.0)',
      'F             1             2\n1 3 4\n1 2 2\n2. -1. 2.\n7. 8.',
      1,
    );
    expect(await matricesIn({ 'K.hb': text })).toEqual({ K: SYMMETRIC, 'K.rhs': [[7], [8]] });
  });

  test.each([
    ['RSA', '1 3 5\n1 2 2\n2. -1. 2.', 'line 5: the pointer to column 3 is "5"'],
    ['RSA', '1 3 4\n1 2 3\n2. -1. 2.', 'line 6: the row is "3"'],
    ['RSA', '1 3 4\n1 2 2', 'ends after 0 of its 3 values'],
    ['RSE', '', 'export the assembled matrix'],
  ])('%s %j is refused', (type, body, cause) =>
    expect(read(boeing(type, '(3I2) (3I2) (3F4.0)', body))).rejects.toThrow(cause),
  );
});

describe('Abaqus', () => {
  test('degrees of freedom come from all the files, and a constrained one leaves every matrix', async () => {
    const matrices = await matricesIn({
      'Job_STIF1.mtx': '10,2, 10,2, 2.0\n3,1, 3,1, 1.0e36\n7,6, 3,1, -9.0\n7,6, 7,6, 2.0\n10,2, 7,6, -1.0\n',
      'Job_MASS1.mtx': '3,1, 3,1, 5.0\n10,2, 10,2, 4.0\n',
      'Job_LOAD1.mtx': '** Assembled nodal loads\n*CLOAD, REAL\n3,1, 1.0\n10,2, 6.0\n',
      'C.csv': '1, 2, 3\n',
    });
    // prettier-ignore
    expect(matrices).toEqual({ Job_STIF1: SYMMETRIC, Job_MASS1: [[0, 0], [0, 4]], Job_LOAD1: [[0], [6]], C: [[2, 3]] });
  });

  test.each([
    ['one triangle', '1 1 2.0\n1 5 -1.0\n5 5 2.0'],
    ['both triangles', '1 1 2.0\n1 2 -1.0\n2 1 -1.0\n2 2 2.0'],
    ['an internal node', '-1,1, -1,1, 2.0\n1,1, -1,1, -1.0\n1,1, 1,1, 2.0'],
  ])('%s', async (_, text) => expect(await read(text, 'K.mtx')).toEqual(SYMMETRIC));

  test('a table of three columns stays a table', async () => {
    expect(await read('1 1 2.5\n2 1 0.5', 'B.txt')).toEqual([
      [1, 1, 2.5],
      [2, 1, 0.5],
    ]);
  });

  test('a short row is refused', () =>
    expect(read('1,1, 1,1, 2.0\n1,2, 2.0', 'K.mtx')).rejects.toThrow('K.mtx, line 2: expected 5 numbers'));
});

describe('tables', () => {
  test('a column with decimal commas follows the other files of its set', async () => {
    const B = '1,5\n2,5\n';
    expect((await matricesIn({ 'A.csv': '-1;0,5\n0;-2', 'B.csv': B })).B).toEqual([[1.5], [2.5]]);
    expect((await matricesIn({ 'A.csv': '-1,0.5\n0,-2', 'B.csv': B })).B[0]).toEqual([1, 5]);
    await expect(read(B, 'B.csv')).rejects.toThrow('B.csv, line 1: "1,5" may be two numbers');
    expect(await read(`sep=;\n${B}`)).toEqual([[1.5], [2.5]]);
  });

  test('a title in a legacy code page is passed over, with a note', async () => {
    const A = Buffer.from('Maße für Fön\n\n"x\n1";"x2"\n-1;0\n0;-2\n', 'latin1');
    const { model, notes } = await imported({ 'A.csv': A, 'B.csv': '1\n1', 'C.csv': '1;1' });
    expect(rowsOf(model).A[1]).toEqual([0, -2]);
    expect(notes).toContain('Lines 1, 4 of A.csv: passed over as text.');
  });

  test('a title may be quoted in part, as network analysers write it', async () =>
    expect(await read('Freq(Hz),"A,1"(REAL)\n1.5,3\n2,4\n', 'X.csv')).toEqual(
      await read('1.5,3\n2,4\n', 'X.csv'),
    ));

  test('a first cell that passes for a title is named when the matrix is short', () =>
    expect(imported({ 'A.csv': '-1;0\n0;-2', 'B.csv': 'about 1\n1', 'C.csv': '1;1' })).rejects.toThrow(
      /B is 1 × 1.*Line 1 of B.csv: passed over/,
    ));

  test.each([
    ['a,b\n\n1.5,2\n3,#DIV/0!', 'line 4, column 2: "#DIV/0!" is not a number'],
    ['1.5,2\n3,4\nTotal,6', 'line 3, column 1: "Total" is not a number'],
    ['1.5,2\n"3,4', 'line 2, column 1: a quotation mark is never closed'],
    ['A = [1 2];\nB = inv(A);', 'line 2, column 1: "inv(A" is not part of a matrix'],
    ['Dear colleague', 'holds no matrix'],
    ['{"A": [[1, 2],\n[3 4]]}', 'line 2: this is not valid JSON'],
  ])('%j is refused', (text, cause) => expect(read(text)).rejects.toThrow(cause));
});
