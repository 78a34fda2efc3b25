// The flags that say where a model is written, and how.
import { InputError } from '../core/errors.ts';
import { EXPORT_FORMATS, exportFormatOf } from '../core/formats/export-formats.ts';
import {
  EXPORT_FORMS,
  type ExportFormat,
  type ExportRequest,
  type ExportSettings,
} from '../core/formats/types.ts';
import { isProjectPath } from '../db/project-path.ts';
import type { Arguments, Flag } from './arguments.ts';
import { checkOutput } from './outputs.ts';

const FORMATS = Object.keys(EXPORT_FORMATS) as ExportFormat[];

const EXTENSIONS = Object.values(EXPORT_FORMATS).map(({ extension }) => `.${extension}`);

export const outFlag = (what: string): Flag => ({
  name: 'out',
  value: 'FILE',
  help: `Write ${what}, as ${EXTENSIONS.join(', ')}.`,
});

export const FORMAT_FLAG: Flag = {
  name: 'format',
  value: 'FORMAT',
  help: `Whatever the file's name, one of ${FORMATS.join(', ')}.`,
};

export const formFlag = (byDefault: string): Flag => ({
  name: 'form',
  value: 'FORM',
  help: `first-order; structured for the kind's own matrices; dissipative for E > 0 and A + Aᵀ < 0; or impedance, admittance or scattering for a network. ${byDefault}`,
});

export const SETTING_FLAGS: readonly Flag[] = [
  { name: 'step', value: 'T', help: 'The sample time of a C step function, in seconds.' },
  {
    name: 'precision',
    value: 'KIND',
    help: 'The numbers of a C step function: double, the default, or single.',
  },
  {
    name: 'pade',
    value: 'ORDER',
    help: 'Write Padé approximants in place of delays, for a format that holds none.',
  },
];

export type Destination = { readonly path: string } & Pick<ExportRequest, 'form' | 'format'> & ExportSettings;

/** A method may have a `--step` of its own. It keeps that unless a C function is written. */
function settingsFor(
  args: Arguments,
  format: ExportFormat | undefined,
  methodHasStep: boolean,
): ExportSettings {
  const pade = args.number('pade');
  if (pade !== undefined && !format) throw new InputError('--pade needs --out FILE.');
  if (format === 'c')
    return { pade, step: args.number('step'), precision: args.choice('precision', ['double', 'single']) };
  const stray = ['precision', ...(methodHasStep ? [] : ['step'])].find(
    (flag) => args.text(flag) !== undefined,
  );
  if (stray) throw new InputError(`--${stray} is for a C step function, as in --out model.c.`);
  return { pade };
}

/** `keep` lists the files that must not be overwritten. */
export function destinationOf(
  args: Arguments,
  keep: readonly string[],
  usualForm: (format: ExportFormat) => ExportRequest['form'],
  methodHasStep: boolean = false,
): Destination | undefined {
  const path = args.text('out');
  const form = args.choice('form', [...EXPORT_FORMS]);
  const named = args.choice('format', FORMATS);
  if (!path && (form ?? named)) throw new InputError(`--${form ? 'form' : 'format'} needs --out FILE.`);
  if (!path) return void settingsFor(args, undefined, methodHasStep);
  if (isProjectPath(path)) throw new InputError(`--out writes a model. For a project use --project ${path}.`);
  checkOutput('out', path, keep);
  const format = named ?? exportFormatOf(path);
  return { path, form: form ?? usualForm(format), format, ...settingsFor(args, format, methodHasStep) };
}
