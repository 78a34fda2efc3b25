import * as z from 'zod';
import type { Diagnostic } from '../../analysis/results.ts';
import { sampleViolations } from '../../analysis/sampled/passivity.ts';
import { plural } from '../../counts.ts';
import { InputError } from '../../errors.ts';
import { rmsOf } from '../../judge/sample-errors.ts';
import { samplesOf } from '../../models/sampled/samples.ts';
import { field } from '../../options.ts';
import { significant } from '../../significant.ts';
import { defineMethod } from '../method.ts';
import { carriedOver, fitOutcome, gapsOf, heldOutError, overfitting } from './outcome.ts';
import { countOf } from './rational/basis.ts';
import { type Rational, statesPerPole } from './rational/model.ts';
import { type Data, dataOf } from './rational/problem.ts';
import {
  fitBand,
  fitOrder,
  holdOut,
  needsFrequencies,
  rmsAim,
  type Samples,
  samplesIn,
  standing,
  targetRms,
} from './request.ts';
import {
  FINEST_AIM,
  fitForAim,
  type Fitted,
  fitWithPoles,
  madePassive,
  mostPoles,
  polesWithin,
  refitted,
  RELATIVE,
  requireLaw,
  tightened,
  UNIFORM,
  USUAL_MOST_POLES,
} from './vector-fit.ts';

const options = z.object({
  targetRms,
  order: fitOrder,
  poleCount: field(z.int().min(1).optional(), {
    title: 'Poles',
    description: `The number of poles that all entries share, in place of the order. Each takes one state for each input, or for each output if those are fewer. With a target it is the most, which is otherwise ${USUAL_MOST_POLES}.`,
    fixesOrder: true,
  }),
  keepPassivity: field(z.boolean().default(false), {
    title: 'Make it passive',
    description: 'Changes the fit as little as it can until it is passive at every frequency. For S, Y or Z.',
  }),
  band: fitBand,
  weighting: field(z.enum(['uniform', 'relative']).default('uniform'), {
    title: 'Weighting',
    description:
      'With relative, each sample’s error counts in proportion to its own size, as suits a response that spans decades.',
    advanced: true,
  }),
  holdOut,
});

function polesAllowed(
  data: Data,
  { order, poleCount, targetRms }: z.output<typeof options>,
): number | undefined {
  if (order !== undefined && poleCount !== undefined)
    throw new InputError('Give the order or the number of poles, not both.');
  const count = poleCount ?? (order && polesWithin(data, order));
  if (count && targetRms === undefined && count > mostPoles(data))
    throw new InputError(
      `${plural(data.omega.length, 'sample')} support at most ${plural(mostPoles(data), 'pole')}, not ${count}.`,
    );
  return count;
}

const ENDINGS: Readonly<Record<Fitted['end'], string>> = {
  target: '',
  noise: 'More poles would only follow the noise of the samples.',
  limit: 'No more poles were allowed, or supported by so few samples.',
};

/** Passivity that raises the error more than this many times is worth a warning. */
const DEAR = 2;

/** Samples whose violations of passivity are within this many times the target may owe them to noise. */
const NOISY = 3;

interface Attempt {
  readonly source: Fitted;
  readonly result: Rational;
  /** The RMS errors before and after the enforcement of passivity. */
  readonly free: number;
  readonly error: number;
}

/** Where the samples are passive, the price comes from how the fit goes on outside the band, and another may cost less. */
const isNeedlesslyDear = (samples: Samples, { free, error }: Attempt, target: number): boolean =>
  error > DEAR * free && sampleViolations(samples)!.every((violation) => violation <= NOISY * target);

const searchPlot = ({ rounds, fit, error }: Fitted): Diagnostic => ({
  type: 'plot',
  title: 'Choice of the number of poles',
  note: 'Poles are added where the error peaks, and then pruned. This is before any enforcement of passivity.',
  x: { label: 'Poles', scale: 'linear' },
  y: { label: 'Relative RMS error', scale: 'log' },
  series: [
    { name: 'Search', x: rounds.map(({ count }) => count), y: rounds.map((round) => round.error) },
    { name: 'Chosen', x: [countOf(fit.poles)], y: [error], style: 'points' },
  ],
});

/** Relaxed vector fitting, polished by variable projection. */
export const fit = defineMethod({
  id: 'fit',
  title: 'Vector fitting',
  goal: 'fitting',
  summary:
    'A stable model of measured samples, with the fewest poles that meet a target. Passive on request.',
  citations: [
    'B. Gustavsen, “Improving the pole relocating properties of vector fitting”, IEEE Trans. Power Delivery 21(3), 1587–1592, 2006.',
    'G. H. Golub and V. Pereyra, “The differentiation of pseudo-inverses and nonlinear least squares problems whose variables separate”, SIAM J. Numer. Anal. 10(2), 413–432, 1973.',
  ],
  kinds: ['sampled'],
  needsStability: false,
  refuses: needsFrequencies,
  suits: () => ({
    reason: 'The response is known only at samples, and this fits them with few poles, passive on request.',
    tailored: true,
  }),
  options,
  run(model, given) {
    const samples = samplesIn(model, given.band);
    const law = given.keepPassivity ? requireLaw(samples) : undefined;
    const weighting = given.weighting === 'relative' ? RELATIVE : UNIFORM;
    const data = dataOf(samples, weighting(samples));
    const [aim, count] = [rmsAim(samples, given.targetRms), polesAllowed(data, given)];
    const isFixed = count !== undefined && !aim.isAsked;
    const attempt = (share: number): Attempt => {
      const source = isFixed
        ? fitWithPoles(data, count)
        : fitForAim(data, Math.max(FINEST_AIM, share), count ?? USUAL_MOST_POLES);
      const result = law ? madePassive(data, source.fit, law) : source.fit;
      const free = rmsOf(gapsOf(samples, source.fit));
      return { source, result, free, error: result === source.fit ? free : rmsOf(gapsOf(samples, result)) };
    };
    const first = attempt(aim.value / rmsOf(samplesOf(samples)));
    const mayGain = aim.isAsked && isNeedlesslyDear(samples, first, aim.value);
    const { source: found, result, free, error } = mayGain ? tightened(first, aim.value, attempt) : first;
    const heldOut = given.holdOut
      ? heldOutError(samples, free, (rest) => refitted(rest, weighting, found))
      : undefined;
    const outcome = fitOutcome(samples, result);
    const price = `Before it was made passive, the fit’s RMS error was ${significant(free, 3)}.`;
    const reason =
      ENDINGS[found.end] ||
      (result === found.fit ? 'The weighting serves the relative error instead.' : price);
    const missed = standing(aim, error, reason);
    const remark = result === found.fit || (missed.shortfall && reason === price) ? undefined : price;
    const isDear = remark && error > Math.max(aim.value, DEAR * free);
    return {
      ...outcome,
      ...missed,
      fit: { ...outcome.fit, heldOut: carriedOver(heldOut, free, error) },
      preserved: ['stability', ...(law ? ['passivity'] : [])],
      warnings: [...overfitting(heldOut, free), ...(isDear ? [remark!] : [])],
      notes: [
        `${plural(countOf(result.poles), 'pole')}, with ${plural(statesPerPole(data), 'state')} each.`,
        ...(isFixed || aim.isAsked || found.end === 'target' ? [] : [ENDINGS[found.end]]),
        ...(remark && !isDear ? [remark] : []),
      ],
      diagnostics: [...outcome.diagnostics!, ...(isFixed ? [] : [searchPlot(found)])],
    };
  },
});
