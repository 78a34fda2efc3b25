// Each route's stand-in, against direct solves at frequencies that it has not seen, and against SciPy's figures.
import { describe, expect, it } from 'vitest';
import { analyze } from '../../core/analysis/analyze.ts';
import { buildExample } from '../../core/examples/registry.ts';
import { kernel, useKernel } from '../../core/linalg/kernel.ts';
import { at, tabulate, transpose } from '../../core/linalg/matrix.ts';
import { geometricSpace, range } from '../../core/linalg/spacing.ts';
import { assemble, combineAny, diagonalOf, sparseIdentity } from '../../core/linalg/sparse.ts';
import { buildModel } from '../../core/models/kinds.ts';
import { modelResponse } from '../../core/models/response.ts';
import { withMonitor } from '../../core/progress.ts';
import { adoptStandIn, smallModelOf, standInOf } from '../../core/stand-in/stand-in.ts';
import {
  cascade,
  errorsAt,
  inFirstOrder,
  inOddUnits,
  lumpedBlock,
  rod,
  smallBlock,
  steppedRod,
  tiedBlock,
} from '../support/large-models.ts';
import { expectAllClose, expectClose, forSeeds, points } from '../support/models.ts';
import { beam } from '../support/structures.ts';

const near = (share) => ({ h2: share, hinf: share, slack: 1 });

function expectWithinDistance(model, standIn) {
  const { omega } = standIn.gap;
  const unseen = geometricSpace(10.3 * omega[1], 0.097 * omega.at(-1), 9);
  const worst = Math.max(...errorsAt(model, smallModelOf(standIn), unseen));
  expect(worst).toBeLessThanOrEqual(standIn.distance.hinf);
}

/** The number of factorisations of large matrices that `work` takes. */
function factorisations(work) {
  const own = kernel();
  let count = 0;
  const sparseFamily = (terms) => {
    const [family, step] = [own.sparseFamily(terms), Number(terms[0].rows > 750)];
    return {
      factor: (member) => ((count += step), family.factor(member)),
      factorEach: (members) => ((count += step * members.length), family.factorEach(members)),
    };
  };
  useKernel({ ...own, sparseFamily });
  try {
    work();
  } finally {
    useKernel(own);
  }
  return count;
}

const withDamping = (model, entries) => {
  const local = assemble(model.M.rows, model.M.rows, (put) => entries.forEach((entry) => put(...entry)));
  return buildModel('second-order', {
    M: model.M,
    K: model.K,
    B: model.B,
    C: model.C,
    D: combineAny(1, model.D, 1, local),
  });
};

// prettier-ignore
const FAMILIES = [
  ['a clamped block', smallBlock, 'structure', 'stable'],
  ['a free block', () => smallBlock({ free: true }), 'structure', 'free'],
  ['a block with two dampers', () => withDamping(smallBlock(), [[500, 500, 2e4], [800, 800, 5e4]]), 'structure', 'stable'],
  ['a gyroscopic block', () => withDamping(smallBlock(), [[500, 799, 1e4], [799, 500, -1e4]]), 'structure', 'stable'],
  ['a beam with massless rotations', () => beam(380, { lumped: true, seed: 3 }).model, 'structure', 'stable'],
  ['a block that is loaded where it has no mass', lumpedBlock, 'structure', 'stable'],
  ['a block with two nodes tied by multipliers', tiedBlock, 'structure', 'stable'],
  ['a block in first-order form', () => inFirstOrder(smallBlock()), 'structure', 'stable'],
  ['a rod', rod, 'dissipative', 'stable'],
  ['an insulated rod', () => rod({ insulated: true }), 'dissipative', 'marginal'],
  ['a discrete rod', steppedRod, 'dissipative', 'stable'],
  ['a flow on a fine grid', () => buildExample('convection-diffusion', { size: 100 }), 'balanced', 'stable'],
  ['a flow', () => buildExample('convection-diffusion', { size: 40 }), 'dissipative', 'stable'],
  ['a grid with a singular E', () => buildExample('power-grid', { size: 40, ports: 4 }), 'dissipative', 'stable'],
  ['a port-Hamiltonian chain', () => buildExample('mass-spring', { size: 800 }), 'dissipative', 'stable'],
  ['a rod that runs away', () => rod({ growth: 1e-5 }), 'balanced', 'unstable'],
  ['a constrained flow', () => buildExample('oseen', { size: 40 }), 'balanced', 'stable'],
  ['a long cascade', () => cascade(2600), 'two-sided', 'stable'],
];

