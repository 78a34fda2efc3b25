// Awkward models whose poles and norms are known in closed form. Their changes of basis are integer matrices with
// integer inverses, and their poles are short binary numbers, so that the matrices hold these models exactly.
import { describe, expect, it } from 'vitest';
import { analyze } from '../../../core/analysis/analyze.ts';
import { stability } from '../../../core/analysis/stability/stability.ts';
import { stableSplit } from '../../../core/analysis/stability/unstable-part.ts';
import { complex } from '../../../core/linalg/complex.ts';
import { inverse, multiply, product } from '../../../core/linalg/dense.ts';
import {
  add,
  blockDiagonal,
  columnVector,
  diagonal,
  fromRows,
  identity,
  rowVector,
  scale,
  scaleColumns,
  scaleRows,
  tabulate,
  toRows,
} from '../../../core/linalg/matrix.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { range } from '../../../core/linalg/spacing.ts';
import { twofoldProduct } from '../../../core/linalg/twofold.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { joined } from '../../../core/models/algebra.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { buildModel } from '../../../core/models/kinds.ts';
import { withTermSizes } from '../../../core/models/refinement/entries.ts';
import { separate } from '../../../core/models/separate.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import {
  expectAllClose,
  expectClose,
  forSeeds,
  randomModel,
  relativeGap,
  transferGap,
  transferValue,
} from '../../support/models.ts';

const sum = (terms: number[]) => terms.reduce((a, b) => a + b);

const withPorts = (A, sampleTime?: number) =>
  stateSpace({ A, B: tabulate(A.rows, 1, () => 1), C: tabulate(1, A.rows, () => 1), sampleTime });

const similar = (model, T, back) =>
  stateSpace({ ...model, A: product(T, model.A, back), B: multiply(T, model.B), C: multiply(model.C, back) });

/** In states that mix all modes, without any rounding. */
function mixedExactly(model, seed: number) {
  const [n, random] = [model.A.rows, seededRandom(seed)];
  const step = (side: number) =>
    tabulate(n, n, (i, j) => (i === j ? 1 : i - j === side ? Math.sign(random.normal()) : 0));
  const T = multiply(step(1), step(-1));
  const back = inverse(T);
  return similar(model, T, { ...back, data: back.data.map(Math.round) });
}

/** The same with rounding, which moves and scatters poles as a user's own tools do. */
function mixedRoughly(model, seed: number) {
  const n = model.A.rows;
  const T = add(identity(n), scale(seededRandom(seed).matrix(n, n), 0.4 / Math.sqrt(n)));
  return similar(model, T, inverse(T));
}

/** With the states in units that span twelve decades. */
function inOddUnits(model, seed: number) {
  const random = seededRandom(seed);
  const units = range(model.A.rows).map(() => 2 ** Math.round(40 * (random.uniform() - 0.5)));
  const back = units.map((unit) => 1 / unit);
  const both = (M) => M && scaleColumns(scaleRows(M, back), units);
  const { A, B, C, E } = model;
  return stateSpace({ ...model, A: both(A), E: both(E), B: scaleRows(B, back), C: scaleColumns(C, units) });
}

const jordan = (size: number, pole: number) => tabulate(size, size, (i, j) => [pole, 1][j - i] ?? 0);
const oscillator = (growth: number, frequency: number) => fromRows([[growth, frequency], [-frequency, growth]]); // prettier-ignore
const DECAYING = blockDiagonal([diagonal([-1, -3]), oscillator(-0.5, 7), diagonal([-40])]);

function expectExact(figure, value: number, tolerance: number) {
  expect(figure.quality).toBe('exact');
  expectClose(figure.value, value, tolerance);
}

/** Conductances between the nodes of a chain, and from its two ends to ground. */
const ladder = (links: number[]) =>
  tabulate(links.length - 1, links.length - 1, (i, j) =>
    i === j ? -links[i] - links[i + 1] : Math.abs(i - j) === 1 ? links[Math.max(i, j)] : 0,
  );

