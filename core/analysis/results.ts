// What analyses return: plain data, which is stored in projects and drawn by the app and the report.
import type { Complex } from '../linalg/types.ts';
import type { Parameter } from '../models/attachments.ts';
import type { NetlistSummary } from '../models/circuit/netlist.ts';
import type { Graph } from '../models/network/graph.ts';
import type { LoopFigures, Measure, MeasureModels } from './control/measures.ts';

/** How far to trust a number: right but for rounding, never below the truth, or neither. */
export type Quality = 'exact' | 'bound' | 'estimate';

export interface Figure {
  /** May be Infinity. */
  readonly value: number;
  readonly quality: Quality;
  /** Why it is infinite or only an estimate, or what it refers to. */
  readonly note?: string;
}

export interface PeakFigure extends Figure {
  /** In rad/s; Infinity where the peak is the feedthrough's. */
  readonly frequency?: number;
}

/** A free structure has rigid-body modes, and all else decays. A marginal model has other poles on the boundary. */
export type Verdict = 'stable' | 'unstable' | 'free' | 'marginal' | 'undecided';

export interface Stability {
  /** Asymptotically stable; null where that could not be settled. */
  readonly stable: boolean | null;
  /** Absent in what format 1 stored: read it with `verdictOf`. */
  readonly verdict?: Verdict;
  /** The number of a structure's rigid-body modes. */
  readonly rigid?: number;
  /** The evidence, or the offending poles. */
  readonly note: string;
}

export const verdictOf = ({ verdict, stable }: Pick<Stability, 'verdict' | 'stable'>): Verdict =>
  verdict ?? (stable === null ? 'undecided' : stable ? 'stable' : 'unstable');

/** Whether E = Eᵀ > 0 and A + Aᵀ < 0, for a second-order model in a realisation that is made for it. */
export interface Dissipativity {
  /** Null where it was not checked. */
  readonly holds: boolean | null;
  /** The logarithmic norm μ < 0, never below the truth. */
  readonly mu?: number;
  readonly note: string;
}

/** Of absolute errors. */
export interface Bounds {
  readonly h2?: Figure;
  readonly hinf?: Figure;
}

/** Poles or zeros: all of them, or for a large model those that shape its response. */
export interface Roots {
  readonly values: readonly Complex[];
  readonly complete: boolean;
  /** What they refer to, where that needs saying. */
  readonly note?: string;
}

/** Samples of an outputs × inputs function. Entry (i, j) of sample k is at `i + outputs * (j + inputs * k)`. */
interface Samples {
  readonly inputs: number;
  readonly outputs: number;
  readonly quality: Quality;
  /** Set where they are all that is known, so that no line may be drawn through them. */
  readonly isData?: boolean;
  /** What they refer to, where that needs saying. */
  readonly note?: string;
}

export interface FrequencyResponse extends Samples {
  /** Ascending, in rad/s. */
  readonly omega: Float64Array;
  readonly re: Float64Array;
  readonly im: Float64Array;
  /** The min(inputs, outputs) singular values of each sample in turn, descending. */
  readonly singularValues: Float64Array;
  /** Magnitudes below this are not resolved, and must not be drawn as if they were. Zero for direct solves. */
  readonly floor: number;
  /** The same at each frequency, where that is known. It is far less than `floor` in a notch. */
  readonly floors?: Float64Array;
  /** A first look, from a stand-in that is still being refined. It is never stored. */
  readonly isDraft?: boolean;
}

export interface TimeResponse extends Samples {
  /** In seconds. */
  readonly time: Float64Array;
  readonly values: Float64Array;
}

/** Where a square matrix has entries: counts on a grid of `cells` × `cells`, column-major. */
export interface SparsityPattern {
  readonly role: string;
  readonly size: number;
  readonly nonZeros: number;
  readonly symmetric: boolean;
  readonly cells: number;
  readonly counts: Int32Array;
}

