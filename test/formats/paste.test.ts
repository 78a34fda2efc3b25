import { describe, expect, test } from 'vitest';
import { parseNumber } from '../../core/formats/text/number.ts';
import { CellError, parsePastedMatrix } from '../../core/formats/text/paste.ts';
import { toRows } from '../../core/linalg/matrix.ts';

const pasted = (text: string) => toRows(parsePastedMatrix(text));

describe('numbers', () => {
  test.each([
    ['1.5D+03', 1500],
    ['−2.5e−1', -0.25],
    [' +.5 ', 0.5],
    ['7.', 7],
    ['１２', 12],
    ['1\u202f234.5', 1234.5],
  ])('%j is %d', (text, value) => expect(parseNumber(text)).toBe(value));

  test.each([
    '',
    ' ',
    '1,5',
    '0x10',
    '1e',
    '1.2.3',
    '1 2',
    '10²',
    '5-',
    '(5)',
    '3 V',
    'NaN',
    'Infinity',
    '1e999',
  ])('%j is refused', (text) => expect(parseNumber(text)).toBeUndefined());

  test('where the comma is the decimal mark, the point is not', () => {
    expect(parseNumber('1,5', ',')).toBe(1.5);
    expect(parseNumber('1.500', ',')).toBeUndefined();
  });
});

describe('pasted text', () => {
  test.each([
    '[1.5 -2; 3 4]',
    'A = [1.5, -2 % first\n 3, ...\n 4];',
    '%{\nA = [9]\n%}\nA = [1.5 -2; 3 4]',
    '1.5 -2; 3 4',
    'np.array([[1.5, -2],\n [3, 4]])',
    '[[ 1.5 -2. ]\n [ 3.\n 4. ]]',
    '1.5\t-2\r\n3\t4\r\n',
    '\t1.5\t-2\n\t3\t4',
    '1,5\t−2\n3\t4',
    '\ufeff1,5;-2;\n;;\n3;4;\n',
    '1,5 -2\n3 4',
    '"1,5","-2"\n"3","4"',
    'Plant, rev. 2; final\n\nx1,x2\n1.5,-2\n\n3,4',
    'Exported,2024,,\nBy,me\n1.5,-2\n3,4',
    ',0,1\n0,1.5,-2\n1,3,4',
    '"","V1","V2"\n"1",1.5,-2\n"2",3,4',
    'state\ta\tb\nx1\t1.5\t-2\nx2\t3\t4',
    'A =\n\n    1.5000   -2.0000\n    3.0000    4.0000\n',
    '# saved by NumPy\n1.5e+00 -2.0e+00\n3.0e+00 4.0e+00',
  ])('%j', (text) => {
    expect(pasted(text)).toEqual([
      [1.5, -2],
      [3, 4],
    ]);
  });

  test('a column whose commas can only be decimal', () => {
    expect(pasted('0,05\n1\n2,5')).toEqual([[0.05], [1], [2.5]]);
  });

  test.each([
    ['1\t2\n3\tx', 2, 2, '"x" is not a number'],
    ['x\t2\n3\t4', 1, 1, '"x" is not a number'],
    ['1\t\t3\n4\t5\t6', 1, 2, 'missing'],
    ['\t2\n3\t4', 1, 1, 'missing'],
    ['[1 2; 3]', 2, 2, 'has 1 entry, but the first has 2'],
    ['[1 - 2]', 1, 2, '"-" is not a number'],
    ['[1 2+3i]', 1, 2, 'complex'],
    ['NaN\tNaN\n1\t2', 1, 1, 'not a finite number'],
    ['1.5;2\n3,5;4', 2, 1, 'another decimal mark'],
    ['1,234\t2\n3\t4', 1, 1, 'decimals or thousands'],
    ['1,5\n2,5', 1, 1, 'one number or two'],
    ['1,2;3,4', 1, 1, 'rows or columns'],
    ['1 2\nColumns three and four\n3 4', 2, 1, 'not a number'],
    ['1.0e+03 *\n1 2\n3 4', 1, 2, 'not a number'],
    ["[1 2]'", 2, 1, 'formulas are not run'],
    ['[1 2', 2, 1, 'closing bracket'],
  ])('%j fails at row %d, column %d', (text, row, column, cause) => {
    expect(() => pasted(text)).toThrow(CellError);
    expect(() => pasted(text)).toThrow(
      expect.objectContaining({ row, column, fault: expect.stringContaining(cause) }),
    );
  });

  test('text without numbers, or with two matrices', () => {
    expect(() => pasted('hello')).toThrow('no numbers');
    expect(() => pasted('A = [1]; B = [2]')).toThrow('2 matrices');
  });
});