describe('the tools', () => {
  it('multiplies in twofold precision, as integers do', () => {
    const random = seededRandom(1);
    const whole = () => Math.round(2 ** 40 * random.normal());
    const [A, X] = [tabulate(3, 50, whole), tabulate(50, 1, whole)];
    const { high, low } = twofoldProduct(A, X);
    toRows(A).forEach((row, i) => {
      const exact = row.reduce((total, a, k) => total + BigInt(a) * BigInt(X.data[k]), 0n);
      expect(BigInt(high.data[i]) + BigInt(low.data[i])).toBe(exact);
    });
  });

  it('separates any choice of poles into two parts that add up', () => {
    forSeeds(10, (seed) => {
      const model = randomModel(seed, { order: 11, inputs: 2, outputs: 3, withE: true });
      const poles = allPoles(model);
      const picked = poles.map(({ re }) => Math.sin(1e3 * re) > 0);
      const { chosen, rest } = separate(model, picked);
      expect(allPoles(chosen)).toEqual(poles.filter((_, k) => picked[k]));
      const [G, first, second] = [model, chosen, rest].map((part) => transferValue(part, complex(0.2, 1)));
      expect(relativeGap({ re: add(first.re, second.re), im: add(first.im, second.im) }, G)).toBeLessThan(
        1e-11,
      );
    });
  });
});

describe('stiff models', () => {
  const rates = range(7).map((k) => 2 ** (7 * k));
  /** Σ aₖ/(s + aₖ): every pole has the same Hankel weight, so balanced states mix the slowest with the fastest. */
  const steps = stateSpace({
    A: diagonal(rates.map((rate) => -rate)),
    B: columnVector(rates),
    C: rowVector(rates.map(() => 1)),
  });

  it('have every pole and both norms right, in any states', () => {
    const h2 = Math.sqrt(sum(rates.flatMap((a) => rates.map((b) => (a * b) / (a + b)))));
    forSeeds(6, (seed) => {
      const found = analyze(inOddUnits(mixedExactly(steps, seed), seed), [
        'stability',
        'poles',
        'h2',
        'hinf',
      ]);
      expect(found.stability.verdict).toBe('stable');
      expectAllClose(
        found.poles.values.map(({ re }) => -re).sort((a, b) => a - b),
        rates,
        1e-8,
      );
      expectExact(found.h2, h2, 1e-8);
      expectExact(found.hinf, rates.length, 1e-8);
    });
  });

  it('are truncated within a bound that is attained at DC, as theory has it for real poles with positive residues', () => {
    forSeeds(4, (seed) => {
      const { model, bounds } = reduce(mixedExactly(steps, seed), 'bt', { order: 5 });
      const error = rates.length - transferValue(model, complex(0)).re.data[0];
      expect(bounds.hinf.value).toBeGreaterThanOrEqual(error);
      expectClose(bounds.hinf.value, error, 1e-4);
    });
  });

  it.each([0, 4])(
    'are right as circuits with capacitors from 1 fF to 0.1 F, and %i nodes without any',
    (bare) => {
      forSeeds(4, (seed) => {
        const [n, random] = [24, seededRandom(seed)];
        const sizes = range(n).map((k) =>
          k % 5 === 2 && k < 5 * bare ? 0 : 10 ** (-1 - 14 * random.uniform()),
        );
        const B = tabulate(n, 1, (i) => Number(i === 0));
        const A = ladder(range(n + 1).map(() => 1));
        const circuit = buildModel('state-space', { A, E: diagonal(sizes), B, C: rowVector(B.data) });
        const found = analyze(circuit, ['stability', 'hinf']);
        expect(found.stability.verdict).toBe('stable');
        expectExact(found.hinf, n / (n + 1), 1e-8);
      });
    },
  );
});

describe('a lightly damped pair that truncation cuts in two', () => {
  it('leaves a stable pole, though that is slower than the rounding of the projection', () => {
    // Velocity sensed where force acts: the pair's two Hankel values are equal, and its second state has no input.
    const mode = (omega: number) => fromRows([[0, omega], [-omega, -1e-6 * omega]]); // prettier-ignore
    const ports = { B: columnVector([0, 3, 0, 1]), C: rowVector([0, 3, 0, 1]) };
    const plain = stateSpace({ A: blockDiagonal([mode(1), mode(2)]), ...ports });
    forSeeds(12, (seed) => expect(reduce(mixedRoughly(plain, seed), 'bt', { order: 3 }).stable).toBe(true));
  });
});