export interface HankelValues {
  /** Descending. A large model has only the leading ones. */
  readonly values: Float64Array;
  readonly quality: Quality;
  /** The leading values of a time-varying model, each over its steps. `values` then has the largest of each. */
  readonly byStep?: readonly Float64Array[];
}

/** Everything that the overview shows of a model. The parts are computed, sent and stored one by one. */
export interface AnalysisParts {
  sparsity: readonly SparsityPattern[];
  stability: Stability;
  h2: Figure;
  hankel: HankelValues;
  poles: Roots;
  response: FrequencyResponse;
  hinf: PeakFigure;
  step: TimeResponse;
  /** Without the Dirac pulse that a continuous model's D adds. */
  impulse: TimeResponse;
  zeros: Roots;
  dissipativity: Dissipativity;
}

export type AnalysisPart = keyof AnalysisParts;

/** A stand-in's size, and its distances from the original as shares of the norms. */
export interface StandInSummary {
  readonly states: number;
  readonly h2: number;
  readonly hinf: number;
}

export interface ModelAnalysis extends Partial<AnalysisParts> {
  /** What a large model's figures come from. */
  standIn?: StandInSummary;
  /** Parts that this model does not have, each with the reason. */
  unavailable?: Partial<Record<AnalysisPart, string>>;
  /** Those of them that lacked only memory, and so are worth another try. */
  passing?: readonly AnalysisPart[];
}

/** The norm of full − reduced. `relative` divides by the full model's norm. */
export interface ErrorFigure extends PeakFigure {
  readonly relative: number;
}

/** A property such as passivity, checked on the result itself. */
export interface PropertyCheck {
  readonly property: string;
  readonly holds: boolean;
  readonly note?: string;
}

/** What the dashboard draws of one run, on the full model's grids with the run's own resonances added. */
export interface RunCurves {
  /** A model with a finite horizon has only the responses in time. */
  readonly response?: FrequencyResponse;
  /** Full − reduced, at the same frequencies as `response`. */
  readonly error?: FrequencyResponse;
  readonly step: TimeResponse;
  readonly impulse: TimeResponse;
  readonly poles?: Roots;
  readonly zeros?: Roots;
}

/** From and to, in rad/s. */
export type Span = readonly [low: number, high: number];

/** A result is valid where its error is within this share of the response. */
export const VALID_WITHIN = 0.1;

export interface WorstChannel {
  /** From 1. */
  readonly input: number;
  readonly output: number;
  /** The peak of its error over the peak of its response. */
  readonly relative: number;
}

/** A relative error that a result is said to stay below. */
export interface Target {
  /** `relative` is the error over the response, frequency by frequency. */
  readonly norm: 'h2' | 'hinf' | 'relative';
  readonly value: number;
  readonly band?: { readonly low: number; readonly high: number };
}

/** A fit's RMS error on samples that it has not seen. `relative` divides by the RMS of all samples. */
export interface HeldOut {
  readonly value: number;
  readonly relative: number;
  /** Which samples those were. */
  readonly note: string;
}

/** What a method says of its own result, which the judge holds it to. */
export interface Claims {
  readonly bounds?: Bounds;
  readonly target?: Target;
  /** An absolute RMS error against samples that it is said to stay below. */
  readonly rmsTarget?: number;
  readonly preserved?: readonly string[];
  readonly measure?: Measure & MeasureModels;
  /** What it was made for, even if it has met no target there. */
  readonly band?: Target['band'];
}

/** A result in its run's own measure. Where that is a ratio already, `relative` is the value itself. */
export interface Measured {
  readonly name: string;
  readonly error: ErrorFigure;
  /** That of plain balanced truncation to the same order. */
  readonly plain?: ErrorFigure;
  /** The method's own bound, if it holds. */
  readonly bound?: Figure;
  /** With the full controller, and with the reduced one. */
  readonly loop?: { readonly before: LoopFigures; readonly after: LoopFigures };
}

