// The plots on which the point picker's handles are placed.
import type { ModelAnalysis } from '../../core/analysis/results.ts';
import { complex, modulus } from '../../core/linalg/complex.ts';
import { withConjugates } from '../../core/linalg/conjugates.ts';
import type { Complex } from '../../core/linalg/types.ts';
import type { PointRole } from '../../core/options.ts';
import type { ModelRecord } from '../../db/records.ts';
import { plotViewSchema } from '../../views/options.ts';
import { singularValuePlot } from '../../views/plots/frequency.ts';
import { onPlane, pointSeries } from '../../views/plots/plane.ts';
import type { Plot } from '../../views/plots/plot.ts';
import { frequencyOf } from './points.ts';

/** The golden section, whose multiples spread evenly however many are taken. */
const SPREAD = (Math.sqrt(5) - 1) / 2;

/** For the `index`th point that is added without a pointer: somewhere in the model's band, away from the others. */
export function typicalFrequency({ response }: ModelAnalysis, index: number): number {
  const share = (0.5 + index * SPREAD) % 1;
  return response ? response.omega[Math.floor((0.2 + 0.6 * share) * response.omega.length)] : 2 * share;
}

/** Points that stretch both axes, in both directions, over the sizes of the poles. */
function extent(poles: readonly Complex[], sampleTime: number | undefined): Complex[] {
  if (sampleTime !== undefined) return [complex(-1.5, -1.5), complex(1.5, 1.5)];
  const sizes = poles.map(modulus).filter((size) => size > 0);
  const ends = sizes.length > 0 ? [Math.min(...sizes), Math.max(...sizes)] : [1, 10];
  return ends.flatMap((size) => [complex(size, size), complex(-size, -size)]);
}

export function planeBackdrop(
  { summary }: ModelRecord,
  analysis: ModelAnalysis,
  role: PointRole,
  inView: readonly Complex[],
): Plot {
  const poles = analysis.poles?.values ?? [];
  const zeros = role === 'zeros' ? (analysis.zeros?.values ?? []) : [];
  const unseen = [...extent(poles, summary.sampleTime), ...withConjugates(inView)];
  const series = [
    pointSeries({ name: 'Poles of the full model', style: 'full', marker: 'cross' }, poles),
    pointSeries({ name: 'Zeros of the full model', style: 'full', marker: 'ring' }, zeros),
    pointSeries({ name: '', style: 'full' }, unseen),
  ];
  const drawn = series.filter((one) => one.x.length > 0).map((one) => ({ ...one, unlisted: true }));
  const keys = drawn.filter(({ marker }) => marker);
  return { ...onPlane(drawn, summary.sampleTime), title: `Place ${role} on the complex plane`, keys };
}

export function bodeBackdrop(model: ModelRecord, analysis: ModelAnalysis, inView: readonly Complex[]): Plot {
  const plot = singularValuePlot({ model, analysis, runs: [] }, plotViewSchema.parse({}));
  const include = inView.map((point) => frequencyOf(point, model.summary.sampleTime));
  return { ...plot, x: { ...plot.x, include } };
}
