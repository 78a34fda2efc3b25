import type { Kernel } from '../../core/linalg/kernel.ts';
import { cholesky, complexLu, lu, multiply, qr, singularValues, svd } from './dense.ts';
import { sparseFamily } from './family.ts';
import * as spectral from './spectral.ts';

/** OpenBLAS, KLU and UMFPACK. The libraries must be loaded first. */
export const nativeKernel: Kernel = {
  name: 'native',
  ...{ multiply, lu, complexLu, cholesky, qr, svd, singularValues },
  ...spectral,
  sparseFamily,
};
