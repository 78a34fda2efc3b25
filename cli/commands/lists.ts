// The commands that need no model.
import { totalmem } from 'node:os';
import { exampleInfos } from '../../core/examples/registry.ts';
import { GOALS } from '../../core/methods/method.ts';
import { methodInfos } from '../../core/methods/registry.ts';
import { cacheDirectory } from '../../native-worker/paths.ts';
import { version } from '../version.ts';
import type { Command } from '../command.ts';
import { definitions, wrapped } from '../help.ts';
import { flagOfField } from '../method-flags.ts';
import { columns } from '../terminal.ts';

export const methods: Command = {
  name: 'methods',
  usage: '',
  summary: 'Lists the reduction methods.',
  flags: [],
  run() {
    const all = methodInfos();
    const width = Math.max(...all.map(({ id }) => id.length));
    const groups = Object.entries(GOALS).flatMap(([goal, heading]) => {
      const members = all.filter((method) => method.goal === goal);
      const entries = members.map(
        ({ id, title, summary }) => [id.padEnd(width), `${title}. ${summary}`] as const,
      );
      return members.length > 0 ? [heading, ...definitions(entries), ''] : [];
    });
    return { json: all, lines: [...groups, '"ritz help METHOD" shows a method\'s options.'] };
  },
};

export const examples: Command = {
  name: 'examples',
  usage: '',
  summary: 'Lists the built-in models and their parameters.',
  flags: [],
  run() {
    const entries = exampleInfos().flatMap(({ id, title, summary, fields }) => [
      `example:${id}  ${title}`,
      ...wrapped(summary, '  '),
      ...definitions(
        fields.map(flagOfField).map(({ name, help }) => [name, help]),
        '    ',
      ),
      '',
    ]);
    return { json: exampleInfos(), lines: [...entries, 'Set parameters as in example:NAME:size=200.'] };
  },
};

export const doctor: Command = {
  name: 'doctor',
  usage: '',
  summary: 'Shows which numerical kernel is in use, and why.',
  flags: [],
  async run(_, { compute, signal }) {
    const kernel = await compute.run('doctor', {}, { signal });
    const machine = {
      version,
      node: process.versions.node,
      platform: `${process.platform}-${process.arch}`,
      memoryBytes: totalmem(),
      cache: cacheDirectory(),
    };
    const lines = columns([
      ['Ritz', version],
      ['Kernel', kernel.kernel],
      ...(kernel.fallbackReason ? [['Because', kernel.fallbackReason]] : []),
      ...kernel.libraries.map((library, i) => [i === 0 ? 'Libraries' : '', library]),
      ['Threads', String(kernel.threads)],
      ['Memory', `${(machine.memoryBytes / 2 ** 30).toFixed(1)} GiB`],
      ['Node', `${machine.node} on ${machine.platform}`],
      ['Cache', machine.cache],
    ]);
    return { json: { ...kernel, ...machine }, lines };
  },
};
