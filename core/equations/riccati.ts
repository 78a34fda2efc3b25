// The continuous algebraic Riccati equation, by structure-preserving doubling (Chu, Fan and Lin, 2005). Doubling
// still converges, linearly, where the Hamiltonian has eigenvalues on the imaginary axis and Schur methods fail.
import { NumericalError } from '../errors.ts';
import { modulus } from '../linalg/complex.ts';
import { inner, multiply, outer, product } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import {
  add,
  combine,
  fromBlocks,
  identity,
  norm,
  scale,
  subtract,
  symmetricPart,
  trace,
  transpose,
} from '../linalg/matrix.ts';
import type { Matrix } from '../linalg/types.ts';
import { progress } from '../progress.ts';
import { lyapunov } from './dense.ts';

/** AᵀX + X A − X G X + H = 0, with H positive semidefinite and G semidefinite of either sign. */
export interface RiccatiEquation {
  readonly A: Matrix;
  readonly G: Matrix;
  readonly H: Matrix;
}

export interface RiccatiSolution {
  /** The stabilising solution: no eigenvalue of A − G X lies right of the imaginary axis. */
  readonly X: Matrix;
  /** That of the dual equation, A Y + Y Aᵀ − Y H Y + G = 0. */
  readonly Y: Matrix;
  /** Of X, relative to the equation's terms. Far above rounding if there is no solution, so callers check it. */
  readonly residual: number;
}

/** Each step squares a contraction, so this many resolve any that double precision can hold. */
const MOST_DOUBLINGS = 64;
/** Doubling loses digits where A says little of the solution's time scale. Above this residual, Newton's method is tried. */
const WORTH_REFINING = 1e-13;

function defectOf({ A, G, H }: RiccatiEquation, X: Matrix): { defect: Matrix; residual: number } {
  const [linear, quadratic] = [scale(symmetricPart(inner(A, X)), 2), product(X, G, X)];
  const defect = add(subtract(linear, quadratic), H);
  return { defect, residual: norm(defect) / (norm(linear) + norm(quadratic) + norm(H) || 1) };
}

/** One step of Newton's method (Kleinman, 1968), if it helps. */
function refined(equation: RiccatiEquation, solution: RiccatiSolution): RiccatiSolution {
  const closedLoop = subtract(equation.A, multiply(equation.G, solution.X));
  const X = add(solution.X, lyapunov(transpose(closedLoop), defectOf(equation, solution.X).defect));
  const { residual } = defectOf(equation, X);
  return residual < solution.residual ? { ...solution, X, residual } : solution;
}

/** About the middle of A's spectrum. */
function timeScaleOf(A: Matrix): number {
  const rate = Math.max(norm(A) / Math.sqrt(A.rows), Number.MIN_VALUE);
  const nudged = kernel().lu(combine(1, A, -Math.sqrt(Number.EPSILON) * rate, identity(A.rows)));
  return Math.SQRT2 * rate * Math.sqrt(nudged.rcond());
}

/** About the middle of the closed loop's spectrum, for an A that says nothing of that, such as a chain of integrators. */
export function closedLoopScale({ A, G, H }: RiccatiEquation): number {
  const hamiltonian = fromBlocks([
    [A, G],
    [H, scale(transpose(A), -1)],
  ]);
  const sizes = kernel().eigenvalues(hamiltonian).map(modulus);
  const high = Math.max(...sizes);
  return Math.SQRT2 * Math.sqrt(high * Math.max(Math.min(...sizes), Number.EPSILON * high));
}

/** The equivalent discrete equation, by a Cayley transform about `gamma`. */
function cayleyForm({ A, G, H }: RiccatiEquation, gamma: number): RiccatiEquation {
  const unit = identity(A.rows);
  const shifted = combine(1, A, -gamma, unit);
  const factor = kernel().lu(shifted);
  const AG = factor.solve(G);
  const W = scale(
    kernel()
      .lu(add(transpose(shifted), multiply(H, AG)))
      .solve(unit),
    2 * gamma,
  );
  return {
    A: add(unit, transpose(W)),
    G: symmetricPart(multiply(AG, W)),
    H: symmetricPart(outer(W, factor.solve(H, true))),
  };
}

function doubled({ A, G, H }: RiccatiEquation): RiccatiEquation {
  const factor = kernel().lu(add(identity(A.rows), multiply(G, H)));
  const advanced = factor.solve(A);
  return {
    A: multiply(A, advanced),
    G: symmetricPart(add(G, outer(multiply(A, factor.solve(G)), A))),
    H: symmetricPart(add(H, inner(A, multiply(H, advanced)))),
  };
}

/** Throws `NumericalError` if not even the first step can be taken. */
export function solveRiccati(
  equation: RiccatiEquation,
  timeScale: number = timeScaleOf(equation.A),
): RiccatiSolution {
  let form = cayleyForm(equation, timeScale);
  let best = { X: form.H, Y: form.G, residual: defectOf(equation, form.H).residual };
  try {
    for (let step = 0; step < MOST_DOUBLINGS; step++) {
      progress('Solving a Riccati equation');
      const before = trace(form.H);
      form = doubled(form);
      const growth = trace(form.H) - before;
      // The iterates only grow, until rounding takes over.
      if (!(growth >= 0)) break;
      const { residual } = defectOf(equation, form.H);
      if (residual <= 2 * best.residual) best = { X: form.H, Y: form.G, residual };
      if (growth <= Number.EPSILON * before) break;
    }
    if (best.residual > WORTH_REFINING) best = refined(equation, best);
  } catch (error) {
    if (!(error instanceof NumericalError)) throw error;
  }
  return best;
}
