import { expect, it } from 'vitest';
import { complex } from '../../../core/linalg/complex.ts';
import { column, columns, zeros } from '../../../core/linalg/matrix.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { sweepPencil } from '../../../core/models/schur-pencil.ts';
import { solveError } from '../../support/kernel-cases.ts';
import { randomModel } from '../../support/models.ts';

const model = randomModel(1, { order: 64, withE: true });
const F = seededRandom(2).matrix(64, 3);

it.each([false, true])('solves each column at its own shift, transposed: %s', (transposed) => {
  const shifts = [complex(0.5, 2), complex(3)];
  const X = sweepPencil(model).solveEach(shifts, F, transposed);
  const parts = (M) => [
    { re: column(M, 0), im: column(M, 1) },
    { re: columns(M, 2), im: zeros(64, 1) },
  ];
  shifts.forEach((shift, k) => {
    const error = solveError([model.E, model.A], [shift, complex(-1)], parts(X)[k], parts(F)[k], transposed);
    expect(error).toBeLessThan(1e-12);
  });
});

it('declines a shift on a pole', () => {
  const pole = allPoles(model).find(({ im }) => im > 0);
  expect(sweepPencil(model).solveEach([pole, complex(3)], F, false)).toBeUndefined();
});
