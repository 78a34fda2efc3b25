// `auto` on a sampled response: fit, try to save states, and keep the smallest model that is good enough.
import type { Diagnostic } from '../../analysis/results.ts';
import { InputError } from '../../errors.ts';
import { rmsOf, type SampleNorm } from '../../judge/sample-errors.ts';
import { type AutoOptions, autoOptions } from '../automatic/request.ts';
import type { Outcome } from '../method.ts';
import { needsImpulse, realizeImpulse } from './era.ts';
import { loewnerFitter } from './loewner.ts';
import type { SampleUse } from './on-samples.ts';
import { carriedOver, gapsOf, heldOutError } from './outcome.ts';
import { countOf } from './rational/basis.ts';
import { statesPerPole } from './rational/model.ts';
import {
  type Aim,
  measured,
  needsFrequencies,
  rmsAim,
  type Samples,
  samplesIn,
  standing,
  targetRms,
} from './request.ts';
import { refitted, requireLaw } from './vector-fit.ts';
import { fieldsOf } from '../../options.ts';
import { type Candidate, candidatesFor, WEIGHTINGS } from './candidates.ts';

type Options = AutoOptions & { readonly targetRms?: number };

function aimFrom(samples: Samples, { targetRms, targetH2, targetHinf, targetRelative }: Options): Aim {
  const given = Object.entries({ rms: targetRms, h2: targetH2, hinf: targetHinf, relative: targetRelative });
  const [first, second] = given.filter(([, value]) => value !== undefined);
  if (second) throw new InputError('Give one target, not several.');
  return first
    ? { norm: first[0] as Aim['norm'], value: first[1]!, isAsked: true }
    : rmsAim(samples, undefined);
}

const ERROR_NAMES: Readonly<Record<SampleNorm, string>> = {
  rms: 'RMS error',
  h2: 'Relative H2 error',
  hinf: 'Relative H∞ error',
  relative: 'Largest relative error',
};

const candidateTable = (candidates: readonly Candidate[], winner: Candidate, { norm }: Aim): Diagnostic => ({
  type: 'table',
  title: 'Candidates',
  columns: ['Method', 'Order', ERROR_NAMES[norm], 'Outcome'],
  rows: candidates.map((one) => [one.label, one.result.A.rows, one.error, one === winner ? 'chosen' : '']),
});

/** The options that mean something here. A fit is always stable, draws nothing at random, and has no stand-in. */
const ON_SAMPLES = [
  'targetH2',
  'targetHinf',
  'targetRelative',
  'order',
  'band',
  'keepPassivity',
  'keepStability',
  'seed',
];

function automaticOnSamples(model: Samples, options: Options): Outcome {
  const unused = fieldsOf(autoOptions).find(
    ({ key, default: usual }) => !ON_SAMPLES.includes(key) && options[key as keyof Options] !== usual,
  );
  if (unused) throw new InputError(`The option "${unused.title}" does not apply to a sampled response.`);
  if (model.domain === 'time') {
    if (options.band || options.keepPassivity || (options.targetHinf ?? options.targetRelative))
      throw new InputError(
        'An impulse response takes an RMS or H2 target or an order, and no band or passivity.',
      );
    return realizeImpulse(model, aimFrom(model, options), options.order, true);
  }
  const samples = samplesIn(model, options.band);
  const aim = aimFrom(samples, options);
  const law = options.keepPassivity ? requireLaw(samples) : undefined;
  const { candidates, allowed } = candidatesFor({ samples, aim, law }, options.order);
  const size = ({ result, error }: Candidate): number =>
    error <= allowed ? result.A.rows : Number.MAX_VALUE;
  const [winner] = candidates.toSorted((a, b) => size(a) - size(b) || a.error - b.error);
  if (!winner)
    throw new InputError(`No model of order ${options.order} has what was asked for. Raise the order.`);
  const { source, result } = winner;
  const error = measured(samples, { norm: 'rms' }, result);
  const uncut = source ? rmsOf(gapsOf(samples, source.fit)) : error;
  const heldOut = heldOutError(samples, uncut, (rest) =>
    source
      ? refitted(rest, WEIGHTINGS[aim.norm], source)
      : loewnerFitter(rest, rmsAim(rest, undefined).value).at(result.A.rows).result.fit,
  );
  const isCut = source && result.A.rows < countOf(source.fit.poles) * statesPerPole(samples);
  return {
    model: result,
    attached: { frequencies: samples.axis },
    ...standing(
      aim,
      winner.error,
      law
        ? 'No passive model came nearer.'
        : 'No model came nearer without following the noise of the samples.',
    ),
    fit: {
      heldOut: source && (law || isCut) ? carriedOver(heldOut, uncut, error) : heldOut,
    },
    preserved: ['stability', ...(law ? ['passivity'] : [])],
    winner: {
      label: `${source ? 'Vector fitting' : 'Loewner'}${isCut ? ', truncated' : ''}`,
      method: source ? 'fit' : 'loewner',
    },
    ...(aim.norm !== 'rms' && { achieved: { norm: aim.norm, value: winner.error } }),
    diagnostics: [candidateTable(candidates, winner, aim)],
  };
}

export const AUTOMATIC_ON_SAMPLES: SampleUse<Options> = {
  options: { targetRms },
  refuses: (model) => needsFrequencies(model) && needsImpulse(model) && 'It takes at least 4 samples.',
  run: automaticOnSamples,
};
