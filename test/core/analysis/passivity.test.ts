import { describe, expect, it } from 'vitest';
import { assess } from '../../../core/judge/assess.ts';
import { passivity } from '../../../core/analysis/passivity/passivity.ts';
import { storageForm } from '../../../core/analysis/passivity/storage-form.ts';
import { transferAt } from '../../../core/analysis/response/transfer.ts';
import { kypMatrix, kypResidual, solveKyp } from '../../../core/equations/kyp.ts';
import { solveRiccati } from '../../../core/equations/riccati.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { complex } from '../../../core/linalg/complex.ts';
import { inverse } from '../../../core/linalg/dense.ts';
import { kernel } from '../../../core/linalg/kernel.ts';
import {
  diagonal,
  fromRows,
  identity,
  norm,
  scale,
  subtract,
  toRows,
  trace,
  zeros,
} from '../../../core/linalg/matrix.ts';
import { toDense } from '../../../core/linalg/sparse.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { difference } from '../../../core/models/algebra.ts';
import { discretize } from '../../../core/models/discretize.ts';
import { firstOrder } from '../../../core/models/kinds.ts';
import { denseSystem } from '../../../core/models/port-hamiltonian/algebra.ts';
import { fromTransferFunction } from '../../../core/models/transfer-function.ts';
import { expectClose, forSeeds, randomModel, relativeGap } from '../../support/models.ts';
import {
  disguised,
  expectPortHamiltonian,
  popovValue,
  randomPortHamiltonian,
} from '../../support/passive.ts';

const rational = (numerator, denominator) => fromTransferFunction({ numerator, denominator });
const holds = (system, polynomial?) => passivity({ system, polynomial }).holds;

describe('the check of passivity', () => {
  it('passes port-Hamiltonian models in any states and at any scale, lossless ones too', () => {
    forSeeds(6, (seed) => {
      const model = disguised(
        randomPortHamiltonian(seed, { losses: [0, 1, 12][seed % 3], direct: seed % 2 }),
        seed,
      );
      expect(passivity({ system: model })).toMatchObject({ holds: true, popov: { certified: true } });
      const rescaled = {
        ...model,
        A: scale(model.A, 1e9),
        C: scale(model.C, 1e-3),
        D: scale(model.D, 1e-12),
      };
      expect(holds(rescaled)).toBe(true);
      expect(holds({ ...rescaled, C: scale(rescaled.C, -1) })).toBe(false);
    });
  });

  it('finds a dip that lies between the samples, by level sets', () => {
    // Re G = ((ω² − 1.7)² − 10⁻⁷)/|d|² is negative only within 10⁻⁴ of √1.7, far from any resonance.
    const constant = 1.7 ** 2 - 1e-7;
    const system = rational([1, (constant + 1 - 3.4) / 2, constant], [1, 2, 1]);
    const { holds, frequency, note } = passivity({ system });
    expect(holds).toBe(false);
    expectClose(frequency, Math.sqrt(1.7), 2e-4);
    expect(popovValue(system, frequency)).toBeLessThan(0);
    expect(note).toContain('at the frequency 1.304 rad/s');
  });

  it('finds a failure far above the poles when D = 0', () => {
    // Re G has the sign of a + (2 − a)ω².
    expect(holds(rational([1, 2], [1, 2, 1]))).toBe(true);
    expect(passivity({ system: rational([1, 2.002], [1, 2, 1]) }).frequency).toBeGreaterThan(31);
  });

  it('is not blinded to a weak port by a strong one', () => {
    const system = (sign) => ({
      A: diagonal([-1, -2]),
      B: identity(2),
      C: diagonal([1, sign * 1e-11]),
      D: zeros(2, 2),
    });
    expect([holds(system(1)), holds(system(-1))]).toEqual([true, false]);
  });

  it('judges poles on the axis by their residues', () => {
    const verdicts = [
      rational([1], [1, 0]),
      rational([1, 0], [1, 0, 4]),
      rational([-1], [1, 0]),
      rational([1], [1, 0, 0]),
      rational([1, 0.01], [1, 0, 4]),
      rational([1], [1, -0.1]),
      difference(rational([1], [1, 1]), rational([1e-3, 0], [1, 0, 4])),
    ].map((system) => holds(system));
    expect(verdicts).toEqual([true, true, false, false, false, false, false]);
  });

  it('takes a polynomial part', () => {
    const system = denseSystem(randomPortHamiltonian(3));
    const [none, slope] = [
      zeros(2, 2),
      fromRows([
        [1, 1],
        [1, 1],
      ]),
    ];
    expect(holds(system, [identity(2), slope])).toBe(true);
    expect(holds(system, [scale(identity(2), -1e-3), slope])).toBe(false);
    expect(holds(system, [none, scale(slope, -1)])).toBe(false);
    expect(
      holds(system, [
        none,
        fromRows([
          [1, 1],
          [0, 1],
        ]),
      ]),
    ).toBe(false);
    expect(holds(system, [none, slope, slope])).toBe(false);
  });

  it('takes discrete models, of which Tustin’s rule keeps passivity and a hold does not', () => {
    const model = randomPortHamiltonian(5);
    expect(['tustin', 'zoh'].map((rule) => holds(discretize(model, { rule, sampleTime: 0.1 })))).toEqual([
      true,
      false,
    ]);
  });

  it('is made on every result of a passive model, and on no other', () => {
    const model = disguised(randomPortHamiltonian(4), 4);
    const evidence = (full, id) => assess(full, reduce(full, id, { order: 4 }).model, { curves: false });
    const [plain, passive] = [evidence(model, 'bt'), evidence(model, 'prbt')];
    expect(passive.checks).toMatchObject([{ property: 'passivity', holds: true }]);
    expect(plain.checks).toMatchObject([{ property: 'passivity', holds: false }]);
    const [reduced, full, marked] = plain.diagnostics[0].series;
    expectClose(full.y[40], popovValue(model, full.x[40]), 1e-8);
    expect(Math.min(...marked.y)).toBe(Math.min(...reduced.y));
    const active = evidence(randomModel(4), 'bt');
    expect(active.checks).toEqual([]);
    expect(active.diagnostics.map(({ title }) => title).join()).not.toContain('Popov');
  });
});

