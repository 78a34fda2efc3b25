import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { InputError } from '../../core/errors.ts';
import { bytesSource } from '../../core/formats/source.ts';
import { readWorkbook } from '../../native-worker/files/workbook.ts';
import { imported, rowsOf } from './support.ts';

function cellXml(text: string, at: string) {
  if (text === '') return '';
  if (text.startsWith('=') && text.length > 1) return `<c r="${at}"><f>${text.slice(1)}</f><v></v></c>`;
  if (text.startsWith('#')) return `<c r="${at}" t="e"><f>1/0</f><v>${text}</v></c>`;
  return Number.isNaN(Number(text))
    ? `<c r="${at}" t="inlineStr"><is><t>${text}</t></is></c>`
    : `<c r="${at}"><v>${text}</v></c>`;
}

/** Each sheet is given as lines of cells between commas, or as its XML. */
function parts(sheets: Record<string, string>) {
  const names = Object.keys(sheets);
  const rowXml = (line: string, i: number) =>
    `<row r="${i + 1}">${line
      .split(',')
      .map((text, j) => cellXml(text, String.fromCharCode(65 + j) + (i + 1)))
      .join('')}</row>`;
  const type = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet';
  return {
    '[Content_Types].xml': '<Types/>',
    'xl/workbook.xml': `<workbook><sheets>${names.map((name, k) => `<sheet name="${name}" sheetId="${k + 1}" r:id="r${k}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, k) => `<Relationship Id="r${k}" Type="${type}" Target="worksheets/${k}.xml"/>`).join('')}</Relationships>`,
    ...Object.fromEntries(
      Object.values(sheets).map((text, k) => [
        `xl/worksheets/${k}.xml`,
        `<worksheet><sheetData>${text.startsWith('<') ? text : text.split('\n').map(rowXml).join('')}</sheetData></worksheet>`,
      ]),
    ),
  };
}

const workbook = (sheets: Record<string, string>) =>
  zipSync(Object.fromEntries(Object.entries(parts(sheets)).map(([name, xml]) => [name, Buffer.from(xml)])));

const MODEL = {
  A: [
    [-1, 0.1],
    [0, -3],
  ],
  B: [[1], [2]],
  C: [[4, 5]],
  D: [[0]],
};
const SHEETS = { A: '-1,0.1\n0,-3', B: '1\n2', C: '4,5' };

test.each<[string, Record<string, string>, number?]>([
  ['a sheet for each matrix', { Notes: 'A small plant', ...SHEETS }],
  [
    'sheets with titles and labels',
    { 'Matrix A': 'Plant\n\n,x1,x2\nx1,-1,0.1\nx2,0,-3', 'B matrix': '\n,1\n,2', C: ',0,1\n0,4,5' },
  ],
  ['blocks below one another', { Sheet1: 'A\n-1,0.1\n0,-3\nB\n1\n2\n\nC\n4,5' }],
  [
    'blocks side by side',
    { Plant: 'Version,3\n\nMatrix A,,,Matrix B\n-1,0.1,,1\n0,-3,,2\n\nC,=,4,5\n\nTs (s),0.5' },
    0.5,
  ],
  ['names in the margin', { Plant: 'A,-1,0.1\n,0,-3\nB,1\n,2\nC,4,5\nTs,0.5' }, 0.5],
  ['blocks with headers', { Plant: 'A,,,,B\n,x1,x2,,u\nx1,-1,0.1,,1\nx2,0,-3,,2\n\nC,x1,x2\ny,4,5' }],
])('%s', async (_, sheets, sampleTime) => {
  const { model } = await imported({ 'plant.xlsx': workbook(sheets) });
  expect([rowsOf(model), 'sampleTime' in model ? model.sampleTime : undefined]).toEqual([MODEL, sampleTime]);
});

test('a workbook for each matrix', async () => {
  const files = Object.entries(SHEETS).map(([name, text]) => [`${name}.xlsx`, workbook({ Sheet1: text })]);
  expect(rowsOf((await imported(Object.fromEntries(files))).model)).toEqual(MODEL);
});

test.each<[Record<string, string>, string]>([
  [{ ...SHEETS, B: '1,#DIV/0!\n2,#DIV/0!' }, 'plant.xlsx, sheet B, row 1: "#DIV/0!" is not a number'],
  [{ ...SHEETS, B: '1,=A1\n2,=A2' }, '"#UNCALCULATED!" is not a number'],
  [{ Plant: 'A,,,B\n-1,,,1\n0,-3,,2\n\nC\n4,5' }, 'sheet Plant, cell B2: a number is missing'],
  [{ Plant: 'A\n1\nA\n2' }, 'more than one matrix A'],
  [{ A: '<row r="1000000"><c r="XFD1000000"><v>1</v></c></row>' }, 'more than the limit of 10,000,000 cells'],
  [{ A: 'words' }, 'holds no numbers'],
])('a fault is named: %#', (sheets, cause) =>
  expect(imported({ 'plant.xlsx': workbook(sheets) })).rejects.toThrow(cause),
);

test('a workbook with any one character of its XML left out is read or refused', async () => {
  const whole = Object.entries(parts({ A: '-1,x' }));
  const outcomes = { read: 0, refused: 0 };
  for (const [damaged, xml] of whole) {
    for (let at = 0; at < xml.length; at++) {
      const members = whole.map(([name, text]) =>
        bytesSource(name, Buffer.from(name === damaged ? text.slice(0, at) + text.slice(at + 1) : text)),
      );
      const error = await readWorkbook('a.xlsx', members).then(
        () => undefined,
        (thrown) => thrown,
      );
      if (error) expect(error).toBeInstanceOf(InputError);
      outcomes[error ? 'refused' : 'read']++;
    }
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(10);
});
