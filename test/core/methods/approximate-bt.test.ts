// The guarantees of Wolf, Panzer and Lohmann (2013) and Salimbahrami (2010), on seeded models.
import { describe, expect, it } from 'vitest';
import { denseBalancing } from '../../../core/analysis/balancing.ts';
import { h2Error } from '../../../core/analysis/h2.ts';
import { hinfError } from '../../../core/analysis/hinf.ts';
import { lyapunov } from '../../../core/equations/dense.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { complex, negated } from '../../../core/linalg/complex.ts';
import { matchingDistance, upperHalf } from '../../../core/linalg/conjugates.ts';
import { inner, multiply, outer, product, solve } from '../../../core/linalg/dense.ts';
import {
  add,
  columnVector,
  diagonal,
  norm,
  rowVector,
  scale,
  subtract,
  transpose,
} from '../../../core/linalg/matrix.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { range } from '../../../core/linalg/spacing.ts';
import { withSpaces } from '../../../core/methods/balancing/approximate/spaces.ts';
import { ADI, CROSS_GRAMIAN, TWO_STEP } from '../../../core/methods/balancing/approximate/stages.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { tangentialBases } from '../../../core/methods/shared/krylov-bases.ts';
import { evenTangents } from '../../../core/methods/shared/tangents.ts';
import { project } from '../../../core/models/algebra.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { directPencil, withPencil } from '../../../core/models/pencil.ts';
import { dual, stateSpace } from '../../../core/models/state-space.ts';
import {
  expectClose,
  forSeeds,
  points,
  randomModel,
  relativeGap,
  transferValue,
} from '../../support/models.ts';

const METHODS = ['bt-adi', 'bt-rksm', 'bt-two-step', 'bt-adi-two-step', 'bt-cross-gramian'];
const PROBE = complex(0.3, 1.7);

const gap = (first, second, s = PROBE) => relativeGap(transferValue(first, s), transferValue(second, s));
const diagnostic = (result, title) => result.diagnostics.find((item) => item.title.startsWith(title));
const repeated = (shift, count) => range(count).map(() => complex(shift));

/** Symmetric, so that every two-sided projection at shifts of the right half-plane is stable. */
function relaxation(seed, channels = 1, order = 16) {
  const random = seededRandom(seed);
  const B = random.matrix(order, channels);
  const poles = range(order).map((k) => -(1.5 ** (k - 4 + random.uniform())));
  return stateSpace({ A: diagonal(poles), B, C: transpose(B) });
}

function grown(system, variant, shifts, use) {
  const limit = shifts.length * Math.max(system.B.cols, system.C.rows);
  return withSpaces(system, variant, { cycle: upperHalf(shifts), limit }, (spaces) => {
    spaces.growTo(limit);
    return use(variant.stage(system, spaces), spaces);
  });
}

/** C A⁻ⁱ⁻¹B, or C AⁱB, of a model without E. */
function moment({ A, B, C }, i, atZero = true) {
  const step = (X) => (atZero ? solve(A, X) : multiply(A, X));
  return multiply(C, range(i + Number(atZero)).reduce(step, B));
}

const momentGap = (full, reduced, ...which) =>
  norm(subtract(moment(full, ...which), moment(reduced, ...which))) / norm(moment(full, ...which));

