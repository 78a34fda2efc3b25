// MODEL and the model options: a file, a folder, an archive, an example, or something in a project.
import { resolve } from 'node:path';
import { InputError } from '../core/errors.ts';
import { exampleInfos } from '../core/examples/registry.ts';
import { ownLabels } from '../core/formats/labels.ts';
import type { ImportChoices } from '../core/formats/types.ts';
import type { Kind } from '../core/models/model.ts';
import { KINDS } from '../core/models/roles.ts';
import type { Derivation, ModelSource } from '../core/models/source.ts';
import { SAMPLING_RULES } from '../core/models/steps.ts';
import { parseFieldText } from '../core/options.ts';
import { nameOfFiles } from '../jobs/add-model.ts';
import { isProjectPath } from '../db/project-path.ts';
import { type Arguments, type Flag, splitAssignment } from './arguments.ts';
import { CIRCUIT_FLAGS, circuitChoices } from './circuit-flags.ts';
import type { Context } from './command.ts';
import { derive, type LoadedModel } from './loaded-model.ts';
import type { StoredModel } from './stored-model.ts';
import { setupOf, STRUCTURE_FLAGS } from './structure-flags.ts';
import { suggestion } from './suggest.ts';
import { SAMPLE_FLAGS, sampleChoices } from './sample-flags.ts';

export const MODEL_HELP =
  'MODEL is a file; a folder, archive or list of matrix files; a project (FILE.ritz); or example:NAME, ' +
  'with parameters as in example:convection-diffusion:size=50.';

export const MODEL_FLAGS: readonly Flag[] = [
  { name: 'input', value: 'I,I', help: 'Keep only these inputs, counted from 1.' },
  { name: 'output', value: 'J,J', help: 'Keep only these outputs, counted from 1.' },
  { name: 'dt', value: 'T', help: 'The matrices are those of a discrete model, sampled every T seconds.' },
  { name: 'collocated', help: 'Take C = Bᵀ.' },
  { name: 'mirror', help: 'Take a matrix that holds a single triangle as symmetric.' },
  { name: 'as', value: 'KIND', help: `Read the model as one of ${Object.keys(KINDS).join(', ')}.` },
  { name: 'variable', value: 'NAME', help: 'Which saved model, such as an ss object, if there are several.' },
  { name: 'map', value: 'A=name,B=name', help: 'Say which variable is which matrix.' },
  ...STRUCTURE_FLAGS,
  {
    name: 'horizon',
    value: 'N',
    help: 'End a time-varying model after N steps; otherwise its steps repeat.',
  },
  {
    name: 'sampling',
    value: 'RULE',
    help: 'The matrices are samples of a continuous time-varying model: make it discrete by euler or zoh.',
  },
  {
    name: 'input-periods',
    value: 'N,N',
    help: 'Make a discrete model multirate: read its inputs every N steps.',
  },
  { name: 'output-periods', value: 'M,M', help: 'Likewise, sample its outputs every M steps.' },
  { name: 'input-delay', value: 'T,T', help: 'Delay the inputs by these times, in seconds.' },
  { name: 'output-delay', value: 'T,T', help: 'Likewise, delay the outputs.' },
  { name: 'lift', value: 'STEP', help: 'Lift a periodic model to a time-invariant one, from this step on.' },
  ...SAMPLE_FLAGS,
  ...CIRCUIT_FLAGS,
  { name: 'size', value: 'N', help: 'The size of an example.' },
  { name: 'param', value: 'NAME=VALUE', help: 'Another parameter of an example. It may be repeated.' },
  { name: 'model', value: 'ID', help: "Which of a project's models, if it has several." },
  { name: 'run', value: 'ID', help: "Take the result of one of a project's runs as the model." },
];

/** A model that has been named, but not yet read. */
export type ModelArgument = { readonly files: readonly string[]; readonly derivation?: Derivation } & (
  { readonly name: string; readonly source: ModelSource } | { readonly stored: StoredModel }
);

function importChoices(args: Arguments): ImportChoices {
  const roles = args.list('map')?.map((role) => splitAssignment('--map', role));
  return {
    ...circuitChoices(args),
    inputs: args.numbers('input'),
    outputs: args.numbers('output'),
    sampleTime: args.number('dt'),
    collocated: args.isOn('collocated') || undefined,
    mirror: args.isOn('mirror') || undefined,
    kind: args.choice('as', Object.keys(KINDS) as Kind[]),
    variable: args.text('variable'),
    map: roles && Object.fromEntries(roles),
    ...setupOf(args),
    ...sampleChoices(args),
    horizon: args.number('horizon'),
    sampling: args.choice('sampling', [...SAMPLING_RULES]),
  };
}

