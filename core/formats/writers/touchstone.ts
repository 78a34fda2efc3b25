// Any model's frequency response as a Touchstone file: of version 1 for a name such as x.s2p, and otherwise of 2.
import { analyze } from '../../analysis/analyze.ts';
import { samplerOf } from '../../analysis/response/transfer.ts';
import { InputError } from '../../errors.ts';
import { at } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import type { ComplexMatrix } from '../../linalg/types.ts';
import { type PortForm, portFormOf, USUAL_REFERENCE } from '../../models/circuit/parameters.ts';
import { firstOrder } from '../../models/kinds.ts';
import type { Model, Sampled } from '../../models/model.ts';
import { fromSamples, samplesOf } from '../../models/sampled/samples.ts';
import { TOUCHSTONE_ENDING } from '../export-formats.ts';
import type { ExportRequest } from '../types.ts';

/** Samples as they are, a fit where its samples were, and any other model where its overview draws it. */
function responseOf(model: Model): Sampled {
  if (model.kind === 'sampled') return model;
  const fitted = model.attached?.frequencies;
  if (fitted) return fromSamples(fitted, samplerOf(firstOrder(model)).at([...fitted]));
  const { response, unavailable } = analyze(model, ['response']);
  if (!response) throw new InputError(`There is no frequency response to write. ${unavailable?.response}`);
  return { ...response, kind: 'sampled', domain: 'frequency', axis: response.omega };
}

/** Version 1 allows no more on a line. */
const PAIRS_PER_LINE = 4;
/** Enough to tell any two frequencies apart, and few enough to undo the rounding of 2π. */
const FREQUENCY_DIGITS = 15;

function* sampleLines(
  omega: number,
  { re, im }: ComplexMatrix,
  ports: number,
  factor: number,
): Generator<string> {
  const pair = (i: number, j: number): string =>
    i < re.rows && j < re.cols ? `${factor * at(re, i, j)} ${factor * at(im, i, j)}` : '0 0';
  const rows =
    ports === 2
      ? [[pair(0, 0), pair(1, 0), pair(0, 1), pair(1, 1)]]
      : range(ports).map((i) => range(ports).map((j) => pair(i, j)));
  let lead = String(Number((omega / (2 * Math.PI)).toPrecision(FREQUENCY_DIGITS)));
  for (const row of rows) {
    for (let first = 0; first < row.length; first += PAIRS_PER_LINE) {
      yield `${lead} ${row.slice(first, first + PAIRS_PER_LINE).join(' ')}`;
      lead = ' ';
    }
  }
}

function* keywordLines({ reference }: PortForm, count: number): Generator<string> {
  yield `[Number of Ports] ${reference.length}`;
  if (reference.length === 2) yield '[Two-Port Data Order] 21_12';
  yield `[Number of Frequencies] ${count}`;
  yield `[Reference] ${reference.join(' ')}`;
  yield '[Network Data]';
}

const plainText = (text: string): string => text.replace(/[^ -~]/g, '?');

export function touchstoneLines({ model, labels, fileName = '' }: ExportRequest): Iterable<string> {
  const response = responseOf(model);
  const { inputs, outputs, axis, domain } = response;
  if (domain === 'time')
    throw new InputError('Touchstone holds no impulse response. Fit a model to it first.');
  const ports = Math.max(inputs, outputs);
  const named = TOUCHSTONE_ENDING.exec(fileName)?.[1];
  if (named && Number(named) !== ports)
    throw new InputError(
      `The name of a Touchstone file gives its ports, so this one must end in .s${ports}p or .ts.`,
    );
  const own = portFormOf(model);
  const form = own ?? { parameter: 'S', reference: range(ports).map(() => USUAL_REFERENCE) };
  const isFirst = named !== undefined && form.reference.every((ohms) => ohms === form.reference[0]);
  // Version 1 scales Z and Y by R. Readers disagree about the direction for Y, so that is written with R = 1.
  const ohms = isFirst && form.parameter === 'Y' ? 1 : form.reference[0];
  const factor = isFirst && form.parameter === 'Z' ? 1 / ohms : 1;
  return (function* () {
    yield `! Written by Ritz: ${plainText(labels.name)}`;
    if (!own)
      yield '! The model does not say that it is a network. These are its own values, whatever the option line says.';
    if (inputs !== outputs)
      yield `! It has ${inputs} inputs and ${outputs} outputs. The other entries are zero.`;
    if (!isFirst) yield '[Version] 2.0';
    yield `# Hz ${form.parameter} RI R ${ohms}`;
    if (!isFirst) yield* keywordLines(form, axis.length);
    for (const [k, H] of samplesOf(response).entries()) yield* sampleLines(axis[k], H, ports, factor);
    if (!isFirst) yield '[End]';
  })();
}
