import { describe, expect, it } from 'vitest';
import { certifyPeak } from '../../../core/analysis/norms/peak-gain.ts';
import { peakBySamples } from '../../../core/analysis/norms/peak-proof.ts';
import { frequencyPoint, samplerOf } from '../../../core/analysis/response/transfer.ts';
import { complex } from '../../../core/linalg/complex.ts';
import { complexSpectralNorm } from '../../../core/linalg/complex-matrix.ts';
import { realBlocks } from '../../../core/linalg/conjugates.ts';
import { diagonal, identity, tabulate } from '../../../core/linalg/matrix.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { geometricSpace, range } from '../../../core/linalg/spacing.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { discretize } from '../../../core/models/discretize.ts';
import { buildModel, firstOrder } from '../../../core/models/kinds.ts';
import { modalForm } from '../../../core/models/modal-form.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import { fromTransferFunction } from '../../../core/models/transfer-function.ts';
import { expectClose, forSeeds, randomModel, relativeGap, transferValue } from '../../support/models.ts';

function expectSolves(system, omega = [0, ...geometricSpace(0.01, 30, 9)]) {
  samplerOf(system)
    .at(omega)
    .forEach((G, k) =>
      expect(relativeGap(G, transferValue(system, frequencyPoint(system, omega[k])))).toBeLessThan(1e-10),
    );
}

describe('the proof of a peak from samples', () => {
  it.each([undefined, 0.05])('finds, from no hint, what level sets find (sample time %s)', (sampleTime) =>
    forSeeds(4, (seed) => {
      const random = seededRandom(seed);
      const poles = range(30).map(() => complex(-(10 ** (-4 + 2 * random.uniform())), 20 * random.uniform()));
      const ringing = stateSpace({ A: realBlocks(poles), B: random.matrix(60, 2), C: random.matrix(3, 60) });
      const system = sampleTime ? discretize(ringing, { rule: 'zoh', sampleTime }) : ringing;
      const { at } = samplerOf(system);
      const start = { value: complexSpectralNorm(at([0])[0]), frequency: 0 };
      const proved = peakBySamples(at, { ...system, poles: allPoles(system) }, start);
      expectClose(proved.value, certifyPeak(system, at, start).value, 2e-5);
      expect(proved.value).toBeGreaterThan(10 * start.value);
    }),
  );

  it('leaves a flat gain to level sets', () => {
    const allPass = fromTransferFunction({ numerator: [1, -1, 4], denominator: [1, 1, 4] });
    const known = { ...allPass, poles: allPoles(allPass) };
    expect(peakBySamples(samplerOf(allPass).at, known, { value: 1, frequency: 0 })).toBeUndefined();
  });
});

describe('the sampler of a small model', () => {
  it('agrees with direct solves, by the Schur form and by poles and residues', () =>
    forSeeds(3, (seed) => {
      for (const order of [7, 37, 55]) {
        const model = randomModel(seed, order, { inputs: 3, outputs: 2 });
        expectSolves(model);
        expectSolves(discretize(model, { rule: 'zoh', sampleTime: 0.1 }));
      }
    }));

  it('has no use for the residues of a nearly defective model', () => {
    const [n, random] = [60, seededRandom(1)];
    const A = tabulate(n, n, (i, j) => (i === j ? -1 - 1e-3 * i : j === i + 1 ? 0.9 : 0));
    const chain = stateSpace({ A, B: random.matrix(n, 2), C: random.matrix(2, n) });
    expect(modalForm(chain)).toBeUndefined();
    expectSolves(chain);
  });

  it('keeps the digits of slow modes beside fast ones, in modal coordinates', () => {
    const rates = geometricSpace(0.1, 1e9, 30);
    const ports = seededRandom(2);
    const system = firstOrder(
      buildModel('second-order', {
        M: identity(30),
        D: diagonal(rates.map((w) => 2e-3 * w)),
        K: diagonal(rates.map((w) => w * w)),
        B: ports.matrix(30, 2),
        C: ports.matrix(2, 30),
      }),
    );
    expect(modalForm(system)).toBeDefined();
    expectSolves(system, [0, ...rates.slice(0, 5)]);
  });
});
