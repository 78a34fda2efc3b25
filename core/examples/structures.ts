// Second-order finite-element models with Rayleigh damping.
import * as z from 'zod';
import { tabulate } from '../linalg/matrix.ts';
import { assemble, combineAny } from '../linalg/sparse.ts';
import type { Matrix, SparseMatrix } from '../linalg/types.ts';
import { buildModel } from '../models/kinds.ts';
import type { Model } from '../models/model.ts';
import { defineExample } from './example.ts';
import { type Damping, rayleighParameters, sizeParameter } from './parameters.ts';

type Undamped = Record<'M' | 'K', SparseMatrix> & Record<'B' | 'C', Matrix>;

const damped = (parts: Undamped, { alpha, beta }: Damping): Model =>
  buildModel('second-order', { ...parts, D: combineAny(alpha, parts.M, beta, parts.K) });

/** Sums one element matrix over all elements. `place` gives an element's coordinates, negative where they are fixed. */
const assembleElements = (
  order: number,
  elements: number,
  place: (element: number) => number[],
  entry: (a: number, b: number) => number,
): SparseMatrix =>
  assemble(order, order, (put) => {
    for (let element = 0; element < elements; element++) {
      const at = place(element);
      at.forEach((i, a) => at.forEach((j, b) => i >= 0 && j >= 0 && put(i, j, entry(a, b))));
    }
  });

/** The mass and stiffness of a linear element of unit length. */
const lineMass = (a: number, b: number): number => (a === b ? 2 : 1) / 6;
const lineStiffness = (a: number, b: number): number => (a === b ? 1 : -1);

export const bar = defineExample({
  id: 'bar',
  title: 'Elastic bar',
  summary:
    'A second-order model of a unit bar that is fixed at one end, with a force on the other and its displacement as the output.',
  suggestedOrder: 8,
  parameters: z.object({
    size: sizeParameter('Elements', 'Each adds one coordinate.', { standard: 120, least: 2, most: 1e6 }),
    ...rayleighParameters({ alpha: 0.1, beta: 0.01 }),
  }),
  build({ size: n, ...damping }) {
    const ends = (element: number): number[] => [element - 1, element];
    const M = assembleElements(n, n, ends, (a, b) => lineMass(a, b) / n);
    const K = assembleElements(n, n, ends, (a, b) => lineStiffness(a, b) * n);
    const [B, C] = [
      tabulate(n, 1, (i) => Number(i === n - 1)),
      tabulate(1, n, (_, j) => Number(j === n - 1)),
    ];
    return damped({ M, K, B, C }, damping);
  },
});

/** Of a polyester film, in SI units. */
const FILM = { width: 0.4, height: 0.3, density: 0.35, tension: 3000 };
/** Centres of the patches that are pushed and watched, as shares of the width and height. */
const DRIVEN = [[0.3, 0.35]];
const WATCHED = [
  [0.3, 0.35],
  [0.72, 0.6],
];
const PATCH_RADIUS = 0.08;

export const membrane = defineExample({
  id: 'membrane',
  title: 'Vibrating membrane',
  summary:
    'A lightly damped second-order model in SI units: a taut rectangular film, pushed on one patch, with its deflection there and on another.',
  suggestedOrder: 16,
  parameters: z.object({
    size: sizeParameter('Grid size', 'Free nodes along each side; the model has its square as coordinates.', {
      standard: 18,
      least: 3,
      most: 1000,
    }),
    ...rayleighParameters({ alpha: 20, beta: 1e-5 }),
  }),
  build({ size: k, ...damping }) {
    const [n, dx, dy] = [k * k, FILM.width / (k + 1), FILM.height / (k + 1)];
    const node = (x: number, y: number): number => (x < 0 || y < 0 || x >= k || y >= k ? -1 : x + k * y);
    const corners = (element: number): number[] => {
      const [x, y] = [element % (k + 1), Math.floor(element / (k + 1))];
      return [node(x - 1, y - 1), node(x, y - 1), node(x - 1, y), node(x, y)];
    };
    type Line = typeof lineMass;
    const tensor = (alongX: Line, alongY: Line, a: number, b: number): number =>
      alongX(a % 2, b % 2) * alongY(a >> 1, b >> 1);
    const bilinear = (entry: Line): SparseMatrix => assembleElements(n, (k + 1) ** 2, corners, entry);
    const M = bilinear((a, b) => FILM.density * dx * dy * tensor(lineMass, lineMass, a, b));
    const K = bilinear(
      (a, b) =>
        FILM.tension *
        ((dy / dx) * tensor(lineStiffness, lineMass, a, b) +
          (dx / dy) * tensor(lineMass, lineStiffness, a, b)),
    );
    // A Gaussian of unit weight, so that the response settles as the grid is refined.
    const patch = ([x, y]: number[], i: number): number => {
      const gap = Math.hypot(((i % k) + 1) / (k + 1) - x, (Math.floor(i / k) + 1) / (k + 1) - y);
      return Math.exp(-((gap / PATCH_RADIUS) ** 2)) / (Math.PI * (PATCH_RADIUS * (k + 1)) ** 2);
    };
    const B = tabulate(n, DRIVEN.length, (i, j) => patch(DRIVEN[j], i));
    const C = tabulate(WATCHED.length, n, (i, j) => patch(WATCHED[i], j));
    return damped({ M, K, B, C }, damping);
  },
});
