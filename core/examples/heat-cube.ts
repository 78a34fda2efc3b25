import * as z from 'zod';
import { tabulate } from '../linalg/matrix.ts';
import { assemble } from '../linalg/sparse.ts';
import { buildModel } from '../models/kinds.ts';
import { defineExample } from './example.ts';
import { sizeParameter } from './parameters.ts';

export const heatCube = defineExample({
  id: 'heat-cube',
  title: 'Heat in a cube',
  summary:
    'Conduction in three dimensions: one face is heated, the others are cold, and the mean temperature is measured.',
  suggestedOrder: 4,
  parameters: z.object({
    size: sizeParameter('Grid size', 'Points along each edge; the model has its cube as states.', {
      standard: 12,
      least: 2,
      most: 170,
    }),
  }),
  build({ size: k }) {
    const [n, diffusion] = [k ** 3, (k + 1) ** 2];
    const A = assemble(n, n, (put) => {
      for (let i = 0; i < n; i++) {
        put(i, i, -6 * diffusion);
        for (const stride of [1, k, k * k]) {
          const position = Math.floor(i / stride) % k;
          if (position > 0) put(i, i - stride, diffusion);
          if (position < k - 1) put(i, i + stride, diffusion);
        }
      }
    });
    return buildModel('state-space', {
      A,
      B: tabulate(n, 1, (i) => (i % k === 0 ? diffusion : 0)),
      C: tabulate(1, n, () => 1 / n),
    });
  },
});
