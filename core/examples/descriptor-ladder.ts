import * as z from 'zod';
import { tabulate } from '../linalg/matrix.ts';
import { assemble } from '../linalg/sparse.ts';
import { buildModel } from '../models/kinds.ts';
import type { Matrices } from '../models/model.ts';
import { field } from '../options.ts';
import { defineExample } from './example.ts';
import { sizeParameter } from './parameters.ts';

const LEAKAGE = 0.01;
const INPUT_CAPACITANCE = 0.1;

/** The states are the q capacitor voltages, the q inductor currents, and the voltage after each resistor. */
function indexOne(q: number): Matrices {
  const n = 3 * q;
  return {
    E: assemble(n, n, (put) => {
      for (let k = 0; k < 2 * q; k++) put(k, k, 1);
    }),
    A: assemble(n, n, (put) => {
      for (let v = 0; v < q; v++) {
        const [i, w] = [q + v, 2 * q + v];
        put(v, i, 1);
        if (v < q - 1) put(v, i + 1, -1);
        put(v, v, -LEAKAGE);
        put(i, w, 1);
        put(i, v, -1);
        if (v > 0) put(w, v - 1, 1);
        put(w, w, -1);
        put(w, i, -1);
      }
    }),
    B: tabulate(n, 1, (k) => Number(k === 2 * q)),
    C: tabulate(1, n, (_, k) => Number(k === 2 * q)),
  };
}

/** The source now lies across a capacitor, whose voltage and the source's current are the last two states. */
function indexTwo(q: number): Matrices {
  const [n, source, current] = [2 * q + 2, 2 * q, 2 * q + 1];
  return {
    E: assemble(n, n, (put) => {
      for (let k = 0; k <= source; k++) put(k, k, k === source ? INPUT_CAPACITANCE : 1);
    }),
    A: assemble(n, n, (put) => {
      for (let v = 0; v < q; v++) {
        const [i, before] = [q + v, v > 0 ? v - 1 : source];
        put(v, i, 1);
        put(before, i, -1);
        put(v, v, -LEAKAGE);
        put(i, before, 1);
        put(i, v, -1);
        put(i, i, -1);
      }
      put(source, current, 1);
      put(current, source, -1);
    }),
    B: tabulate(n, 1, (k) => Number(k === current)),
    C: tabulate(1, n, (_, k) => Number(k === current)),
  };
}

export const descriptorLadder = defineExample({
  id: 'descriptor-ladder',
  title: 'Descriptor ladder',
  summary: 'An RLC line with its algebraic equations left in, as a circuit simulator writes it.',
  suggestedOrder: 6,
  parameters: z.object({
    size: sizeParameter('Sections', 'Each has two dynamic states.', { standard: 100, least: 2, most: 1.5e6 }),
    index: field(z.int().min(1).max(2).default(1), {
      title: 'Index',
      description: 'With 2, the source drives a capacitor directly, and the response grows with frequency.',
    }),
  }),
  build: ({ size, index }) => buildModel('descriptor', index === 1 ? indexOne(size) : indexTwo(size)),
});
