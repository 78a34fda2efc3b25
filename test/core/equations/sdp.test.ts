import { expect, it } from 'vitest';
import { solveSdp } from '../../../core/equations/sdp.ts';
import { kernel } from '../../../core/linalg/kernel.ts';
import { combine, fromRows, identity, symmetricPart, tabulate } from '../../../core/linalg/matrix.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { expectClose, forSeeds } from '../../support/models.ts';

it('finds the largest eigenvalue as the least t with tI − A semidefinite', () =>
  forSeeds(4, (seed) => {
    const A = symmetricPart(seededRandom(seed).matrix(5, 5));
    const found = solveSdp({
      unknowns: 1,
      at: ([t]) => ({ cost: t, blocks: [combine(t, identity(5), -1, A)] }),
    });
    const largest = kernel().symmetricEigen(A).values[4];
    expect(found.converged).toBe(true);
    for (const value of [found.cost, found.dualCost]) expectClose(value, largest, 1e-7);
  }));

it('finds Lovász’s number of the pentagon, √5', () => {
  const entry = (y, i, j) => (i === j ? y[5] - 1 : (i + 1) % 5 === j ? y[i] : (j + 1) % 5 === i ? y[j] : -1);
  const found = solveSdp({
    unknowns: 6,
    at: (y) => ({ cost: y[5], blocks: [tabulate(5, 5, (i, j) => entry(y, i, j))] }),
  });
  expectClose(found.cost, Math.sqrt(5), 1e-7);
  expect(found.gap).toBeLessThan(1e-8);
});

it.each([
  ['infeasible', ([t]) => [fromRows([[t - 1]]), fromRows([[-t]])]],
  ['unbounded', ([t]) => [fromRows([[1 - t]])]],
])('does not call an %s program solved', (_, blocks) => {
  expect(solveSdp({ unknowns: 1, at: (y) => ({ cost: y[0], blocks: blocks(y) }) }).converged).toBe(false);
});
