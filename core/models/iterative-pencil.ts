// A pencil that factors nothing: preconditioned GMRES, as in Beattie and Gugercin, “Inexact solves in Krylov-based
// model reduction”.
import { complex, scaled } from '../linalg/complex.ts';
import { complexColumn, complexNorm, complexScale, toComplex } from '../linalg/complex-matrix.ts';
import { relativeDistance } from '../linalg/conjugates.ts';
import {
  gmres,
  type GmresLimits,
  type GmresResult,
  innerProduct,
  type LinearProblem,
} from '../linalg/gmres.ts';
import { beside, isZero, zeros } from '../linalg/matrix.ts';
import { type Preconditioner, shiftedProblems } from '../linalg/preconditioners.ts';
import type { SharedSolver } from '../linalg/shared-krylov.ts';
import { range } from '../linalg/spacing.ts';
import type { Complex, ComplexMatrix, Matrix } from '../linalg/types.ts';
import type { System } from './model.ts';
import { directPencil, type Pencil } from './pencil.ts';

/** One column's solve. */
export interface InexactSolve extends GmresResult {
  readonly shift: Complex;
  readonly transposed: boolean;
  readonly rhs: ComplexMatrix;
}

export interface SolveHistory {
  /** Solves at nearby shifts, from which new ones start. */
  readonly earlier?: readonly InexactSolve[];
  /** For the plain and the transposed solves: Krylov spaces that all shifts share, in place of the earlier solves. */
  readonly shared?: readonly [SharedSolver, SharedSolver];
  onSolve?(solve: InexactSolve): void;
}

/** The multiple of the solution at the nearest earlier shift that leaves the least residual: never worse than zero. */
function warmStart(
  problem: LinearProblem,
  b: ComplexMatrix,
  shift: Complex,
  earlier: readonly InexactSolve[],
): ComplexMatrix {
  const away = (solve: InexactSolve): number => relativeDistance(solve.shift, shift);
  const nearest = earlier.toSorted((first, second) => away(first) - away(second))[0]?.x;
  if (!nearest) return toComplex(zeros(b.re.rows, 1));
  const x = problem.real && isZero(b.im) ? toComplex(nearest.re) : nearest;
  const image = problem.apply(x);
  const size = complexNorm(image) || 1;
  return complexScale(x, scaled(innerProduct(image, b), 1 / size / size));
}

function byColumns(B: Matrix | ComplexMatrix, solve: (b: ComplexMatrix) => ComplexMatrix): ComplexMatrix {
  const whole = toComplex(B);
  const solved = range(whole.re.cols).map((j) => solve(complexColumn(whole, j)));
  return { re: beside(solved.map(({ re }) => re)), im: beside(solved.map(({ im }) => im)) };
}

/** Makes pencils of one system that differ in their limits and their history, and share the work on its pattern. */
export function iterativePencils(
  system: Pick<System, 'A' | 'E'>,
  preconditioner: Preconditioner,
): (limits: GmresLimits, history?: SolveHistory) => Pencil {
  const problemsAt = shiftedProblems(system.A, system.E, preconditioner);
  return (limits, { earlier = [], shared, onSolve } = {}) => ({
    ...directPencil(system),
    inexact: true,
    *resolvents(shifts) {
      for (const shift of shifts) {
        const problems = problemsAt(shift, 1);
        const solve = (rhs: ComplexMatrix, transposed: boolean): ComplexMatrix => {
          const problem = problems(transposed);
          const sameSide = earlier.filter((other) => other.transposed === transposed);
          const first = shared?.[Number(transposed)](shift, rhs, limits) ?? {
            x: warmStart(problem, rhs, shift, sameSide),
            steps: 0,
          };
          const result = gmres(problem, rhs, first.x, limits);
          onSolve?.({ ...result, steps: first.steps + result.steps, shift, transposed, rhs });
          return result.x;
        };
        yield { shift, solve: (B, transposed = false) => byColumns(B, (b) => solve(b, transposed)) };
      }
    },
    withInverseE(use) {
      if (!system.E) return use((B) => B);
      const problems = problemsAt(complex(1), 0);
      const origin = toComplex(zeros(system.A.rows, 1));
      return use(
        (B, transposed = false) => byColumns(B, (b) => gmres(problems(transposed), b, origin, limits).x).re,
      );
    },
  });
}
