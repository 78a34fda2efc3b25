import { describe, expect, it } from 'vitest';
import { analyze } from '../../core/analysis/analyze.ts';
import { assess } from '../../core/judge/assess.ts';
import { transferAt } from '../../core/analysis/response/transfer.ts';
import { buildExample } from '../../core/examples/registry.ts';
import { complex } from '../../core/linalg/complex.ts';
import { matchingDistance } from '../../core/linalg/conjugates.ts';
import { beside, stacked, zeros } from '../../core/linalg/matrix.ts';
import { geometricSpace } from '../../core/linalg/spacing.ts';
import { sparseFromBlocks, sparseIdentity } from '../../core/linalg/sparse.ts';
import { shiftsOfPair } from '../../core/methods/h2-optimal/spark/search.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { splitDescriptor } from '../../core/models/descriptor/split.ts';
import { buildModel, selectChannels, summarize } from '../../core/models/kinds.ts';
import { benchmark, noBenchmarks } from '../support/benchmarks.ts';
import { expectClose, points, relativeGap } from '../support/models.ts';

const errorOf = (model, result) => assess(model, result.model, { curves: false }).h2.relative;
const spread = (first, last, count) => points(...geometricSpace(first, last, count));

describe('a large descriptor model', () => {
  it.each([1, 2])(
    'of index %d has the optimum of the short ladder, whose far end is out of sight',
    (index) => {
      const model = buildExample('descriptor-ladder', { size: 1000, index });
      expect(splitDescriptor(model)).toMatchObject({ index, finiteOrder: 2000 });
      expectClose(analyze(model, ['h2']).h2.value, 0.62030714, 1e-8);
      expectClose(
        errorOf(model, reduce(model, 'irka', { shifts: spread(0.01, 1, 2), tol: 1e-8 })),
        0.09591796,
        1e-7,
      );
    },
  );

  it('has the SPARK optimum of Stokes flow with 19,039 states', () => {
    const model = selectChannels(buildExample('stokes', { size: 80 }), { inputs: [1], outputs: [1] });
    const result = reduce(model, 'spark', { shifts: points(100, 100), tol: 1e-6 });
    expect([summarize(model).order, splitDescriptor(model).finiteOrder]).toEqual([19039, 6241]);
    expect(matchingDistance(result.shifts, shiftsOfPair({ a: 181.322, b: 16864.4 }))).toBeLessThan(1e-5);
  });
});

describe.skipIf(noBenchmarks)('the constrained chain of index 3', () => {
  /** With 400 idle states more, so that only its projectors make it tractable. */
  function enlarged() {
    const { A, B, C, E, Pl, Pr } = benchmark('g600');
    const grown = (M, factor) =>
      sparseFromBlocks(1601, 1601, [
        [M, 0, 0],
        [sparseIdentity(400), 1201, 1201, factor],
      ]);
    const matrices = { A: grown(A, -1), E: grown(E, 1), Pl: grown(Pl, 1), Pr: grown(Pr, 1) };
    return buildModel('descriptor', {
      ...matrices,
      B: stacked([B, zeros(400, 1)]),
      C: beside([C, zeros(3, 400)]),
    });
  }

  it('has the known norm and optima', () => {
    const model = enlarged();
    expect(splitDescriptor(model)).toMatchObject({ index: 3, finiteOrder: 1598, polynomial: [zeros(3, 1)] });
    expectClose(analyze(model, ['h2']).h2.value, 0.04838679, 2e-7);
    [0.2343067, 0.01851816, 0.00164001].forEach((error, k) =>
      expectClose(
        errorOf(model, reduce(model, 'irka', { shifts: spread(0.01, 1, 2 * k + 2), tol: 1e-8 })),
        error,
        5e-6,
      ),
    );
    expectClose(
      errorOf(model, reduce(model, 'pork', { shifts: points([0.1, 0.2], [0.05, 0.15]) })),
      0.0952805,
      1e-6,
    );
  });

  it('is split alike without its projectors', () => {
    const splits = [{}, { map: { Pl: '', Pr: '' } }].map((choices) =>
      splitDescriptor(benchmark('g600', choices)),
    );
    expect(splits.map(({ index, finiteOrder }) => [index, finiteOrder])).toEqual([
      [3, 1198],
      [3, 1198],
    ]);
    const [given, found] = splits.map(({ proper }) => transferAt(proper, [complex(0, 0.2)])[0]);
    expect(relativeGap(found, given)).toBeLessThan(1e-8);
  });
});

describe.skipIf(noBenchmarks)('the circuit models, with their ports collocated,', () => {
  it.each([
    ['MNA_1', 256, 72, [1e5, 1e7, 1e9, 1e11], 1e10, 1e-5],
    ['MNA_5', 10790, 180, [0.02, 0.3], 0.3, 1e-5],
  ])(
    '%s is followed over the band that the manual states',
    (name, finiteOrder, order, shifts, top, tolerance) => {
      const model = benchmark(name, { collocated: true });
      const result = reduce(model, 'krylov', { order, shifts: points(...shifts), block: true, sides: 'one' });
      expect(splitDescriptor(model)).toMatchObject({ index: 2, finiteOrder });
      expect([result.stable, result.model.kind]).toEqual([true, 'descriptor']);
      // Far above the band the polynomial part takes over, and that is kept.
      const omega = [0, ...geometricSpace(1e-6 * top, top, 30), 1e8 * top].map((w) => complex(0, w));
      const [full, reduced] = [model, result.model].map((system) => transferAt(system, omega));
      expect(Math.max(...full.map((G, k) => relativeGap(reduced[k], G)))).toBeLessThan(tolerance);
    },
  );
});
