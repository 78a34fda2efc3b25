// V8 compiles a loop for the cases that it has seen. At the first complex shift it would throw away the code for real
// ones, and interpret most of a factorisation. So a thread first shows it every case on a tiny matrix.
import { assembleMember, familyPattern } from '../../../core/linalg/backend/pattern.ts';
import { complex } from '../../../core/linalg/complex.ts';
import { assemble } from '../../../core/linalg/sparse.ts';
import { koffi } from '../libraries.ts';
import { frontalFactor, frontalSolver } from './solver.ts';

/** A grid of this side has fronts both for the loops and for BLAS. */
const SIDE = 16;
const ORDER = SIDE * SIDE;

const shown = new Set<boolean>();

export function warmUpFronts(isSymmetric: boolean): void {
  if (shown.has(isSymmetric)) return;
  shown.add(isSymmetric);
  const grid = assemble(ORDER, ORDER, (put) => {
    for (let i = 0; i < ORDER; i++) {
      put(i, i, 10);
      for (const j of [i - 1, i - SIDE, i - SIDE - 1].filter((neighbour) => neighbour >= 0)) {
        put(i, j, 1);
        put(j, i, isSymmetric ? 1 : 2);
      }
    }
  });
  const pattern = familyPattern([grid]);
  const solver = frontalSolver(pattern);
  if (!solver) return;
  for (const coefficient of [complex(1, 1), complex(1), complex(1, 1)]) {
    const { values, isComplex } = assembleMember(pattern, [coefficient]);
    const outcome = frontalFactor(solver.request({ values: koffi().address(values), isComplex }));
    if (typeof outcome !== 'object') return;
    const B = new Float64Array((isComplex ? 2 : 1) * ORDER).fill(1);
    for (const transposed of [false, true]) solver.solve(outcome.address, isComplex, B, B, transposed);
    solver.freeNumeric(outcome.address, isComplex);
  }
}
