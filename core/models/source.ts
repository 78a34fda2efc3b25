import type { ImportChoices } from '../formats/types.ts';
import type { Complex } from '../linalg/types.ts';
import type { Options } from '../options.ts';
import type { Attachments } from './attachments.ts';
import type { Delays } from './delays.ts';
import type { Channels } from './kinds.ts';
import type { Setup } from './mesh/setup.ts';
import type { Kind, Matrices } from './model.ts';

export interface Discretization {
  readonly rule: 'zoh' | 'tustin';
  readonly sampleTime: number;
}

/** Every how many steps each input is read and each output is sampled. One number serves all; the default is 1. */
export interface Rates {
  readonly inputPeriods?: readonly number[];
  readonly outputPeriods?: readonly number[];
}

/** Coefficients in descending powers. */
export interface TransferFunction {
  readonly numerator: readonly number[];
  readonly denominator: readonly number[];
  readonly sampleTime?: number;
}

export interface ZeroPoleGain {
  readonly zeros: readonly Complex[];
  readonly poles: readonly Complex[];
  readonly gain: number;
  readonly sampleTime?: number;
}

/** A recipe for a model. It is kept with the model, so that the editor that made it can open it again. */
export type ModelSource =
  | {
      readonly type: 'example';
      readonly id: string;
      readonly parameters: Options;
      readonly choices?: ImportChoices;
    }
  | { readonly type: 'files'; readonly paths: readonly string[]; readonly choices: ImportChoices }
  | {
      readonly type: 'matrices';
      readonly kind: Kind;
      readonly matrices: Matrices;
      readonly sampleTime?: number;
      readonly attached?: Attachments;
    }
  | ({ readonly type: 'transfer-function' } & TransferFunction)
  | ({ readonly type: 'zero-pole-gain' } & ZeroPoleGain);

/** A change that makes one model from another. */
export interface Derivation {
  /** Other loads, sensors or damping. */
  readonly setup?: Setup;
  readonly channels?: Channels;
  /** In place of the model's own. */
  readonly delays?: Partial<Delays>;
  readonly discretization?: Discretization;
  readonly multirate?: Rates;
  /** Lifts a periodic model, with the period starting at this 1-based step. */
  readonly lift?: number;
}
