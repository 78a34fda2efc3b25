// The time responses of Gugercin, Polyuga, Beattie and van der Schaft (2012), as recomputed with SciPy.
import { expect, it } from 'vitest';
import { buildExample } from '../../core/examples/registry.ts';
import { multiply } from '../../core/linalg/dense.ts';
import { column, combine, zeros } from '../../core/linalg/matrix.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { firstOrder } from '../../core/models/kinds.ts';
import { logSpaced } from '../support/interpolation.ts';
import { expectClose } from '../support/models.ts';

/** Each input with its duration and a step near 0.01, on whose grid the square wave's edges lie. */
const SINE = { at: (t) => Math.exp(-0.05 * t) * Math.sin(5 * t), duration: 50, step: 0.01 };
const SQUARE = { at: (_, middle) => Math.sign(Math.sin(10 * middle)), duration: 20, step: Math.PI / 320 };

/** The first output for this signal at the first input, by the classical Runge–Kutta rule. */
function response(model, { at, duration, step }) {
  const { A, B, C } = firstOrder(model);
  let x = zeros(A.rows, 1);
  return Array.from({ length: Math.round(duration / step) }, (_, k) => {
    const slope = (share, before = x) =>
      combine(
        1,
        multiply(A, combine(1, x, share * step, before)),
        at((k + share) * step, (k + 0.5) * step),
        column(B, 0),
      );
    const first = slope(0);
    const second = slope(0.5, first);
    const third = slope(0.5, second);
    x = combine(
      1,
      x,
      step / 6,
      combine(1, combine(1, first, 1, slope(1, third)), 2, combine(1, second, 1, third)),
    );
    return multiply(C, x).data[0];
  });
}

function worstError(full, reduced, signal) {
  const own = response(reduced, signal);
  return Math.max(...response(full, signal).map((y, k) => Math.abs(y - own[k])));
}

const shifts = logSpaced(-3, -1, 20);

it('has the errors of the chain of 50 masses under the decaying sine', () => {
  const chain = buildExample('mass-spring');
  const errorBy = (id, options) => worstError(chain, reduce(chain, id, options).model, SINE);
  expectClose(errorBy('irka-ph', { shifts }), 1.307e-3, 1e-3);
  expectClose(errorBy('ph-effort-constraint', { order: 20 }), 3.908e-3, 1e-3);
});

// Within 50 s nothing comes back from beyond 100 masses, and the paper's 10,000 give the same model as 1,000.
it('has those of the long chain, also under the square wave', () => {
  const [short, long] = [100, 1000].map((size) => buildExample('mass-spring', { size }));
  const { model, status } = reduce(long, 'irka-ph', { shifts });
  expect(status).toBe('converged');
  expectClose(worstError(short, model, SINE), 1.32e-3, 2e-3);
  expectClose(worstError(short, model, SQUARE), 7.3e-5, 2e-2);
});
