// The `ritz` line that repeats a run.
import { InputError } from '../core/errors.ts';
import type { ImportChoices } from '../core/formats/types.ts';
import { formatComplex } from '../core/linalg/complex.ts';
import type { Complex } from '../core/linalg/types.ts';
import { findMethod } from '../core/methods/registry.ts';
import { isGivenModel, isShape, shapeText } from '../core/model-options.ts';
import { fieldsOf, flagOf, isMatrixRows, type Options } from '../core/options.ts';
import type { ModelRecord, RunRecord } from '../db/records.ts';
import { quoted, type Shell } from './shell-words.ts';

export interface RunToRepeat {
  readonly projectPath: string;
  readonly model: Pick<ModelRecord, 'id' | 'origin'>;
  readonly run: Pick<RunRecord, 'method' | 'options'> & Partial<Pick<RunRecord, 'id'>>;
}

/** An option's value as it is typed. It reads back to the same value. */
export function optionText(value: unknown): string {
  if (isShape(value)) return shapeText(value);
  if (isMatrixRows(value)) return `[${value.map((row) => row.join(' ')).join('; ')}]`;
  if (Array.isArray(value)) return value.map(optionText).join(',');
  return typeof value === 'object' ? formatComplex(value as Complex) : String(value);
}

function flagWords(flag: string, value: unknown): string[] {
  if (value === undefined) return [];
  if (typeof value === 'boolean') return [`--${value ? '' : 'no-'}${flag}`];
  const text = optionText(value);
  return text.startsWith('-') ? [`--${flag}=${text}`] : [`--${flag}`, text];
}

/** Undefined where the choices cannot be said in flags. */
function choiceWords(choices: ImportChoices = {}): string[] | undefined {
  const {
    kind,
    variable,
    map = {},
    sampleTime,
    collocated,
    mirror,
    rayleigh,
    load,
    sense,
    dampingRatio,
    // The run's own option says it again.
    interface: _,
    horizon,
    sampling,
    axisUnit,
    pairs,
    inputCount,
    parameter,
    z0,
    pins,
    nets,
    subcircuit,
    termination,
    corner,
    inputs,
    outputs,
    ...others
  } = choices;
  const roles = Object.entries(map).map(([role, name]) => `${role}=${name}`);
  const unsayable =
    variable === '' ||
    subcircuit === '' ||
    [pins, nets, termination].flat().some((name) => name?.includes(',')) ||
    roles.some((role) => /,|=\s|\s$/.test(role));
  if (unsayable || Object.values(others).some((value) => value !== undefined)) return undefined;
  return Object.entries({
    as: kind,
    variable,
    map: roles.length > 0 ? roles : undefined,
    dt: sampleTime,
    collocated: collocated || undefined,
    mirror: mirror || undefined,
    rayleigh: rayleigh && [rayleigh.alpha, rayleigh.beta],
    load,
    sense,
    'damping-ratio': dampingRatio,
    horizon,
    sampling,
    'axis-unit': axisUnit,
    pairs,
    'input-count': inputCount,
    parameter,
    z0,
    pins,
    nets,
    subcircuit,
    termination,
    corner,
    input: inputs,
    output: outputs,
  }).flatMap(([flag, value]) => flagWords(flag, value));
}

function exampleWord(id: string, parameters: Options): string {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  return ['example', id, ...given.map(([key, value]) => `${flagOf(key)}=${optionText(value)}`)].join(':');
}

/** A terminal acts on these as they are pasted, whatever the quotes. */
const hasControlCharacter = (word: string): boolean => /\p{Cc}/u.test(word);

/** Ritz stores whole paths. Anything else could be a flag, such as one that overwrites a file. */
const isWholePath = (path: string): boolean => /^([\\/]|[a-z]:[\\/])/i.test(path);

/** An example or a file is named as such. Any other model exists only in its project. */
function modelWords({ projectPath, model: { id, origin } }: RunToRepeat): string[] {
  if (origin.type === 'example' || origin.type === 'files') {
    const source = origin.type === 'files' ? origin.paths : [exampleWord(origin.id, origin.parameters)];
    const choices = choiceWords(origin.choices);
    const words = choices && [...source, ...choices];
    const isSound = origin.type === 'example' || origin.paths.every(isWholePath);
    if (words && isSound && !words.some(hasControlCharacter)) return words;
  }
  return [projectPath, '--model', String(id)];
}

export function commandFor(
  repeated: RunToRepeat,
  shell: Shell = process.platform === 'win32' ? 'powershell' : 'posix',
): string {
  const { method, options } = repeated.run;
  const fields = fieldsOf(findMethod(method).options);
  // A weight or a plant is taken from the run itself, since its file or its model may have changed.
  const stored = `${repeated.projectPath}:as-in-run=${repeated.run.id}`;
  const flags = Object.entries(options).flatMap(([key, value]) =>
    flagWords(flagOf(key), isGivenModel(value) ? stored : value),
  );
  const isKnown = (key: string): boolean => fields.some((field) => field.key === key);
  if (!Object.keys(options).every(isKnown) || flags.some(hasControlCharacter))
    throw new InputError('This run has an option that Ritz does not know, so no command repeats it.');
  const words = ['ritz', 'reduce', ...modelWords(repeated), '--method', method, ...flags];
  return words.map((word) => quoted(word, shell)).join(' ');
}
