// The modes of the steel block, its condensations, and modal damping where its matrix is never formed.
import { describe, expect, it } from 'vitest';
import { modeTable } from '../../core/analysis/modes/table.ts';
import { buildExample } from '../../core/examples/registry.ts';
import { assess } from '../../core/judge/assess.ts';
import { complex } from '../../core/linalg/complex.ts';
import { complexNorm, complexSubtract } from '../../core/linalg/complex-matrix.ts';
import { zeros } from '../../core/linalg/matrix.ts';
import { range } from '../../core/linalg/spacing.ts';
import { assemble, forEachEntry, sparseFromBlocks } from '../../core/linalg/sparse.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { withSetup } from '../../core/models/mesh/setup.ts';
import { modelResponse } from '../../core/models/response.ts';
import { secondOrder } from '../../core/models/second-order.ts';
import { modalDampingMatrix, withDamping } from '../../core/models/structure/damping.ts';
import { differenceAt } from '../../core/stand-in/gap.ts';
import { knownStandIn } from '../../core/stand-in/stand-in.ts';

const TURN = 2 * Math.PI;
const hertzOf = (model, request) => modeTable(model, request).modes.map(({ omega }) => omega / TURN);
const near = (values, share = 2e-8) =>
  values.map((value) => expect.closeTo(value, -Math.log10(2 * share * value)));
const undamped = (M, K) =>
  secondOrder({ M, K, D: assemble(M.rows, M.rows, () => {}), B: zeros(M.rows, 0), C: zeros(0, M.rows) });

// The values are SciPy's.
describe('the block of 40 × 10 × 4 elements', () => {
  const block = buildExample('solid-block', {});

  it('has 19 modes below 5 kHz, with their effective masses', () => {
    const { modes, complete, proof, mass } = modeTable(block, { below: 5000 * TURN });
    expect([modes.length, complete, proof.count]).toEqual([19, true, 19]);
    const hertz = [69.183451, 237.199268, 405.417169, 421.358748, 1132.02433, 1135.40563];
    expect(modes.slice(0, 6).map(({ omega }) => omega / TURN)).toEqual(near(hertz));
    expect([modes[0].effectiveMass[2], modes[3].effectiveMass[2]]).toEqual(near([114.9443, 36.09672], 1e-6));
    expect(mass.total[2]).toBeCloseTo(185.26, 2);
  });

  it('has six rigid-body modes when it is free', () => {
    const { rigid, modes, complete, mass } = modeTable(buildExample('solid-block', { free: true }), {
      count: 3,
    });
    expect([rigid, complete, mass.rigid[0]]).toEqual([6, true, expect.closeTo(188.4, 6)]);
    expect(modes.map(({ omega }) => omega / TURN)).toEqual(near([427.65875, 767.37769, 1142.0199], 1e-7));
  });

  it.each([
    ['guyan', {}, [69.651072, 249.037325, 437.721679]],
    ['craig-bampton', { order: 16 }, [69.183589, 237.199444, 405.433413, 421.367869]],
  ])('is condensed by %s', (method, options, hertz) => {
    const { model, diagnostics, stable } = reduce(block, method, options);
    expect([stable, hertzOf(model, { count: hertz.length })]).toEqual([true, near(hertz)]);
    const [[, full, error, mac]] = diagnostics[0].rows;
    expect([full, error]).toEqual([...near([69.183451]), expect.closeTo(hertz[0] / 69.183451 - 1, 7)]);
    expect(mac).toBeGreaterThan(0.999);
  });
});

describe('the modes of a smaller block', () => {
  const { M, K } = buildExample('solid-block', { nx: 10, ny: 2, nz: 2 });
  const single = hertzOf(undamped(M, K), { count: 3 });

  it('are all found where each is repeated more often than a block is wide', () => {
    const nine = (X) =>
      sparseFromBlocks(
        9 * X.rows,
        9 * X.rows,
        range(9).map((k) => [X, k * X.rows, k * X.rows]),
      );
    const { modes, complete, proof } = modeTable(undamped(nine(M), nine(K)), { count: 10 });
    expect([complete, proof.count]).toEqual([true, 18]);
    expect(modes.map(({ omega }) => omega / TURN)).toEqual(near([...range(9).fill(single[0]), single[1]]));
  });

  it('do not depend on the numbering or the units', () => {
    const moved = (X, factor) =>
      assemble(X.rows, X.rows, (put) =>
        forEachEntry(X, (i, j, value) => put((7 * i) % X.rows, (7 * j) % X.rows, factor * value)),
      );
    expect(hertzOf(undamped(moved(M, 1e-3), moved(K, 1e-3)), { count: 3 })).toEqual(near(single, 1e-10));
  });
});

describe.each([false, true])('modal damping of a large block, free: %s', (free) => {
  const model = withSetup(buildExample('solid-block', { nx: 21, ny: 3, nz: 2, free }), {
    dampingRatio: 0.02,
  });
  const written = withDamping(model, modalDampingMatrix(model, 0.02));
  const omega = [70, 450, 1000, 2e4].map((hertz) => hertz * TURN);
  const points = omega.map((w) => complex(0, w));
  const exact = modelResponse(written, points);
  const miss = (G, k) => complexNorm(complexSubtract(G, exact[k]));

  it('is solved as with its full matrix', () => {
    expect(model.dampingRatio).toBe(0.02);
    modelResponse(model, points).forEach((G, k) => expect(miss(G, k)).toBeLessThan(1e-7 * complexNorm(G)));
  });

  it('has a stand-in within its stated distance, and a result that meets its target', () => {
    const result = reduce(model, 'auto', { targetRelative: 0.01, band: [omega[0], omega[2]] });
    const standIn = knownStandIn(model);
    expect(standIn.stability.verdict).toBe(free ? 'free' : 'stable');
    modelResponse(standIn.model, points).forEach((G, k) =>
      expect(miss(G, k)).toBeLessThan(differenceAt(standIn.gap, omega[k]) + 1e-8 * complexNorm(G)),
    );
    expect(assess(model, result.model, { curves: false, bounds: true }).disputes).toEqual([]);
    modelResponse(result.model, points.slice(0, 3)).forEach((G, k) =>
      expect(miss(G, k)).toBeLessThan(0.01 * complexNorm(exact[k])),
    );
  });

  it('is refused by a method that would take D as it stands', () => {
    expect(() => reduce(model, 'krylov', { order: 6 })).toThrow(/damping as a matrix/);
  });
});

it('reduces a large structure’s accelerations to a target within a band', () => {
  const setup = { load: ['CORNER:z'], sense: ['CORNER:z:acceleration', 'SENSOR:z:acceleration'] };
  const model = withSetup(buildExample('solid-block', { nx: 21, ny: 3, nz: 2 }), setup);
  const { model: reduced } = reduce(model, 'auto', { targetRelative: 0.01, band: [20 * TURN, 2000 * TURN] });
  const points = [20, 75, 300, 460, 1250, 2000].map((hertz) => complex(0, hertz * TURN));
  const [solved, own] = [model, reduced].map((each) => modelResponse(each, points));
  solved.forEach((G, k) =>
    expect(complexNorm(complexSubtract(G, own[k]))).toBeLessThan(0.01 * complexNorm(G)),
  );
});
