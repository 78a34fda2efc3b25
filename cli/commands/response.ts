// The transfer function at chosen frequencies.
import { InputError } from '../../core/errors.ts';
import { modulus } from '../../core/linalg/complex.ts';
import { complexAt } from '../../core/linalg/complex-matrix.ts';
import { range } from '../../core/linalg/spacing.ts';
import type { Complex, ComplexMatrix } from '../../core/linalg/types.ts';
import { formatNumber } from '../../views/format.ts';
import type { Command } from '../command.ts';
import { frequencyUnitOf, HZ_FLAG, inRadians } from '../hertz.ts';
import { handleOf } from '../loaded-model.ts';
import { loadModel, modelArgument } from '../model-argument.ts';
import { columns } from '../terminal.ts';

const DIGITS = 7;

const entriesOf = (G: ComplexMatrix): Complex[][] =>
  range(G.re.rows).map((i) => range(G.re.cols).map((j) => complexAt(G, i, j)));

const valueCells = (value: Complex): string[] => [
  ...[value.re, value.im, modulus(value)].map((part) => formatNumber(part, DIGITS)),
  formatNumber((180 / Math.PI) * Math.atan2(value.im, value.re), 5),
];

export const response: Command = {
  name: 'response',
  usage: 'MODEL --at W,W',
  summary: 'Gives its transfer function at these frequencies, by direct solves.',
  takesModel: true,
  flags: [{ name: 'at', value: 'W,W', help: 'The frequencies, in rad/s.' }, HZ_FLAG],
  async run(args, context) {
    const named = modelArgument(args);
    args.required('at');
    const [frequencies, unit] = [args.numbers('at')!, frequencyUnitOf(args)];
    const omega = frequencies.map((frequency) => inRadians(args, frequency));
    const bad = frequencies.find((_, k) => !(omega[k] >= 0 && omega[k] < Infinity));
    if (bad !== undefined) throw new InputError(`--at: ${bad} is no frequency. Give finite ones, from 0 up.`);
    const model = handleOf((await loadModel(named, context)).built);
    const values = await context.compute.run('response', { model, omega }, context.follow('Solving'));
    const at = (k: number): string => `${formatNumber(frequencies[k], DIGITS)} ${unit}`;
    const pole = values.findIndex((value) => value === null);
    if (pole >= 0)
      throw new InputError(`The response at ${at(pole)} is infinite: the model has a pole there.`);
    const warnings = values.flatMap((value, k) =>
      value!.doubt === undefined
        ? []
        : [
            `At ${at(k)} the response is at the limit of the arithmetic: rounding may move it by ${formatNumber(value!.doubt, 1)}.`,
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
        ...warnings.map((warning) => `Warning: ${warning}`),
      ],
    };
  },
};
