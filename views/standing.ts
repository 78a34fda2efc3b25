// Whether a run can be relied on, as the window, the report, the terminal and the exit code all put it.
import {
  type Bounds,
  type Figure,
  type ModelAnalysis,
  type Target,
  UNDAMPED,
  type Verdict,
  verdictOf,
} from '../core/analysis/results.ts';
import type { RunRecord } from '../db/records.ts';

export type Tone = 'warning' | 'danger';

type Judged = Pick<RunRecord, 'result' | 'errors'>;

/** `word` fits in a table, and `text` on a tile. */
export const VERDICTS: Readonly<Record<Verdict, { word: string; text: string; tone?: Tone }>> = {
  stable: { word: 'stable', text: 'Stable' },
  free: { word: 'free', text: 'Free to move' },
  marginal: { word: 'marginal', text: 'Marginally stable', tone: 'warning' },
  undecided: { word: 'undecided', text: 'Could not tell', tone: 'warning' },
  unstable: { word: 'unstable', text: 'Not stable', tone: 'danger' },
};

/** A result that does not decay is not at fault if its model does not either. */
export const likeTheModel = (verdict: Verdict, { stability }: ModelAnalysis): string | undefined =>
  verdict !== 'stable' && stability && verdictOf(stability) === verdict
    ? 'As the model itself is.'
    : undefined;

/** What the checks contradicted. */
export const disputesOn = ({ errors }: Judged): readonly string[] => errors?.disputes ?? [];

/** The other reasons to distrust a result, the method's and the judge's. */
export const cautionsOn = ({ result, errors }: Judged): string[] => [
  ...(result?.warnings ?? []),
  ...(errors?.warnings ?? []),
];

export const warningsOn = (run: Judged): string[] => [...disputesOn(run), ...cautionsOn(run)];

/** The method's own bounds, as far as they stand. */
export const boundsOf = ({ result, errors }: Judged): Bounds => errors?.revisedBounds ?? result?.bounds ?? {};

/** The error of a run that aimed at a band, by its own measure. Of an older run only the target that it met is known. */
export function bandAimOf({ result, errors }: Judged): (Target & Figure) | undefined {
  const aim = result?.achieved ?? result?.target;
  if (aim?.band && errors?.circuit) return { ...aim, ...errors.circuit.error };
  return aim?.band && { ...aim, quality: result?.achieved ? 'estimate' : 'bound' };
}

/** Whether it is, like its model, made for a loop in which it need not decay. A ν-gap of 1 promises nothing there. */
function isFitForLoop({ result, errors }: Judged): boolean {
  const { needNotDecay, type, bound } = result!.measure ?? {};
  return !!needNotDecay && (type !== 'gap' || (errors?.measured?.error.value ?? bound!) < 1);
}

const isUndamped = (result: NonNullable<Judged['result']>): boolean =>
  verdictOf(result) === 'marginal' && result.preserved.includes(UNDAMPED);

/** Converged, contradicted by no check, and stable, free, fit for its loop or undamped by design. */
export const isSound = (run: Judged): boolean =>
  run.result?.status === 'converged' &&
  (!VERDICTS[verdictOf(run.result)].tone || isFitForLoop(run) || isUndamped(run.result)) &&
  disputesOn(run).length === 0;
