import { lyapunovFactorFromSchur } from '../../equations/dense.ts';
import { multiply } from '../../linalg/dense.ts';
import { transposedSchur } from '../../linalg/quasi-triangular.ts';
import { scaleRows, transpose } from '../../linalg/matrix.ts';
import type { Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { lyapunovForm } from '../../models/algebra.ts';
import { denseForm, schurForm, soundness } from '../../models/dense-form.ts';
import type { System } from '../../models/model.ts';
import { pencilOf } from '../../models/pencil.ts';
import { schurOf } from '../../models/size.ts';
import { gramianIteration, requireDecay, requireStable } from '../stability/stability.ts';

/**
 * P = R Rᵀ and Q = L Lᵀ, with A P Eᵀ + E P Aᵀ + B Bᵀ = 0 and Aᵀ Q E + Eᵀ Q A + Cᵀ C = 0, or the Stein equations
 * in discrete time.
 */
export interface Gramians {
  readonly R: Matrix;
  readonly L: Matrix;
  /** The square root of the relative Lyapunov residual; zero for the Schur method. */
  readonly residual: number;
}

/** The usual tolerance of 10⁻¹⁰ on the Lyapunov residual. */
export const USUAL_RESIDUAL = 1e-5;
/** What norms and errors are computed from: good for relative errors down to 10⁻⁸. */
export const TIGHT_RESIDUAL = 1e-11;

/** Gramians of a model's `soundForm`, as those of the model. */
const lifted = ({ V, W }: { V: Matrix; W: Matrix }, { R, L, residual }: Gramians): Gramians => ({
  R: multiply(V, R),
  L: multiply(W, L),
  residual,
});

/** By the Schur method, whatever the model's size. */
export const denseGramians: (system: System) => Gramians = memoize((system: System): Gramians => {
  requireDecay(system);
  const { form: sound, bases } = soundness(system);
  if (bases) return lifted(bases, denseGramians(sound));
  const form = lyapunovForm(system);
  if (soundness(form).bases) return denseGramians(form);
  const { B, C, scales } = denseForm(form);
  const schur = schurForm(form);
  const left = scaleRows(
    lyapunovFactorFromSchur(transposedSchur(schur), transpose(C)),
    scales.map((s) => 1 / s),
  );
  return {
    R: scaleRows(lyapunovFactorFromSchur(schur, B), scales),
    L: pencilOf(form).withInverseE((solve) => solve(left, true)),
    residual: 0,
  };
});

/** Of a stable system: exact for a small one, and by low-rank ADI to the tolerance, if it gets there, otherwise. */
export function gramians(system: System, tolerance: number = USUAL_RESIDUAL): Gramians {
  requireStable(system, 'A Gramian');
  return schurOf(system) ? denseGramians(system) : gramianIteration(system).factors(tolerance);
}
