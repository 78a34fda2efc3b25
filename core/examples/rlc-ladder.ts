import * as z from 'zod';
import { tabulate } from '../linalg/matrix.ts';
import { assemble, sparseDiagonal } from '../linalg/sparse.ts';
import { portHamiltonian } from '../models/port-hamiltonian/kind.ts';
import { defineExample } from './example.ts';
import { positiveParameter, sizeParameter } from './parameters.ts';

export const rlcLadder = defineExample({
  id: 'rlc-ladder',
  title: 'RLC ladder',
  summary:
    'A lossy line, fed by a current at one end and a voltage at the other (Gugercin, Polyuga, Beattie and van der Schaft, 2012).',
  suggestedOrder: 10,
  parameters: z.object({
    size: sizeParameter('Sections', 'Each has two states.', { standard: 50, least: 2, most: 2.5e6 }),
    resistance: positiveParameter('Resistance', 'In series with each inductor.', 3, 'Ω'),
    inductance: positiveParameter('Inductance', 'Of each section.', 0.1, 'H'),
    capacitance: positiveParameter('Capacitance', 'Of each section.', 0.1, 'F'),
    load: positiveParameter('Load', 'A further resistance in the last section.', 1, 'Ω'),
  }),
  build({ size, resistance, inductance, capacitance, load }) {
    const n = 2 * size;
    // Each section has its charge, and after it its flux.
    const J = assemble(n, n, (put) => {
      for (let i = 0; i < n - 1; i++) {
        const sign = i === n - 2 ? 1 : -1;
        put(i, i + 1, sign);
        put(i + 1, i, -sign);
      }
    });
    const losses = Float64Array.from(
      { length: n },
      (_, i) => (i % 2) * resistance + (i === n - 1 ? load : 0),
    );
    return portHamiltonian({
      J,
      R: sparseDiagonal(losses),
      Q: sparseDiagonal(losses.map((_, i) => 1 / (i % 2 === 0 ? capacitance : inductance))),
      B: tabulate(n, 2, (i, j) => Number(i === j * (n - 1))),
    });
  },
});
