import { parseArgs } from 'node:util';
import { InputError } from '../core/errors.ts';
import { parseFieldText } from '../core/options.ts';
import { unescapeWord } from '../views/shell-words.ts';
import { suggestion } from './suggest.ts';
import { expandWildcards } from './wildcards.ts';

const IS_WINDOWS = process.platform === 'win32';

export interface Flag {
  /** Without the dashes. */
  readonly name: string;
  /** What stands for its value in the help. A switch has none. */
  readonly value?: string;
  readonly help: string;
  /** A switch that `--no-NAME` turns off. */
  readonly negatable?: boolean;
}

export class Arguments {
  readonly positionals: string[] = [];
  /** As typed, with their dashes. */
  readonly unknown: string[] = [];
  private readonly flags: readonly Flag[];
  private readonly values = new Map<string, string[]>();

  constructor(words: readonly string[], flags: readonly Flag[]) {
    this.flags = flags;
    const options = Object.fromEntries(
      flags.map(({ name, value }) => [name, { type: value ? 'string' : 'boolean' } as const]),
    );
    const args = IS_WINDOWS ? words.map(unescapeWord) : [...words];
    for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
      if (token.kind === 'positional')
        this.positionals.push(...(IS_WINDOWS ? expandWildcards(token.value) : [token.value]));
      if (token.kind !== 'option') continue;
      const tookNextFlag = !token.inlineValue && token.value?.startsWith('--');
      this.take(token.name, token.rawName, tookNextFlag ? undefined : token.value);
    }
  }

  refuseUnknown(command: string): void {
    if (this.unknown.length === 0) return;
    const names = this.flags.map(({ name }) => name);
    const hint = suggestion(this.unknown[0].replace(/^-+/, ''), names, '--');
    throw new InputError(`There is no option ${this.unknown[0]}.${hint || ` See ritz ${command} --help.`}`);
  }

  /** The last value given. A switch has "true" or "false". */
  text(name: string): string | undefined {
    return this.values.get(name)?.at(-1);
  }

  required(name: string): string {
    const text = this.text(name);
    if (text !== undefined) return text;
    const flag = this.flags.find((known) => known.name === name)!;
    throw new InputError(`--${name} ${flag.value} is missing. ${flag.help}`);
  }

  isOn(name: string): boolean {
    return parseFieldText({ type: 'boolean', flag: `--${name}` }, this.text(name) ?? 'false') as boolean;
  }

  /** The value of each use of the flag. */
  all(name: string): string[] {
    return this.values.get(name) ?? [];
  }

  /** What was given for the flags that have this placeholder. */
  valuesFor(placeholder: string): string[] {
    return this.flags.flatMap(({ name, value }) => (value === placeholder ? this.all(name) : []));
  }

  /** The items of a comma list, which may also be given by repeating the flag. */
  list(name: string): string[] | undefined {
    return this.values.get(name)?.flatMap((text) => text.split(',').map((item) => item.trim()));
  }

  number(name: string): number | undefined {
    const text = this.text(name);
    return text === undefined
      ? text
      : (parseFieldText({ type: 'number', flag: `--${name}` }, text) as number);
  }

  numbers(name: string): number[] | undefined {
    const text = this.list(name)?.join();
    return text === undefined
      ? text
      : (parseFieldText({ type: 'numbers', flag: `--${name}` }, text) as number[]);
  }

  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const chosen = choices.find((choice) => choice.toLowerCase() === text.toLowerCase());
    if (chosen) return chosen;
    const hint = suggestion(text, choices);
    throw new InputError(`--${name} must be one of ${choices.join(', ')}, not "${text}".${hint}`);
  }

  private take(name: string, typed: string, value: string | undefined): void {
    const flag = this.flags.find((known) => known.name === name);
    const negated = this.flags.find((known) => known.negatable && `no-${known.name}` === name);
    const add = (key: string, text: string): void => void this.values.set(key, [...this.all(key), text]);
    if (flag?.value && !value) throw new InputError(`${typed} needs a value: ${typed} ${flag.value}.`);
    if (flag) add(name, value ?? 'true');
    else if (negated && value === undefined) add(negated.name, 'false');
    else this.unknown.push(typed);
  }
}

/** Splits `key=value`. `where` names the flag or the text that it came from. */
export function splitAssignment(where: string, text: string): [key: string, value: string] {
  const at = text.indexOf('=');
  if (at < 1) throw new InputError(`${where}: "${text}" is not of the form NAME=VALUE.`);
  return [text.slice(0, at).trim(), text.slice(at + 1).trim()];
}