describe('entries that were summed from far larger terms', () => {
  const blurred = (size: number) =>
    withTermSizes(
      withPorts(diagonal([-1, -1.5, -2, -3])),
      tabulate(4, 4, () => size),
    );

  it('make figures estimates, and then the verdict undecided, as their rounding nears the decay rates', () => {
    const found = [1e10, 1e14, 1e16].map((size) => analyze(blurred(size), ['stability', 'h2', 'hinf']));
    expect(
      found.map(({ stability: { verdict, stable }, h2, hinf }) => [
        verdict,
        stable,
        h2.quality,
        hinf.quality,
      ]),
    ).toEqual([
      ['stable', true, 'exact', 'exact'],
      ['stable', true, 'estimate', 'estimate'],
      ['undecided', null, 'estimate', 'estimate'],
    ]);
  });
});

describe('companion forms', () => {
  /** ((1 − a)/(z − a))⁸, whose coefficients are exact. A plain Schur form scatters its pole by more than 1 − a. */
  function repeatedPole(a: number) {
    const [, ...tail] = range(8).reduce((p) => [...p, 0].map((c, k) => c - a * (p[k - 1] ?? 0)), [1]);
    return stateSpace({
      A: tabulate(8, 8, (i, j) => (i === 0 ? -tail[j] : Number(i === j + 1))),
      B: tabulate(8, 1, (i) => Number(i === 0)),
      C: tabulate(1, 8, (_, j) => (j === 7 ? (1 - a) ** 8 : 0)),
      sampleTime: 1,
    });
  }

  it('are judged by the poles that their coefficients have', () => {
    const a = 63 / 64;
    const impulse = range(8).reduce(
      (signal) => {
        let state = 0;
        return signal.map((u) => (state = a * state + (1 - a) * u));
      },
      range(6000).map((k) => Number(k === 0)),
    );
    const found = analyze(repeatedPole(a), ['stability', 'h2', 'hinf']);
    expect(found.stability.verdict).toBe('stable');
    expectExact(found.h2, Math.hypot(...impulse), 1e-6);
    expectExact(found.hinf, 1, 1e-6);
    expect(stability(repeatedPole(65 / 64)).verdict).toBe('unstable');
  });
});

describe('units', () => {
  it('change nothing along a chain, where evening out neighbours lets the scales drift', () => {
    const n = 90;
    const chain = { A: ladder(range(n + 1).map(() => 1)), B: tabulate(n, 1, (i) => Number(i === 0)) };
    const model = stateSpace({ ...chain, C: tabulate(1, n, (_, j) => Number(j === n - 1)) });
    const units = range(n).map((k) => 2 ** Math.round(k / 2));
    const drifting = similar(model, diagonal(units), diagonal(units.map((unit) => 1 / unit)));
    const { h2 } = analyze(model, ['h2']);
    for (const odd of [drifting, inOddUnits(model, 1)]) {
      const found = analyze(odd, ['h2', 'hinf']);
      expectExact(found.h2, h2.value, 1e-8);
      expectExact(found.hinf, 1 / (n + 1), 1e-8);
    }
  });

  it('do not make an E singular', () => {
    const model = randomModel(3, { withE: true });
    expectClose(analyze(inOddUnits(model, 3), ['h2']).h2.value, analyze(model, ['h2']).h2.value, 1e-9);
  });
});

