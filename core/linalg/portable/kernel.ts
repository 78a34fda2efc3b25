import type { Kernel } from '../kernel.ts';
import { cholesky, multiply, qr, singularValues, subtractProduct, svd, symmetricEigen } from './dense.ts';
import { eigen, eigenvalues } from './eigen.ts';
import { sparseFamily } from './family.ts';
import { complexLu, lu } from './lu.ts';
import { generalizedEigenvalues } from './qz.ts';
import { reorderSchur, schur } from './schur.ts';
import { triangularSylvester } from './sylvester.ts';

/** Needs no native code, so Ritz starts on any machine. */
export const portableKernel: Kernel = {
  name: 'portable',
  ...{ multiply, subtractProduct, lu, complexLu, cholesky, qr, svd, singularValues },
  ...{ symmetricEigen, eigenvalues, eigen, generalizedEigenvalues, schur, reorderSchur, triangularSylvester },
  sparseFamily,
};
