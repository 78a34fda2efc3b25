// The ways of making a model by filling in a form.
import type { ExampleInfo } from '../../core/examples/example.ts';
import type { ImportChoices } from '../../core/formats/types.ts';
import type { ModelSource, TransferFunction, ZeroPoleGain } from '../../core/models/source.ts';
import type { Field, Options } from '../../core/options.ts';
import { formField, SAMPLE_TIME } from '../forms/fields.ts';
import { transferFunctionTex, zeroPoleGainTex } from './tex.ts';

export interface Recipe {
  readonly title: string;
  readonly summary?: string;
  readonly fields: readonly Field[];
  source(values: Options): ModelSource;
  /** The model in TeX. */
  preview?(values: Options): string;
}

const transferFunction = (values: Options): TransferFunction => values as unknown as TransferFunction;

export const TRANSFER_FUNCTION: Recipe = {
  title: 'Transfer function',
  fields: [
    formField({
      key: 'numerator',
      type: 'numbers',
      title: 'Numerator',
      description: 'Coefficients in descending powers: 2 1 is 2s + 1.',
      required: true,
    }),
    formField({
      key: 'denominator',
      type: 'numbers',
      title: 'Denominator',
      description: 'Separated by spaces or commas. A MATLAB vector can be pasted as it is.',
      required: true,
    }),
    SAMPLE_TIME,
  ],
  source: (values) => ({ type: 'transfer-function', ...transferFunction(values) }),
  preview: (values) => transferFunctionTex(transferFunction(values)),
};

const zeroPoleGain = (values: Options): ZeroPoleGain => ({ zeros: [], poles: [], gain: 1, ...values });

export const ZERO_POLE_GAIN: Recipe = {
  title: 'Zeros, poles and gain',
  fields: [
    formField({
      key: 'zeros',
      type: 'complex-list',
      plane: 'zeros',
      title: 'Zeros',
      description: 'Leave it empty for none.',
    }),
    formField({
      key: 'poles',
      type: 'complex-list',
      plane: 'poles',
      title: 'Poles',
      description: 'Such as -1, -0.5+3i. A missing conjugate is added for you.',
      required: true,
    }),
    formField({
      key: 'gain',
      type: 'number',
      title: 'Gain',
      description: 'The factor in front of the fraction, which is not the DC gain.',
      default: 1,
    }),
    SAMPLE_TIME,
  ],
  source: (values) => ({ type: 'zero-pole-gain', ...zeroPoleGain(values) }),
  preview: (values) => zeroPoleGainTex(zeroPoleGain(values)),
};

export const exampleRecipe = ({ id, summary, fields }: ExampleInfo, choices?: ImportChoices): Recipe => ({
  title: 'Parameters',
  summary,
  fields,
  source: (parameters) => ({ type: 'example', id, parameters, choices }),
});
