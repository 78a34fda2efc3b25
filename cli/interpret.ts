// From the words after `ritz` to a command with its arguments, or to a page of help.
import { InputError } from '../core/errors.ts';
import { methodIds, methodInfos } from '../core/methods/registry.ts';
import { version } from './version.ts';
import { Arguments } from './arguments.ts';
import { COMMON_FLAGS, type Command } from './command.ts';
import { collect, task } from './commands/cluster.ts';
import { convert } from './commands/convert.ts';
import { analyze, info } from './commands/describe.ts';
import { doctor, examples, methods } from './commands/lists.ts';
import { modes } from './commands/modes.ts';
import { compare, reduce } from './commands/reduce.ts';
import { report } from './commands/report.ts';
import { response } from './commands/response.ts';
import { commandHelp, methodHelp, overallHelp } from './help.ts';
import { flagOfField, methodNamed, refuseOthersFlags, SHARED_FLAGS } from './method-flags.ts';
import { MODEL_FLAGS } from './model-argument.ts';
import { suggestion } from './suggest.ts';

export const COMMANDS: readonly Command[] = [
  info,
  analyze,
  response,
  modes,
  convert,
  reduce,
  compare,
  collect,
  task,
  report,
  methods,
  examples,
  doctor,
];

export type Interpretation = { readonly text: readonly string[] } | { command: Command; args: Arguments };

function commandNamed(name: string, others: readonly string[] = []): Command {
  const command = COMMANDS.find((known) => known.name === name);
  if (command) return command;
  const hint = suggestion(name, [...COMMANDS.map((known) => known.name), ...others]);
  throw new InputError(`There is no command "${name}".${hint} "ritz --help" lists them.`);
}

function helpOn(topic: string | undefined): readonly string[] {
  if (topic === undefined) return overallHelp(COMMANDS);
  const ids = methodIds();
  return ids.includes(topic) ? methodHelp(methodNamed(topic)) : commandHelp(commandNamed(topic, ids), []);
}

/** The methods must be known before the rest can be read: they say which other flags take a value. */
function readCommand(command: Command, words: readonly string[]): Interpretation {
  const own = [...command.flags, ...COMMON_FLAGS, ...(command.takesModel ? MODEL_FLAGS : [])];
  const outline = new Arguments(words, own);
  const ids = command.methodFlag ? outline.list(command.methodFlag) : undefined;
  const chosen = (ids ?? []).map(methodNamed);
  if (outline.isOn('help') || words.includes('-h')) return { text: commandHelp(command, chosen) };

  // Until a method is named, any method's flag may be right, and what is wrong is that none is named.
  const candidates = command.methodFlag && !ids ? methodInfos() : chosen;
  const methodFlags = candidates.flatMap((method) => method.fields.map(flagOfField));
  const args = new Arguments(words, [...own, ...methodFlags, ...(command.methodFlag ? SHARED_FLAGS : [])]);
  if (ids) refuseOthersFlags(args, chosen);
  args.refuseUnknown(command.name);
  if (!command.usage && args.positionals.length > 0) {
    throw new InputError(`${command.name} takes no argument, but was given "${args.positionals[0]}".`);
  }
  return { command, args };
}

export function interpret(words: readonly string[]): Interpretation {
  const [first, ...rest] = words;
  if (first === undefined)
    throw new InputError(['A command is missing.', '', ...helpOn(undefined)].join('\n'));
  if (first === '--version') return { text: [version] };
  if (['help', '--help', '-h'].includes(first)) return { text: helpOn(rest[0]) };
  if (first.startsWith('-'))
    throw new InputError(`The command comes first, before ${first}. See ritz --help.`);
  return readCommand(commandNamed(first), rest);
}
