import type { Kernel } from '../../core/linalg/kernel.ts';
import type { Matrix } from '../../core/linalg/types.ts';
import { withBlasThreads } from './blas-threads.ts';
import { complexSingularValues, hermitianEigenvalues } from './complex-values.ts';
import { choleskyFamily } from './cholesky.ts';
import * as dense from './dense.ts';
import { sparseFamily } from './family.ts';
import { sparseTimes } from './products.ts';
import * as spectral from './spectral.ts';

/** For a decomposition of its first argument, whose work grows with the cube of the size. */
function threaded<Rest extends unknown[], Result>(
  decompose: (A: Matrix, ...rest: Rest) => Result,
): (A: Matrix, ...rest: Rest) => Result {
  return (A, ...rest) =>
    withBlasThreads(A.data.length * Math.min(A.rows, A.cols), () => decompose(A, ...rest));
}

/** OpenBLAS, KLU and UMFPACK. The libraries must be loaded first. */
export const nativeKernel: Kernel = {
  name: 'native',
  multiply: (A, B, transposeA, transposeB) =>
    withBlasThreads(A.data.length * (transposeB ? B.rows : B.cols), () =>
      dense.multiply(A, B, transposeA, transposeB),
    ),
  subtractProduct: dense.subtractProduct,
  lu: threaded(dense.lu),
  complexLu: (A) => withBlasThreads(4 * A.re.rows ** 3, () => dense.complexLu(A)),
  cholesky: threaded(dense.cholesky),
  qr: threaded(dense.qr),
  svd: threaded(dense.svd),
  singularValues: threaded(dense.singularValues),
  complexSingularValues,
  hermitianEigenvalues,
  symmetricEigen: threaded(spectral.symmetricEigen),
  eigenvalues: threaded(spectral.eigenvalues),
  eigen: threaded(spectral.eigen),
  generalizedEigenvalues: spectral.generalizedEigenvalues,
  schur: threaded(spectral.schur),
  reorderSchur: spectral.reorderSchur,
  triangularSylvester: threaded(spectral.triangularSylvester),
  sparseTimes,
  sparseFamily,
  choleskyFamily,
};