/** A reduced netlist against its original, with every pin terminated. */
export interface CircuitFindings {
  /** As a share of the response: the largest over the band, and the pair of pins that is worst there. */
  readonly error: PeakFigure;
  readonly pins: readonly [string, string];
  readonly before: NetlistSummary;
  readonly after: NetlistSummary;
}

/** Entry (i, j) of sample k is at `i + pins * (j + pins * k)`. S refers to 50 Ω. */
export interface NetworkSamples extends Readonly<
  Record<Parameter, { readonly re: Float64Array; readonly im: Float64Array }>
> {
  readonly omega: Float64Array;
}

export interface CircuitCurves {
  /** The few that are drawn. */
  readonly pins: readonly string[];
  /** Whether these are entries of the matrices of all pins. Otherwise the others are terminated. */
  readonly isWhole: boolean;
  /** The original, where it was solved, and the error over all pins there. */
  readonly full: NetworkSamples;
  readonly errors: Float64Array;
  readonly reduced: NetworkSamples;
}

/** How good a reduced model is, found without regard to the method that made it. An absent figure has a note. */
export interface Assessment {
  readonly h2?: ErrorFigure;
  readonly hinf?: ErrorFigure;
  /** At s = 0, or z = 1. */
  readonly dc?: ErrorFigure;
  /** Against a sampled response: the root mean square over all its samples and entries. */
  readonly rms?: ErrorFigure;
  /** No error, but the result's largest gain outside the band of the samples. `relative` divides by theirs. */
  readonly outside?: ErrorFigure;
  /** Rigorous, where the full model is strictly dissipative. */
  readonly bounds?: Bounds;
  /** The method's own bounds, where the measured errors have raised or withdrawn one of them. */
  readonly revisedBounds?: Bounds;
  /** Where the error is within `VALID_WITHIN` of the response. Null if nowhere, and absent if it was not sought. */
  readonly validBand?: Span | null;
  readonly worstChannel?: WorstChannel;
  readonly measured?: Measured;
  /** Figures and claims that the checks contradicted, each with what became of it. */
  readonly disputes?: readonly string[];
  /** What the norms alone would hide. */
  readonly warnings?: readonly string[];
  readonly checks: readonly PropertyCheck[];
  readonly notes: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
  readonly curves?: RunCurves;
  /** A reduced netlist has these in place of the norms and the curves. */
  readonly circuit?: CircuitFindings;
  readonly circuitCurves?: CircuitCurves;
}

export interface Axis {
  /** With its unit, in plain Unicode. */
  readonly label: string;
  readonly scale: 'linear' | 'log';
}

export interface DiagnosticSeries {
  readonly name: string;
  readonly x: readonly number[];
  readonly y: readonly number[];
  readonly style?: 'line' | 'points';
}

/** A table, plot or row of graphs, which the run's view and the report both draw, whatever method made it. */
export type Diagnostic = { readonly title: string; readonly note?: string } & (
  | {
      readonly type: 'table';
      readonly columns: readonly string[];
      readonly rows: readonly (readonly (string | number | Complex | null)[])[];
    }
  | {
      readonly type: 'plot';
      readonly x: Axis;
      readonly y: Axis;
      readonly series: readonly DiagnosticSeries[];
    }
  | { readonly type: 'graphs'; readonly graphs: readonly Graph[] }
);

/** An input signal of unit amplitude; frequencies are in rad/s and times in seconds. */
export type Signal =
  | { readonly shape: 'step' | 'ramp' }
  | { readonly shape: 'pulse'; readonly width: number }
  | { readonly shape: 'sine' | 'square'; readonly frequency: number }
  | { readonly shape: 'chirp'; readonly from: number; readonly to: number };

export interface Simulation {
  readonly signal: Signal;
  /** The 0-based input that the signal drives. */
  readonly input: number;
  readonly duration: number;
}

/** Among what a result keeps: that it has no damping, like its model. To be marginal is then what was asked of it. */
export const UNDAMPED = 'undamped motion';
