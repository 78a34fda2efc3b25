// Reference values were recomputed with SciPy from Gugercin, Stykel and Wyatt (2013) and Seiwald et al.
import { describe, expect, it } from 'vitest';
import { analyze } from '../../../core/analysis/analyze.ts';
import { assess } from '../../../core/judge/assess.ts';
import { h2Error, h2Norm } from '../../../core/analysis/norms/h2.ts';
import { h2InnerProduct } from '../../../core/analysis/optimality.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { complex, negated } from '../../../core/linalg/complex.ts';
import {
  complexMultiply,
  complexNorm,
  complexSubtract,
  complexTranspose,
  toComplex,
} from '../../../core/linalg/complex-matrix.ts';
import { matchingDistance } from '../../../core/linalg/conjugates.ts';
import { multiply, product } from '../../../core/linalg/dense.ts';
import {
  blockDiagonal,
  beside,
  columnVector,
  diagonal,
  identity,
  pickColumns,
  pickRows,
  rowVector,
  stacked,
  tabulate,
  toRows,
  zeros,
} from '../../../core/linalg/matrix.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { geometricSpace, range } from '../../../core/linalg/spacing.ts';
import { toDense } from '../../../core/linalg/sparse.ts';
import { evaluatePair, shiftsOfPair } from '../../../core/methods/h2-optimal/spark/search.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { splitDescriptor } from '../../../core/models/descriptor/split.ts';
import { buildModel, selectChannels } from '../../../core/models/kinds.ts';
import { properPart } from '../../../core/models/proper-part.ts';
import {
  expectClose,
  forSeeds,
  points,
  randomModel,
  relativeGap,
  transferValue,
} from '../../support/models.ts';

const ladder = buildExample('descriptor-ladder');
const ladder2 = buildExample('descriptor-ladder', { index: 2 });
const oseen = buildExample('oseen');
const stokes = buildExample('stokes');
const errorOf = (model, { model: reduced }) => assess(model, reduced, { curves: false }).h2.relative;
const spread = (first, last, count) => points(...geometricSpace(first, last, count));

/** A random proper part beside a Jordan block at infinity, in coordinates that hide both. */
function hidden(seed, index) {
  const proper = randomModel(seed, { order: 8, inputs: 2, outputs: 2, withD: true });
  const random = seededRandom(seed + 1);
  const [S, T] = [random.matrix(8 + index, 8 + index), random.matrix(8 + index, 8 + index)];
  const nilpotent = tabulate(index, index, (i, j) => Number(j === i + 1));
  const model = buildModel('state-space', {
    E: product(S, blockDiagonal([identity(8), nilpotent]), T),
    A: product(S, blockDiagonal([proper.A, identity(index)]), T),
    B: multiply(S, stacked([proper.B, random.matrix(index, 2)])),
    C: multiply(beside([proper.C, random.matrix(2, index)]), T),
    D: proper.D,
  });
  return { model, proper: { ...proper, D: zeros(2, 2) } };
}

