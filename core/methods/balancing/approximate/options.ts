import * as z from 'zod';
import { field } from '../../../options.ts';
import { bandOption } from '../../common/options/band.ts';
import { pointList, stepLimit } from '../../common/options/options.ts';

const RULE_HELP = {
  adaptive: 'adaptive follows the Lyapunov residual',
  logarithmic: 'logarithmic spreads real shifts over the band',
  irka: 'irka takes those of a converged IRKA',
  zero: 'zero matches moments at DC with one factorisation',
  kpik: 'kpik alternates zero and infinity',
} as const;

export type ShiftRule = keyof typeof RULE_HELP;

function ruleOption(...others: ShiftRule[]): z.ZodDefault<z.ZodEnum<Record<string, ShiftRule>>> {
  const rules: [ShiftRule, ...ShiftRule[]] = ['adaptive', 'logarithmic', 'irka', ...others];
  return field(z.enum(rules).default('adaptive'), {
    title: 'Shift rule',
    description: `Where no shifts are given: ${rules.map((rule) => RULE_HELP[rule]).join('; ')}.`,
  });
}

const count = (title: string, description: string): z.ZodOptional<z.ZodInt> =>
  field(z.int().min(1).optional(), { title, description, advanced: true });

const switchOption = (title: string, description: string): z.ZodDefault<z.ZodBoolean> =>
  field(z.boolean().default(false), { title, description, advanced: true });

export const DEFAULT_TOLERANCE = { hankel: 1e-3, residual: 1e-10 };
/** Dense work on a subspace of this size takes about a second. */
export const DEFAULT_LIMIT = 600;

/** Of the methods that run ADI, whose shifts must be finite and off the imaginary axis. */
export const adiOptions = {
  order: field(z.int().min(1).optional(), {
    title: 'Order',
    description:
      'The number of states of the reduced model. Left out, it follows from the cut-off and the gap.',
  }),
  shifts: pointList(
    'shifts',
    'Shifts',
    'The shifts to use, each as often as it is listed. Complex shifts come in conjugate pairs.',
  ),
  shiftRule: ruleOption(),
  cycle: switchOption('Cycle the shifts', 'Repeats the given shifts until the stopping rule is met.'),
  shiftCount: count(
    'Shifts in a cycle',
    'For the logarithmic and IRKA rules. Left out, it follows from the subspace size or the order.',
  ),
  band: bandOption('For the logarithmic rule: its first and last shift. Left out, the span of the poles.'),
  subspace: count(
    'Subspace size',
    'Takes shifts until each basis has this many columns, in place of the stopping rule.',
  ),
  maxSubspace: count(
    'Largest subspace',
    `A run that reaches this size is flagged as unconverged. Left out, ${DEFAULT_LIMIT} or more.`,
  ),
  stop: field(z.enum(['hankel', 'residual']).default('hankel'), {
    title: 'Stopping rule',
    description:
      'Stops once the kept Hankel values have settled for three steps, or once the relative Lyapunov residual is small.',
    advanced: true,
  }),
  tol: field(z.number().positive().lt(1).optional(), {
    title: 'Tolerance',
    description: `For the stopping rule. Left out, ${DEFAULT_TOLERANCE.hankel} for Hankel values and ${DEFAULT_TOLERANCE.residual} for the residual.`,
    advanced: true,
  }),
  maxIter: stepLimit(200),
  cutoff: field(z.number().positive().lt(1).default(1e-4), {
    title: 'Cut-off',
    description: 'Without an order: the first dropped Hankel value is at most this share of the largest.',
    advanced: true,
  }),
  gap: field(z.number().min(1).default(1.2), {
    title: 'Gap',
    description:
      'Without an order: the last kept Hankel value is at least this many times the first dropped.',
    advanced: true,
  }),
  gramians: switchOption(
    'Show the Gramians',
    'Adds the eigenvalues of the low-rank Gramians, and the residuals of their equations.',
  ),
  compare: switchOption(
    'Compare by subspace size',
    'Adds the distance of two-step, RKSM and ADI from balanced truncation as the subspace grows.',
  ),
};

export const intermediateOption = field(z.enum(['stable-part', 'refuse']).default('stable-part'), {
  title: 'Unstable intermediate model',
  description: 'Go on with its stable part, with a warning, or count it as not solvable, as the papers do.',
  advanced: true,
});

export const boundOption = switchOption(
  'Bound the error',
  'Measures the H∞ error of the intermediate model too, which turns the estimate of the error into a bound.',
);

/** Of the methods that project onto rational Krylov spaces. */
export const krylovOptions = {
  ...adiOptions,
  shiftRule: ruleOption('zero', 'kpik'),
  intermediate: intermediateOption,
};

export type ApproximateOptions = z.output<z.ZodObject<typeof adiOptions>> & {
  readonly intermediate?: z.output<typeof intermediateOption>;
  readonly bound?: boolean;
};
