// Seeded passive models, and checks of passivity that do not lean on the code under test.
import { expect } from 'vitest';
import { complex } from '../../core/linalg/complex.ts';
import { realEmbedding } from '../../core/linalg/complex-matrix.ts';
import { multiply, outer, solve } from '../../core/linalg/dense.ts';
import { kernel } from '../../core/linalg/kernel.ts';
import {
  add,
  block,
  combine,
  identity,
  scale,
  subtract,
  symmetricPart,
  transpose,
} from '../../core/linalg/matrix.ts';
import { seededRandom } from '../../core/linalg/random.ts';
import { geometricSpace } from '../../core/linalg/spacing.ts';
import { toDense } from '../../core/linalg/sparse.ts';
import { buildModel, firstOrder, matricesOf } from '../../core/models/kinds.ts';
import { stateSpace } from '../../core/models/state-space.ts';
import { transferValue } from './models.ts';

/** `losses` is the rank of the dissipation, and the first `direct` ports have a feedthrough. */
export function randomPortHamiltonian(
  seed: number,
  { order = 12, ports = 2, losses = order, direct = 0 } = {},
) {
  const random = seededRandom(seed);
  const [X, Y] = [random.matrix(order, order), random.matrix(order, order)];
  const Z = scale(random.matrix(order + ports, losses), 1 / Math.sqrt(order));
  const data = Z.data.map((value, k) => (k % Z.rows < order + direct ? value : 0));
  const W = outer({ ...Z, data }, { ...Z, data });
  const twist = random.matrix(ports, ports);
  return buildModel('port-hamiltonian', {
    J: subtract(X, transpose(X)),
    R: block(W, 0, 0, order, order),
    Q: combine(1 / order, outer(Y, Y), 0.2, identity(order)),
    B: random.matrix(order, ports),
    P: block(W, 0, order, order, ports),
    D: combine(1, block(W, order, order, ports, ports), direct, subtract(twist, transpose(twist))),
  });
}

/** The same transfer function in random states and with an E, so that no energy can be read off it. */
export function disguised(model, seed: number) {
  const { A, B, C, D } = firstOrder(model);
  const random = seededRandom(seed);
  const [T, E] = [0, 1].map(() =>
    combine(2, identity(A.rows), 0.5 / Math.sqrt(A.rows), random.matrix(A.rows, A.rows)),
  );
  const left = (M) => multiply(E, solve(T, M));
  return stateSpace({ A: left(multiply(toDense(A), T)), B: left(B), C: multiply(C, T), D, E });
}

/** The least eigenvalue of G + Gᴴ at one frequency, by plain dense solves. */
export function popovValue(model, omega: number) {
  const G = realEmbedding(transferValue(firstOrder(model), complex(0, omega)));
  return kernel().symmetricEigen(symmetricPart(add(G, G))).values[0];
}

/** The structure passes the checks of an import, and the Popov function is not negative on a grid. */
export function expectPortHamiltonian(model) {
  expect(model.kind).toBe('port-hamiltonian');
  buildModel(model.kind, matricesOf(model));
  for (const omega of geometricSpace(1e-2, 1e2, 15)) expect(popovValue(model, omega)).toBeGreaterThan(-1e-10);
}