describe('splitting a descriptor model', () => {
  it.each([1, 2, 3])(
    'finds a hidden structure of index %d unasked, and the reduction keeps the polynomial',
    (index) => {
      forSeeds(5, (seed) => {
        const { model, proper } = hidden(seed, index);
        const split = splitDescriptor(model);
        expect([model.kind, split.index, split.finiteOrder, split.polynomial.length]).toEqual([
          'descriptor',
          index,
          8,
          index,
        ]);
        expect(
          relativeGap(transferValue(split.proper, complex(0, 1)), transferValue(proper, complex(0, 1))),
        ).toBeLessThan(1e-8);
        const result = reduce(model, 'irka', { shifts: points(1, 2, [1, 1]), maxIter: 1 });
        const ones = toComplex(columnVector([1, 1]));
        for (const s of result.shifts) {
          const [ours, theirs] = [result.model, model].map((system) =>
            complexMultiply(transferValue(system, s), ones),
          );
          expect(relativeGap(ours, theirs)).toBeLessThan(1e-8);
        }
        const truncated = reduce(model, 'bt', { order: 4 });
        expectClose(
          errorOf(model, truncated),
          h2Error(proper, reduce(proper, 'bt', { order: 4 }).model).relative,
          1e-7,
        );
      });
    },
  );

  it('gives the polynomial parts and norms of the ladders and of Oseen flow', () => {
    expect(splitDescriptor(ladder).polynomial.map(toRows)).toEqual([[[1]]]);
    expectClose(transferValue(ladder, complex(1)).re.data[0], 0.63320587, 1e-8);
    const { h2, stability } = analyze(ladder2, ['h2', 'stability']);
    expectClose(h2.value, 0.62030714, 1e-8);
    expect([h2.note, stability.note]).toEqual([
      expect.stringMatching(/strictly proper/),
      expect.stringMatching(/Index 2, with 200/),
    ]);
    const [constant, linear] = splitDescriptor(oseen).polynomial;
    [0, -0.00183105, -0.00121809, -0.02220014].forEach((value, k) =>
      expect(constant.data[k]).toBeCloseTo(value, 8),
    );
    [0, 0, 0, -5.50616e-5].forEach((value, k) => expectClose(linear.data[k], value, 1e-6));
    expectClose(h2Norm(properPart(oseen).system).value, 0.04587128, 2e-7);
  });

  it('does not depend on the order of states and equations', () => {
    const model = buildExample('oseen', { size: 8 });
    const [rows, cols] = [1, 2].map((seed) => {
      const keys = seededRandom(seed).matrix(model.A.rows, 1).data;
      return range(model.A.rows).sort((a, b) => keys[a] - keys[b]);
    });
    const shuffled = (M) => pickRows(pickColumns(toDense(M), cols), rows);
    const other = buildModel('state-space', {
      A: shuffled(model.A),
      E: shuffled(model.E),
      B: pickRows(model.B, rows),
      C: pickColumns(model.C, cols),
    });
    expect(splitDescriptor(other)).toMatchObject({ index: 2, finiteOrder: 49 });
    expectClose(
      errorOf(other, reduce(other, 'bt', { order: 4 })),
      errorOf(model, reduce(model, 'bt', { order: 4 })),
      1e-8,
    );
  });

  it('draws the whole response, and finds the zeros of an improper model', () => {
    // 1/(s + 1) + s has its zeros at the roots of s² + s + 1.
    const E = tabulate(3, 3, (i, j) => Number(i + j === 0 || (i === 2 && j === 1)));
    const model = buildModel('state-space', {
      E,
      A: diagonal([-1, 1, 1]),
      B: columnVector([1, -1, 0]),
      C: rowVector([1, 0, 1]),
    });
    const { response, zeros: found } = analyze(model, ['response', 'zeros']);
    response.omega.forEach((w, k) => expect(response.im[k]).toBeCloseTo(w - w / (1 + w * w), 10));
    expect(found.values).toHaveLength(2);
    expect(matchingDistance(found.values, points([-0.5, Math.sqrt(0.75)]))).toBeLessThan(1e-10);
  });

  it('refuses a singular pencil and false projectors', () => {
    const parts = { E: diagonal([1, 0]), B: columnVector([1, 1]), C: rowVector([1, 1]) };
    expect(() =>
      reduce(buildModel('state-space', { ...parts, A: diagonal([-1, 0]) }), 'bt', { order: 1 }),
    ).toThrow(/singular for every s/);
    const projectors = { ...parts, A: diagonal([-1, 1]), Pl: diagonal([0, 1]), Pr: diagonal([1, 0]) };
    expect(() => buildModel('descriptor', projectors)).toThrow(/Pl·E = E·Pr does not hold/);
    expect(() => buildModel('descriptor', { ...projectors, Pr: undefined })).toThrow(/Pr is missing/);
  });
});

