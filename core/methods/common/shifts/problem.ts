// What a method hands to the iteration on shifts, and the options that all such methods share.
import * as z from 'zod';
import type { ErrorFigure } from '../../../analysis/results.ts';
import type { Complex, ComplexMatrix } from '../../../linalg/types.ts';
import type { ReducedModel } from '../../../models/algebra.ts';
import { field } from '../../../options.ts';
import type { Outcome } from '../../method.ts';
import { optionalOrder, pointList, seed, stepLimit, tolerance } from '../options/options.ts';
import { type Start, startOption, type StartOptions } from './start.ts';
import type { Tangent } from '../krylov/tangents.ts';

/** Entry (i, j) of `jacobian` is ∂pole_i/∂shift_j, with the shifts in the order of `shiftsOf`. */
export interface PoleSensitivity {
  readonly poles: readonly Complex[];
  readonly jacobian: ComplexMatrix;
}

/** One step's model. */
export interface Interpolant {
  readonly model: ReducedModel;
  /** Where the plain iteration goes next. By default the model's mirrored poles, with the directions of its residues. */
  readonly mirrored?: readonly Tangent[];
  /** What to report if the run ends here, such as a structured form of `model` in its place. */
  readonly outcome?: Partial<Outcome>;
  /** For the Newton update. */
  sensitivity?(): PoleSensitivity;
}

export interface ShiftProblem {
  /** A model that interpolates at these tangents. May throw `NumericalError`. */
  interpolate(tangents: readonly Tangent[]): Interpolant;
  /** In order of preference. The next is taken when one fails. */
  readonly starts: readonly Start[];
  /** Whether to try every start even if the first succeeds. It takes `hermite` and `error`. */
  readonly explore?: boolean;
  /**
   * Whether the interpolant matches values on both sides and derivatives, as IRKA's does. Then fixed points are
   * stationary points of the H2 error, and recovery descends on that error.
   */
  readonly hermite?: boolean;
  /** The H2 error of a model like `Interpolant.model`, where it is cheap. */
  error?(model: ReducedModel): ErrorFigure;
  /** The share of the H2 norm by which rounding, or an inexact solver, blurs a step. */
  readonly accuracy?: number;
}

const STOPPING_RULES = ['matching', 'hausdorff', 'backward-error'] as const;

export type Update = 'auto' | 'fixed-point' | 'newton' | 'damped' | 'polynomial';
export type StoppingRule = (typeof STOPPING_RULES)[number];

const UPDATE_HELP: Readonly<Record<Update, string>> = {
  auto: 'auto recovers from stalls, cycles and instability',
  'fixed-point': 'fixed-point is the plain iteration',
  newton: 'newton converges fast from nearby',
  damped: 'damped takes part of each step by pole placement',
  polynomial: 'polynomial does so on coefficients',
};

/** The `update` option, with those updates that a method offers beside `auto` and `fixed-point`. */
export function updateOption(...others: Update[]): z.ZodDefault<z.ZodEnum<Record<string, Update>>> {
  const choices: [Update, ...Update[]] = ['auto', 'fixed-point', ...others];
  return field(z.enum(choices).default('auto'), {
    title: 'Update',
    description: `How the shifts move: ${choices.map((choice) => UPDATE_HELP[choice]).join('; ')}.`,
    advanced: true,
  });
}

export const DEFAULT_DAMPING = 0.5;

export const dampingOption = field(z.array(z.number().positive().max(1)).min(1).optional(), {
  title: 'Damping',
  description: `The share of each step that the damped and polynomial updates take, ${DEFAULT_DAMPING} if left out. A list gives one for each step, and its last holds from then on.`,
  advanced: true,
});

export const stopOption = field(z.enum(STOPPING_RULES).default('matching'), {
  title: 'Stopping rule',
  description:
    'What is compared with the tolerance: the matching or the Hausdorff distance between the shifts and the mirrored poles, or the backward error of stopping.',
  advanced: true,
});

export const shiftIterationOptions = {
  order: optionalOrder,
  shifts: pointList(
    'shifts',
    'Starting shifts',
    'Where the iteration starts. Complex shifts come in conjugate pairs.',
  ),
  start: startOption,
  update: updateOption(),
  tol: tolerance(
    1e-6,
    'The iteration has converged once no shift moves by more than this share of its size.',
  ),
  maxIter: stepLimit(300),
  seed,
};

export interface UpdateOptions {
  readonly tol: number;
  readonly maxIter: number;
  readonly update?: Update;
  readonly damping?: readonly number[];
  readonly stop?: StoppingRule;
}

export interface ShiftIterationOptions extends StartOptions, UpdateOptions {}
