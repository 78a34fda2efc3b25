// Values of the transfer function.
import { complex, polar } from '../../linalg/complex.ts';
import { decoupledStates } from '../../linalg/decoupled.ts';
import { add, isZero } from '../../linalg/matrix.ts';
import { shiftedProducts } from '../../linalg/shifted-products.ts';
import { isSparse } from '../../linalg/sparse.ts';
import type { Complex, ComplexMatrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { modalForm, quasiTriangularForm } from '../../models/modal-form.ts';
import type { System } from '../../models/model.ts';
import { systemResponse } from '../../models/response.ts';
import { schurOf } from '../../models/size.ts';
import { progress } from '../../progress.ts';
import { minimalForm } from '../gramians/balancing.ts';
import { stability } from '../stability/stability.ts';

const plusFeedthrough = ({ D }: System, { re, im }: ComplexMatrix): ComplexMatrix => ({ re: add(re, D), im });

/** Below this order the points are over before they could be reported. */
const NOTICEABLE_ORDER = 1000;

/** G at these points of the s- or z-plane, by one factorisation each. */
export const transferAt = (system: System, points: readonly Complex[]): ComplexMatrix[] =>
  systemResponse(system, points, (k) => {
    if (points.length > 1 && system.A.rows > NOTICEABLE_ORDER)
      progress('Computing the frequency response', k / points.length);
  });

/** The point of the imaginary axis, or of the unit circle, that belongs to a frequency in rad/s. */
export const frequencyPoint = ({ sampleTime }: Pick<System, 'sampleTime'>, omega: number): Complex =>
  sampleTime === undefined ? complex(0, omega) : polar(1, omega * sampleTime);

/** A frequency response, by the cheapest means that suits the model. */
export interface Sampler {
  at(omega: readonly number[]): ComplexMatrix[];
  /** The error of a sample, as a share of the peak gain; zero for solves with the model's own matrices. */
  readonly accuracy: number;
  /** Whether each sample takes a factorisation of a large model. */
  readonly costly: boolean;
}

/** A Schur form blurs small entries into large ones, by some hundred roundings. */
const SCHUR_ACCURACY = 1e-13;

/** Below this order the Schur form is as quick as poles and residues. */
const MODAL_FROM = 48;
/** A sampler keeps at most this many entries of its samples, each of which takes the room of some more. */
const [REMEMBERED_ENTRIES, SAMPLE_OVERHEAD] = [2 ** 22, 64];

/** Every error and plot of a model samples it on much the same grid. */
function remembering({ D }: System, sample: Sampler['at']): Sampler['at'] {
  const known = new Map<number, ComplexMatrix>();
  return (omega) => {
    const missing = [...new Set(omega.filter((w) => !known.has(w)))];
    sample(missing).forEach((G, k) => known.set(missing[k], G));
    const samples = omega.map((w) => known.get(w)!);
    while (missing.length > 0 && known.size * (D.data.length + SAMPLE_OVERHEAD) > REMEMBERED_ENTRIES)
      known.delete(missing.pop()!);
    return samples;
  };
}

/** Whether the modes are apart already. A Schur form then blurs nothing, and is as quick as residues. */
const isModal = ({ A, E }: System): boolean =>
  A.rows >= MODAL_FROM && decoupledStates(E ? [A, E] : [A]).every((states) => states.length <= 2);

function denseSampler(system: System): Sampler {
  const modal = system.A.rows >= MODAL_FROM && !isModal(system) ? modalForm(system) : undefined;
  const products = shiftedProducts(modal ?? quasiTriangularForm(system));
  const sample: Sampler['at'] = (omega) => {
    const samples = products(omega.map((w) => frequencyPoint(system, w)));
    return isZero(system.D) ? samples : samples.map((G) => plusFeedthrough(system, G));
  };
  return {
    at: remembering(system, sample),
    accuracy: SCHUR_ACCURACY + (modal?.accuracy ?? 0),
    costly: false,
  };
}

/** Solves with the model's own matrices, and remembers each sample. */
export const directSampler = memoize((system: System): Sampler => ({
  at: remembering(system, (omega) =>
    transferAt(
      system,
      omega.map((w) => frequencyPoint(system, w)),
    ),
  ),
  accuracy: 0,
  get costly() {
    return isSparse(system.A) && !schurOf(system);
  },
}));

export const samplerOf = memoize((system: System): Sampler => {
  const schur = schurOf(system);
  if (schur)
    return isSparse(system.A) && !isModal(system) && schur.form === system
      ? directSampler(system)
      : denseSampler(system);
  // For a method that works on a large model itself, whose Gramians are then at hand.
  if (!stability(system).stable) return directSampler(system);
  const { hankel, truncation } = minimalForm(system);
  return truncation
    ? { ...samplerOf(truncation.system), accuracy: SCHUR_ACCURACY + truncation.distance / hankel.values[0] }
    : directSampler(system);
});
