import * as z from 'zod';
import { tabulate } from '../linalg/matrix.ts';
import { assemble, sparseDiagonal } from '../linalg/sparse.ts';
import { portHamiltonian } from '../models/port-hamiltonian/kind.ts';
import { defineExample } from './example.ts';
import { positiveParameter, sizeParameter } from './parameters.ts';

export const massSpring = defineExample({
  id: 'mass-spring',
  title: 'Mass–spring chain',
  summary:
    'Damped masses in a row, with forces on the first two and their velocities as outputs (Gugercin, Polyuga, Beattie and van der Schaft, 2012).',
  suggestedOrder: 12,
  parameters: z.object({
    size: sizeParameter('Masses', 'Each has two states.', { standard: 50, least: 2, most: 2.5e6 }),
    mass: positiveParameter('Mass', 'Of each mass.', 4, 'kg'),
    stiffness: positiveParameter('Stiffness', 'Of each spring; the last mass is tied to a wall.', 4, 'N/m'),
    damping: positiveParameter('Damping', 'Of the damper between each mass and the ground.', 1, 'N·s/m'),
  }),
  build({ size, mass, stiffness, damping }) {
    const n = 2 * size;
    // Each mass has its position q, and after it its momentum.
    const J = assemble(n, n, (put) => {
      for (let q = 0; q < n; q += 2) {
        put(q, q + 1, 1);
        put(q + 1, q, -1);
      }
    });
    const R = sparseDiagonal(Float64Array.from({ length: n }, (_, i) => (i % 2) * damping));
    const Q = assemble(n, n, (put) => {
      for (let q = 0; q < n; q += 2) {
        put(q + 1, q + 1, 1 / mass);
        put(q, q, q === 0 ? stiffness : 2 * stiffness);
        if (q > 0) put(q, q - 2, -stiffness);
        if (q < n - 2) put(q, q + 2, -stiffness);
      }
    });
    return portHamiltonian({ J, R, Q, B: tabulate(n, 2, (i, j) => Number(i === 2 * j + 1)) });
  },
});