describe.each(METHODS)('%s', (method) => {
  const channels = method === 'bt-cross-gramian' ? {} : { inputs: 3, outputs: 2 };

  it.each([undefined, 0.1])(
    'comes near to dense truncation by its defaults, with sample time %s',
    (sampleTime) => {
      forSeeds(2, (seed) => {
        const model = randomModel(seed, { order: 20, ...channels, withE: true, withD: true, sampleTime });
        const result = reduce(model, method, { order: 5 });
        expect([result.status, result.stable, result.order]).toEqual(['converged', true, 5]);
        expect(h2Error(denseBalancing(model).truncate(5), result.model).relative).toBeLessThan(2e-3);
      });
    },
  );

  it('gives the same relative error whatever the units of time and gain', () => {
    const model = relaxation(3);
    const errors = [1, 1e9, 1e-6].map((factor) => {
      const scaled = stateSpace({ ...model, A: scale(model.A, factor), C: scale(model.C, factor ** 2) });
      return h2Error(scaled, reduce(scaled, method, { order: 4 }).model).relative;
    });
    for (const error of errors) expectClose(error, errors[0], 1e-4);
  });

  it('returns the smaller exact model where the order exceeds the rank', () => {
    const [B, C] = [columnVector([1, 1, 1, 1, 0, 0]), rowVector([1, 1, 1, 1, 1, 1])];
    const model = stateSpace({ A: diagonal([-1, -1, -2, -2, -3, -4]), B, C });
    const result = reduce(model, method, { order: 4 });
    expect([result.order, result.warnings.join()]).toEqual([2, expect.stringMatching(/numerical rank of 2/)]);
    expect(h2Error(model, result.model).relative).toBeLessThan(1e-10);
  });

  it('names what is wrong with a request', () => {
    const run =
      (options, model = relaxation(1)) =>
      () =>
        reduce(model, method, options);
    expect(run({ order: 4, shifts: points(1, 2) })).toThrow(/2 columns, too few for order 4/);
    expect(run({ order: 2, shifts: points(1, 2), shiftRule: 'irka' })).toThrow(/not both/);
    expect(run({ order: 2, shiftRule: 'logarithmic', band: [0, 1] })).toThrow(/above zero/);
    expect(run({ order: 1 }, { ...relaxation(1), A: scale(relaxation(1).A, -1) })).toThrow(
      /needs a stable model/,
    );
    const apart = stateSpace({ A: diagonal([-1, -2]), B: columnVector([1, 0]), C: rowVector([0, 1]) });
    expect(run({ order: 1 }, apart)).toThrow(/nothing to reduce/);
  });

  it('takes a second-order model', () => {
    const model = buildExample('bar', { size: 12 });
    const result = reduce(model, method, { order: 4 });
    expect(gap(result.model, reduce(model, 'bt', { order: 4 }).model)).toBeLessThan(1e-2);
  });
});

describe('ADI', () => {
  it('has the residual that it reports', () => {
    forSeeds(4, (seed) => {
      const model = randomModel(seed, { inputs: 2, withE: true });
      grown(model, ADI, points(1, [0.5, 2], 3), (stage, { adi }) => {
        const { R } = stage.factors();
        const half = outer(multiply(model.A, R), multiply(model.E, R));
        const residual = add(add(half, transpose(half)), outer(model.B, model.B));
        const F = adi.right.residual;
        expect(norm(subtract(residual, outer(F, F)))).toBeLessThan(1e-9 * norm(model.B) ** 2);
        const result = reduce(model, 'bt-adi', { order: 2, shifts: points(1, [0.5, 2], 3), gramians: true });
        const [name, columns, , relative] = diagnostic(result, 'Low-rank Gramians').rows[0];
        expect([name, columns]).toEqual(['Controllability', 8]);
        expectClose(relative, norm(residual) / norm(outer(model.B, model.B)), 1e-9);
      });
    });
  });

  it('is the projection whose poles are the mirrored shifts', () => {
    forSeeds(4, (seed) => {
      const [model, shifts] = [randomModel(seed), points(0.5, [1, 2])];
      const { V } = tangentialBases(model, evenTangents(model, shifts));
      const C = transpose(subtract(model.B, multiply(V, inner(V, model.B))));
      const { W } = tangentialBases(stateSpace({ ...model, C }), evenTangents(model, shifts.map(negated)));
      const small = project(model, { V, W });
      expect(matchingDistance(allPoles(small), shifts.map(negated))).toBeLessThan(1e-8);
      const P = product(V, lyapunov(small.A, outer(small.B, small.B)), transpose(V));
      const R = grown(model, ADI, shifts, (stage) => stage.factors().R);
      expect(norm(subtract(outer(R, R), P))).toBeLessThan(1e-8 * norm(P));
    });
  });

  it('refuses shifts with which it makes no progress', () => {
    expect(() => reduce(relaxation(1), 'bt-adi', { order: 1, shifts: points(1, 0) })).toThrow(
      /right of the imaginary axis, and 0 is not/,
    );
    expect(() =>
      reduce(randomModel(1, { sampleTime: 1 }), 'bt-adi', { order: 1, shifts: points(0.5) }),
    ).toThrow(/outside the unit circle/);
  });

  it('cycles given shifts until the residual is small, and flags a subspace limit', () => {
    const options = { order: 3, shifts: points(0.5, 5, 50), cycle: true, stop: 'residual', gramians: true };
    const result = reduce(relaxation(2), 'bt-adi', options);
    expect([result.status, result.iterations > 3]).toEqual(['converged', true]);
    expect(diagnostic(result, 'Low-rank Gramians').rows[0][3]).toBeLessThan(1e-10);
    const cut = reduce(relaxation(2), 'bt-adi', { ...options, maxSubspace: 6 });
    expect([cut.status, cut.warnings[1]]).toEqual([
      'max-iterations',
      expect.stringMatching(/limit at 6 columns/),
    ]);
  });
});

