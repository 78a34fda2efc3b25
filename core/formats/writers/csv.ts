import Papa from 'papaparse';
import { formatCount } from '../../counts.ts';
import { InputError } from '../../errors.ts';
import { summarize } from '../../models/kinds.ts';
import { exportedVariables } from '../exported.ts';
import type { ExportRequest, SignalLabel } from '../types.ts';
import { joinedRows, labelsFor, oneLine } from './text.ts';

/** CSV spells out every zero: a matrix of this order takes 50 MB. */
const GREATEST_ORDER = 5000;

/** A spreadsheet runs a cell that starts like a formula, and may split one at a semicolon whatever its quotes. */
const asText = (text: string): string => oneLine(text).replace(/(^|;)(?=[\s"]*[=+\-@])/g, "$1'");

const textRow = (cells: readonly string[]): string => Papa.unparse([cells.map(asText)], { quotes: true });

const labelRows = (noun: string, labels: readonly SignalLabel[]): string[] =>
  labels.map(({ name, unit }, k) => textRow([`${noun} ${k + 1}`, name, unit]));

/** The user's names, and then each matrix under its own. */
export function* csvLines(request: ExportRequest): Generator<string> {
  const { labels, model } = request;
  const { inputs, outputs } = summarize(model);
  const variables = exportedVariables(request);
  const large = variables.find(({ matrix }) => matrix.rows * matrix.cols > GREATEST_ORDER ** 2);
  if (large) {
    throw new InputError(
      `${large.name} is ${formatCount(large.matrix.rows)} × ${formatCount(large.matrix.cols)}, too large to write out in full as CSV. ` +
        'Export it as MAT or Matrix Market, or reduce it first.',
    );
  }
  yield textRow(['Model', labels.name]);
  yield* labelRows('Input', labelsFor(labels.inputs, inputs, 'u'));
  yield* labelRows('Output', labelsFor(labels.outputs, outputs, 'y'));
  for (const { name, matrix } of variables) {
    yield* ['', name];
    yield* joinedRows(matrix, ',');
  }
}
