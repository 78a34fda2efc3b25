// Norm errors from direct solves alone: slow, and so only for figures that the checks have put in doubt.
import { ascending } from '../analysis/response/frequency.ts';
import { relativeTo } from '../analysis/norms/h2.ts';
import { highest, searchPeak } from '../analysis/norms/peak-gain.ts';
import type { ErrorFigure } from '../analysis/results.ts';
import { continuousPole } from '../analysis/stability/spectrum.ts';
import { complexSubtract, toComplex } from '../linalg/complex-matrix.ts';
import { spectralNorm } from '../linalg/dense.ts';
import { subtract, zeros } from '../linalg/matrix.ts';
import { isSparse } from '../linalg/sparse.ts';
import type { ComplexMatrix } from '../linalg/types.ts';
import { allPoles } from '../models/dense-form.ts';
import type { System } from '../models/model.ts';
import { isDiscrete } from '../models/state-space.ts';
import { progress } from '../progress.ts';
import type { Sample } from './comparable.ts';
import { integrated, quadratureFor, scaleOf, singularities } from './norm-errors.ts';
import { isNearAxisPole } from './parts.ts';
import type { Case, Figures } from './witness.ts';

/** Some seconds' worth: of solves, of operations in dense factorisations, and of entries to hold. */
const MOST_SOLVES = 8000;
const MOST_OPERATIONS = 4e10;
const MOST_ENTRIES = 2 ** 23;

/** A reference that answers for less of a grid than this is rationing its solves, not skipping poles. */
const ANSWERED = 0.9;

const MEASURED = { quality: 'estimate', note: 'From direct solves over all frequencies.' } as const;

const affordable = ({ A, D }: System): number =>
  Math.min(MOST_SOLVES, MOST_ENTRIES / D.data.length, isSparse(A) ? Infinity : MOST_OPERATIONS / A.rows ** 3);

/** Those of the two figures that solves can give at a fair price. `solved` are the solves made so far. */
export function remeasure(subject: Case, solved: readonly Sample[], wantsH2: boolean): Figures {
  const { reference, witness, full, parts, samples } = subject;
  const { system, polynomial } = full;
  // Solves of a model that has a stand-in are dear, and those of an improper one lose all digits at high frequencies.
  if (reference.distance.hinf > 0 || (polynomial?.length ?? 0) > 1) return {};
  if (samples.length > affordable(system)) return {};
  const grid = ascending([...solved, ...samples].map(({ omega }) => omega));
  progress('Checking the errors by direct solves');
  if (witness.solve(grid).length < ANSWERED * grid.length) return {};
  const nothing = toComplex(zeros(system.D.rows, system.D.cols));
  const responseOf =
    (pick: (sample: Sample) => ComplexMatrix) =>
    (omega: readonly number[]): ComplexMatrix[] => {
      const found = witness.solve(omega.filter((w) => !isNearAxisPole(parts.kept, w)));
      const byFrequency = new Map(found.map((sample) => [sample.omega, pick(sample)]));
      return omega.map((w) => byFrequency.get(w) ?? nothing);
    };
  const [error, whole] = [responseOf(({ error }) => error), responseOf(({ G }) => G)];
  const wantsScale = !parts.kept && !polynomial;

  const atInfinity = isDiscrete(system) ? 0 : spectralNorm(subtract(parts.full.D, parts.reduced.D));
  const peak = highest([searchPeak(error, grid), { value: atInfinity, frequency: Infinity }]);
  const gain = wantsScale ? searchPeak(whole, grid).value : scaleOf(parts, 'hinf');
  const hinf: ErrorFigure = { ...peak, relative: relativeTo(peak.value, gain), ...MEASURED };

  const decaying = [parts.full, parts.reduced]
    .flatMap(allPoles)
    .map((pole) => continuousPole(pole, system.sampleTime));
  const rule = quadratureFor([...decaying, ...(parts.kept ? singularities(parts.kept) : [])], system);
  if (!wantsH2 || rule.omega.length > affordable(system)) return { hinf };
  const value = integrated(rule, error(rule.omega));
  const direct = isDiscrete(system) ? nothing : toComplex(system.D);
  const energy = wantsScale
    ? integrated(
        rule,
        whole(rule.omega).map((G) => complexSubtract(G, direct)),
      )
    : scaleOf(parts, 'h2');
  return { hinf, h2: { value, relative: relativeTo(value, energy), ...MEASURED } };
}
