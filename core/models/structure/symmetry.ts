import { isSymmetric } from '../../linalg/sparse.ts';
import type { AnyMatrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';

/** Symmetric but for the rounding of assembly. */
export const hasSymmetry = memoize((X: AnyMatrix): boolean => isSymmetric(X));
