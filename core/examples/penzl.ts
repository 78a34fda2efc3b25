import * as z from 'zod';
import { tabulate, transpose } from '../linalg/matrix.ts';
import { assemble } from '../linalg/sparse.ts';
import { buildModel } from '../models/kinds.ts';
import { defineExample } from './example.ts';
import { sizeParameter } from './parameters.ts';

const RESONANCES = [100, 200, 400];
const RESONANT_STATES = 2 * RESONANCES.length;

export const penzl = defineExample({
  id: 'penzl',
  title: 'Penzl’s model',
  summary: 'Three sharp resonances above a long row of real poles: the “FOM” model of Gugercin (2008).',
  suggestedOrder: 10,
  parameters: z.object({
    size: sizeParameter('Real poles', 'The model has six more states than this.', {
      standard: 1000,
      least: 1,
      most: 5e6,
    }),
  }),
  build({ size }) {
    const n = RESONANT_STATES + size;
    const A = assemble(n, n, (put) => {
      RESONANCES.forEach((omega, k) => {
        put(2 * k, 2 * k + 1, omega);
        put(2 * k + 1, 2 * k, -omega);
      });
      for (let i = 0; i < n; i++) put(i, i, -Math.max(1, i - RESONANT_STATES + 1));
    });
    const B = tabulate(n, 1, (i) => (i < RESONANT_STATES ? 10 : 1));
    return buildModel('state-space', { A, B, C: transpose(B) });
  },
});
