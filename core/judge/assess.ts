// Judges a reduced model against the full one, without regard to the method that made it.
import { errorBounds } from '../analysis/bounds/error-bounds.ts';
import { infiniteError } from '../analysis/norms/h2.ts';
import { optimalityDiagnostics } from '../analysis/optimality.ts';
import { passivityEvidence } from '../analysis/passivity/passivity.ts';
import { delayedCurves } from '../analysis/response/delayed.ts';
import { type Assessment, type Bounds, type Claims, verdictOf } from '../analysis/results.ts';
import { stability } from '../analysis/stability/stability.ts';
import { assessSequence } from '../analysis/time-varying/analysis.ts';
import { delaysOf } from '../models/delays.ts';
import type { Model } from '../models/model.ts';
import { progress } from '../progress.ts';
import { assessCircuit } from './circuit.ts';
import { reviewBounds, targetDisputes } from './claims.ts';
import { type Comparable, comparable } from './comparable.ts';
import { type Checked, crossCheck } from './cross-check.ts';
import { runCurves } from './curves.ts';
import { dcErrorOf } from './dc.ts';
import { beyondDoubt, estimated, fromStandIn, mapNorms, percentText } from './marks.ts';
import { judgeMeasure } from './measures/measure.ts';
import { modeDiagnostics } from './modes.ts';
import { type Norm, partsError, SAME_PART, scaleOf } from './norm-errors.ts';
import { type Parts, partsOf } from './parts.ts';
import { type Reference, referenceFor } from './reference.ts';
import { scatteringEvidence } from './port-passivity.ts';
import { assessSamples } from './samples.ts';
import { coverage, referenceSampling, surveyGrid } from './survey.ts';
import { merged } from './valid-band.ts';
import { hiddenBands, noBetterThanZero } from './warnings.ts';
import { type Figures, witnessFor } from './witness.ts';

export interface JudgeSettings {
  readonly curves: boolean;
  /** Adds rigorous bounds where the full model is strictly dissipative. */
  readonly bounds?: boolean;
  readonly claims?: Claims;
}

const NOTES = {
  elastic:
    'H2 and H∞ errors are relative to the norms of the elastic part, without the rigid-body modes. Those are taken to be at exactly zero. Rounded entries put them slightly off, so direct solves with the file can differ well below the first resonance.',
  same: 'Both models have the same unstable part. H2 and H∞ errors are relative to the norms of the stable part.',
  differing:
    'H2 and H∞ errors are relative to the norms of the stable part, and include what the unstable parts differ by.',
  noNorms: 'The full model has modes that do not decay, so it has no H2 or H∞ norm to measure errors by.',
  proper: 'Errors are relative to the norms of the strictly proper part.',
  unbounded: 'The polynomial parts differ, so the error grows without bound at high frequencies.',
  undecided: 'It holds only if the full model is stable, which Ritz could not tell.',
  noDc: 'There is no DC error, because one of the models has an infinite DC gain.',
};

function notesOn({ full, unbounded }: Comparable, parts: Parts | undefined): string[] {
  if (unbounded) return [NOTES.unbounded];
  if (!parts) return [NOTES.noNorms];
  const unstable = (parts.kept?.mismatch ?? 0) <= SAME_PART ? NOTES.same : NOTES.differing;
  const kept = verdictOf(stability(full.system)) === 'free' ? NOTES.elastic : unstable;
  return [...(parts.kept ? [kept] : []), ...(full.polynomial ? [NOTES.proper] : [])];
}

/** As the reference model gives them, before any check. */
function firstFigures({ unbounded }: Comparable, parts: Parts | undefined): Required<Figures> | undefined {
  if (unbounded) return { h2: infiniteError(NOTES.unbounded), hinf: infiniteError(NOTES.unbounded) };
  return parts && { h2: partsError(parts, 'h2'), hinf: partsError(parts, 'hinf') };
}

function keptDisputes({ full, reduced }: Comparable, parts: Parts | undefined): string[] {
  if (!parts && verdictOf(stability(full.system)) === 'unstable' && stability(reduced.system).stable)
    return ['The model is unstable, but the result is stable: it lacks the modes that grow.'];
  const { mismatch = 0 } = parts?.kept ?? {};
  if (mismatch <= SAME_PART) return [];
  return [
    `The modes that do not decay are not kept as they are: beside their poles the responses differ by ${percentText(mismatch)}.`,
  ];
}

const CEILING = 'The error on the stand-in, plus twice the stand-in’s estimated distance from the model.';

/** A proof on a stand-in would say nothing of the original, and is far less sharp than the error that was measured. */
function ceilings(
  { model, distance }: Reference,
  { full, reduced }: Comparable,
  figures: Figures,
): Bounds | undefined {
  if (full.polynomial) return undefined;
  if (distance.hinf === 0) return errorBounds(model, reduced.system);
  if (!stability(full.system).stable || !stability(reduced.system).stable) return undefined;
  const ceiling = (norm: Norm): Bounds => {
    const value = (figures[norm]?.value ?? Infinity) + 2 * distance[norm];
    return Number.isFinite(value) ? { [norm]: { value, quality: 'estimate', note: CEILING } } : {};
  };
  return { ...ceiling('h2'), ...ceiling('hinf') };
}

