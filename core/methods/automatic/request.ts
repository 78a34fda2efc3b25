// What the user wants of an automatic reduction.
import * as z from 'zod';
import { bandFrom } from '../../analysis/norms/band.ts';
import type { Band } from '../../analysis/stability/spectrum.ts';
import { InputError } from '../../errors.ts';
import type { System } from '../../models/model.ts';
import { field } from '../../options.ts';
import { isAimed, scaleOptions, weightOptions } from '../balancing/control/options.ts';
import { bandOption } from '../common/options/band.ts';
import { seed } from '../common/options/options.ts';

const target = (title: string, description: string): z.ZodOptional<z.ZodNumber> =>
  field(z.number().positive().lt(1).optional(), { title, description, fixesOrder: true });

const keep = (title: string, description: string, standard: boolean = false): z.ZodDefault<z.ZodBoolean> =>
  field(z.boolean().default(standard), { title, description });

/** With neither a target nor an order. */
const USUAL_TARGET = 0.01;

export const autoOptions = z.object({
  targetH2: target(
    'Target H2 error',
    `The relative average error to stay below. Without any target or order it is ${USUAL_TARGET}.`,
  ),
  targetHinf: target(
    'Target H∞ error',
    'The relative worst-case error to stay below, in place of the H2 target.',
  ),
  targetRelative: target(
    'Target relative error',
    'At every frequency of the band, the error stays below this share of the response. For structures and circuits, where one norm hides the quiet frequencies.',
  ),
  order: field(z.int().min(1).optional(), {
    title: 'Order',
    description: 'Without a target, find the least H2 error at this order. With one, go no higher.',
  }),
  band: bandOption(
    'Measure the error only between these two frequencies. For a relative target one is chosen if none is given.',
  ),
  ...weightOptions,
  ...scaleOptions,
  keepStability: keep(
    'Keep stability',
    'Accept only a stable result. Of an unstable model, the unstable poles are kept instead.',
    true,
  ),
  keepPassivity: keep('Keep passivity', 'Accept only a passive result.'),
  keepStructure: keep(
    'Keep structure',
    'Accept only a result of the model’s own kind, such as second order or port-Hamiltonian.',
  ),
  keepDc: keep('Keep the DC gain', 'Accept only a result with the model’s steady-state gain.'),
  timeBudget: field(z.number().positive().optional(), {
    title: 'Time budget',
    description: 'Stop searching after about this long. The result then depends on the machine’s speed.',
    unit: 's',
    advanced: true,
  }),
  seed,
});

export type AutoOptions = z.output<typeof autoOptions>;

export type Property = 'stability' | 'passivity' | 'structure' | 'DC gain';

export interface Request {
  readonly norm: 'h2' | 'hinf' | 'relative';
  /** Absent where only the order is given. */
  readonly target?: number;
  readonly band?: Band;
  /** What of the band is Ritz's choice. */
  readonly chosen?: 'band' | 'start';
  readonly isWeighted?: boolean;
  readonly keeps: readonly Property[];
  /** Set where the DC gain was to be kept, of a model that has none. */
  readonly lacksDcGain?: boolean;
  /** Whether a result must have the model's poles that do not decay, and no others. */
  readonly keepsPoles?: boolean;
  /** Where the model stands for a larger one: its distance from that, in the terms of the target. */
  readonly doubt?: number;
}

/** The error on the model in hand that ensures the target on the original. */
export const allowedError = ({ target = Infinity, doubt = 0 }: Request): number =>
  target * (1 - doubt) - doubt;

/** What the search aims at. More states make up for a poor stand-in only so far. */
export const aimOf = (request: Request): number | undefined =>
  request.target && Math.max(allowedError(request), request.target / 2);

export function requestFrom(options: AutoOptions, system: System): Request {
  const { targetH2, targetHinf, targetRelative, order, band } = options;
  if (targetH2 !== undefined && targetHinf !== undefined)
    throw new InputError('Give a target for the H2 or the H∞ error, not both.');
  if (targetRelative !== undefined && (targetH2 ?? targetHinf) !== undefined)
    throw new InputError('Give a target for the relative error or for a norm, not both.');
  const wanted: Record<Property, boolean> = {
    stability: options.keepStability,
    passivity: options.keepPassivity,
    structure: options.keepStructure,
    'DC gain': options.keepDc,
  };
  return {
    norm: targetRelative ? 'relative' : targetHinf ? 'hinf' : 'h2',
    target: targetH2 ?? targetHinf ?? targetRelative ?? (order === undefined ? USUAL_TARGET : undefined),
    band: band && bandFrom(band, system),
    isWeighted: isAimed(options),
    keeps: (Object.keys(wanted) as Property[]).filter((property) => wanted[property]),
  };
}

const NORM_NAMES = { h2: 'H2 error', hinf: 'H∞ error', relative: 'error' };

export const errorName = ({ norm, band, isWeighted }: Request): string =>
  `${isWeighted ? 'weighted ' : ''}${NORM_NAMES[norm]}${band ? ' in the band' : ''}`;
