// A chip's supply network by modified nodal analysis: node voltages, then the currents in the bumps' inductors.
import * as z from 'zod';
import { InputError } from '../errors.ts';
import { transpose, zeros } from '../linalg/matrix.ts';
import { assemble, assembleInOrder, type PutEntry } from '../linalg/sparse.ts';
import { buildModel } from '../models/kinds.ts';
import { field } from '../options.ts';
import { defineExample } from './example.ts';
import { sizeParameter } from './parameters.ts';

/** In ohms, between neighbours of each layer. Each layer has twice the pitch of the one below. */
const WIRES = [1, 0.25, 0.05];
const [VIA, SUPPLY] = [0.1, 1e-3];
/** A bump joins the top layer to the supply pin at every `pitch`-th point from `offset` on. */
const BUMP = { resistance: 0.02, inductance: 0.2e-9, offset: 4, pitch: 16 };
const PICOFARAD = 1e-12;
/** Port k is at node (stride·k + offset) mod N². The stride is a prime, which scatters them. */
const PORT = { stride: 1237, offset: 11 };

function resistor(put: PutEntry, a: number, b: number, ohms: number): void {
  put(a, a, -1 / ohms);
  put(b, b, -1 / ohms);
  put(a, b, 1 / ohms);
  put(b, a, 1 / ohms);
}

export const powerGrid = defineExample({
  id: 'power-grid',
  title: 'Power grid of a chip',
  summary:
    'A passive RLC circuit with many ports: three resistive meshes, with capacitors on the lowest and inductive bumps to the supply. Currents go in, and voltages come out.',
  suggestedOrder: 48,
  parameters: z.object({
    size: sizeParameter('Nodes on a side', 'Of the lowest layer: 276 gives about 100,000 states.', {
      standard: 32,
      least: BUMP.offset + 1,
      most: 1200,
    }),
    ports: field(z.int().min(1).max(1024).default(32), {
      title: 'Ports',
      description: 'They are scattered over the lowest layer.',
    }),
  }),
  build({ size: N, ports }) {
    if (ports > N * N)
      throw new InputError(`Power grid of a chip: ${N * N} nodes cannot hold ${ports} ports.`);
    const sides = WIRES.map((_, layer) => Math.ceil(N / 2 ** layer));
    const firstOf = (layer: number): number =>
      sides.slice(0, layer).reduce((sum, side) => sum + side ** 2, 0);
    const [top, supply] = [WIRES.length - 1, firstOf(WIRES.length)];
    const bumps: number[] = [];
    for (let j = BUMP.offset; j < N; j += BUMP.pitch)
      for (let i = BUMP.offset; i < N; i += BUMP.pitch)
        bumps.push(firstOf(top) + (i + sides[top] * j) / 2 ** top);
    const n = supply + 1 + bumps.length;

    const A = assemble(n, n, (put) => {
      sides.forEach((side, layer) => {
        const [first, below] = [firstOf(layer), firstOf(layer - 1)];
        for (let k = 0; k < side ** 2; k++) {
          const [i, j] = [k % side, Math.floor(k / side)];
          if (i > 0) resistor(put, first + k, first + k - 1, WIRES[layer]);
          if (j > 0) resistor(put, first + k, first + k - side, WIRES[layer]);
          if (layer > 0) resistor(put, first + k, below + 2 * (i + sides[layer - 1] * j), VIA);
        }
      });
      put(supply, supply, -1 / SUPPLY);
      bumps.forEach((node, k) => {
        const current = supply + 1 + k;
        put(node, current, -1);
        put(supply, current, 1);
        put(current, node, 1);
        put(current, supply, -1);
        put(current, current, -BUMP.resistance);
      });
    });
    const E = assembleInOrder(n, n, (put) => {
      for (let k = 0; k < N * N; k++) put(k, k, (1 + (((k % N) + 2 * Math.floor(k / N)) % 5)) * PICOFARAD);
      for (let k = supply + 1; k < n; k++) put(k, k, BUMP.inductance);
    });
    const B = zeros(n, ports);
    for (let k = 0; k < ports; k++) B.data[((PORT.stride * k + PORT.offset) % (N * N)) + k * n] = 1;
    return buildModel('descriptor', { E, A, B, C: transpose(B) });
  },
});