describe('the unifying framework', () => {
  it('gives one transfer function where nothing is truncated', () => {
    forSeeds(4, (seed) => {
      const [first, ...others] = METHODS.map(
        (method) => reduce(relaxation(seed), method, { order: 4, shifts: points(0.5, [2, 1], 20) }).model,
      );
      for (const other of others) expect(gap(other, first)).toBeLessThan(1e-8);
    });
  });

  it('makes ADI equal two-step at converged IRKA shifts', () => {
    forSeeds(3, (seed) => {
      const model = { ...relaxation(seed), C: rowVector(range(16).map((k) => 1 + k / 4)) };
      const { shifts } = reduce(model, 'irka', { order: 5, tol: 1e-11 });
      const [adi, twoStep] = ['bt-adi', 'bt-two-step'].map(
        (id) => reduce(model, id, { order: 2, shifts }).model,
      );
      expect(gap(adi, twoStep)).toBeLessThan(1e-7);
      const byRule = reduce(model, 'bt-adi', { order: 2, shiftRule: 'irka', shiftCount: 5, subspace: 5 });
      expect(gap(byRule.model, adi)).toBeLessThan(1e-4);
    });
  });

  it('makes the hybrid equal two-step, also with more inputs than outputs', () => {
    forSeeds(4, (seed) => {
      const model = randomModel(seed, { order: 20, inputs: 2, withE: true });
      const [hybrid, twoStep] = ['bt-adi-two-step', 'bt-two-step'].map(
        (id) => reduce(model, id, { order: 2, shifts: points(1, [1, 3], 4) }).model,
      );
      expect(gap(hybrid, twoStep)).toBeLessThan(1e-8);
    });
  });

  it('falls back from the hybrid to plain ADI where the intermediate model has too few stable poles', () => {
    const [model, options] = [
      randomModel(6, { order: 20 }),
      { order: 3, shifts: points(0.1, 0.2, 0.3, 0.4) },
    ];
    const hybrid = reduce(model, 'bt-adi-two-step', options);
    expect(hybrid.warnings.join()).toMatch(/plain ADI result/);
    expect(hybrid.model).toEqual(reduce(model, 'bt-adi', options).model);
    expect(() => reduce(model, 'bt-two-step', options)).toThrow(/Not solvable.*or bt-adi/);
  });

  it('can always solve RKSM for a dissipative model', () => {
    forSeeds(6, (seed) => {
      const options = { order: 2, shifts: points(0, 1, [1, 4]), intermediate: 'refuse' };
      expect(reduce(randomModel(seed), 'bt-rksm', options).order).toBe(2);
    });
  });

  it('compares the methods by subspace size, down to no distance at all', () => {
    const model = relaxation(1, 1, 8);
    const result = reduce(model, 'bt-two-step', {
      order: 2,
      shifts: points(1, 10),
      subspace: 8,
      compare: true,
    });
    const { columns, rows } = diagnostic(result, 'Distance from balanced truncation, with');
    expect([columns, rows.map(([size]) => size)]).toEqual([
      ['Subspace size', 'Two-step', 'RKSM', 'ADI'],
      [2, 3, 4, 5, 6, 7, 8],
    ]);
    const adi = reduce(model, 'bt-adi', { order: 2, shifts: points(1, 10, 1) }).model;
    expectClose(rows[1][3], h2Error(denseBalancing(model).truncate(2), adi).relative, 1e-8);
    expect(rows[6][1]).toBeLessThan(1e-11);
  });
});

