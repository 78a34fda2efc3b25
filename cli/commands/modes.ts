// The lowest modes of a structure.
import type { ModeTable } from '../../core/analysis/modes/table.ts';
import { hertz, modeCells, modeRemarks } from '../../views/modes.ts';
import { type Command, EXIT } from '../command.ts';
import { HZ_FLAG, inRadians } from '../hertz.ts';
import { handleOf } from '../loaded-model.ts';
import { loadModel, modelArgument } from '../model-argument.ts';
import { columns } from '../terminal.ts';
import { workJson } from './describe.ts';

/** With neither a count nor a frequency. */
const USUAL_COUNT = 10;

const tableJson = ({ isHeat, coordinates, rigid, complete, modes, mass, proof }: ModeTable): object => ({
  coordinates,
  rigid,
  complete,
  modes: modes.map((mode) => ({ hz: hertz(mode.omega), ...mode, ...(isHeat && { pole: -mode.omega }) })),
  mass: mass?.total,
  counted: proof && { belowHz: hertz(proof.below), count: proof.count },
});

export const modes: Command = {
  name: 'modes',
  usage: 'MODEL --count N | --below W',
  summary: 'Lists the lowest modes of a structure, and proves that none is missing.',
  takesModel: true,
  flags: [
    { name: 'count', value: 'N', help: `How many elastic modes to find. The default is ${USUAL_COUNT}.` },
    { name: 'below', value: 'W', help: 'Find every mode below this frequency, in rad/s.' },
    HZ_FLAG,
  ],
  async run(args, context) {
    const named = modelArgument(args, 'any');
    const limit = args.number('below');
    const request = {
      count: args.number('count') ?? (limit === undefined ? USUAL_COUNT : undefined),
      below: limit === undefined ? undefined : inRadians(args, limit),
    };
    const loaded = await loadModel(named, context);
    const model = handleOf(loaded.built);
    const table = await context.compute.run('modes', { model, ...request }, context.follow('Finding modes'));
    const { header, rows, sums } = modeCells(table);
    const cells = columns(
      [header, ...rows, ...(sums ? [sums] : [])],
      header.map(() => 'right'),
    );
    return {
      json: { ...tableJson(table), ...workJson(loaded, context) },
      lines: [...(rows.length > 0 ? cells : ['There is no such mode.']), '', ...modeRemarks(table)],
      exitCode: table.complete ? EXIT.done : EXIT.doubtful,
    };
  },
};