export function assess(model: Model, reduced: Model, settings: JudgeSettings): Assessment {
  if (model.kind === 'sampled') return assessSamples(model, reduced, settings);
  const [original, netlist] = [model.attached?.netlist, reduced.attached?.netlist];
  if (original && netlist) return assessCircuit(original, netlist, settings.claims ?? {}, settings.curves);
  return judgeAgainst(referenceFor(model, reduced, settings.claims?.target), reduced, settings);
}

export function judgeAgainst(reference: Reference, reduced: Model, settings: JudgeSettings): Assessment {
  progress('Computing errors');
  const { model, distance } = reference;
  if (model.kind === 'time-varying' && reduced.kind === 'time-varying')
    return assessSequence(model, reduced, settings.curves);
  const { bounds: promised = {}, target, measure } = settings.claims ?? {};
  const pair = comparable(model, reduced);
  const parts = partsOf(pair.full.system, pair.reduced.system);
  const first = firstFigures(pair, parts);

  // The response of a result that grows without bound says nothing of where it holds.
  const isUsable = !parts || stability(parts.reduced).stable === true;
  const quick = referenceSampling(pair, reference.distanceAt ?? (() => distance.hinf));
  const grid = isUsable ? quick(surveyGrid(pair, parts, first?.hinf)) : [];
  const witness = witnessFor(reference, reduced);
  const ends = target?.band ? [target.band.low, target.band.high] : [];
  const checked: Checked =
    parts && first && Number.isFinite(first.hinf.value)
      ? crossCheck({ reference, witness, full: pair.full, parts, samples: grid }, first, ends)
      : { figures: first ?? {}, disputes: [], solved: [] };
  const isUndecided = stability(pair.full.system).stable === null;
  const { measurable, withheld } = beyondDoubt(checked.figures, distance);
  const figures = mapNorms(measurable, (figure, norm) =>
    fromStandIn(isUndecided ? estimated(figure, NOTES.undecided) : figure, distance[norm]),
  );

  const dc = dcErrorOf(pair, witness, quick);
  const sampling = checked.sampling ?? quick;
  const samples = isUsable
    ? merged(
        checked.sampling ? sampling(grid.map(({ omega }) => omega)) : grid,
        checked.solved,
        dc?.samples ?? [],
      )
    : [];

  const doubt = (norm: Norm): number => {
    const { frequency = Infinity } = figures.hinf ?? {};
    const share = parts && frequency < Infinity ? witness.rounding(frequency) / scaleOf(parts, 'hinf') : 0;
    return distance[norm] + (share && share * scaleOf(parts!, norm));
  };
  const method = reviewBounds('method’s', promised, figures, doubt);
  const proved = settings.bounds ? ceilings(reference, pair, figures) : undefined;
  const own = proved && reviewBounds('proved', proved, figures, doubt);
  // No model with a delay is passive, whatever its matrices are.
  const passive = delaysOf(reduced)
    ? { checks: [], diagnostics: [] }
    : (scatteringEvidence(model, reduced) ?? passivityEvidence(model, reduced));
  const aimed = measure && judgeMeasure(measure, pair, { reference, witness, delays: delaysOf(reduced) });
  // These two measures allow for unstable poles that have moved.
  const mayMovePoles = measure?.type === 'gap' || measure?.type === 'window';
  return {
    ...figures,
    ...(aimed && { measured: aimed.measured }),
    dc: dc?.figure,
    ...coverage(pair, parts, samples, sampling, figures.hinf),
    ...(own && { bounds: own.bounds }),
    ...(method.changed && { revisedBounds: method.bounds }),
    disputes: [
      ...(mayMovePoles ? [] : keptDisputes(pair, parts)),
      ...(aimed?.disputes ?? []),
      ...checked.disputes,
      ...method.disputes,
      ...(own?.disputes ?? []),
      ...(target ? targetDisputes(target, pair, figures, samples) : []),
    ],
    // A run with a measure of its own gives up the rest on purpose.
    warnings: [
      ...withheld,
      ...(aimed?.warnings ?? [...noBetterThanZero(figures), ...hiddenBands(figures, samples)]),
    ],
    checks: passive.checks,
    notes: [...notesOn(pair, parts), ...(dc ? [] : [NOTES.noDc]), ...method.notes, ...(aimed?.notes ?? [])],
    diagnostics: [
      ...(aimed?.diagnostics ?? []),
      ...passive.diagnostics,
      ...modeDiagnostics(reference, reduced),
      ...(parts && !pair.unbounded ? optimalityDiagnostics(parts.full, parts.reduced) : []),
    ],
    ...(settings.curves && {
      curves: delayedCurves(runCurves(pair, distance.hinf, reference.distanceAt), reduced),
    }),
  };
}
