import { formatCount } from '../../counts.ts';
import { InputError } from '../../errors.ts';
import { storedValues, toDense } from '../../linalg/sparse.ts';
import { summarize } from '../../models/kinds.ts';
import { exportedVariables } from '../exported.ts';
import { LIMITS } from '../limits.ts';
import { SAMPLE_TIME } from '../names.ts';
import type { ExportRequest, Variable } from '../types.ts';
import { entriesOf, joinedRows, labelsFor, staysSparse } from './text.ts';

/** With its two indices and their punctuation, so that what is written can be imported again. */
const BYTES_PER_NUMBER = 48;

function valueOf({ name, matrix }: Variable): string {
  if (name === SAMPLE_TIME) return String(toDense(matrix).data[0]);
  if (!staysSparse(matrix))
    return `[\n${[...joinedRows(matrix, ', ')].map((row) => `    [${row}]`).join(',\n')}\n  ]`;
  const [row, col, data] = [0, 1, 2].map((part) => Array.from(entriesOf(matrix), (entry) => entry[part]));
  return JSON.stringify({ shape: [matrix.rows, matrix.cols], row, col, data });
}

export function jsonLines(request: ExportRequest): string[] {
  const { labels, model } = request;
  const { inputs, outputs } = summarize(model);
  const variables = exportedVariables(request);
  const numbers = variables.reduce((sum, { matrix }) => sum + storedValues(matrix).length, 0);
  if (numbers * BYTES_PER_NUMBER > LIMITS.wholeTextBytes) {
    throw new InputError(
      `The model has ${formatCount(numbers)} numbers, too many for JSON. Export it as MAT or Matrix Market.`,
    );
  }
  const about = {
    name: labels.name,
    inputs: labelsFor(labels.inputs, inputs, 'u'),
    outputs: labelsFor(labels.outputs, outputs, 'y'),
  };
  const members = [
    `  "labels": ${JSON.stringify(about)}`,
    ...variables.map((variable) => `  "${variable.name}": ${valueOf(variable)}`),
  ];
  return ['{', members.join(',\n'), '}'];
}
