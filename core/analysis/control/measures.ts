// What a run for control aims at, where that is not the plain error, and what the judge finds of it. Plain data.
import type { GivenModel, GivenWeight } from '../../model-options.ts';
import type { Scales } from '../../models/interconnect.ts';

export interface Measure {
  /**
   * The error between weights and scales; that of the worst channel; that of the impulse response within a window of
   * time; the error relative to the gain; the ν-gap; or the change of a loop's sensitivity.
   */
  readonly type: 'weighted' | 'channels' | 'window' | 'relative' | 'gap' | 'loop';
  readonly scales?: Scales;
  /** Of a weighted error. The default is H∞, over all frequencies. */
  readonly norm?: 'h2' | 'hinf';
  readonly band?: { readonly low: number; readonly high: number };
  /** From and to, in seconds. */
  readonly window?: readonly number[];
  /** Of a relative error: gains below this count absolutely. */
  readonly beta?: number;
  /** What the method says that the error stays below: absolutely, or as a share of the model in the same measure. */
  readonly bound?: number;
  readonly target?: number;
  /** Set where the model is meant for a loop and does not decay by itself, so that the result need not either. */
  readonly needNotDecay?: boolean;
}

/** The options of a run that are models. They are stored once, as options, and not again with the measure. */
export interface MeasureModels {
  readonly weightIn?: GivenWeight;
  readonly weightOut?: GivenWeight;
  readonly plant?: GivenModel;
}

export const withModels = (
  measure: Measure,
  { weightIn, weightOut, plant }: MeasureModels,
): Measure & MeasureModels => ({
  ...measure,
  weightIn,
  weightOut,
  plant,
});

/** Of an unstable loop there is no more to say. A margin is absent where nothing limits it, or there are several loops. */
export interface LoopFigures {
  readonly stable: boolean;
  /** The peak of S = (I + GK)⁻¹. */
  readonly peakSensitivity?: number;
  /** The factors by which the gain may rise and fall. */
  readonly gainUp?: number;
  readonly gainDown?: number;
  /** In degrees, and in seconds. */
  readonly phase?: number;
  readonly delay?: number;
}
