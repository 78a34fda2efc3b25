// Judges a result in its run's own measure, beside plain truncation. The method says which measure, and no more.
import { plainTruncation } from '../../analysis/control/compact.ts';
import { plantFor } from '../../analysis/control/loop.ts';
import type { Measure, MeasureModels } from '../../analysis/control/measures.ts';
import { weightingFor } from '../../analysis/control/weights.ts';
import { EXACT_WITHIN, h2Scale } from '../../analysis/norms/h2.ts';
import { frequencyGrid } from '../../analysis/response/frequency.ts';
import type { Assessment, ErrorFigure, Figure } from '../../analysis/results.ts';
import { stability } from '../../analysis/stability/stability.ts';
import { decayingPart } from '../../analysis/stability/unstable-part.ts';
import { unlessRefused } from '../../errors.ts';
import type { Delays } from '../../models/attachments.ts';
import type { ProperPart } from '../../models/descriptor/polynomial.ts';
import { wholeSystem } from '../../models/interconnect.ts';
import type { System } from '../../models/model.ts';
import { forErrors } from '../../stand-in/needs.ts';
import type { Need } from '../../stand-in/types.ts';
import type { Comparable } from '../comparable.ts';
import { estimated, fromStandIn, numberText, remarked } from '../marks.ts';
import type { Reference } from '../reference.ts';
import type { Witness } from '../witness.ts';
import type { Gauge } from './gauge.ts';
import { gapGauge, loopGauge, relativeGauge } from './pointwise.ts';
import { channelGauge, weightedGauge, windowGauge } from './weighted.ts';

type Given = Measure & MeasureModels;

/** A polynomial that both models have drops out of a difference, but not out of a ratio. */
const subjectOf = (part: ProperPart, { type }: Measure): System =>
  ['relative', 'gap', 'loop'].includes(type) ? wholeSystem(part, 'This measure') : part.system;

export function gaugeFor(full: System, measure: Given, delays?: Delays): Gauge {
  const { scales, beta = 0, plant } = measure;
  switch (measure.type) {
    case 'weighted':
      return weightedGauge(full, weightingFor(full, measure, scales, delays), measure);
    case 'channels':
      return channelGauge(full);
    case 'window':
      return windowGauge(full, measure);
    case 'relative':
      return relativeGauge(full, beta);
    case 'gap':
      return gapGauge(full, scales);
    case 'loop': {
      const controller = { inputs: full.B.cols, outputs: full.C.rows, sampleTime: full.sampleTime, delays };
      return loopGauge(full, plantFor(plant!, controller));
    }
  }
}

const largest = (gauge: Gauge, full: System, of: (omega: number) => number): number =>
  [...frequencyGrid(full).omega, ...(gauge.grid ?? [])].reduce(
    (most, omega) => Math.max(most, of(omega) || 0),
    0,
  );

/** How far a stand-in's distance from the original can move the figure. */
export function doubtIn(
  gauge: Gauge,
  full: System,
  { distance, distanceAt }: Pick<Reference, 'distance' | 'distanceAt'>,
): number {
  if (distance.hinf === 0) return 0;
  const at = gauge.norm === 'h2' ? () => distance.h2 : (distanceAt ?? (() => distance.hinf));
  return largest(gauge, full, (omega) => gauge.sensitivity(omega) * at(omega));
}

/** How near a stand-in must be for measuring an error that is the share `relative` of `scale`. */
export function needIn(gauge: Gauge, full: System, relative: number, scale: number): Need {
  if (gauge.norm === 'h2') {
    const decaying = decayingPart(full);
    const size = decaying.A.rows > 0 ? h2Scale(decaying) : 0;
    return forErrors({ h2: (relative * scale) / (size * largest(gauge, full, gauge.sensitivity)), hinf: 1 });
  }
  const need = forErrors(
    { hinf: 1 },
    { band: { low: 0, high: Math.PI / (full.sampleTime ?? 0) }, share: relative },
  );
  const known = new Map<number, number>();
  const of = (omega: number): number =>
    known.get(omega) ?? known.set(omega, scale / gauge.sensitivity(omega)).get(omega)!;
  return { ...need, within: { ...need.within!, of } };
}

