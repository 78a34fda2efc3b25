// Which of a model's runs to use, and why: the conclusion that the dashboard, the report and the terminal all draw.
import { type Target, verdictOf } from '../core/analysis/results.ts';
import { significant } from '../core/significant.ts';
import type { RunRecord } from '../db/records.ts';
import { type ErrorScale, formatLimit, type FrequencyUnit } from './format.ts';
import { bandAimOf, disputesOn, type Tone, VERDICTS, warningsOn } from './standing.ts';
import { describeMeasure, hasRelative, NORM_NAMES, statesOf } from './table.ts';

/** Without a target of the user's own, a run is good enough if its worst-case error is within this. */
export const GOOD_ENOUGH = 0.01;

export interface Answer<Run extends RunRecord = RunRecord> {
  /** Absent where no run can be recommended. */
  readonly run?: Run;
  readonly headline: string;
  /** Why this run and no other, or what to do instead. */
  readonly reason: string;
  readonly tone?: Tone;
}

/** Judged, contradicted by no check, and no less stable than the model. */
function isUsable(run: RunRecord): boolean {
  const { result, errors } = run;
  if (!result || result.design || !errors || disputesOn(run).length > 0) return false;
  return !VERDICTS[verdictOf(result)].tone || result.preserved.includes('unstable poles');
}

const isConverged = ({ result }: RunRecord): boolean => result?.status === 'converged';

const sizeOf = ({ result }: RunRecord): number => statesOf(result!);

function relativeError({ errors }: RunRecord, norm: 'h2' | 'hinf'): number {
  const error = errors?.[norm];
  return error && hasRelative(error) ? error.relative : Infinity;
}

/** Runs are compared by their H∞ error, which every stable result has. A changed D has no H₂ error. */
const normOf = (run: RunRecord): 'h2' | 'hinf' => (relativeError(run, 'hinf') < Infinity ? 'hinf' : 'h2');

/** That, or the run's own measure where it aimed at a band. */
const errorOf = (run: RunRecord): number => bandAimOf(run)?.value ?? relativeError(run, normOf(run));

const measureOf = (run: RunRecord): string =>
  bandAimOf(run) ? 'an error in its band' : `an ${NORM_NAMES[normOf(run)]} error`;

/** Those that no smaller run matches in this error and none of their own size beats, to the digits shown. From the smallest up. */
export function bestTradeOffs<Run extends RunRecord>(runs: readonly Run[], norm: 'h2' | 'hinf'): Run[] {
  const ranked = runs
    .filter((run) => isUsable(run) && isConverged(run) && relativeError(run, norm) < Infinity)
    .map((run) => ({ run, size: sizeOf(run), error: significant(relativeError(run, norm), 3) }))
    .sort((a, b) => a.size - b.size || relativeError(a.run, norm) - relativeError(b.run, norm));
  const isBeaten = (own: (typeof ranked)[number]): boolean =>
    ranked.some(({ size, error }) =>
      size < own.size ? error <= own.error : size === own.size && error < own.error,
    );
  return ranked.filter((one) => !isBeaten(one)).map(({ run }) => run);
}

export const BEST_MARK = '◆';
export const BEST_MEANS = 'No run of this order or less has a smaller error.';

/** For each column of errors, by its key, the runs to mark in it. A lone run is no trade-off. */
export const bestByColumn = (runs: readonly RunRecord[]): Partial<Record<string, RunRecord[]>> =>
  runs.length > 1 ? { h2: bestTradeOffs(runs, 'h2'), hinf: bestTradeOffs(runs, 'hinf') } : {};

const faultsOf = (run: RunRecord): number =>
  warningsOn(run).length + run.errors!.checks.filter(({ holds }) => !holds).length;

const smallest = <Run extends RunRecord>(runs: readonly Run[]): Run | undefined =>
  runs.toSorted((a, b) => sizeOf(a) - sizeOf(b) || faultsOf(a) - faultsOf(b) || errorOf(a) - errorOf(b))[0];

/** Whether a run does all that the one with the target was asked to. Only that one has been measured in its band. */
function doesAsWell(run: RunRecord, asked: RunRecord, { norm, value, band }: Target): boolean {
  if (run === asked) return true;
  const hasWishes = Object.entries(asked.options).some(([key, given]) => key.startsWith('keep') && given);
  return !band && !hasWishes && norm !== 'relative' && relativeError(run, norm) <= value;
}

const NO_RESULT =
  'No run has a result with known errors yet. Let Ritz find the smallest model within an error, or run a method.';
const NONE_FIT =
  'Each result is unstable, disputed by a check, or no better than a model that is zero. Try a higher order, or let Ritz choose the method.';

/** The latest target that the user has had met comes first, and then the smallest model that is good enough. */
export function answerOf<Run extends RunRecord>(
  runs: readonly Run[],
  unit?: FrequencyUnit,
  scale?: ErrorScale,
): Answer<Run> {
  const judged = runs.filter(({ result, errors }) => errors && !result?.design);
  const usable = judged.filter(isUsable);
  const sound = usable.filter(isConverged);
  const count = judged.length > 1 ? `Of ${judged.length} runs` : undefined;
  const tie = (run: Run): string => {
    const rivals = sound.filter((other) => other !== run && sizeOf(other) === sizeOf(run));
    return rivals.length > 0 && rivals.every((other) => errorOf(other) >= errorOf(run))
      ? ', and the most accurate of its order'
      : '';
  };
  const use = (run: Run, virtue: string, more: string = ''): Answer<Run> => ({
    run,
    headline: `Use ${run.name}`,
    reason: count && !bandAimOf(run) ? `${count} it is the smallest that ${virtue}${more}.` : `It ${virtue}.`,
  });

  const asked = sound.filter(({ result }) => result!.target).sort((a, b) => b.id - a.id)[0];
  if (asked) {
    const target = asked.result!.target!;
    const run = smallest(sound.filter((other) => doesAsWell(other, asked, target)))!;
    return use(
      run,
      `meets the target, an error within ${formatLimit(target.value, scale)} ${describeMeasure(target, unit)}`,
    );
  }
  const limit = formatLimit(GOOD_ENOUGH, scale);
  const good = smallest(sound.filter((run) => errorOf(run) <= GOOD_ENOUGH));
  if (good) return use(good, `has ${measureOf(good)} within ${limit}`, tie(good));

  const [best] = (sound.length > 0 ? sound : usable).toSorted(
    (a, b) => errorOf(a) - errorOf(b) || sizeOf(a) - sizeOf(b),
  );
  if (!best || !(errorOf(best) < 1))
    return {
      headline: 'No model to recommend',
      reason: judged.length > 0 ? NONE_FIT : NO_RESULT,
      tone: 'warning',
    };
  const shortfall = isConverged(best)
    ? `${count ? 'no run has' : 'it does not have'} ${measureOf(best)} within ${limit}. If that matters, try a higher order`
    : 'it did not reach its goal. Its errors were measured all the same';
  return {
    run: best,
    headline: `Best so far: ${best.name}`,
    reason: `${count ? `${count} it is the most accurate` : 'It can be used'}, but ${shortfall}.`,
    tone: 'warning',
  };
}
