// Errors that plain solves hide in their own rounding. The models hold integers, and so have exact closed forms.
import { expect, it } from 'vitest';
import { assess } from '../../../core/judge/assess.ts';
import { refinedResponse } from '../../../core/judge/rounding.ts';
import { columnVector, fromRows, rowVector, zeros } from '../../../core/linalg/matrix.ts';
import { buildModel } from '../../../core/models/kinds.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import { expectClose } from '../../support/models.ts';

// Fibonacci numbers: the determinant is 1, the trace is `TRACE`, and the condition number is 10¹³.
const [a, b, c] = [3524578, 2178309, 1346269];
const TRACE = a + c;
const stiff = (sign: number) => fromRows([[sign * a, sign * b], [sign * b, sign * c]]); // prettier-ignore
const ports = { B: columnVector([1, 0]), C: rowVector([1, 0]) };

/** (s + c)/(s² + TRACE·s + 1). */
const model = stateSpace({ ...ports, A: stiff(-1) });

it('refines a solve to its last digits', () => {
  for (const w of [0, 2 ** -22, 1]) {
    const [re, im] = [1 - w * w, TRACE * w];
    const G = refinedResponse(model, w)!;
    expectClose(G.re.data[0], (c * re + w * im) / (re * re + im * im), 1e-11);
    if (w > 0) expectClose(G.im.data[0], (w * re - c * im) / (re * re + im * im), 1e-11);
  }
});

it('does so for a structure', () => {
  const unit = fromRows([[1, 0], [0, 1]]); // prettier-ignore
  const structure = buildModel('second-order', { ...ports, M: unit, D: zeros(2, 2), K: stiff(1) });
  const square = 2 ** -24;
  const G = refinedResponse(structure, Math.sqrt(square))!;
  expectClose(G.re.data[0], (c - square) / (square * square - TRACE * square + 1), 1e-11);
});

it('measures a DC error that lies far below the rounding of a plain solve', () => {
  const result = stateSpace({ A: columnVector([-1]), B: columnVector([1]), C: rowVector([c + 0.125]) });
  const { dc } = assess(model, result, { curves: false });
  expectClose(dc!.value, 0.125, 1e-4);
  expect(dc!.quality).toBe('estimate');
});
