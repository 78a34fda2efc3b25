// The result of a search in plain words, with its evidence.
import type { Diagnostic, ErrorFigure, Quality } from '../../analysis/results.ts';
import { percentText } from '../../judge/marks.ts';
import { significant } from '../../significant.ts';
import type { Outcome } from '../method.ts';
import type { Verdict } from './judge.ts';
import { aimOf, allowedError, errorName, type Request } from './request.ts';
import type { Trial } from './search.ts';

/** A trial as it is reported. One that gave no model has a `failure` in place of a verdict. */
export interface Entry extends Trial {
  readonly label: string;
  /** The id of its method, if that is in the registry. */
  readonly method?: string;
  readonly verdict?: Verdict;
  readonly failure?: string;
}

export interface Winner {
  readonly entry: Entry & { readonly verdict: Verdict; readonly reached: number };
  readonly outcome: Outcome;
}

export const meetsRequest = ({ error }: Entry, request: Request): boolean =>
  Number.isFinite(error) && error <= (aimOf(request) ?? Infinity);

/** Whether it meets the request on the original too, where the search has run on a stand-in. */
export const isAssured = ({ error }: Entry, request: Request): boolean =>
  Number.isFinite(error) && (request.target === undefined || error <= allowedError(request));

/** Meeting the request comes first, then keeping the properties, then the order among those that meet a target. */
export function isBetter(entry: Winner['entry'], best: Winner['entry'], request: Request): boolean {
  const rank = (each: Winner['entry']): number[] => [
    Number(!meetsRequest(each, request)),
    each.verdict.lacks.length,
    request.target !== undefined && meetsRequest(each, request) ? each.reached : 0,
    each.verdict.error.relative,
  ];
  const [ours, theirs] = [rank(entry), rank(best)];
  const decisive = ours.findIndex((value, k) => value !== theirs[k]);
  return decisive >= 0 && ours[decisive] < theirs[decisive];
}

const figure = (value: number): string => (Number.isFinite(value) ? percentText(value) : 'infinite');

const listed = (items: readonly string[]): string => new Intl.ListFormat('en-GB').format(items);

const QUALITY: Readonly<Record<Quality, string>> = {
  exact: 'is exact but for rounding',
  bound: 'is an upper bound',
  estimate: 'is an estimate',
};

function whatWasTried(entries: readonly Entry[]): string {
  const spans = [...new Set(entries.map(({ label }) => label))].map((label) => {
    const orders = entries.filter((entry) => entry.label === label).map(({ order }) => order);
    const [least, most] = [Math.min(...orders), Math.max(...orders)];
    return `${label} (${least === most ? `order ${least}` : `orders ${least} to ${most}`})`;
  });
  return `Tried ${entries.length === 1 ? 'one candidate' : `${entries.length} candidates`}: ${listed(spans)}.`;
}

function whyItWon({ entry }: Winner, entries: readonly Entry[], request: Request): string {
  const result = `${entry.label} at order ${entry.reached}`;
  const error = `a relative ${errorName(request)} of ${figure(entry.verdict.error.relative)}`;
  if (request.target === undefined || !isAssured(entry, request))
    return `${result} was the best, with ${error}.`;
  const others = entries.filter((other) => other.label !== entry.label && meetsRequest(other, request));
  const [next] = others.sort((a, b) => a.reached! - b.reached! || a.error - b.error);
  const rival = !next
    ? ''
    : next.reached === entry.reached
      ? ` ${next.label} has ${figure(next.error)} at the same order.`
      : ` The next best, ${next.label}, met it at order ${next.reached}.`;
  return `${result} won: no smaller candidate met the target of ${figure(request.target)}, and it does so with ${error}.${rival}`;
}

function missedTarget({ relative, frequency }: ErrorFigure, request: Request): string[] {
  const { target, norm, doubt = 0 } = request;
  if (target === undefined || relative <= allowedError(request)) return [];
  const where =
    norm === 'relative' && frequency !== undefined ? `, at ${significant(frequency, 4)} rad/s` : '';
  const found = `the best model found has a relative ${errorName(request)} of ${figure(relative)}${where}`;
  return relative > target
    ? [`The target of ${figure(target)} was not met: ${found}.`]
    : [
        `The target of ${figure(target)} could not be confirmed: ${found}, but that is against a stand-in which may itself be ${figure(doubt)} off.`,
      ];
}