describe('descriptor IRKA', () => {
  it('interpolates both ladders alike, with an error that decays', () => {
    for (const model of [ladder, ladder2]) {
      const result = reduce(model, 'irka', { shifts: spread(0.01, 10, 4), maxIter: 1 });
      expectClose(errorOf(model, result), 0.03261764, 2e-7);
      const [ours, theirs] = [result.model, model].map((system) => transferValue(system, complex(0, 1e4)));
      expectClose(complexNorm(complexSubtract(ours, theirs)), 1.1877e-7, 1e-4);
    }
  });

  it.each([
    ['the ladder', ladder, spread(0.01, 1, 2), 0.09591796, 1e-7],
    ['the ladder', ladder, spread(0.01, 1, 6), 0.00154083, 5e-6],
    ['Oseen flow', oseen, spread(10, 1000, 2), 0.04375744, 2e-7],
    ['Oseen flow', oseen, spread(10, 1000, 4), 0.00177382, 5e-6],
    ['Oseen flow', oseen, spread(10, 1000, 8), 3.6738e-5, 2e-5],
  ])('reaches the known optimum of %s (%#)', (_, model, shifts, error, tolerance) => {
    const result = reduce(model, 'irka', { shifts, tol: 1e-8 });
    expect([result.status, result.order, result.stable]).toEqual(['converged', shifts.length, true]);
    expectClose(errorOf(model, result), error, tolerance);
  });

  it('has an error that grows with frequency, and says so, where the polynomial part is ignored', () => {
    const result = reduce(ladder2, 'krylov', { shifts: spread(0.01, 10, 4), polynomial: 'ignore' });
    const [ours, theirs] = [result.model, ladder2].map((system) => transferValue(system, complex(0, 1e4)));
    expectClose(complexNorm(complexSubtract(ours, theirs)), 1000, 1e-3);
    expect(result.warnings.join()).toMatch(/without bound/);
  });

  it('gives the known inner product of two strictly proper parts', () => {
    expectClose(h2InnerProduct(properPart(stokes).system, properPart(oseen).system), 0.0021818, 5e-6);
  });

  it('calls the error infinite where a reduced model lacks the polynomial part', () => {
    const bare = reduce(properPart(ladder2).system, 'bt', { order: 4 }).model;
    expect(assess(ladder2, bare, { curves: true })).toMatchObject({
      hinf: { value: Infinity },
      notes: [expect.stringMatching(/without bound/)],
    });
  });
});

describe('PORK', () => {
  it.each(['input', 'output'])(
    'mirrors its shifts, interpolates and obeys Pythagoras, on the %s side',
    (side) => {
      forSeeds(5, (seed) => {
        const model = randomModel(seed, { inputs: 2, outputs: 2, withE: true });
        const [shifts, directions] = [
          points(1, [0.5, 2], 3),
          [...points(1, 2), complex(0, 1), ...points(1, -1, 0.5)],
        ];
        const reduced = reduce(model, 'pork', { shifts, directions, side }).model;
        expect(matchingDistance(allPoles(reduced), shifts.map(negated))).toBeLessThan(1e-10);
        [shifts[0], shifts[1], shifts[3]].forEach((s, k) => {
          const pair = directions.slice(2 * k, 2 * k + 2);
          const direction = {
            re: columnVector(pair.map(({ re }) => re)),
            im: columnVector(pair.map(({ im }) => im)),
          };
          const along = (G) => complexMultiply(side === 'input' ? G : complexTranspose(G), direction);
          expect(relativeGap(along(transferValue(reduced, s)), along(transferValue(model, s)))).toBeLessThan(
            1e-8,
          );
        });
        expectClose(
          h2Error(model, reduced).value ** 2 + h2Norm(reduced).value ** 2,
          h2Norm(model).value ** 2,
          1e-9,
        );
      });
    },
  );

  it('has the known errors, also as cumulative steps', () => {
    expectClose(errorOf(ladder, reduce(ladder, 'pork', { shifts: spread(0.01, 10, 4) })), 0.38936126, 1e-7);
    const directions = points(1, 0, 0, 1, 1, 0, 0, 1);
    expectClose(
      errorOf(oseen, reduce(oseen, 'pork', { shifts: points(100, 100, 500, 500), directions })),
      0.14750837,
      1e-7,
    );
    const shifts = [
      { a: 1, b: 2 },
      { a: 0.3, b: 0.05 },
      { a: 0.5, b: 0.25 },
    ].flatMap(shiftsOfPair);
    [0.143243, 0.0416355, 0.0333273].forEach((error, k) =>
      expectClose(
        errorOf(ladder, reduce(ladder, 'pork', { shifts: shifts.slice(0, 2 * k + 2), cumulative: true })),
        error,
        5e-6,
      ),
    );
  });

  it('names a shift that would give an unstable pole', () => {
    expect(() => reduce(ladder, 'pork', { shifts: points(1, -2) })).toThrow(
      /shift -2 is not in the right half-plane/,
    );
  });
});

