// The models that an automatic search has tried, by order and error.
import type { Step } from '../../core/methods/method.ts';
import { formatLimit } from '../format.ts';
import type { History } from './iteration.ts';
import type { Plot, Series } from './plot.ts';

type CandidateStep = Step & Required<Pick<Step, 'candidate'>>;

export const isSearch = ({ steps }: Pick<History, 'steps'>): boolean => steps.some((step) => step.candidate);

const drawable = (steps: readonly Step[]): CandidateStep[] =>
  steps.filter((step): step is CandidateStep => step.candidate !== undefined && step.change < Infinity);

const placed = (steps: readonly CandidateStep[]): Pick<Series, 'x' | 'y'> => ({
  x: steps.map(({ candidate }) => candidate.order),
  y: steps.map(({ change }) => 100 * change),
});

/** All that a search has tried, as pale marks behind the runs. */
export const candidateMarks = ({ look, steps }: History): Series => ({
  ...look,
  ...placed(drawable(steps)),
  name: `${look.name}, candidates`,
  marker: 'ring',
  faint: true,
});

export function candidatesPlot({ look, steps, measure, tolerance }: History): Plot {
  const tried = drawable(steps).sort((a, b) => a.candidate.order - b.candidate.order);
  const [valid, invalid] = [true, false].map((kept) =>
    tried.filter(({ candidate }) => candidate.valid === kept),
  );
  const labels = [...new Set(steps.flatMap(({ candidate }) => (candidate?.valid ? [candidate.label] : [])))];
  const series = labels.map((name, k): Series => {
    const own = valid.filter(({ candidate }) => candidate.label === name);
    const style = Number(look.style) + k;
    return { name, style, marker: 'own', line: k === 0 ? 'straight' : undefined, ...placed(own) };
  });
  const lacking: Series = {
    name: 'Lacks a property',
    style: 0,
    neutral: true,
    marker: 'cross',
    ...placed(invalid),
  };
  return {
    title: 'Candidates: error against order',
    x: { label: 'Reduced order', scale: 'linear', ticks: 'integers' },
    y: {
      label: `${measure ?? 'Relative error'} (%)`,
      scale: 'log',
      include: tolerance ? [100 * tolerance] : [],
    },
    series: invalid.length > 0 ? [...series, lacking] : series,
    guides: tolerance
      ? [{ type: 'horizontal', at: 100 * tolerance, label: `target ${formatLimit(tolerance)}` }]
      : [],
    notes: [],
  };
}
