// An Excel workbook, from the files that its zip has been unpacked to, within the limits of any archive.
import { zipSync } from 'fflate';
import readXlsxFile from 'read-excel-file/universal';
import { formatCount } from '../../core/counts.ts';
import { InputError, messageOf } from '../../core/errors.ts';
import { LIMITS } from '../../core/formats/limits.ts';
import type { Sheet } from '../../core/formats/sheets.ts';
import { type ByteSource, damaged, encodeText } from '../../core/formats/source.ts';

const CELL = /<(?:\w+:)?c\s([^<>]*)>/g;
const ROW = /<(?:\w+:)?row\s([^<>]*)>/g;
const ADDRESS = /\br=["']([A-Z]*)(\d+)["']/;
/** A formula, with no value or an empty one after it. */
const UNCALCULATED = /<c\s([^<>]*)><f\b[^<>]*(?:\/>|>[^<>]*<\/f>)(?:<v\s*\/>|<v><\/v>)?<\/c>/g;

/** The library fills the rectangle from A1 to the farthest cell, however few there are. */
function cellsSpanned(fileName: string, xml: string): number {
  let [rows, cols] = [0, 1];
  for (const pattern of [ROW, CELL]) {
    for (const [tag, attributes] of xml.matchAll(pattern)) {
      const [, letters = '', row = '0'] = ADDRESS.exec(attributes) ?? [];
      if (/\br\s*=/.test(attributes) && row === '0') throw damaged(fileName, 'a cell has no valid address');
      rows = Math.max(rows, Number(row));
      if (!tag.endsWith('/>'))
        cols = Math.max(
          cols,
          [...letters].reduce((j, letter) => 26 * j + letter.charCodeAt(0) - 64, 0),
        );
    }
  }
  return rows * cols;
}

/** The library reads an error, or a formula that was never calculated, as an empty cell, which could shorten a matrix. */
const withFaultsAsText = (xml: string): string =>
  xml
    .replace(CELL, (tag) => tag.replace(/\bt=(["'])e\1/, 't="str"'))
    .replace(UNCALCULATED, (cell, attributes: string) =>
      /\bt="str"/.test(attributes)
        ? cell
        : `<c ${ADDRESS.exec(attributes)?.[0]} t="str"><v>#UNCALCULATED!</v></c>`,
    );

/** A date is most likely a number that the spreadsheet has misread, so it must not pass for a title. */
const textOf = (cell: unknown): string => (cell instanceof Date ? '#DATE!' : String(cell ?? ''));

export async function readWorkbook(fileName: string, members: readonly ByteSource[]): Promise<Sheet[]> {
  const parts = members.filter(({ name }) => /\.(xml|rels)$/.test(name));
  if (parts.reduce((sum, { size }) => sum + size, 0) > LIMITS.wholeTextBytes) {
    throw new InputError(
      `${fileName} unpacks to more than the limit of ${LIMITS.wholeTextBytes / 2 ** 20} MiB for a workbook. Save each matrix as CSV.`,
    );
  }
  const texts = parts.map((part) => new TextDecoder().decode(part.read(0, part.size)));
  const spanned = texts.reduce(
    (sum, xml) => sum + (xml.includes('sheetData') ? cellsSpanned(fileName, xml) : 0),
    0,
  );
  if (!(spanned <= LIMITS.cells))
    throw new InputError(
      `${fileName} spans more than the limit of ${formatCount(LIMITS.cells)} cells. Save each matrix as CSV.`,
    );
  const files = Object.fromEntries(
    parts.map(({ name }, k) => [name, encodeText(withFaultsAsText(texts[k]))]),
  );
  try {
    const sheets = await readXlsxFile(zipSync(files, { level: 0 }).buffer as ArrayBuffer);
    return sheets.map(({ sheet, data }) => ({
      name: String(sheet),
      rows: data.map((row) => row.map(textOf)),
    }));
  } catch (error) {
    throw damaged(fileName, `its sheets cannot be read (${messageOf(error)})`);
  }
}