describe('the Riccati and KYP solvers', () => {
  it('give the closed form of a double integrator, and own up where there is no solution', () => {
    const { X, residual } = solveRiccati({
      A: fromRows([
        [0, 1],
        [0, 0],
      ]),
      G: diagonal([0, 1]),
      H: identity(2),
    });
    toRows(X)
      .flat()
      .forEach((value, k) => expectClose(value, [Math.sqrt(3), 1, 1, Math.sqrt(3)][k], 1e-10));
    expect(residual).toBeLessThan(1e-11);
    expect(solveRiccati({ A: diagonal([-1]), G: diagonal([-1]), H: diagonal([2]) }).residual).toBeGreaterThan(
      0.1,
    );
  });

  it('bracket the energy matrix, whichever ports have a feedthrough', () => {
    forSeeds(6, (seed) => {
      const model = randomPortHamiltonian(seed, { order: 6, losses: 8, direct: seed % 3 });
      const [system, Q] = [denseSystem(model), toDense(model.Q)];
      const { X, Y } = solveKyp(system);
      for (const solution of [X, inverse(Y)]) expect(kypResidual(system, solution)).toBeLessThan(1e-9);
      for (const gap of [X, subtract(Q, X), subtract(inverse(Y), Q)]) {
        expect(kernel().symmetricEigen(gap).values[0]).toBeGreaterThan(-1e-9 * norm(gap));
      }
      // An extremal solution leaves W(X) no more than the rank of the Popov function.
      expect(kernel().singularValues(kypMatrix(system, X))[2]).toBeLessThan(1e-9);
    });
  });

  it('give the chain’s minimal solutions, with D = 0 and without', () => {
    const chain = denseSystem(buildExample('mass-spring'));
    expectClose(trace(solveKyp(chain).X), 17.0879, 3e-6);
    expectClose(trace(solveKyp({ ...chain, D: scale(identity(2), 0.5) }).X), 4.054446, 2e-7);
  });

  it('give realisations of the same model, also where the losses lie deep or there are none', () => {
    const ladder = buildExample('rlc-ladder', { size: 6 });
    const lossless = randomPortHamiltonian(2, { order: 6, losses: 0 });
    const deep = { ...ladder, R: diagonal([0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0]) };
    for (const model of [ladder, deep, lossless, randomPortHamiltonian(1, { direct: 1 })]) {
      for (const storage of ['minimal', 'maximal']) {
        const form = storageForm(disguised(model, 1), storage, 'The test');
        expectPortHamiltonian(form.model);
        const [[actual], [expected]] = [form.model, model].map((one) =>
          transferAt(firstOrder(one), [complex(0.3, 2)]),
        );
        expect(relativeGap(actual, expected)).toBeLessThan(1e-7);
      }
    }
  });
});
