import { describe, expect, it } from 'vitest';
import { buildExample } from '../../../core/examples/registry.ts';
import { exportedVariables } from '../../../core/formats/exported.ts';
import { modelFrom, planFrom } from '../../../core/formats/mapping.ts';
import { complex } from '../../../core/linalg/complex.ts';
import { fromRows, identity, scale, toRows } from '../../../core/linalg/matrix.ts';
import { combineAny, isSparse, sparseIdentity, toDense } from '../../../core/linalg/sparse.ts';
import { buildModel, firstOrder, matricesOf, selectChannels } from '../../../core/models/kinds.ts';
import { randomModel, relativeGap, transferValue } from '../../support/models.ts';
import { disguised, expectPortHamiltonian, randomPortHamiltonian } from '../../support/passive.ts';

const PARTS = {
  J: [
    [0, 1],
    [-1, 0],
  ],
  R: [
    [0, 0],
    [0, 3],
  ],
  Q: [
    [2, 0],
    [0, 5],
  ],
  B: [[0], [1]],
};

const build = (changes = {}) =>
  buildModel(
    'port-hamiltonian',
    Object.fromEntries(
      Object.entries({ ...PARTS, ...changes }).map(([name, rows]) => [name, fromRows(rows)]),
    ),
  );

const contents = (model, form, ...more) => ({
  format: 'MAT',
  items: [...exportedVariables({ model, form }), ...more],
});

const gapBetween = (first, second) =>
  relativeGap(...[first, second].map((model) => transferValue(firstOrder(model), complex(0.2, 1.3))));

describe('port-Hamiltonian models', () => {
  it('have the first-order form of their equations', () => {
    const { A, B, C, D } = firstOrder(build({ P: [[0], [0.5]], D: [[2]] }));
    expect([A, B, C, D].map(toRows)).toEqual([
      [
        [0, 5],
        [-2, -15],
      ],
      [[0], [0.5]],
      [[0, 7.5]],
      [[2]],
    ]);
  });

  it.each([
    [
      {
        J: [
          [0, 1],
          [1, 0],
        ],
      },
      'J must be skew-symmetric, but J(1, 2) is 1 and J(2, 1) is 1.',
    ],
    [
      {
        J: [
          [2, 1],
          [-1, 0],
        ],
      },
      'J must be skew-symmetric, but J(1, 1) is 2, not 0.',
    ],
    [
      {
        R: [
          [1, 1],
          [0, 1],
        ],
      },
      'R must be symmetric, but R(1, 2) is 1 and R(2, 1) is 0.',
    ],
    [
      {
        R: [
          [0, 0],
          [0, -1],
        ],
      },
      'R must be positive semidefinite, but R(2, 2) is -1.',
    ],
    [
      {
        R: [
          [1, 2],
          [2, 1],
        ],
      },
      'R must be positive semidefinite, but it has a negative eigenvalue',
    ],
    [
      {
        Q: [
          [1, 0],
          [0, 0],
        ],
      },
      'Q must be positive definite, but Q(2, 2) is 0.',
    ],
    [
      {
        Q: [
          [1, 1],
          [1, 1],
        ],
      },
      'Q must be positive definite, but it is singular or indefinite',
    ],
    [{ D: [[-1]] }, 'D + Dᵀ must be positive semidefinite'],
    [{ P: [[0], [2]], D: [[1]] }, 'P is too large for R and D'],
  ])('name the matrix and the fault in %j', (changes, message) => {
    expect(() => build(changes)).toThrow(message);
  });

  it('stay sparse, and are checked without being made dense', () => {
    const chain = buildExample('mass-spring', { size: 5000 });
    expect(isSparse(firstOrder(buildModel(chain.kind, matricesOf(chain))).A)).toBe(true);
    // The least eigenvalue of Q is about 4·(π/10000)².
    const Q = combineAny(1, chain.Q, -1e-6, sparseIdentity(10000));
    expect(() => buildModel(chain.kind, { ...matricesOf(chain), Q })).toThrow('Q must be positive definite');
  });

  it('keep their kind for a choice of ports, and lose it for other channels', () => {
    const model = randomPortHamiltonian(1, { direct: 2 });
    for (const [outputs, kind] of [
      [[2], 'port-hamiltonian'],
      [[1], 'state-space'],
    ]) {
      const chosen = selectChannels(model, { inputs: [2], outputs });
      expect(chosen.kind).toBe(kind);
      expect(gapBetween(chosen, selectChannels(firstOrder(model), { inputs: [2], outputs }))).toBeLessThan(
        1e-13,
      );
    }
  });

  it('are recognised in a file by their matrices', () => {
    for (const model of [build(), randomPortHamiltonian(1, { direct: 1 })]) {
      expect(modelFrom(contents(model, 'structured'), {}).model).toEqual(model);
    }
  });

  it('are made from a passive model of another kind', () => {
    const original = randomPortHamiltonian(2);
    const storage = (matrix) => ({ name: 'X', matrix });
    for (const [file, note] of [
      [contents(disguised(original, 2), 'first-order'), 'minimal solution'],
      [contents(original, 'first-order', storage(toDense(original.Q))), 'given X'],
      [contents(buildExample('penzl', { size: 20 }), 'first-order'), 'own energy'],
    ]) {
      const { model, notes } = modelFrom(file, { kind: 'port-hamiltonian' });
      expectPortHamiltonian(model);
      expect(gapBetween(model, modelFrom(file, {}).model)).toBeLessThan(1e-9);
      expect(notes.join()).toContain(note);
    }
    const problem = (file) => planFrom(file, { kind: 'port-hamiltonian' }).problem;
    expect(problem(contents(randomModel(1), 'first-order'))).toMatch(
      /not passive.*at the frequency [\d.]+ rad\/s/,
    );
    expect(problem(contents(original, 'first-order', storage(scale(identity(12), 2))))).toContain(
      'X does not prove',
    );
  });
});