function bandNote({ band, chosen }: Request): string[] {
  if (!band || !chosen) return [];
  if (chosen === 'start')
    return [
      `The band starts at ${significant(band.low, 3)} rad/s (${significant(band.low / (2 * Math.PI), 3)} Hz), since at zero the response is zero or infinite.`,
    ];
  const span = (unit: number): string =>
    [band.low, band.high].map((end) => significant(end / unit, 3)).join(' to ');
  return [
    `No band was given, so Ritz chose ${span(1)} rad/s (${span(2 * Math.PI)} Hz), which reaches well past the first peak or corner of the response. The result may be far off outside it.`,
  ];
}

function shortfalls({ entry: { verdict } }: Winner, request: Request): string[] {
  const { error, lacks } = verdict;
  return [
    ...missedTarget(error, request),
    ...(lacks.length > 0
      ? [`No candidate kept all that was asked for. This one does not keep ${listed(lacks)}.`]
      : []),
  ];
}

function candidateTable(entries: readonly Entry[], { entry: won }: Winner, request: Request): Diagnostic {
  const remark = (entry: Entry): string => {
    if (!entry.verdict) return entry.failure ?? '';
    if (entry.verdict.lacks.length > 0) return `loses ${listed(entry.verdict.lacks)}`;
    if (entry.contender === won.contender && entry.order === won.order && entry.thorough === won.thorough)
      return 'chosen';
    return request.target !== undefined && meetsRequest(entry, request) ? 'meets the target' : '';
  };
  // The lead's long climb through the orders is in the plot.
  const near = entries.filter(
    ({ contender, order }) => contender !== entries[0].contender || order >= won.order - 2,
  );
  return {
    type: 'table',
    title: 'Candidates near the chosen order',
    ...(near.some(({ verdict }) => verdict?.isRough) && {
      note: 'These errors are from samples. Only the winner’s was checked in full.',
    }),
    columns: ['Method', 'Order', `Relative ${errorName(request)}`, 'Remark'],
    rows: near.map((entry) => [
      entry.label,
      entry.reached ?? entry.order,
      entry.verdict?.error.relative ?? null,
      remark(entry),
    ]),
  };
}

const NO_DC_GAIN =
  'The model never settles under a constant load, since it has an integrator or a rigid-body mode. So it has no DC gain to keep, and that demand was left out.';

/** The winner's own outcome, with the search's account of it. */
export function accountOf(winner: Winner, entries: readonly Entry[], request: Request): Outcome {
  const { entry, outcome } = winner;
  const { error, lacks } = entry.verdict;
  const kept = request.keeps.filter((property) => !lacks.includes(property));
  const checked = kept.length > 0 ? `, as ${kept.length === 1 ? 'was' : 'were'} ${listed(kept)}` : '';
  return {
    model: outcome.model,
    shifts: outcome.shifts,
    bounds: outcome.bounds,
    ...(request.target !== undefined &&
      isAssured(entry, request) && {
        target: { norm: request.norm, value: request.target, band: request.band },
      }),
    achieved: { norm: request.norm, value: error.relative, band: request.band },
    winner: { label: entry.label, method: entry.method },
    preserved: [
      ...new Set([...(outcome.preserved ?? []), ...kept.filter((property) => property === 'DC gain')]),
    ],
    shortfall: shortfalls(winner, request).join(' ') || undefined,
    ...(request.lacksDcGain && { warnings: [NO_DC_GAIN] }),
    notes: [
      whyItWon(winner, entries, request),
      ...bandNote(request),
      `${request.doubt ? 'The error was measured on the stand-in.' : `The error ${QUALITY[error.quality]}.`} It was checked on the result itself${checked}.`,
      whatWasTried(entries),
    ],
    diagnostics: [
      candidateTable(entries, winner, request),
      ...(outcome.diagnostics ?? []).filter(({ type }) => type === 'graphs'),
    ],
  };
}
