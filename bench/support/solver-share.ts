import {
  amendedFactor,
  type Factor,
  kernel,
  type MatrixFamily,
  useKernel,
} from '../../core/linalg/kernel.ts';

/** Times a computation, and the share of it that is spent in, or waiting for, sparse factorisations and solves. */
export function withSolverShare<Result>(compute: () => Result): {
  result: Result;
  seconds: number;
  solverShare: number;
} {
  let inSolver = 0;
  function clocked<T>(work: () => T): T {
    const started = performance.now();
    try {
      return work();
    } finally {
      inSolver += performance.now() - started;
    }
  }
  const clockedFactor = (factor: Factor): Factor =>
    amendedFactor(factor, {
      solveReal: (B, transposed) => clocked(() => factor.solveReal(B, transposed)),
      solve: (B, transposed) => clocked(() => factor.solve(B, transposed)),
      solveSides: factor.solveSides && ((right, left) => clocked(() => factor.solveSides!(right, left))),
    });
  const clockedFamily = (family: MatrixFamily): MatrixFamily => ({
    factor: (coefficients) => clockedFactor(clocked(() => family.factor(coefficients))),
    *factorEach(members) {
      const factors = family.factorEach(members);
      try {
        for (let next; !(next = clocked(() => factors.next())).done;) yield clockedFactor(next.value);
      } finally {
        clocked(() => factors.return());
      }
    },
  });
  const plain = kernel();
  useKernel({ ...plain, sparseFamily: (terms) => clockedFamily(clocked(() => plain.sparseFamily(terms))) });
  const started = performance.now();
  const result = compute();
  const elapsed = performance.now() - started;
  useKernel(plain);
  return { result, seconds: elapsed / 1000, solverShare: inSolver / elapsed };
}
