// CSV, TSV and blank-separated tables, and files in MATLAB's syntax.
import { InputError } from '../errors.ts';
import { checkSize, checkVariableCount } from './limits.ts';
import { inFile, Lines, sampleLines, wholeText } from './lines.ts';
import type { ByteSource } from './source.ts';
import { parseLiterals } from './text/literal.ts';
import { quote } from './text/number.ts';
import { detectDialect, type Separator } from './text/separator.ts';
import { parseTables, rowsOf, type Table } from './text/table.ts';
import type { Contents, Variable } from './types.ts';

/** What a file's first lines prove about its commas: ',' if they part cells, and ';' if they do not. */
export function commaEvidence(source: ByteSource): Separator | undefined {
  const sample = sampleLines(source);
  const { separator, doubtful } = detectDialect(sample);
  if (separator === undefined)
    return sample.some((line) => /^\s*-?\d+\.\d+\s*$/.test(line)) ? ',' : undefined;
  if (doubtful) return undefined;
  return separator === ','
    ? ','
    : separator === ';' || sample.some((line) => /\d,\d/.test(line))
      ? ';'
      : undefined;
}

/** A column with decimal commas looks like two columns of whole numbers. The other files of its set may tell. */
function separatorOf(
  source: ByteSource,
  evidence: Separator | undefined,
  notes: string[],
): Separator | undefined {
  const sample = sampleLines(source);
  const { separator, doubtful } = detectDialect(sample);
  if (!doubtful) return separator;
  if (evidence) return evidence;
  // A spreadsheet writes the number 1 as 1, not as 1,0.
  if (sample.some((line) => /,0\s*$/.test(line))) {
    notes.push(`The commas in ${source.name} are taken to separate two columns.`);
    return ',';
  }
  throw new InputError(
    `${source.name}, line ${sample.findIndex((line) => line.includes(doubtful)) + 1}: ${quote(doubtful)} may be two numbers, ` +
      'or one with a decimal comma. Add a first line "sep=," for two, or "sep=;" for one.',
  );
}

function remarksOn({ skipped, labelled }: Table, fileName: string): string[] {
  const lines =
    skipped.length === 1
      ? `Line ${skipped[0]}`
      : `Lines ${skipped.slice(0, 8).join(', ')}${skipped.length > 8 ? ', …' : ''}`;
  return [
    ...(skipped.length > 0 ? [`${lines} of ${fileName}: passed over as text.`] : []),
    ...(labelled ? [`The first column of ${fileName} is taken as row labels.`] : []),
  ];
}

function checked(source: ByteSource, variables: Variable[]): Variable[] {
  if (variables.length === 0)
    throw new InputError(`${source.name} holds no matrix in any format that Ritz reads.`);
  checkVariableCount(source.name, variables.length);
  for (const { matrix } of variables) checkSize(source.name, matrix.rows, matrix.cols);
  return variables;
}

export function readTable(source: ByteSource, name: string, evidence?: Separator): Contents {
  const notes: string[] = [];
  const separator = separatorOf(source, evidence, notes);
  const tables = inFile(source, () => parseTables(rowsOf(new Lines(source), separator), separator));
  // The one word above a single matrix is a column's header as often as the matrix's name.
  const items = checked(
    source,
    tables.map((table) => ({ name: tables.length > 1 ? table.name! : name, matrix: table.matrix })),
  );
  return {
    format: 'CSV',
    items,
    notes: [...notes, ...tables.flatMap((table) => remarksOn(table, source.name))],
  };
}

export function readLiterals(source: ByteSource, name: string): Variable[] {
  const literals = inFile(source, () => parseLiterals(wholeText(source)));
  return checked(
    source,
    literals.map((literal) => ({ name: literal.name ?? name, matrix: literal.matrix })),
  );
}
