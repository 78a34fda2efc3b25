import { realEmbedding } from '../complex-matrix.ts';
import { familyPattern } from '../backend/pattern.ts';
import type { Kernel } from '../kernel.ts';
import { plainCholeskyFamily } from '../sparse-cholesky.ts';
import { sparseTimes } from '../sparse-times.ts';
import { cholesky, multiply, qr, singularValues, subtractProduct, svd, symmetricEigen } from './dense.ts';
import { eigen, eigenvalues } from './eigen.ts';
import { sparseFamily } from './family.ts';
import { complexLu, lu } from './lu.ts';
import { generalizedEigenvalues } from './qz.ts';
import { reorderSchur, schur } from './schur.ts';
import { triangularSylvester } from './sylvester.ts';

/** A real embedding has each value twice. */
const once = (values: Float64Array): Float64Array => values.filter((_, k) => k % 2 === 0);

/** Needs no native code, so Ritz starts on any machine. */
export const portableKernel: Kernel = {
  name: 'portable',
  ...{ multiply, subtractProduct, lu, complexLu, cholesky, qr, svd, singularValues },
  ...{ symmetricEigen, eigenvalues, eigen, generalizedEigenvalues, schur, reorderSchur, triangularSylvester },
  complexSingularValues: (A) => once(singularValues(realEmbedding(A))),
  hermitianEigenvalues: (A) => once(symmetricEigen(realEmbedding(A)).values),
  sparseTimes,
  sparseFamily,
  choleskyFamily: (terms) => plainCholeskyFamily(familyPattern(terms)),
};
