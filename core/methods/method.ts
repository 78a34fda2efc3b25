import type * as z from 'zod';
import type { Measure } from '../analysis/control/measures.ts';
import type { Bounds, Diagnostic, HeldOut, ModelAnalysis, Target, Verdict } from '../analysis/results.ts';
import type { Complex, Matrix } from '../linalg/types.ts';
import type { Attachments, Delays } from '../models/attachments.ts';
import type { Polynomial } from '../models/descriptor/polynomial.ts';
import type { Kind, Matrices, Model, ModelSummary } from '../models/model.ts';
import type { Field, Options } from '../options.ts';
import type { Need } from '../stand-in/types.ts';
import type { LoopDesign } from './design/loop.ts';

export type Status = 'converged' | 'max-iterations' | 'stalled' | 'cancelled';

/** One step of an iteration. */
export interface Step {
  /** From 1. */
  readonly iteration: number;
  /** What is compared with the tolerance. */
  readonly change: number;
  /** Since the run began. */
  readonly seconds: number;
  readonly shifts?: readonly Complex[];
  /** The relative H2 error, where the method knows it. */
  readonly error?: number;
  /** What the method did here beside the ordinary step, such as a restart. */
  readonly note?: string;
  /** Where the steps are a search among methods and orders: this step's model, and whether it has what was asked for. */
  readonly candidate?: { readonly label: string; readonly order: number; readonly valid: boolean };
}

/** How the `note` of a step begins where the iteration starts afresh, and where it returns to an earlier result. */
export const STEP_NOTES = { restart: 'Restarted from', back: 'Back to the best result' } as const;

export interface Convergence {
  /** What `change` measures, for the plot's axis. */
  readonly measure: string;
  readonly tolerance: number;
  readonly steps: readonly Step[];
}

/** What a method returns. A direct method leaves out `status`. */
export interface Outcome {
  readonly model: Model;
  /** What is true of the result's own states. It gets the full model's ports without asking. */
  readonly attached?: Attachments;
  readonly status?: Status;
  /** Why it is unconverged or stalled, where the usual words would mislead. */
  readonly shortfall?: string;
  readonly convergence?: Convergence;
  /** Where the result interpolates the full model. */
  readonly shifts?: readonly Complex[];
  /** What the method keeps by construction, such as "stability" or "DC gain". */
  readonly preserved?: readonly string[];
  /** What the method itself says of its absolute errors. */
  readonly bounds?: Bounds;
  /** A target that the method says it has met. */
  readonly target?: Target;
  /** The error by the measure that a search went by, whether or not that meets its target. */
  readonly achieved?: Target;
  /** Where a search has picked the result among other methods: its label, and its id if it is in the registry. */
  readonly winner?: { readonly label: string; readonly method?: string };
  /** Likewise an absolute RMS error against samples. */
  readonly rmsTarget?: number;
  /** Of a model that was fitted to samples: its poles, each counted once however many states it takes. */
  readonly fit?: { readonly poles?: number; readonly heldOut?: HeldOut };
  /** What the result is meant to be judged by, beside the usual errors. */
  readonly measure?: Measure;
  /** Reasons to distrust the result. */
  readonly warnings?: readonly string[];
  /** What the method chose or did that the user may want to know. */
  readonly notes?: readonly string[];
  readonly diagnostics?: readonly Diagnostic[];
  /** Set where `model` is a loop that was designed for the given model, and no approximation of it. */
  readonly design?: LoopDesign;
}

