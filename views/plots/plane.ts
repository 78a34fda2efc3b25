// Points of the complex plane: poles, zeros and shifts.
import type { Complex } from '../../core/linalg/types.ts';
import type { Study } from '../../db/records.ts';
import { ORIGIN_GUIDES } from './frequency.ts';
import type { Look, Marker, Plot, PlotAxis, Series } from './plot.ts';
import { gapsIn, lookOf, sourcesOf } from './sources.ts';

/** On a linear axis, values that are spread over more than this ratio would fall on a few pixels. */
const WIDEST_LINEAR_SPREAD = 300;

/** A coordinate this much smaller than the largest is taken for a zero with rounding error. */
const NEGLIGIBLE = 1e-10;

/** Mirror images of fast discrete poles lie arbitrarily far out, and would shrink the unit circle to a dot. */
const FURTHEST_IN_VIEW = 4;

export const pointSeries = (look: Look, points: readonly Complex[]): Series => ({
  ...look,
  x: points.map((point) => point.re),
  y: points.map((point) => point.im),
});

function planeAxis(name: string, unit: string, coordinates: readonly ArrayLike<number>[]): PlotAxis {
  const sizes = coordinates.flatMap((values) => Array.from(values, Math.abs)).filter(Number.isFinite);
  const largest = sizes.reduce((most, size) => Math.max(most, size), 0);
  const smallest = sizes.reduce(
    (least, size) => (size > NEGLIGIBLE * largest ? Math.min(least, size) : least),
    largest,
  );
  if (!(largest > WIDEST_LINEAR_SPREAD * smallest)) {
    return { label: `${name} (${unit})`, scale: 'linear', include: [0] };
  }
  const threshold = 10 ** Math.floor(Math.log10(smallest));
  return { label: `${name} (${unit}, ±log)`, scale: 'symlog', threshold, include: [0] };
}

function zPlane(series: readonly Series[]): Omit<Plot, 'title'> {
  const isNear = (value: number): boolean => !(Math.abs(value) > FURTHEST_IN_VIEW);
  const axis = (label: string, key: 'x' | 'y'): PlotAxis => ({
    label,
    scale: 'linear',
    include: [-1, 1],
    limit: series.some((one) => !Array.from(one[key]).every(isNear)) ? FURTHEST_IN_VIEW : undefined,
  });
  const [x, y] = [axis('Real part of z', 'x'), axis('Imaginary part of z', 'y')];
  const notes = x.limit || y.limit ? ['Points far outside the unit circle are out of view.'] : [];
  return { x, y, series, guides: [{ type: 'unit-circle' }], equalAspect: true, notes };
}

/** These series on the s-plane, or with a sample time on the z-plane. */
export function onPlane(series: readonly Series[], sampleTime: number | undefined): Omit<Plot, 'title'> {
  if (sampleTime !== undefined) return zPlane(series);
  const [across, up] = [series.map((one) => one.x), series.map((one) => one.y)];
  const [x, y] = [planeAxis('Real part', '1/s', across), planeAxis('Imaginary part', 'rad/s', up)];
  return { x, y, series, guides: ORIGIN_GUIDES, notes: [] };
}

const markerKey = (name: string, marker: Marker): Look => ({ name, marker, style: 0, neutral: true });

export function poleZeroPlot(study: Study): Plot {
  const extra = (look: Look, what: string, marker: Marker, points: readonly Complex[]): Series => ({
    ...pointSeries({ ...look, name: `${look.name}, ${what}`, marker }, points),
    unlisted: true,
  });
  const poles = sourcesOf(study, 'poles').map(({ look, data }) =>
    pointSeries({ ...look, marker: 'cross' }, data.values),
  );
  const zeros = sourcesOf(study, 'zeros').map(({ look, data }) => extra(look, 'zeros', 'ring', data.values));
  const shifts = study.runs.map((run) => extra(lookOf(run), 'shifts', 'plus', run.result?.shifts ?? []));
  const key = (name: string, marker: Marker, group: readonly Series[]): Look[] =>
    group.some((one) => one.x.length > 0) ? [markerKey(name, marker)] : [];
  const series = [...zeros, ...poles, ...shifts]
    .filter((one) => one.x.length > 0)
    .sort((a, b) => Number(b.style === 'full') - Number(a.style === 'full'));
  const plane = onPlane(series, study.model.summary.sampleTime);
  const partial = (['poles', 'zeros'] as const).filter((part) => study.analysis[part]?.complete === false);
  const noZeros = study.analysis.unavailable?.zeros;
  return {
    ...plane,
    title: 'Poles and zeros',
    keys: [...key('Poles', 'cross', poles), ...key('Zeros', 'ring', zeros), ...key('Shifts', 'plus', shifts)],
    notes: [
      ...new Set([...gapsIn(study, 'poles'), ...(noZeros ? [noZeros] : [])]),
      ...(partial.length > 0
        ? [`Of the full model’s ${partial.join(' and ')}, only those that shape its response.`]
        : []),
      ...plane.notes,
    ],
  };
}
