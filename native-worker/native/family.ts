// Matrix families on KLU.
import { releasedError, rightHandSide, singularError } from '../../core/linalg/backend/guards.ts';
import { deinterleave, interleave } from '../../core/linalg/backend/packing.ts';
import { assembleMember, familyPattern } from '../../core/linalg/backend/pattern.ts';
import type { Factor, MatrixFamily } from '../../core/linalg/kernel.ts';
import { copy, zeros } from '../../core/linalg/matrix.ts';
import type { Complex, Matrix, SparseMatrix } from '../../core/linalg/types.ts';
import { bind, type Address } from './libraries.ts';

const defaults = bind('klu', 'klu_defaults', 'i:p');
const analyze = bind<Address>('klu', 'klu_analyze', 'p:ippp');
const freeNumeric = bind('klu', 'klu_free_numeric', 'i:pp');
const [REAL, COMPLEX] = ['klu', 'klu_z'].map((prefix) => ({
  factor: bind<Address | null>('klu', `${prefix}_factor`, 'p:ppppp'),
  rcond: bind('klu', `${prefix}_rcond`, 'i:ppp'),
  solve: bind('klu', `${prefix}_solve`, 'i:ppiipp'),
}));
const realTransposed = bind('klu', 'klu_tsolve', 'i:ppiipp');
const complexTransposed = bind('klu', 'klu_z_tsolve', 'i:ppiipip');
const [TOLERANCE, RCOND] = [0, 14];

export function sparseFamily(terms: readonly SparseMatrix[]): MatrixFamily {
  const pattern = familyPattern(terms);
  const { order: n, colStart, rowIndex } = pattern;
  const common = new Float64Array(32);
  defaults(common);
  common[TOLERANCE] = 0.1;
  const symbolic = analyze(n, colStart, rowIndex, common);
  function factor(coefficients: readonly Complex[]): Factor {
    const { isComplex, values } = assembleMember(pattern, coefficients);
    const routines = isComplex ? COMPLEX : REAL;
    let numeric = routines.factor(colStart, rowIndex, values, symbolic, common);
    if (!numeric) throw singularError();
    routines.rcond(symbolic, numeric, common);
    const solveReal = (B: Matrix, transposed: boolean): Matrix => {
      const X = copy(B);
      (transposed ? realTransposed : REAL.solve)(symbolic, numeric, n, X.cols, X.data, common);
      return X;
    };
    return {
      pivotRatio: common[RCOND],
      solve(B, transposed = false) {
        if (!numeric) throw releasedError();
        const { re, im } = rightHandSide(B, n);
        if (!isComplex) {
          return { re: solveReal(re, transposed), im: im ? solveReal(im, transposed) : zeros(n, re.cols) };
        }
        const X = interleave(re.data, im?.data);
        if (transposed) complexTransposed(symbolic, numeric, n, re.cols, X, 0, common);
        else COMPLEX.solve(symbolic, numeric, n, re.cols, X, common);
        return deinterleave(X, n, re.cols);
      },
      release() {
        if (numeric) freeNumeric(BigUint64Array.of(numeric), common);
        numeric = null;
      },
    };
  }
  return {
    factor,
    *factorEach(members) {
      for (const coefficients of members) {
        const next = factor(coefficients);
        try {
          yield next;
        } finally {
          next.release();
        }
      }
    },
  };
}