/** The same, for the error that this result has on the stand-in in hand. Nothing where that is no guide. */
export function needForResult({ full, reduced }: Comparable, measure: Given): Need | undefined {
  const system = subjectOf(full, measure);
  const gauge = gaugeFor(system, measure);
  const { value, relative } = gauge.error(subjectOf(reduced, measure));
  return value > 0 && value < Infinity ? needIn(gauge, system, relative, value / relative) : undefined;
}

/** Solves with both models' own matrices have the last word on a peak. */
function witnessed(
  gauge: Gauge,
  figure: ErrorFigure,
  witness: Witness,
  isStable: boolean,
  doubt: number,
): ErrorFigure {
  const { frequency = Infinity } = figure;
  if (!gauge.at || gauge.norm === 'h2' || !(frequency < Infinity && (frequency > 0 || isStable)))
    return figure;
  const found = witness
    .solve([frequency])
    .filter(({ omega }) => isStable || omega === frequency)
    .map(({ omega, G, error }) => ({ value: gauge.at!(omega, G, error), frequency: omega }))
    .reduce((a, b) => (b.value > a.value ? b : a), { value: 0, frequency });
  if (found.value <= (1 + EXACT_WITHIN) * figure.value + doubt) return figure;
  const relative = figure.value > 0 ? (found.value * figure.relative) / figure.value : found.value;
  return estimated(
    { ...figure, ...found, relative },
    `Raised from ${numberText(figure.value)} by a direct solve.`,
  );
}

/** Gramians resolve no error below this share of the model, so a bound that misses by less is not contradicted. */
const UNRESOLVED = 1e-8;
/** Plain truncation is said to be better where its error is below this share of the run's. */
const CLEARLY = 0.9;

export type MeasureFindings = Required<Pick<Assessment, 'disputes' | 'warnings' | 'notes' | 'diagnostics'>> &
  Pick<Assessment, 'measured'>;

export function judgeMeasure(
  measure: Given,
  pair: Comparable,
  { reference, witness, delays }: { reference: Reference; witness: Witness; delays?: Delays },
): MeasureFindings {
  const [full, reduced] = [pair.full, pair.reduced].map((part) => subjectOf(part, measure));
  const gauge = gaugeFor(full, measure, delays);
  const doubt = doubtIn(gauge, full, reference);
  const isStable = stability(full).stable === true;
  const error = fromStandIn(witnessed(gauge, gauge.error(reduced), witness, isStable, doubt), doubt);
  const truncated = unlessRefused(
    () => plainTruncation(full, reduced.A.rows),
    () => undefined,
  );
  const plain = truncated && fromStandIn(gauge.error(truncated), doubt);
  const { loop, diagnostics = [] } = gauge.details?.(reduced, truncated) ?? {};

  const { bound, target } = measure;
  const allowance = doubt + UNRESOLVED * (error.value / error.relative || 0);
  const holds = bound !== undefined && error.value <= (1 + EXACT_WITHIN) * bound + allowance;
  const standing: Figure = {
    value: Math.max(bound ?? 0, error.value) + doubt,
    quality: doubt > 0 ? 'estimate' : 'bound',
  };
  const name = `“${gauge.name}”`;
  return {
    measured: {
      name: gauge.name,
      error: measure.plant?.distance
        ? remarked(
            error,
            `The plant is a stand-in, within about ${numberText(measure.plant.distance)} of the large one.`,
          )
        : error,
      ...(plain && { plain }),
      ...(holds && { bound: standing }),
      ...(loop && { loop }),
    },
    disputes: [
      bound !== undefined &&
        !holds &&
        `The method’s bound of ${numberText(bound)} on ${name} does not hold, and has been withdrawn: that is ${numberText(error.value)}.`,
      target !== undefined &&
        error.relative > (1 + EXACT_WITHIN) * target &&
        `The target of ${target} was reported as met, but ${name} is ${numberText(error.relative)}.`,
      loop?.after.stable === false && 'The reduced controller does not stabilise the plant.',
    ].filter((dispute) => dispute !== false),
    warnings:
      error.relative >= 1 && error.relative < Infinity
        ? [
            `The result is poor in its own measure: ${name} is ${numberText(error.relative)}. Try a higher order.`,
          ]
        : [],
    notes:
      plain && plain.value < CLEARLY * error.value
        ? ['Plain balanced truncation does better in this run’s own measure.']
        : [],
    diagnostics,
  };
}