/** `text` is what follows "example:". A comma separates parameters only before a name, since lists have them too. */
function exampleArgument(text: string, args: Arguments): ModelArgument {
  const [id, ...inline] = text.split(/[:?&]|,(?=[a-z][\w-]*=)/i);
  const example = exampleInfos().find((known) => known.id === id);
  if (!example) {
    const ids = exampleInfos().map((known) => known.id);
    throw new InputError(`There is no example "${id}".${suggestion(id, ids)} There are ${ids.join(', ')}.`);
  }
  const settings = [...inline, ...args.all('param'), ...args.all('size').map((size) => `size=${size}`)];
  const parameters = settings.map((setting): [string, unknown] => {
    const [name, value] = splitAssignment(`example:${id}`, setting);
    const field = example.fields.find(({ flag, key }) => name === flag || name === key);
    if (field) return [field.key, parseFieldText(field, value)];
    const known = example.fields.map(({ flag }) => flag).join(', ') || 'none';
    throw new InputError(`example:${id} has no parameter "${name}". It has ${known}.`);
  });
  const choices = importChoices(args);
  const source = { type: 'example', id, parameters: Object.fromEntries(parameters), choices } as const;
  return { files: [], name: example.title, source };
}

function refuseFlags(args: Arguments, names: readonly string[], reason: string): void {
  const given = names.find((name) => args.text(name) !== undefined);
  if (given) throw new InputError(`--${given} ${reason}.`);
}

function namedModel(args: Arguments, portless: ImportChoices['portless']): ModelArgument {
  const words = args.positionals;
  if (words.length === 0 || words.includes('')) throw new InputError(`MODEL is missing. ${MODEL_HELP}`);
  const [first] = words;
  const [isExample, isProject] = [first.startsWith('example:'), isProjectPath(first)];
  if ((isExample || isProject) && words.length > 1) {
    throw new InputError(`"${words[1]}" is neither an option nor a part of the model ${first}.`);
  }
  if (!isExample) refuseFlags(args, ['size', 'param'], 'is for examples only');
  if (!isProject) refuseFlags(args, ['model', 'run'], 'is for projects only');
  if (isExample) refuseFlags(args, ['mirror', 'variable'], 'is for files only');
  if (isExample || isProject)
    refuseFlags(
      args,
      CIRCUIT_FLAGS.map(({ name }) => name),
      'is for netlist files only',
    );
  if (isExample) return exampleArgument(first.slice('example:'.length), args);

  const files = words.map((word) => resolve(word));
  const choices = importChoices(args);
  if (!isProject) {
    return {
      files,
      name: nameOfFiles(files),
      source: {
        type: 'files',
        paths: files,
        choices: { ...choices, ...(portless && { portless }), interface: args.list('interface') },
      },
    };
  }
  refuseFlags(
    args,
    ['dt', 'collocated', 'mirror', 'as', 'variable', 'map', 'horizon', 'sampling'],
    'cannot change a model in a project',
  );
  refuseFlags(
    args,
    SAMPLE_FLAGS.map(({ name }) => name),
    'cannot change a model in a project',
  );
  const channels = { inputs: choices.inputs, outputs: choices.outputs };
  return {
    files,
    stored: {
      path: files[0],
      modelId: args.number('model'),
      runId: args.number('run'),
      channels,
      setup: setupOf(args),
    },
  };
}

function derivationOf(args: Arguments): Derivation | undefined {
  const [inputPeriods, outputPeriods] = [args.numbers('input-periods'), args.numbers('output-periods')];
  const multirate = (inputPeriods ?? outputPeriods) && { inputPeriods, outputPeriods };
  const lift = args.number('lift');
  const [inputs, outputs] = [args.numbers('input-delay'), args.numbers('output-delay')];
  const delays = (inputs ?? outputs) && { inputs, outputs };
  return (multirate ?? lift ?? delays) === undefined ? undefined : { multirate, lift, delays };
}

export const modelArgument = (args: Arguments, portless?: ImportChoices['portless']): ModelArgument => ({
  ...namedModel(args, portless),
  derivation: derivationOf(args),
});

async function load(argument: ModelArgument, context: Context): Promise<LoadedModel> {
  if ('stored' in argument) {
    const { loadStoredModel } = await import('./stored-model.ts');
    return loadStoredModel(argument.stored, context);
  }
  const { name, source } = argument;
  const built = await context.compute.run('build', { source }, context.follow(`Loading ${name}`));
  return { built, source, labels: { name, ...ownLabels(built.model) } };
}

/** What was assumed on the way is said at once, before anything is computed from it. */
export async function loadModel(argument: ModelArgument, context: Context): Promise<LoadedModel> {
  const model = await load(argument, context);
  for (const note of model.built.notes) context.say(note);
  return argument.derivation ? derive(model, argument.derivation, context) : model;
}
