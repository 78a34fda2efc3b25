// The H2 and H∞ errors, with what the kept parts of two unstable, marginal or free models differ by.
import { bandQuadrature, type Quadrature } from '../analysis/norms/band.ts';
import { ascending } from '../analysis/response/frequency.ts';
import { h2Error, EXACT_WITHIN, h2Scale, infiniteError, relativeTo } from '../analysis/norms/h2.ts';
import { errorGrid, hinfError, hinfNorm } from '../analysis/norms/hinf.ts';
import { errorResponse, type Response, searchPeak } from '../analysis/norms/peak-gain.ts';
import { type ErrorFigure, verdictOf } from '../analysis/results.ts';
import { stability } from '../analysis/stability/stability.ts';
import { samplerOf } from '../analysis/response/transfer.ts';
import { complex, modulus } from '../linalg/complex.ts';
import { complexAdd, complexNorm } from '../linalg/complex-matrix.ts';
import type { Complex, ComplexMatrix } from '../linalg/types.ts';
import type { System } from '../models/model.ts';
import type { Kept, Parts } from './parts.ts';

export type Norm = 'h2' | 'hinf';

/** Kept parts are one and the same if they agree this well. Exported stiffnesses carry few digits more. */
export const SAME_PART = 1e-4;
/** An integral over all frequencies ends this far beyond the fastest pole, and so leaves out as small a share. */
const BEYOND = 1e4;

/** A rule for the squared L2 norm of a response with these continuous poles. */
export function quadratureFor(poles: readonly Complex[], { sampleTime }: System): Quadrature {
  const high = sampleTime === undefined ? BEYOND * Math.max(...poles.map(modulus)) : Math.PI / sampleTime;
  const { omega, weights } = bandQuadrature(poles, { low: 0, high });
  return { omega, weights: weights.map((weight) => weight * (sampleTime ?? 1)) };
}

export const integrated = ({ weights }: Quadrature, samples: readonly ComplexMatrix[]): number =>
  Math.sqrt(samples.reduce((sum, G, k) => sum + weights[k] * complexNorm(G) ** 2, 0));

/** Where the kept parts' difference is singular. Poles on the axis are moved off it, as that is left out near them. */
export function singularities({ poles, reducedPoles }: Kept): Complex[] {
  const moved = poles.map(({ pole, reach, onAxis }) => (onAxis ? complex(reach, pole.im) : pole));
  return poles.some(({ onAxis }) => onAxis) ? moved : [...moved, ...reducedPoles];
}

/** Full − reduced, as the sum of what their parts differ by. `responseOf` samples a part that decays. */
export function errorOfParts(
  { full, reduced, kept }: Parts,
  responseOf: (system: System) => Response = (system) => samplerOf(system).at,
): Response {
  const decaying = errorResponse(responseOf(full), responseOf(reduced));
  if (!kept) return decaying;
  return (omega) => {
    const gaps = kept.gap(omega);
    return decaying(omega).map((E, k) => complexAdd(E, gaps[k]));
  };
}

/** What a relative error refers to. */
export const scaleOf = ({ full }: Parts, norm: Norm): number =>
  norm === 'h2' ? h2Scale(full) : hinfNorm(full).value;

function withKeptParts(parts: Parts, kept: Kept, norm: Norm, decaying: ErrorFigure): ErrorFigure {
  if (kept.mismatch > SAME_PART && kept.poles.some(({ onAxis }) => onAxis))
    return infiniteError('The two models differ in their undamped or rigid-body modes.');
  const rule = quadratureFor(singularities(kept), parts.full);
  const gaps = kept.gap(rule.omega);
  const size = norm === 'h2' ? integrated(rule, gaps) : Math.max(...gaps.map(complexNorm));
  if (size <= 0.1 * EXACT_WITHIN * decaying.value) return decaying;
  // A part that decays and one that grows are orthogonal in L2.
  const found =
    norm === 'h2'
      ? { value: Math.hypot(decaying.value, size) }
      : searchPeak(
          errorOfParts(parts),
          ascending([0, ...errorGrid(parts.full, parts.reduced), ...rule.omega]),
        );
  return {
    ...found,
    relative: relativeTo(found.value, scaleOf(parts, norm)),
    quality: 'estimate',
    note: 'From samples. It includes what the kept parts differ by.',
  };
}

/** Once samples alone show a relative H∞ error above `enough`, no proof is sought. */
export function partsError(parts: Parts, norm: Norm, enough?: number): ErrorFigure {
  const { full, reduced, kept } = parts;
  const verdict = verdictOf(stability(reduced));
  if (verdict === 'undecided') {
    const note =
      'Ritz could not tell whether the reduced model is stable. If it is not, the error is infinite.';
    return { ...infiniteError(note), quality: 'bound' };
  }
  if (verdict === 'marginal' || verdict === 'free')
    return infiniteError('The reduced model has modes that do not decay, which the full one has not.');
  const decaying = norm === 'h2' ? h2Error(full, reduced) : hinfError(full, reduced, enough);
  return kept && Number.isFinite(decaying.value) ? withKeptParts(parts, kept, norm, decaying) : decaying;
}
