// Incompressible flow in the unit square, on a staggered grid of N × N cells: a descriptor model of index 2.
import * as z from 'zod';
import { InputError } from '../errors.ts';
import { tabulate } from '../linalg/matrix.ts';
import { assemble, type PutEntry } from '../linalg/sparse.ts';
import { buildModel } from '../models/kinds.ts';
import type { Model } from '../models/model.ts';
import { field } from '../options.ts';
import { defineExample } from './example.ts';
import { sizeParameter } from './parameters.ts';

/** One velocity component: its first state, and its grid, which is one shorter in its own direction. */
interface Component {
  readonly first: number;
  readonly width: number;
  readonly height: number;
}

function putComponent(put: PutEntry, { first, width, height }: Component, N: number, wind: number): void {
  const [diffusion, convection, pressures] = [N * N, (wind * N) / 2, 2 * width * height];
  for (let k = 0; k < width * height; k++) {
    const [x, y, state] = [k % width, Math.floor(k / width), first + k];
    // A wall that runs along the component is half a cell away, and drags twice as hard.
    const across = width === N ? x : y;
    put(state, state, -(across === 0 || across === N - 1 ? 5 : 4) * diffusion);
    if (x > 0) put(state, state - 1, diffusion + convection);
    if (x < width - 1) put(state, state + 1, diffusion - convection);
    if (y > 0) put(state, state - width, diffusion);
    if (y < height - 1) put(state, state + width, diffusion);
    const behind = x + y * N;
    for (const [cell, sign] of [
      [behind, 1],
      [behind + (width === N ? N : 1), -1],
    ]) {
      // The last cell's pressure is the reference.
      if (cell === N * N - 1) continue;
      put(state, pressures + cell, sign * N);
      put(pressures + cell, state, sign * N);
    }
  }
}

function flow(N: number, wind: number): Model {
  if (N % 4 !== 0) throw new InputError(`The grid size must be a multiple of 4, not ${N}.`);
  const half = N * (N - 1);
  const [velocities, n, area] = [2 * half, 2 * half + N * N - 1, 1 / N ** 2];
  const isWatched = (k: number): boolean => k >= half && k < velocities && (k - half) % N < N / 4;
  return buildModel('descriptor', {
    E: assemble(n, n, (put) => {
      for (let k = 0; k < velocities; k++) put(k, k, 1);
    }),
    A: assemble(n, n, (put) => {
      putComponent(put, { first: 0, width: N - 1, height: N }, N, wind);
      putComponent(put, { first: half, width: N, height: N - 1 }, N, wind);
    }),
    B: tabulate(n, 2, (k, input) => Number(input === 0 ? k < velocities / 4 : k === velocities)),
    C: tabulate(2, n, (output, k) => area * Number(output === 0 ? isWatched(k) : k === velocities)),
  });
}

const size = sizeParameter(
  'Grid size',
  'Cells along each side, a multiple of 4; there are about three states per cell.',
  {
    standard: 16,
    least: 4,
    most: 1000,
  },
);

export const stokes = defineExample({
  id: 'stokes',
  title: 'Stokes flow',
  summary:
    'Creeping flow in a square, driven by a force and a source, with a velocity and a pressure as outputs.',
  suggestedOrder: 6,
  parameters: z.object({ size }),
  build: (parameters) => flow(parameters.size, 0),
});

export const oseen = defineExample({
  id: 'oseen',
  title: 'Oseen flow',
  summary: 'The Stokes flow in a steady wind, which makes the model unsymmetric.',
  suggestedOrder: 6,
  parameters: z.object({
    size,
    wind: field(z.number().default(10), {
      title: 'Wind',
      description: 'The speed of the steady flow along x.',
    }),
  }),
  build: (parameters) => flow(parameters.size, parameters.wind),
});