describe('SPARK', () => {
  it('has the known cost and derivatives', () => {
    const { system } = properPart(ladder);
    const { cost, gradient, hessian } = evaluatePair(system, system.B, { a: 1, b: 2 });
    const expected = [-0.37688576, 0.03490843, -0.00048615, 0.166528, -0.0240013, -0.0240013, 0.00334092];
    [cost, ...gradient.data, ...hessian.data].forEach((value, k) => expectClose(value, expected[k], 1e-5));
  });

  it.each([0.5, 1, 3])('has the derivatives that central differences give at b = %d', (b) => {
    forSeeds(3, (seed) => {
      const model = randomModel(seed, { withE: true });
      const at = (da, db) => evaluatePair(model, model.B, { a: 1 + da, b: b + db });
      [
        [1e-5, 0],
        [0, 1e-5],
      ].forEach(([da, db], j) => {
        const [up, down] = [at(da, db), at(-da, -db)];
        expectClose(at(0, 0).gradient.data[j], (up.cost - down.cost) / 2e-5, 1e-6);
        range(2).forEach((i) =>
          expectClose(
            at(0, 0).hessian.data[i + 2 * j],
            (up.gradient.data[i] - down.gradient.data[i]) / 2e-5,
            1e-6,
          ),
        );
      });
    });
  });

  it.each([
    [ladder, { a: 0.799896, b: 1.345255 }, 0.095918],
    [selectChannels(stokes, { inputs: [1], outputs: [1] }), { a: 175.213, b: 16029.2 }, 0.00831214],
  ])('finds the known optimum, where it also matches the derivative (%#)', (model, pair, error) => {
    const result = reduce(model, 'spark', {});
    expect(result.status).toBe('converged');
    expect(matchingDistance(result.shifts, shiftsOfPair(pair))).toBeLessThan(1e-5);
    expectClose(errorOf(model, result), error, 5e-6);
    const [s] = result.shifts;
    expect(relativeGap(transferValue(result.model, s, true), transferValue(model, s, true))).toBeLessThan(
      1e-6,
    );
  });

  it('accumulates to the PORK model of all its shifts, and its error never rises', () => {
    forSeeds(4, (seed) => {
      const [model, errors] = [randomModel(seed, { withE: true }), []];
      const result = reduce(
        model,
        'cured-spark',
        { order: 8 },
        { onStep: (_, { outcome }) => errors.push(h2Error(model, outcome.model).value) },
      );
      expect([result.order, result.stable, errors]).toEqual([8, true, errors.toSorted((a, b) => b - a)]);
      expect(
        h2Error(result.model, reduce(model, 'pork', { shifts: result.shifts }).model).relative,
      ).toBeLessThan(1e-8);
    });
  });

  it('chooses its own order', () => {
    const result = reduce(ladder, 'cured-spark', {});
    expect(result.status).toBe('converged');
    expect(errorOf(ladder, result)).toBeLessThan(3e-3);
  });
});
