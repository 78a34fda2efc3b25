import { describe, expect, it } from 'vitest';
import { analyze } from '../../../core/analysis/analyze.ts';
import { transferAt } from '../../../core/analysis/response/transfer.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { complex } from '../../../core/linalg/complex.ts';
import { combine, identity } from '../../../core/linalg/matrix.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { checkRequest } from '../../../core/methods/registry.ts';
import { buildModel, firstOrder, matricesOf, summarize } from '../../../core/models/kinds.ts';
import { atShift, directPencil, pencilOf } from '../../../core/models/pencil.ts';
import { expectClose, forSeeds, relativeGap } from '../../support/models.ts';
import { randomStructure, structureValue } from '../../support/second-order.ts';

describe('a second-order model', () => {
  it('solves at half the size as its first-order form does, in any units and without symmetry', () => {
    forSeeds(4, (seed) => {
      const random = seededRandom(seed);
      const [frequency, mass] = [10 ** (3 * random.normal()), 10 ** (4 * random.normal())];
      const base = randomStructure(seed, { order: 5, inputs: 2, outputs: 3, frequency, mass });
      const skewed = (X) => combine(1, X, 0.1 * X.data[0], random.matrix(5, 5));
      const model = { ...base, M: skewed(base.M), D: skewed(base.D), K: skewed(base.K) };
      const system = firstOrder(model);
      const R = { re: random.matrix(10, 2), im: random.matrix(10, 2) };
      for (const size of [0, 1e-6, 1, 1e6]) {
        const s = complex(0.6 * size * frequency, 0.8 * size * frequency);
        expect(relativeGap(transferAt(system, [s])[0], structureValue(model, s))).toBeLessThan(1e-12);
        for (const transposed of [false, true]) {
          const [own, plain] = [pencilOf(system), directPencil(system)].map((pencil) =>
            atShift(pencil, s, (resolvent) => resolvent.solve(R, transposed)),
          );
          expect(relativeGap(own, plain)).toBeLessThan(1e-12);
        }
      }
    });
  });

  it('gives first-order methods the same result in the units of a microdevice', () => {
    const [plain, tiny] = [{}, { frequency: 1e7, mass: 1e-13 }].map((units) => {
      const { model } = reduce(randomStructure(3, units), 'bt', { order: 12 });
      return transferAt(model, [complex(0, units.frequency ?? 1)])[0].re.data[0];
    });
    expectClose(tiny * 10, plain, 1e-9);
  });

  it('counts coordinates, and checks an order in the unit of the method', () => {
    const summary = summarize(randomStructure(1));
    expect([summary.order, summary.states]).toEqual([10, 20]);
    expect(checkRequest('bt', { order: 19 }, summary).order).toBe(19);
    expect(checkRequest('modal', { order: 19, firstOrder: true }, summary).order).toBe(19);
    for (const id of ['so-bt', 'so-mm', 'modal'])
      expect(() => checkRequest(id, { order: 10 }, summary)).toThrow(/below the model's own order, 10/);
  });

  it('needs outputs of one sort or the other, and names what does not fit', () => {
    const { C, ...parts } = matricesOf(randomStructure(1));
    expect(summarize(buildModel('second-order', parts)).outputs).toBe(C.rows);
    expect(() => buildModel('second-order', { ...parts, Cv: undefined })).toThrow(
      expect.objectContaining({ remedies: [{ setting: 'collocated' }] }),
    );
    expect(() => buildModel('second-order', { ...parts, K: identity(3) })).toThrow(
      /K is 3 × 3.*per coordinate/,
    );
  });

  it('has a membrane whose first frequency is that of the continuous one', () => {
    const { poles } = analyze(buildExample('membrane', { size: 5 }), ['poles']);
    const slowest = Math.min(...poles.values.map(({ re, im }) => Math.hypot(re, im)));
    expectClose(slowest, Math.PI * Math.sqrt(3000 / 0.35) * Math.hypot(1 / 0.4, 1 / 0.3), 0.015);
  });
});