describe('a stand-in', () => {
  it.each(FAMILIES)('of %s is as near as it says', (_, make, route, verdict) => {
    const model = make();
    const standIn = standInOf(model, { hinf: 1e-4, slack: 1 });
    expect([standIn.route, standIn.stability.verdict]).toEqual([route, verdict]);
    expect(standIn.distance.hinf).toBeLessThanOrEqual(1.01e-4 * standIn.size.hinf);
    expectWithinDistance(model, standIn);
  });

  it('does not depend on the units of the states', () => {
    const plain = [rod(), cascade()];
    const norms = plain.map((model) => analyze(model, ['h2']).h2.value);
    forSeeds(2, (seed) =>
      plain.forEach((model, k) =>
        expectClose(analyze(inOddUnits(model, 12, seed), ['h2']).h2.value, norms[k], 1e-7),
      ),
    );
  });

  it('keeps the gain at rest on every route', () => {
    for (const model of [smallBlock(), rod(), cascade()]) {
      const { size, model: small } = standInOf(model, near(0.05));
      expect(errorsAt(model, small, [0])[0]).toBeLessThan(1e-9 * size.hinf);
    }
  });

  it('is refined on demand, and otherwise factors nothing, nor once it has been stored', () => {
    const model = smallBlock();
    const rough = standInOf(model, near(0.05));
    const fine = standInOf(model, near(1e-3));
    expect(fine.model.M.rows).toBeGreaterThan(rough.model.M.rows);
    const again = smallBlock();
    adoptStandIn(again, structuredClone(fine));
    expect(factorisations(() => [model, again].forEach((each) => standInOf(each, near(1e-2))))).toBe(0);
    expect(factorisations(() => standInOf(again, near(1e-5)))).toBeGreaterThan(0);
  });

  it('meets a share of the response within a band, where a norm would not', () => {
    const model = smallBlock();
    const standIn = standInOf(model, { within: { band: { low: 1e4, high: 6e4 }, share: 1e-4 }, slack: 1 });
    for (const omega of geometricSpace(1.1e4, 5.9e4, 5)) {
      const [G] = modelResponse(model, points([0, omega]));
      const size = Math.hypot(...G.re.data, ...G.im.data);
      expect(errorsAt(model, standIn.model, [omega])[0]).toBeLessThan(1e-4 * size);
    }
  });

  it('converges for a structure without damping, and has its frequencies', () => {
    const { M, K, B, C, D } = smallBlock();
    const [damped, undamped] = [D, combineAny(0, D, 0, D)].map((X) =>
      standInOf(buildModel('second-order', { M, D: X, K, B, C }), { hinf: 1e-3, slack: 1 }),
    );
    expect([undamped.stability.verdict, undamped.isFinal]).toEqual(['marginal', false]);
    expectAllClose(
      diagonalOf(undamped.model.K).slice(0, 4),
      [...diagonalOf(damped.model.K).slice(0, 4)],
      1e-8,
    );
  });

  it('can be cancelled, and is then built anew', () => {
    const model = rod();
    let stages = 0;
    const monitor = { progress: () => stages++, isCancelled: () => stages > 4 };
    expect(() => withMonitor(monitor, () => standInOf(model, near(1e-8)))).toThrow('Cancelled');
    expectWithinDistance(model, standInOf(model, near(1e-8)));
  });
});

describe('a model that no small one can stand for', () => {
  it('is still called unstable if many of its modes grow, and is searched only once', () => {
    const model = rod({ growth: 2e-3 });
    let found;
    expect(factorisations(() => (found = analyze(model, ['stability'])))).toBeGreaterThan(0);
    expect(found.stability.verdict).toBe('unstable');
    expect(factorisations(() => (found = analyze(model, ['h2', 'hankel'])))).toBe(0);
    expect([found.h2.value, found.unavailable.hankel]).toEqual([Infinity, expect.stringMatching(/signs/)]);
  });

  it('stands for itself if it is not much too large for dense work', () => {
    const [n, alpha] = [760, 1e-5];
    const [M, K] = [sparseIdentity(n), combineAny(-1, rod({ n }).A, 0, sparseIdentity(n))];
    const B = tabulate(n, 1, (i) => Number(i === 0));
    const model = buildModel('second-order', { M, D: combineAny(alpha, M, 0, M), K, B, C: transpose(B) });
    const standIn = standInOf(model, { hinf: 1e-2, slack: 1 });
    expect([standIn.route, standIn.stability.verdict]).toEqual(['whole', 'stable']);
    const squares = range(n).map((k) => 4 * Math.sin(((k + 1) * Math.PI) / (2 * n + 2)) ** 2);
    expectAllClose(diagonalOf(standIn.model.K), squares, 1e-8);
    expect(standIn.distance.hinf).toBeLessThan(1e-4 * standIn.size.hinf);
  });
});

describe('the steel block of 6,600 coordinates', () => {
  const hertz = (square) => Math.sqrt(square) / (2 * Math.PI);

  it('has SciPy’s norms and Hankel values, and is proved stable, from few factorisations', () => {
    const model = buildExample('solid-block');
    let found;
    expect(
      factorisations(() => (found = analyze(model, ['stability', 'h2', 'hinf', 'hankel']))),
    ).toBeLessThanOrEqual(4);
    expect([found.stability.verdict, found.stability.note]).toEqual([
      'stable',
      expect.stringMatching(/proves/),
    ]);
    expectAllClose([found.h2.value, found.hinf.value], [9.509011e-6, 6.131055e-6], 2e-7);
    expectClose(found.hinf.frequency, 434.684, 2e-6);
    expectAllClose(
      found.hankel.values.slice(0, 4),
      [3.080316e-6, 3.050775e-6, 6.267739e-7, 6.24163e-7],
      3e-7,
    );
  });

  it('has six rigid-body modes when free, and SciPy’s frequencies and response', () => {
    const standIn = standInOf(buildExample('solid-block', { free: true }), { hinf: 1e-2, slack: 1 });
    expect(standIn.stability).toMatchObject({ verdict: 'free', rigid: 6 });
    const squares = diagonalOf(standIn.model.K);
    expect([...squares.slice(0, 6)]).toEqual([0, 0, 0, 0, 0, 0]);
    expectAllClose(squares.slice(6, 9).map(hertz), [427.65875, 767.37769, 1142.0199], 1e-7);
    const [{ re, im }] = modelResponse(standIn.model, points([0, 200 * Math.PI]));
    expectAllClose([at(re, 2, 2), at(im, 2, 2)], [1.033855e-8, 7.937059e-11], 1e-6);
  });
});

it('finds the decay rate of a structure with Rayleigh damping as the general test does', () => {
  const model = smallBlock();
  const general = withDamping(model, [[0, 0, 1e-6]]);
  expectClose(
    analyze(model, ['dissipativity']).dissipativity.mu,
    analyze(general, ['dissipativity']).dissipativity.mu,
    1e-4,
  );
});
