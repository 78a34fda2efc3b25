// The everyday methods against Octave's control package, which calls SLICOT.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readMat } from '../../core/formats/mat/read.ts';
import { writeMat } from '../../core/formats/mat/write.ts';
import { complex } from '../../core/linalg/complex.ts';
import { zeros } from '../../core/linalg/matrix.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { joined } from '../../core/models/algebra.ts';
import { stateSpace } from '../../core/models/state-space.ts';
import { fromTransferFunction } from '../../core/models/transfer-function.ts';
import { randomModel, relativeGap, transferValue } from '../support/models.ts';
import { folderWith, run } from './support.ts';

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
