// The value of an option that is a model: a shape, a file, an example, or something in a project.
import { existsSync } from 'node:fs';
import { InputError } from '../core/errors.ts';
import { isShape, parseModelText } from '../core/model-options.ts';
import type { Field } from '../core/options.ts';
import { Arguments } from './arguments.ts';
import type { Context } from './command.ts';
import { inRadians } from './hertz.ts';
import { handleOf } from './loaded-model.ts';
import { loadModel, MODEL_FLAGS, modelArgument } from './model-argument.ts';

const IN_PROJECT = /^(.+\.ritz):(model|run|as-in-run)=(.*)$/i;

/** The files that the options which are models may name. */
export const filesOfOptions = (args: Arguments): string[] =>
  args.valuesFor('MODEL').map((text) => IN_PROJECT.exec(text)?.[1] ?? text);

async function asInRun(path: string, id: number, { key, flag }: Field): Promise<unknown> {
  const { reading } = await import('./stored-model.ts');
  const value = reading(path, (project) => project.runs.find(id)?.options[key]);
  if (value === undefined) throw new InputError(`${path} has no run ${id} with the option ${flag}.`);
  return value;
}

async function read(field: Field, text: string, args: Arguments, context: Context): Promise<unknown> {
  const written = existsSync(text) ? undefined : parseModelText(text);
  if (isShape(written))
    return { ...written, corners: written.corners.map((corner) => inRadians(args, corner)) };
  if (written) return written;
  const [, path = text, which, id] = IN_PROJECT.exec(text) ?? [];
  if (which === 'as-in-run') return asInRun(path, Number(id), field);
  const own = new Arguments([...(which ? [`--${which}=${id}`] : []), '--', path], MODEL_FLAGS);
  const say = (note: string): void => context.say(`${field.title}: ${note}`);
  const { built, labels, standIn } = await loadModel(modelArgument(own), { ...context, say });
  const input = { model: handleOf(built, standIn), name: labels.name };
  return context.compute.run('asOption', input, context.follow(`Preparing ${labels.name}`));
}

/** Every run of a sweep asks for the same. */
const known = new WeakMap<Arguments, Map<string, Promise<unknown>>>();

export function modelOption(field: Field, text: string, args: Arguments, context: Context): Promise<unknown> {
  const values = known.get(args) ?? known.set(args, new Map()).get(args)!;
  const named = (error: unknown): never => {
    throw error instanceof InputError
      ? new InputError(`--${field.flag}: ${error.message}`, { cause: error })
      : error;
  };
  if (!values.has(field.key)) values.set(field.key, read(field, text, args, context).catch(named));
  return values.get(field.key)!;
}
