import { amendedFactor, type Cholesky, type Factor, type Kernel } from '../core/linalg/kernel.ts';
import type { ComplexMatrix, Matrix } from '../core/linalg/types.ts';

/** Hears of the work on sparse matrices, with their order. */
export interface Counter {
  factored(order: number): void;
  solved(order: number, columns: number): void;
}

function countedFactor(factor: Factor, order: number, counter: Counter): Factor {
  counter.factored(order);
  function counted<B extends Matrix | ComplexMatrix>(B: B): B {
    counter.solved(order, 're' in B ? B.re.cols : B.cols);
    return B;
  }
  const solves: Pick<Factor, 'solve' | 'solveReal' | 'solveSides'> = {
    solve: (B, transposed) => factor.solve(counted(B), transposed),
    solveReal: (B, transposed) => factor.solveReal(counted(B), transposed),
    solveSides: factor.solveSides && ((right, left) => factor.solveSides!(counted(right), counted(left))),
  };
  return amendedFactor(factor, solves);
}

/** Each of the two triangular solves is half of one. */
function countedCholesky(factor: Cholesky, order: number, counter: Counter): Cholesky {
  const counted = (B: Matrix): Matrix => (counter.solved(order, B.cols / 2), B);
  return {
    whiten: (B) => factor.whiten(counted(B)),
    whitenTransposed: (B) => factor.whitenTransposed(counted(B)),
  };
}

/** The same kernel, which also tells of sparse factorisations and solves: on a large model, they take the time. */
export const countingKernel = (kernel: Kernel, counter: Counter): Kernel => ({
  ...kernel,
  sparseFamily(terms) {
    const [family, order] = [kernel.sparseFamily(terms), terms[0].rows];
    return {
      factor(coefficients) {
        try {
          return countedFactor(family.factor(coefficients), order, counter);
        } catch (error) {
          // Finding that a matrix is singular has taken a factorisation too.
          counter.factored(order);
          throw error;
        }
      },
      *factorEach(members) {
        try {
          for (const factor of family.factorEach(members)) yield countedFactor(factor, order, counter);
        } catch (error) {
          counter.factored(order);
          throw error;
        }
      },
    };
  },
  choleskyFamily(terms) {
    const [family, order] = [kernel.choleskyFamily(terms), terms[0].rows];
    return {
      ...family,
      isDefinite: (weights) => (counter.factored(order), family.isDefinite(weights)),
      factor(weights) {
        const factor = family.factor(weights);
        counter.factored(order);
        return factor && countedCholesky(factor, order, counter);
      },
    };
  },
});
