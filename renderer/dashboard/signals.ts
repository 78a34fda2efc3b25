// The input signals that a user can choose, and their form.
import type { ModelAnalysis, Signal } from '../../core/analysis/results.ts';
import { InputError } from '../../core/errors.ts';
import { parseFieldText } from '../../core/options.ts';
import { significant } from '../../core/significant.ts';
import type { PlotView } from '../../views/options.ts';

export const PARAMETERS = {
  frequency: 'Frequency',
  from: 'From',
  to: 'To',
  width: 'Width',
  duration: 'Duration',
} as const;

export type Parameter = keyof typeof PARAMETERS;

export const SHAPES: Readonly<Record<Signal['shape'], readonly Parameter[]>> = {
  step: [],
  ramp: [],
  pulse: ['width'],
  sine: ['frequency'],
  square: ['frequency'],
  chirp: ['from', 'to'],
};

const isTime = (parameter: Parameter): boolean => parameter === 'width' || parameter === 'duration';

export const unitOf = (parameter: Parameter, view: PlotView): string =>
  isTime(parameter) ? 's' : view.frequencyUnit;

/** From the unit that is shown to seconds or rad/s. */
const factorOf = (parameter: Parameter, view: PlotView): number =>
  unitOf(parameter, view) === 'Hz' ? 2 * Math.PI : 1;

/** On the time scale of the model's step response, with a few periods in view. */
export function suggestedText(parameter: Parameter, { step }: ModelAnalysis, view: PlotView): string {
  const duration = step?.time.at(-1) || 10;
  const frequency = (2 * Math.PI * 5) / duration;
  const values = { duration, width: duration / 10, frequency, from: frequency / 5, to: frequency * 5 };
  return String(significant(values[parameter] / factorOf(parameter, view), 2));
}

/** In seconds or rad/s. */
export function readParameter(parameter: Parameter, text: string, view: PlotView): number {
  const value = parseFieldText({ type: 'number', flag: PARAMETERS[parameter] }, text) as number;
  if (value <= 0) throw new InputError(`${PARAMETERS[parameter]} must be above 0, not ${text.trim()}.`);
  return value * factorOf(parameter, view);
}
