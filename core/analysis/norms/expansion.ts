// An impulse response as coefficients in an orthonormal basis of exponentials (Takenaka–Malmquist functions).
// The columns of a Hammarling or ADI factor, times C, are such coefficients. Two models are subtracted coefficient
// by coefficient before anything is squared, so a small H2 error keeps the digits that the trace formula loses.
import { adiStep } from '../../equations/adi-side.ts';
import { inner, multiply } from '../../linalg/dense.ts';
import { deflateAlong, hammarling } from '../../linalg/hammarling.ts';
import { beside, norm, subtract } from '../../linalg/matrix.ts';
import type { QuasiTriangular } from '../../linalg/quasi-triangular.ts';
import type { Complex, Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { lyapunovForm } from '../../models/algebra.ts';
import { soundForm } from '../../models/dense-form.ts';
import { quasiTriangularForm } from '../../models/modal-form.ts';
import type { System } from '../../models/model.ts';
import { pencilOf } from '../../models/pencil.ts';
import { schurOf } from '../../models/size.ts';
import { TIGHT_RESIDUAL, USUAL_RESIDUAL } from '../gramians/gramians.ts';
import { gramianIteration, requireDecay } from '../stability/stability.ts';

/** Of a stable system's `lyapunovForm`, without D. */
export interface Expansion {
  /** The H2 norm. */
  readonly norm: number;
  /** The H2 norm of what the expansion leaves out; Infinity where the iteration ended too early to tell. */
  readonly remainder: number;
  /** The H2 distance to a small stable system. Takes no solve with the large one. */
  distance(other: System): number;
}

/** The Schur form from which a small system's expansion comes. */
export const expansionForm = (system: System): QuasiTriangular =>
  quasiTriangularForm(lyapunovForm(soundForm(system)));

function schurExpansion(system: System): Expansion {
  requireDecay(system);
  const form = expansionForm(system);
  const { Z, steps } = hammarling(form, form.B);
  const coefficients = multiply(form.C, Z);
  return {
    norm: norm(coefficients),
    remainder: 0,
    distance(other) {
      const small = expansionForm(other);
      const { Z, rest } = deflateAlong(small, small.B, steps);
      const gap = norm(subtract(coefficients, multiply(small.C, Z)));
      return Math.hypot(gap, norm(multiply(small.C, hammarling(small, rest).Z)));
    },
  };
}

/** The ADI shifts and, for each, C times its columns. */
const adiTerms = memoize((system: System): { shifts: Complex[]; blocks: Matrix[]; remainder: number } => {
  const iteration = gramianIteration(system);
  iteration.advance(TIGHT_RESIDUAL);
  const { shifts, right, left, residual } = iteration;
  // What is left out is the response to the residual F as an input matrix, whose H2 norm is ‖LᵀF‖.
  const remainder = Math.hypot(...left.blocks.map((L) => norm(inner(L, right.residual))));
  return {
    shifts: [...shifts],
    blocks: right.blocks.map((Z) => multiply(system.C, Z)),
    remainder: residual <= USUAL_RESIDUAL ? remainder : Infinity,
  };
});

function adiExpansion(system: System): Expansion {
  const { shifts, blocks, remainder } = adiTerms(system);
  return {
    norm: norm(beside(blocks)),
    remainder,
    distance(other) {
      const small = lyapunovForm(other);
      const pencil = pencilOf(small);
      let rest = small.B;
      const gaps = Array.from(pencil.resolvents(shifts), (resolvent, k) => {
        const step = adiStep(pencil, resolvent, rest);
        rest = step.residual;
        return norm(subtract(blocks[k], multiply(small.C, step.columns)));
      });
      return Math.hypot(...gaps, schurExpansion({ ...small, B: rest }).norm);
    },
  };
}

export const expansion = memoize((system: System): Expansion =>
  schurOf(system) ? schurExpansion(system) : adiExpansion(system),
);