describe('poles that do not decay', () => {
  const PARTS = {
    'an integrator': ['marginal', jordan(1, 0), 1],
    'a double integrator': ['marginal', jordan(2, 0), 2],
    'a triple integrator': ['marginal', jordan(3, 0), 3],
    'twin integrators': ['marginal', diagonal([0, 0]), 1],
    'twin double integrators': ['marginal', blockDiagonal([jordan(2, 0), jordan(2, 0)]), 2],
    'an undamped mode': ['marginal', oscillator(0, 3), 2],
    'twin undamped modes': ['marginal', blockDiagonal([oscillator(0, 3), oscillator(0, 3)]), 2],
    'a slow flutter': ['unstable', oscillator(1e-9, 3), 2],
    'a saddle': ['unstable', diagonal([1e-5, -1e-5]), 1],
    'twin unstable poles': ['unstable', diagonal([2, 2, 0.25]), 2],
  };

  it.each(Object.entries(PARTS))(
    '%s: named, and kept without redundant states',
    (_, [verdict, part, order]) => {
      const plain = withPorts(blockDiagonal([DECAYING, part]));
      forSeeds(5, (seed) => {
        const model = inOddUnits(mixedRoughly(plain, seed), seed);
        expect(stability(model)).toMatchObject({ stable: false, verdict });
        const { stable, unstable } = stableSplit(model);
        expect(unstable.A.rows).toBe(order);
        for (const s of [complex(0.01, 0.02), complex(3, 50)])
          expect(transferGap(joined(stable, unstable), plain, s)).toBeLessThan(1e-8);
        expect(transferGap(joined(stable, unstable), plain)).toBeLessThan(1e-11);
        expect(stability(reduce(model, 'bt', { order: order + 3 }).model).verdict).toBe(verdict);
      });
    },
  );

  it('modal truncation never parts the scattered copies of a defective pole', () => {
    const plain = withPorts(blockDiagonal([DECAYING, jordan(4, -2)]));
    forSeeds(5, (seed) => {
      const model = mixedRoughly(plain, seed);
      for (const order of [2, 3, 5]) {
        const poles = allPoles(reduce(model, 'modal', { order }).model);
        expect([0, 4]).toContain(poles.filter(({ re }) => Math.abs(re + 2) < 0.1).length);
      }
    });
  });

  it.each([1e-5, 1e-9])('a mode with damping %d is stable', (ratio) => {
    const plain = withPorts(blockDiagonal([DECAYING, oscillator(-3 * ratio, 3)]));
    forSeeds(3, (seed) =>
      expect(stability(inOddUnits(mixedRoughly(plain, seed), seed)).verdict).toBe('stable'),
    );
  });

  it('a double pole at z = 1 is marginal, and one at 1 − 10⁻⁶ is stable', () => {
    forSeeds(5, (seed) => {
      const verdicts = [1, 1 - 1e-6].map((pole) => {
        const A = blockDiagonal([jordan(2, pole), jordan(3, 0), diagonal([0.999])]);
        return stability(mixedRoughly(withPorts(A, 0.1), seed)).verdict;
      });
      expect(verdicts).toEqual(['marginal', 'stable']);
    });
  });

  it('a hidden unstable mode makes the model unstable, and is left out of a result with a note', () => {
    const plain = withPorts(blockDiagonal([DECAYING, diagonal([2])]));
    const model = mixedRoughly({ ...plain, B: columnVector([1, 1, 1, 1, 1, 0]) }, 1);
    expect(stability(model).verdict).toBe('unstable');
    const result = reduce(model, 'bt', { order: 5 });
    expect(result.notes.join()).toContain('no input reaches');
    expect(transferGap(result.model, withPorts(DECAYING))).toBeLessThan(1e-10);
  });

  it('an unstable mode that only a weak channel shows is kept', () => {
    const B = fromRows([[1, 0], [0, 1e-6], [0, 1e-6]]); // prettier-ignore
    const C = fromRows([[1, 0, 0], [0, 1e-6, 1e-6]]); // prettier-ignore
    expect(stableSplit(stateSpace({ A: diagonal([-1, -2, 1]), B, C })).unstable.A.rows).toBe(1);
  });

  it('a model without any stable pole is reduced to the states that count', () => {
    const { model } = reduce(withPorts(diagonal([0, 0, 0])), 'bt', { order: 2 });
    expect([model.A.data[0], model.A.rows]).toEqual([0, 1]);
    expectClose(model.B.data[0] * model.C.data[0], 3, 1e-14);
  });
});

describe('a pure delay, whose poles coincide and whose Hankel values are equal', () => {
  it.each(['irka', 'isrk'])('gets a result from %s', (method) => {
    for (const n of [3, 6]) {
      const B = tabulate(n, 1, (i) => Number(i === n - 1));
      const delay = stateSpace({
        A: jordan(n, 0),
        B,
        C: tabulate(1, n, (_, j) => Number(j === 0)),
        sampleTime: 1,
      });
      for (const order of [1, 2]) expect(reduce(delay, method, { order }).order).toBe(order);
    }
  });
});
