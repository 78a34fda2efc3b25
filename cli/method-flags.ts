// Methods' options as flags, made from the registry.
import { InputError } from '../core/errors.ts';
import type { MethodInfo } from '../core/methods/method.ts';
import { findMethod, infoOf, methodIds, methodInfos } from '../core/methods/registry.ts';
import { type Field, type Options, parseFieldText, parseOptions } from '../core/options.ts';
import { optionText } from '../views/command-line.ts';
import type { Arguments, Flag } from './arguments.ts';
import type { Context } from './command.ts';
import { inRadians } from './hertz.ts';
import { modelOption } from './model-option.ts';
import { suggestion } from './suggest.ts';

/** A script may pass these to every method. One that has no use for them says so, and goes on. */
export const SHARED_FLAGS: readonly Flag[] = [
  { name: 'tol', value: 'X', help: 'The tolerance of an iteration.' },
  { name: 'max-iter', value: 'N', help: 'The most steps that an iteration takes.' },
  { name: 'full-model', negatable: true, help: 'Work on a large model itself, and not on its stand-in.' },
  { name: 'seed', value: 'N', help: 'The seed of whatever a method draws at random.' },
];

const PLACEHOLDERS: Readonly<Record<Field['type'], string | undefined>> = {
  integer: 'N',
  number: 'X',
  boolean: undefined,
  choice: 'CHOICE',
  text: 'TEXT',
  numbers: 'X,X',
  'complex-list': 'Z,Z',
  matrix: 'MATRIX',
  model: 'MODEL',
};

export function flagOfField(field: Field): Flag {
  const help = [
    field.description,
    field.choices && `One of ${field.choices.join(', ')}.`,
    field.type === 'matrix' && 'FILE, FILE:VARIABLE or "[1 0; 0 1]".',
    field.model && 'A file, example:NAME or FILE.ritz:model=ID.',
    field.model === 'weight' &&
      'Or low-pass:W, high-pass:W or band-pass:W,W, each with an optional :order=N.',
    field.unit && `In ${field.unit}.`,
    field.required && 'Required.',
    field.default !== undefined && `Default: ${optionText(field.default)}.`,
  ];
  const value = PLACEHOLDERS[field.type];
  return { name: field.flag, value, negatable: !value, help: help.filter(Boolean).join(' ') };
}

export function methodNamed(id: string): MethodInfo {
  const ids = methodIds();
  if (ids.includes(id)) return infoOf(findMethod(id));
  throw new InputError(`There is no method "${id}".${suggestion(id, ids)} "ritz methods" lists them.`);
}

const hasFlag = (method: MethodInfo, name: string): boolean =>
  method.fields.some(({ flag }) => flag === name);

/** A flag that is right for other methods deserves a better answer than a guess at a misspelling. */
export function refuseOthersFlags(args: Arguments, chosen: readonly MethodInfo[]): void {
  for (const typed of args.unknown) {
    const owners = methodInfos().filter((method) => hasFlag(method, typed.replace(/^--(no-)?/, '')));
    if (owners.length === 0 || chosen.some((method) => owners.some(({ id }) => id === method.id))) continue;
    const names = (methods: readonly MethodInfo[]): string => methods.map(({ id }) => id).join(', ');
    throw new InputError(`${typed} is not an option of ${names(chosen)}. It belongs to ${names(owners)}.`);
  }
}

export function unusedFlagNotes(args: Arguments, chosen: readonly MethodInfo[]): string[] {
  return SHARED_FLAGS.filter(
    ({ name }) => args.text(name) && !chosen.some((method) => hasFlag(method, name)),
  ).map(({ name }) => `--${name} is ignored: ${chosen.map(({ id }) => id).join(', ')} has no such option.`);
}

/** The options given that this method has, checked as far as they can be without the model. */
export async function methodOptions(
  method: MethodInfo,
  args: Arguments,
  context: Context,
  order?: number,
): Promise<Options> {
  const options: Record<string, unknown> = order === undefined ? {} : { order };
  for (const field of method.fields) {
    const { key, flag, type, unit } = field;
    const text = args.text(flag);
    if (text === undefined) continue;
    const value =
      type === 'model'
        ? await modelOption(field, text, args, context)
        : type === 'matrix' && !text.trimStart().startsWith('[')
          ? await (await import('./matrix-file.ts')).matrixFromFile(`--${flag}`, text)
          : parseFieldText({ type, flag: `--${flag}` }, text);
    if (unit !== 'rad/s') options[key] = value;
    else if (Array.isArray(value)) options[key] = value.map((each: number) => inRadians(args, each));
    else options[key] = inRadians(args, value as number);
  }
  parseOptions(method.id, findMethod(method.id).options, options);
  return options;
}
