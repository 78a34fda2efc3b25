import { afterEach, expect, it } from 'vitest';
import { buildExample } from '../../../core/examples/registry.ts';
import { kernel } from '../../../core/linalg/kernel.ts';
import { useMemoryLimit } from '../../../core/memory.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { points, randomModel } from '../../support/models.ts';

afterEach(() => useMemoryLimit(Infinity));

it('refuses dense Gramians that cannot fit, and the method that it names does run', () => {
  const model = randomModel(1, { order: 100 });
  useMemoryLimit(2 ** 20);
  expect(() => reduce(model, 'bt', { order: 2 })).toThrow(/would need about 0.001 GiB.*krylov would fit/);
  expect(reduce(model, 'krylov', { shifts: points(1, 2) }).order).toBe(2);
});

it('refuses sparse factors that cannot fit, and the solver that it names does run', ({ skip }) => {
  skip(kernel().name === 'portable', 'Only the native kernel predicts the fill.');
  const model = buildExample('convection-diffusion', { size: 40 });
  useMemoryLimit(2 ** 18);
  const options = { shifts: points(10, 100) };
  expect(() => reduce(model, 'krylov', options)).toThrow(/One sparse factorisation.*solver gmres/);
  expect(reduce(model, 'krylov', { ...options, solver: 'gmres' }).order).toBe(2);
});
