import * as z from 'zod';
import { tabulate } from '../linalg/matrix.ts';
import { assemble } from '../linalg/sparse.ts';
import { buildModel } from '../models/kinds.ts';
import { field } from '../options.ts';
import { defineExample } from './example.ts';
import { sizeParameter } from './parameters.ts';

export const convectionDiffusion = defineExample({
  id: 'convection-diffusion',
  title: 'Convection and diffusion',
  summary:
    'Heat carried across the unit square, by central differences: fed in one strip and measured in another.',
  suggestedOrder: 6,
  parameters: z.object({
    size: sizeParameter('Grid size', 'Points along each side; the model has its square as states.', {
      standard: 50,
      least: 4,
      most: 2300,
    }),
    velocity: field(z.number().default(10), {
      title: 'Velocity',
      description: 'The speed of the flow along x.',
    }),
  }),
  build({ size: k, velocity }) {
    const n = k * k;
    const [diffusion, convection] = [(k + 1) ** 2, (velocity * (k + 1)) / 2];
    const A = assemble(n, n, (put) => {
      for (let i = 0; i < n; i++) {
        put(i, i, -4 * diffusion);
        if (i % k > 0) put(i, i - 1, diffusion + convection);
        if (i % k < k - 1) put(i, i + 1, diffusion - convection);
        if (i >= k) put(i, i - k, diffusion);
        if (i < n - k) put(i, i + k, diffusion);
      }
    });
    // In whole tenths, so that a grid point on a strip's edge falls on the same side for every size.
    const inStrip = (i: number, from: number, to: number): number => {
      const x = 10 * ((i % k) + 1);
      return Number(x > from * (k + 1) && x <= to * (k + 1));
    };
    return buildModel('state-space', {
      A,
      B: tabulate(n, 1, (i) => inStrip(i, 1, 3)),
      C: tabulate(1, n, (_, i) => inStrip(i, 7, 9) / diffusion),
    });
  },
});
