// A stand-in is a small model that responds as a large one does, and whose distance from it is known.
import type { Stability } from '../analysis/results.ts';
import type { Band } from '../analysis/stability/spectrum.ts';
import type { Complex, ComplexMatrix } from '../linalg/types.ts';
import type { Split } from '../models/descriptor/split.ts';
import type { Model } from '../models/model.ts';

export interface Norms {
  readonly h2: number;
  readonly hinf: number;
}

/** The whole G, with any polynomial part, at a frequency in rad/s. */
export interface Solved {
  readonly omega: number;
  readonly G: ComplexMatrix;
}

/** How far a stand-in may be off at each of some ascending frequencies, beside its gain there. */
export interface Gap {
  readonly omega: Float64Array;
  readonly difference: Float64Array;
  readonly gain: Float64Array;
}

export type RouteName = 'structure' | 'dissipative' | 'balanced' | 'two-sided' | 'whole';

/** Plain data, which a project stores. */
export interface StandIn {
  readonly route: RouteName;
  /** Of a descriptor model, the strictly proper part; `split` then has the rest. */
  readonly model: Model;
  readonly split?: Omit<Split, 'proper'>;
  /** Of the original. */
  readonly stability: Stability;
  /** The norms of the part that decays, roughly, and the absolute distance from the original. */
  readonly size: Norms;
  readonly distance: Norms;
  readonly gap: Gap;
  /** Solves with the original matrices, which the distance is never below. */
  readonly solves: readonly Solved[];
  /** Set once it can be refined no further, for lack of room or of digits. */
  readonly isFinal: boolean;
}

/** The distances that a question allows, as shares of the norms, or within a band of the gain at each frequency. */
export interface Allowance extends Partial<Norms> {
  /** `of` gives what the share is of at a frequency, where that is not the gain. */
  readonly within?: { readonly band: Band; readonly share: number; readonly of?: (omega: number) => number };
}

export interface Need extends Allowance {
  /** By this factor they may be missed, where meeting them would make the stand-in slow to work with. */
  readonly slack: number;
  /** The fewest states that will do. */
  readonly states?: number;
}

export interface Watch {
  /** What is needed in the end, where that shows only once a stand-in meets the first need. */
  tighten?(draft: StandIn): Need;
  /** Sees each round that is not yet near enough. */
  onDraft?(draft: StandIn): void;
}

/** One round's small model, and the part of it that is measured: all but the poles that do not decay. */
export interface Approximation {
  readonly states: number;
  readonly sampleTime?: number;
  readonly poles: readonly Complex[];
  response(omega: readonly number[]): ComplexMatrix[];
  /** By how much it is off for reasons that the next round would not show, such as rounding. */
  doubt?(omega: readonly number[]): number[];
  model(): Model;
}

/** One way of building ever better approximations. It may hold factors of the large model until it is released. */
export interface Route {
  readonly name: RouteName;
  approximate(): Approximation;
  /** Improves it near these frequencies, the most pressing first. False if it cannot. */
  grow(places: readonly number[], latest: Approximation): boolean;
  /** Whether its room is used up. A route that cannot grow although it has room has the whole response. */
  readonly isFull: boolean;
  /** Of the original, given whether the approximations have converged. */
  stability(latest: Approximation, hasConverged: boolean): Stability;
  /** G without any polynomial part, from solves with the original matrices that need no new factorisation. */
  solveCheaply?(omega: number): ComplexMatrix | undefined;
  /** Whether a complex factorisation would cost more than the whole stand-in did, or be less accurate than it. */
  readonly isDear?: boolean;
  /** Its approximations are then compared as if they were damped, which only a solve at rest can confirm. */
  readonly isUndamped?: boolean;
  /** The route to go on with, if this one has stopped gaining at so many states, or even been given up. */
  successor?(states: number, isSpent: boolean): Route | undefined;
  release?(): void;
}
