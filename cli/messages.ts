import { InputError, messageOf, type Remedy } from '../core/errors.ts';
import { flagOf } from '../core/options.ts';

/** The import choices whose flags are not their names. */
const FLAGS: Readonly<Partial<Record<string, string>>> = {
  sampleTime: '--dt',
  kind: '--as',
  inputs: '--input',
  outputs: '--output',
};

export const flagOfSetting = (setting: string): string => FLAGS[setting] ?? `--${flagOf(setting)}`;

const worded = ({ setting, value }: Remedy): string =>
  [flagOfSetting(setting), ...(value === undefined ? [] : [value])].join(' ');

/** An error's message, followed by the flags that mend it. */
export function messageWithFlags(error: unknown): string {
  const remedies = error instanceof InputError ? error.remedies : [];
  return remedies.length > 0
    ? `${messageOf(error)} See ${remedies.map(worded).join(', ')}.`
    : messageOf(error);
}