/** A finished run: the outcome, with all that is needed to judge and repeat it. */
export interface Reduction extends Omit<Outcome, 'shortfall' | 'attached'> {
  readonly method: string;
  /** With defaults filled in, the seed among them. */
  readonly options: Options;
  /** As the result's kind counts it. */
  readonly order: number;
  /** The order of the first-order form, where that is another. */
  readonly states?: number;
  readonly status: Status;
  readonly iterations: number;
  readonly stable: boolean;
  /** Absent in what format 1 stored: read it with `verdictOf`. */
  readonly verdict?: Verdict;
  readonly seconds: number;
  /** What earlier work on the model took that this run has used again, such as its Gramians. Not within `seconds`. */
  readonly sharedSeconds?: number;
  readonly preserved: readonly string[];
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

/** An iteration's state after a step, as plain data. */
export interface Checkpoint<Result extends Outcome = Outcome> {
  /** The best model so far, with status `cancelled`: the run's result if it goes no further. */
  readonly outcome: Result;
  /** What the method needs in order to go on from here. */
  readonly state: unknown;
}

/** A method's link to its job. Progress and cancellation go through `progress.ts`. */
export interface RunContext {
  /** Seconds since the run began. */
  elapsed(): number;
  /** Called after each step of an iteration. */
  step(step: Step, checkpoint: Checkpoint): void;
  /** Where an interrupted run with the same model and options left off. */
  readonly resume?: Checkpoint;
  /** What is added to the result afterwards, where the method is given a descriptor model's strictly proper part. */
  readonly polynomial?: Polynomial;
  /**
   * Where the method is given a stand-in: its absolute distances from the original, for which a target must leave
   * room. `relative` is its largest share of the response within the band of a relative target.
   */
  readonly slack?: { readonly h2: number; readonly hinf: number; readonly relative?: number };
  /** Set where the result is only glanced at, so that diagnostics may be left out. */
  readonly isBrief?: boolean;
  /** Of the model, whose matrices alone the method is given. */
  readonly delays?: Delays;
  /** The large model, where the method is given its stand-in. */
  readonly original?: Model;
}

/** How a method uses a large model's stand-in. */
export interface StandInUse<Given = Options> {
  /** Whether these options refer to the large model's own states, or are about solving with it. */
  unless?(options: Given, model: ModelSummary): boolean;
  /** Whether these options take dense work, which a large model itself cannot be given. */
  only?(options: Given): boolean;
  /** How near the stand-in must be, given the one in hand, if that does not follow from the order. */
  need?(options: Given, standIn: Model): Need | undefined;
}

/** What the user is after. Methods are listed in these groups, in this order. */
export const GOALS = {
  automatic: 'Let Ritz choose',
  'h2-optimal': 'Smallest H2 error',
  balancing: 'Balancing and error bounds',
  interpolation: 'Match chosen frequencies, poles or zeros',
  structure: 'Keep structure or passivity',
  fitting: 'Fit measured samples',
  design: 'Design a controller',
} as const;

export type Goal = keyof typeof GOALS;

/** The part of a method that is plain data, and can be sent to the window. */
interface MethodText {
  readonly id: string;
  readonly title: string;
  readonly goal: Goal;
  /** One line on when to use it. */
  readonly summary: string;
  readonly citations: readonly string[];
  readonly kinds: readonly Kind[];
}

export interface MethodInfo extends MethodText {
  readonly fields: readonly Field[];
}

export type KnownOfModel = Pick<ModelAnalysis, 'stability' | 'poles' | 'dissipativity'>;

/** Why a method is one of the first to try on a model. */
export interface Suitability {
  /** One sentence, which starts from what is true of the model. */
  readonly reason: string;
  /** Set where the method is made for such models. It is then listed before the general ones. */
  readonly tailored?: boolean;
}

export interface Method<Schema extends z.ZodObject = z.ZodObject> extends MethodText {
  readonly options: Schema;
  /** Why the method does not fit a model of one of its kinds, as a sentence; asked before any work. */
  refuses?(model: ModelSummary): string | undefined;
  /**
   * Recommends the method for a model that it does not refuse. The analysis has only the parts that are known so far.
   * Few methods should, so that the list of those that suit a model stays short.
   */
  suits?(model: ModelSummary, analysis: KnownOfModel): Suitability | undefined;
  /** Throws an `InputError` if these options do not fit the model; asked before any work, and without a kernel. */
  check?(options: z.output<Schema>, model: ModelSummary): void;
  /** Whether, with these options, it returns the model's own kind, so that `order` counts as that kind does. */
  keepsKind?(options: z.output<Schema>, model: ModelSummary): boolean;
  /** Whether it needs a passive model. Of a descriptor model it then sees the polynomial's constant too, as D. */
  readonly needsPassivity?: boolean;
  /** Whether it needs an asymptotically stable model. That is checked before `run`. */
  readonly needsStability: boolean;
  /** Set on a method that works on a large model's stand-in. */
  readonly standIn?: StandInUse;
  /** Whether, with these options, `run` makes that check itself, because the usual one would factor the model. */
  screensStability?(options: z.output<Schema>): boolean;
  run(model: Model, options: z.output<Schema>, context: RunContext): Outcome;
  /** The basis on which `run` projects the model's own coordinates. Without it, one is fitted to the result. */
  basis?(model: Model, options: z.output<Schema>): Matrix;
  /** Is asked first for a model with a netlist. An outcome made from its elements needs no split and no stand-in. */
  onNetlist?(model: Model, options: z.output<Schema>, context: RunContext): Outcome | undefined;
  /** The factors R and L that `run` arrives at, for a method with its own way to the Gramians. */
  gramianFactors?(model: Model, options: z.output<Schema>): Matrices;
}

export const defineMethod = <Schema extends z.ZodObject>(method: Method<Schema>): Method<Schema> => method;

/** The kinds that a method for ordinary systems can take. Of a descriptor model it sees the strictly proper part. */
export const FIRST_ORDER_KINDS: readonly Kind[] = [
  'state-space',
  'descriptor',
  'second-order',
  'port-hamiltonian',
  'network',
];
