// Which of a model's runs to use, and why: the conclusion that the dashboard, the report and the terminal all draw.
import { verdictOf } from '../core/analysis/results.ts';
import { isShape, SHAPE_ORDERS } from '../core/model-options.ts';
import { significant } from '../core/significant.ts';
import type { RunRecord } from '../db/records.ts';
import { type ErrorScale, formatLimit, formatNumber, type FrequencyUnit } from './format.ts';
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
  // A controller or a plant is judged by what it does in a loop, and a window by its span, whatever the poles.
  const { measured } = errors;
  if (measured && result.measure?.type !== 'weighted')
    return measured.error.value < Infinity && measured.loop?.after.stable !== false;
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

/** That, or the run's own measure if it has one. */
const errorOf = (run: RunRecord): number =>
  run.errors?.measured?.error.relative ?? bandAimOf(run)?.value ?? relativeError(run, normOf(run));

function measureOf(run: RunRecord): string {
  const own = run.errors?.measured?.name.replace(/^./, (first) => first.toLowerCase());
  if (own) return `${/^[aeiou]/.test(own) ? 'an' : 'a'} ${own}`;
  return bandAimOf(run) ? 'an error in its band' : `an ${NORM_NAMES[normOf(run)]} error`;
}

/** Of plain data. What a weight or a plant is called makes no difference to a measure. */
function isSame(a: unknown, b: unknown): boolean {
  if (!(a instanceof Object && b instanceof Object)) return a === b;
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((entry, k) => isSame(entry, b[k]));
  const [ours, theirs] = [a, b] as Record<string, unknown>[];
  return Object.keys({ ...a, ...b }).every((key) => key === 'name' || isSame(ours[key], theirs[key]));
}

/** What defines a run's own measure. Scales and β count as they were asked for, since a finer stand-in moves them. */
function definitionOf({ options, result, errors }: RunRecord): unknown[] {
  const { weightIn, weightOut, plant, scaleIn, scaleOut, scales, beta } = options;
  const { window, band } = result!.measure ?? {};
  const models = [weightIn, weightOut, plant].map((given) =>
    isShape(given) ? { order: SHAPE_ORDERS.usual, ...given } : given,
  );
  return [errors!.measured?.name, window, band, beta, scales === 'auto', scaleIn, scaleOut, ...models];
}

/** Whoever has given a run a weight or a loop cares about that, so it is compared only with others that have the same. */
function comparableRuns<Run extends RunRecord>(runs: readonly Run[]): Run[] {
  const judged = runs.filter(({ result, errors }) => errors && !result?.design).sort((a, b) => b.id - a.id);
  const latest = judged.find(({ result, errors }) => errors!.measured ?? result!.target);
  if (!latest?.errors!.measured) return judged.filter(({ errors }) => !errors!.measured);
  return judged.filter((run) => isSame(definitionOf(run), definitionOf(latest)));
}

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
function doesAsWell(run: RunRecord, asked: RunRecord): boolean {
  if (run === asked) return true;
  const { measure, target, rmsTarget } = asked.result!;
  const hasWishes = Object.entries(asked.options).some(([key, given]) => key.startsWith('keep') && given);
  if (hasWishes || asked.options.band || run.options.band) return false;
  if (measure?.target) return errorOf(run) <= measure.target;
  if (!target) return (run.errors!.rms?.value ?? Infinity) <= rmsTarget!;
  return target.norm !== 'relative' && relativeError(run, target.norm) <= target.value;
}

function caveatOn(run: RunRecord): string | undefined {
  const lost = run.errors!.checks.filter(({ holds }) => !holds).map(({ property }) => property);
  if (lost.length > 0) return `But it loses ${lost.join(' and ')}.`;
  if (verdictOf(run.result!) === 'unstable') return 'But it is not stable by itself.';
  return warningsOn(run).length > 0 ? 'But it comes with a warning.' : undefined;
}

const NO_RESULT =
  'No run has a result with known errors yet. Let Ritz find the smallest model within an error, or run a method.';
const NONE_FIT =
  'Each result is unstable, is disputed by a check, or has an error of 100% or more. Try a higher order, or let Ritz choose the method.';

/** The latest target that the user has had met comes first, and then the smallest model that is good enough. */
export function answerOf<Run extends RunRecord>(
  runs: readonly Run[],
  unit?: FrequencyUnit,
  scale?: ErrorScale,
): Answer<Run> {
  const judged = comparableRuns(runs);
  const usable = judged.filter(isUsable);
  const sound = usable.filter(isConverged);
  const kind = judged.every(({ errors }) => errors!.measured) ? ' with the latest measure' : '';
  const count = judged.length > 1 ? `Of ${judged.length} runs${kind}` : undefined;
  const tie = (run: Run): string => {
    const rivals = sound.filter((other) => other !== run && sizeOf(other) === sizeOf(run));
    return rivals.length > 0 && rivals.every((other) => errorOf(other) >= errorOf(run))
      ? ', and the most accurate of its order'
      : '';
  };
  const use = (run: Run, virtue: string, more: string = ''): Answer<Run> => {
    const why =
      count && !bandAimOf(run) ? `${count} it is the smallest that ${virtue}${more}.` : `It ${virtue}.`;
    const caveat = caveatOn(run);
    return {
      run,
      headline: `Use ${run.name}`,
      ...(caveat ? { reason: `${why} ${caveat}`, tone: 'warning' } : { reason: why }),
    };
  };

  const asked = sound.find(({ result }) => result!.measure?.target ?? result!.target ?? result!.rmsTarget);
  if (asked) {
    const { measure, target, rmsTarget } = asked.result!;
    const run = smallest(sound.filter((other) => doesAsWell(other, asked)))!;
    const limit = measure?.target
      ? `${measureOf(asked)} within ${formatLimit(measure.target, scale)}`
      : target
        ? `an error within ${formatLimit(target.value, scale)} ${describeMeasure(target, unit)}`
        : `an absolute RMS error within ${formatNumber(rmsTarget!)}`;
    return use(run, `meets the target, ${limit}`);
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