describe('two-step truncation', () => {
  it.each([
    ['two', 1, 1, 8],
    ['one', 1, 1, 4],
    ['two', 2, 2, 4],
    ['two', 2, 1, 6],
    ['one', 2, 3, 2],
  ])(
    'matches moments at zero on %s sides, with %d inputs and %d outputs',
    (sides, inputs, outputs, count) => {
      forSeeds(3, (seed) => {
        const model = randomModel(seed, { inputs, outputs });
        const result = reduce(model, 'bt-two-step', { order: 4, shiftRule: 'zero', subspace: 4, sides });
        for (const i of range(count)) expect(momentGap(model, result.model, i)).toBeLessThan(1e-8);
        expect(momentGap(model, result.model, count)).toBeGreaterThan(1e-6);
        expect(result.preserved).toContain('DC gain');
      });
    },
  );

  it('matches moments and Markov parameters by K-PIK', () => {
    const model = randomModel(4);
    const withE = stateSpace({
      A: scale(model.A, 2),
      B: scale(model.B, 2),
      C: model.C,
      E: diagonal(range(12).map(() => 2)),
    });
    const result = reduce(withE, 'bt-two-step', { order: 4, shiftRule: 'kpik', subspace: 4 });
    for (const i of range(4)) {
      expect(momentGap(model, result.model, i)).toBeLessThan(1e-8);
      expect(momentGap(model, result.model, i, false)).toBeLessThan(1e-8);
    }
  });

  it('interpolates a discrete model at shifts of its own plane', () => {
    const [model, shifts] = [randomModel(2, { sampleTime: 1, withE: true }), points(-1, 1, [1, 1])];
    const result = reduce(model, 'bt-two-step', { order: 4, shifts });
    for (const z of shifts) expect(gap(result.model, model, z)).toBeLessThan(1e-9);
    expect(matchingDistance(result.shifts, shifts)).toBeLessThan(1e-14);
  });

  it('factors once for moments at zero, however far the subspace grows', () => {
    const model = relaxation(1);
    const [pencil, factored] = [directPencil(model), []];
    withPencil(model, {
      ...pencil,
      resolvents: (shifts) => (factored.push(...shifts), pencil.resolvents(shifts)),
    });
    expect(reduce(model, 'bt-two-step', { order: 3, shiftRule: 'zero' }).iterations).toBeGreaterThan(3);
    expect(factored.filter(({ im }) => im === 0)).toEqual([complex(0)]);
  });

  it('is stable and within its bound, and is dense truncation once the subspace is everything', () => {
    forSeeds(3, (seed) => {
      const model = relaxation(seed, 2);
      const result = reduce(model, 'bt-two-step', { order: 3, shifts: points(1, 3, 30), bound: true });
      const error = hinfError(model, result.model).value;
      expect([result.stable, result.bounds.hinf.quality]).toEqual([true, 'bound']);
      expect(error).toBeLessThanOrEqual(result.bounds.hinf.value);
      const between = reduce(model, 'bt-two-step', { order: 6, shifts: points(1, 3, 30) }).model;
      const [[, first], [, tail]] = diagnostic(result, 'Two-step bound').rows;
      expectClose(first, hinfError(model, between).value, 1e-6);
      expect(hinfError(between, result.model).value).toBeLessThanOrEqual(tail * (1 + 1e-8));
      const whole = reduce(model, 'bt-two-step', { order: 3, shifts: repeated(2, 8) });
      expect(gap(whole.model, denseBalancing(model).truncate(3))).toBeLessThan(1e-9);
    });
  });

  it('has residuals that the bases do not see, and results that do not depend on the bases', () => {
    forSeeds(3, (seed) => {
      const model = { ...relaxation(seed), C: rowVector(relaxation(seed).B.data.map((b, k) => b * (1 + k))) };
      const T = add(diagonal(range(5).map(() => 4)), seededRandom(seed).matrix(5, 5));
      const unseen = (left, right, { A, B }, { R, L }, C) => {
        const X = outer(R, L);
        const residual = add(
          add(multiply(A, X), C ? multiply(X, A) : outer(X, A)),
          multiply(B, C ?? transpose(B)),
        );
        return norm(inner(left, multiply(residual, right))) / norm(multiply(B, C ?? transpose(B)));
      };
      grown(model, TWO_STEP, repeated(0, 5), (stage, { V, W }) => {
        const { R, L } = stage.factors();
        expect(unseen(W, W, model, { R, L: R })).toBeLessThan(1e-8);
        expect(unseen(V, V, dual(model), { R: L, L })).toBeLessThan(1e-8);
        const spaces = { V: multiply(V, T), W: outer(W, T) };
        expect(unseen(W, V, model, CROSS_GRAMIAN.stage(model, spaces).factors(), model.C)).toBeLessThan(1e-8);
        const other = TWO_STEP.stage(model, spaces);
        for (const [ours, theirs] of [
          [R, other.factors().R],
          [L, other.factors().L],
        ])
          expect(norm(subtract(outer(ours, ours), outer(theirs, theirs)))).toBeLessThan(
            1e-7 * norm(ours) ** 2,
          );
        expect(gap(other.truncate(2), stage.truncate(2))).toBeLessThan(1e-7);
      });
    });
  });

  it('chooses the least order that meets the cut-off', () => {
    const model = relaxation(2);
    const { values } = denseBalancing(model);
    const result = reduce(model, 'bt-two-step', { cutoff: 1e-3 });
    expect(result.order).toBe(values.findIndex((value) => value <= 1e-3 * values[0]));
    expectClose(diagnostic(result, 'Hankel values by').series[0].y.at(-1), values[0], 1e-6);
  });

  it('goes on with the stable part of an unstable intermediate model and says so, or refuses it', () => {
    const [model, shifts] = [randomModel(1, { order: 20 }), repeated(0, 9)];
    const between = reduce(model, 'bt-two-step', { order: 9, shifts });
    expect(between.stable).toBe(false);
    const unstable = allPoles(between.model).filter(({ re }) => re > 0).length;
    const result = reduce(model, 'bt-two-step', { order: 3, shifts });
    expect([result.stable, result.warnings[0]]).toEqual([
      true,
      expect.stringContaining(`stable part was used: ${unstable} pole`),
    ]);
    expect(() => reduce(model, 'bt-two-step', { order: 3, shifts, intermediate: 'refuse' })).toThrow(
      /Not solvable/,
    );
  });
});

describe('the cross Gramian', () => {
  it.each([1, 2])('gives what two Gramians give, with %d symmetric channels', (channels) => {
    forSeeds(3, (seed) => {
      const [cross, both] = ['bt-cross-gramian', 'bt-two-step'].map((id) =>
        reduce(relaxation(seed, channels), id, { order: 3, shifts: points(0, 1, [5, 5]) }),
      );
      expect(gap(cross.model, both.model)).toBeLessThan(1e-8);
      const [ours, theirs] = [cross, both].map((run) => diagnostic(run, 'Estimated').series[0].y);
      ours.forEach((value, k) => expectClose(value, theirs[k], 1e-8));
    });
  });

  it.each([2, 3])('refuses two inputs and %d outputs without symmetry', (outputs) => {
    expect(() => reduce(randomModel(1, { inputs: 2, outputs }), 'bt-cross-gramian', { order: 2 })).toThrow(
      /symmetric transfer matrix/,
    );
  });
});
