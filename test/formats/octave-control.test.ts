// The everyday methods against Octave's control package, which calls SLICOT.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compactForm } from '../../core/analysis/control/compact.ts';
import { complex } from '../../core/linalg/complex.ts';
import { fromRows, zeros } from '../../core/linalg/matrix.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { joined } from '../../core/models/algebra.ts';
import { stateSpace } from '../../core/models/state-space.ts';
import { fromTransferFunction } from '../../core/models/transfer-function.ts';
import { readMat, writeMat } from '../support/mat.ts';
import { randomModel, relativeGap, transferValue } from '../support/models.ts';
import { folderWith, run } from './support.ts';
import { given, lqg } from '../support/control.ts';

const stable = randomModel(11);
const MODELS = {
  stable,
  unstable: joined(stable, fromTransferFunction({ numerator: [1, 2], denominator: [1, -0.4, 9] })),
};

const CASES = [
  ['btamodred', 'stable', 'bt', {}],
  ['btamodred', 'unstable', 'bt', {}],
  ['spamodred', 'stable', 'bt', { matchDc: true }],
  ['spamodred', 'unstable', 'bt', { matchDc: true }],
  ['hnamodred', 'stable', 'hankel-norm', {}],
  ['hnamodred', 'unstable', 'hankel-norm', {}],
];

test('truncation, singular perturbation and Hankel-norm approximation give the same models', ({ skip }) => {
  const folder = folderWith();
  for (const [name, model] of Object.entries(MODELS)) {
    writeFileSync(
      join(folder, `${name}.mat`),
      writeMat([...'ABCD'].map((role) => ({ name: role, matrix: model[role] }))),
    );
  }
  const lines = CASES.map(
    ([routine, name], k) =>
      `load ${name}.mat; [A, B, C, D] = ssdata(${routine}(ss(A, B, C, D), 6)); save -v7 ${k}.mat A B C D;`,
  );
  run({ skip }, 'octave', folder, '--eval', ['pkg load control;', ...lines].join(' '));
  CASES.forEach(([routine, name, method, options], k) => {
    const saved = readMat(readFileSync(join(folder, `${k}.mat`)));
    const theirs = stateSpace(Object.fromEntries(saved.map((variable) => [variable.name, variable.matrix])));
    const ours = reduce(MODELS[name], method, { order: 6, ...options }).model;
    // The Hankel norm leaves D free. Ritz keeps the model's own, and SLICOT does not.
    const compared = [ours, theirs].map((model) => (method === 'bt' ? model : { ...model, D: zeros(1, 1) }));
    for (const omega of [0.1, 2, 30]) {
      const [a, b] = compared.map((model) => transferValue(model, complex(0, omega)));
      expect(relativeGap(a, b), `${routine} of the ${name} model`).toBeLessThan(1e-8);
    }
  });
});

test('weights, scales, relative error, coprime factors and controllers give SLICOT’s models', ({ skip }) => {
  const sizes = { inputs: 2, outputs: 2 };
  const G = randomModel(21, { ...sizes, withD: true });
  const [V, W] = [22, 23].map((seed) => randomModel(seed, { ...sizes, order: 3, withD: true }));
  const P = joined(
    randomModel(24, sizes),
    stateSpace({ A: fromRows([[0.3]]), B: fromRows([[1, 2]]), C: fromRows([[1], [-1]]) }),
  );
  const models = { G, V, W, P, Balanced: compactForm(G), K: lqg(P) };
  const weights = { weightOut: given(V), weightIn: given(W) };
  const cases = [
    ["btamodred(G, 8, 'left', V, 'right', W)", G, 'bt', { ...weights, weighting: 'enns' }],
    ["spamodred(G, 8, 'left', V, 'right', W)", G, 'bt', { ...weights, weighting: 'enns', matchDc: true }],
    ["btamodred(P, 8, 'right', W)", P, 'bt', { weightIn: given(W) }],
    // SLICOT's enhanced observability Gramian is not the transpose of this one, so the output side is tried on Gᵀ.
    [
      "btamodred(Balanced, 8, 'right', W, 'equil', false, 'gram-ctrb', 'enhanced')",
      G,
      'bt',
      { weightIn: given(W), weighting: 'stable' },
    ],
    [
      "btamodred(Balanced.', 8, 'right', V.', 'equil', false, 'gram-ctrb', 'enhanced').'",
      G,
      'bt',
      { weightOut: given(V), weighting: 'stable' },
    ],
    [
      "btamodred(G, 8, 'left', gain([1 30]), 'right', gain([5 0.1]))",
      G,
      'bt',
      { scaleOut: [1, 30], scaleIn: [5, 0.1] },
    ],
    ["bstmodred(G, 10, 'method', 'sr-bta')", G, 'bt-relative', { order: 10 }],
    [
      "bstmodred(G, 10, 'method', 'sr-spa', 'beta', 0.5)",
      G,
      'bt-relative',
      { order: 10, beta: 0.5, matchDc: true },
    ],
    ['coprime(P, 8)', P, 'bt-coprime', {}],
    [
      "btaconred(P, K, 8, 'feedback', '-', 'weight', 'performance')",
      models.K,
      'bt-controller',
      { plant: given(P), candidate: 'truncate' },
    ],
    [
      "spaconred(P, K, 8, 'feedback', '-', 'weight', 'performance')",
      models.K,
      'bt-controller',
      { plant: given(P), candidate: 'match-dc' },
    ],
  ];
  const folder = folderWith();
  const loads = Object.entries(models).map(([name, model]) => {
    writeFileSync(
      join(folder, `${name}.mat`),
      writeMat([...'ABCD'].map((role) => ({ name: role, matrix: model[role] }))),
    );
    return `load ${name}.mat; ${name} = ss(A, B, C, D);`;
  });
  // SLICOT's truncation of the normalised factors [N; M], from its own Riccati solver.
  const functions = `function S = gain(d) S = ss(-1, [0 0], [0; 0], diag(d)); end;
    function R = coprime(P, r) [A, B, C] = ssdata(P); F = -B' * care(A, B, C' * C, eye(2));
    S = btamodred(ss(A + B * F, B, [C; F], [zeros(2); eye(2)]), r); [A, B, C] = ssdata(S);
    R = ss(A - B * C(3:4, :), B, C(1:2, :), zeros(2)); end;`;
  const lines = cases.map(([call], k) => `[A, B, C, D] = ssdata(${call}); save -v7 ${k}.mat A B C D;`);
  run({ skip }, 'octave', folder, '--eval', ['pkg load control;', functions, ...loads, ...lines].join('\n'));
  cases.forEach(([call, model, method, options], k) => {
    const saved = readMat(readFileSync(join(folder, `${k}.mat`)));
    const theirs = stateSpace(Object.fromEntries(saved.map((variable) => [variable.name, variable.matrix])));
    const ours = reduce(model, method, { order: 8, ...options }).model;
    for (const omega of [0.1, 2, 30]) {
      const [a, b] = [ours, theirs].map((each) => transferValue(each, complex(0, omega)));
      expect.soft(relativeGap(a, b), call).toBeLessThan(1e-7);
    }
  });
});
