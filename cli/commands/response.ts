// The transfer function at chosen frequencies.
import { InputError } from '../../core/errors.ts';
import { modulus } from '../../core/linalg/complex.ts';
import { complexAt, complexNorm } from '../../core/linalg/complex-matrix.ts';
import { range } from '../../core/linalg/spacing.ts';
import type { Complex, ComplexMatrix } from '../../core/linalg/types.ts';
import { formatNumber } from '../../views/format.ts';
import type { Command } from '../command.ts';
import { frequencyUnitOf, HZ_FLAG, inRadians } from '../hertz.ts';
import { handleOf } from '../loaded-model.ts';
import { loadModel, modelArgument } from '../model-argument.ts';
import { columns } from '../terminal.ts';
import { exportFormatOf } from '../../core/formats/export-formats.ts';
import { frequencySamples } from '../../core/formats/measured/samples.ts';
import { type Port, withAttachments } from '../../core/models/attachments.ts';
import type { Model } from '../../core/models/model.ts';
import { contentHash } from '../../native-worker/content-hash.ts';
import { checkOutput } from '../outputs.ts';

const DIGITS = 7;
/** The doubt is an estimate to first order, which above this share of the response sets no limit. */
const SWAMPED = 0.1;

const entriesOf = (G: ComplexMatrix): Complex[][] =>
  range(G.re.rows).map((i) => range(G.re.cols).map((j) => complexAt(G, i, j)));

const valueCells = (value: Complex): string[] => [
  ...[value.re, value.im, modulus(value)].map((part) => formatNumber(part, DIGITS)),
  formatNumber((180 / Math.PI) * Math.atan2(value.im, value.re), 5),
];

/** The delays are in the values already, so the ports go without them. */
function asSampled({ attached }: Model, omega: readonly number[], values: readonly ComplexMatrix[]): Model {
  const bare = (side: readonly Port[]): Port[] => side.map(({ delay: _, ...port }) => port);
  const ports = attached?.ports && {
    inputs: bare(attached.ports.inputs),
    outputs: bare(attached.ports.outputs),
  };
  return withAttachments<Model>(frequencySamples(omega, values, []), { ports });
}

/** Which number is which port, where there are several and they have names. */
function portLines({ attached }: Model): string[] {
  const { inputs = [], outputs = [] } = attached?.ports ?? {};
  const named = (noun: string, side: readonly Port[]): string[] =>
    side.flatMap(({ name }, k) => (name ? `${noun} ${k + 1}: ${name}` : []));
  const lines =
    inputs.length * outputs.length > 1 ? [...named('Input', inputs), ...named('Output', outputs)] : [];
  return lines.length > 0 ? ['', ...lines] : [];
}

export const response: Command = {
  name: 'response',
  usage: 'MODEL --at W,W',
  summary: 'Gives its transfer function at these frequencies, by direct solves.',
  takesModel: true,
  flags: [
    { name: 'at', value: 'W,W', help: 'The frequencies, in rad/s.' },
    HZ_FLAG,
    {
      name: 'out',
      value: 'FILE',
      help: 'Write these samples too: as Touchstone (.s2p, .ts), or in a data format.',
    },
  ],
  async run(args, context) {
    const named = modelArgument(args);
    args.required('at');
    const [frequencies, unit] = [args.numbers('at')!, frequencyUnitOf(args)];
    const omega = frequencies.map((frequency) => inRadians(args, frequency));
    const bad = frequencies.find((_, k) => !(omega[k] >= 0 && omega[k] < Infinity));
    if (bad !== undefined) throw new InputError(`--at: ${bad} is no frequency. Give finite ones, from 0 up.`);
    const path = args.text('out');
    if (path) checkOutput('out', path, named.files);
    const format = path && exportFormatOf(path);
    const loaded = await loadModel(named, context);
    const model = handleOf(loaded.built);
    const values = await context.compute.run('response', { model, omega }, context.follow('Solving'));
    const at = (k: number): string => `${formatNumber(frequencies[k], DIGITS)} ${unit}`;
    const pole = values.findIndex((value) => value === null);
    if (pole >= 0)
      throw new InputError(`The response at ${at(pole)} is infinite: the model has a pole there.`);
    if (path && format) {
      const samples = asSampled(
        loaded.built.model,
        omega,
        values.map((value) => value!.G),
      );
      const labels = { inputs: [], outputs: [], ...loaded.labels };
      const handle = { hash: contentHash(samples), load: () => samples };
      await context.compute.run('export', { model: handle, path, format, labels, form: 'structured' });
    }
    const warnings = values.flatMap((value, k) =>
      value!.doubt === undefined
        ? []
        : [
            `At ${at(k)} the response is at the limit of the arithmetic: rounding may move it by ${formatNumber(value!.doubt, 1)}${value!.doubt > SWAMPED * complexNorm(value!.G) ? ' or far more, so that no digit may be right' : ''}.`,
          ],
    );
    const entries = values.map((value) => entriesOf(value!.G));
    const rows = entries.flatMap((G, k) =>
      G.flatMap((row, i) =>
        row.map((value, j) => [
          formatNumber(frequencies[k], DIGITS),
          `${i + 1}`,
          `${j + 1}`,
          ...valueCells(value),
        ]),
      ),
    );
    const header = [unit, 'Output', 'Input', 'Real', 'Imaginary', 'Magnitude', 'Phase (°)'];
    return {
      json: { frequencies, response: entries, unit, warnings },
      lines: [
        ...columns(
          [header, ...rows],
          header.map(() => 'right'),
        ),
        ...portLines(loaded.built.model),
        ...warnings.map((warning) => `Warning: ${warning}`),
      ],
    };
  },
};
