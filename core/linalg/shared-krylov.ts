// GMRES for σI − A at any number of shifts from one Krylov space of A, which a shift does not change: Beattie and
// Gugercin, “Inexact solves in Krylov-based model reduction”, Remark 6.
import { checkCancelled } from '../progress.ts';
import { Basis } from './basis.ts';
import { complex, modulus, negated, plus } from './complex.ts';
import { complexAdd, complexNorm, complexScale, toComplex } from './complex-matrix.ts';
import { inner, multiply } from './dense.ts';
import { type GmresLimits, HessenbergFit, innerProduct, orthogonalize } from './gmres.ts';
import { column, zeros } from './matrix.ts';
import { range } from './spacing.ts';
import type { AnyMatrix, Complex, ComplexMatrix, Matrix } from './types.ts';

/** The real Krylov space of a unit vector, which grows as far as the hardest shift needs. */
class KrylovSpace {
  readonly basis: ComplexMatrix[];
  readonly hessenberg: Complex[][] = [];
  private readonly apply: (x: Matrix) => Matrix;

  constructor(apply: (x: Matrix) => Matrix, start: Matrix) {
    this.apply = apply;
    this.basis = [toComplex(start)];
  }

  private grow(): void {
    checkCancelled();
    const w = toComplex(this.apply(this.basis.at(-1)!.re));
    const entries = orthogonalize(w, this.basis, true);
    this.hessenberg.push(entries);
    this.basis.push(complexScale(w, complex(1 / (entries.at(-1)!.re || 1))));
  }

  /** The x of least residual in (σI − A)x = start, from at most `most` vectors. */
  solve(shift: Complex, goal: number, most: number): ComplexMatrix {
    const fit = new HessenbergFit(1);
    for (let k = 0; k < most && fit.residual > goal; k++) {
      if (k === this.hessenberg.length) this.grow();
      const entries = this.hessenberg[k].map(negated);
      if (!fit.add(entries.with(k, plus(entries[k], shift)))) break;
    }
    const x = toComplex(zeros(this.basis[0].re.rows, 1));
    fit.addSolution(x, this.basis, shift.im === 0);
    return x;
  }
}

/** Solves (σI − A)x = b as far as it can, and counts the products with A that this solve was the first to need. */
export type SharedSolver = (
  shift: Complex,
  b: ComplexMatrix,
  limits: GmresLimits,
) => { x: ComplexMatrix; steps: number };

/** With a space for each column of B. What b has outside their span is left in the residual. */
export function sharedSolver(A: AnyMatrix, B: Matrix, transposed: boolean): SharedSolver {
  const starts = new Basis(B.rows, B.cols);
  for (const j of range(B.cols)) starts.add(column(B, j));
  const apply = (x: Matrix): Matrix => (transposed ? inner(A, x) : multiply(A, x));
  const spaces = range(starts.matrix.cols).map((j) => new KrylovSpace(apply, column(starts.matrix, j)));
  const products = (): number => spaces.reduce((sum, { hessenberg }) => sum + hessenberg.length, 0);
  return (shift, b, { tolerance, steps, restart }) => {
    const [before, goal] = [products(), (tolerance * complexNorm(b)) / spaces.length];
    const x = spaces.reduce(
      (sum, space) => {
        const share = innerProduct(space.basis[0], b);
        return complexAdd(
          sum,
          complexScale(space.solve(shift, goal / modulus(share), Math.min(steps, restart)), share),
        );
      },
      toComplex(zeros(B.rows, 1)),
    );
    return { x, steps: products() - before };
  };
}
