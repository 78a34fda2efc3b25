import { lendInTurn } from '../backend/in-turn.ts';
import { assembleMember, familyPattern, type Member, type Pattern } from '../backend/pattern.ts';
import { PIVOT_THRESHOLD, refinedFactor, type SparseLu, withVerdict } from '../backend/refinement.ts';
import type { Factor, MatrixFamily } from '../kernel.ts';
import type { Complex, SparseMatrix } from '../types.ts';
import { minimumDegreeOrder } from './ordering.ts';
import { SparseFactors } from './sparse-lu.ts';

function sparseLu(pattern: Pattern, member: Member, ordering: Int32Array): SparseLu {
  let factors = new SparseFactors(pattern, member, ordering, PIVOT_THRESHOLD.loose);
  const { pivotRatio, negativePivots } = factors;
  return {
    pivotRatio,
    negativePivots,
    hasPositivePivots: negativePivots === undefined ? undefined : negativePivots === 0,
    solve(B, X, transposed) {
      for (
        let length = (member.isComplex ? 2 : 1) * pattern.order, start = 0;
        start < B.length;
        start += length
      ) {
        const [b, x] = [B.subarray(start, start + length), X.subarray(start, start + length)];
        if (transposed) factors.solveTransposed(b, x);
        else factors.solve(b, x);
      }
    },
    tighten() {
      factors = new SparseFactors(pattern, member, ordering, PIVOT_THRESHOLD.strict);
    },
    release() {},
  };
}

export function sparseFamily(terms: readonly SparseMatrix[]): MatrixFamily {
  const pattern = familyPattern(terms);
  let ordering: Int32Array | undefined;
  const factor = (coefficients: readonly Complex[]): Factor => {
    const member = assembleMember(pattern, coefficients);
    ordering ??= minimumDegreeOrder(pattern);
    return refinedFactor(pattern, member, sparseLu(pattern, member, ordering));
  };
  return {
    factor: (coefficients) => withVerdict(factor(coefficients)),
    factorEach: (members) => lendInTurn(members.length, (index) => factor(members[index])),
  };
}
