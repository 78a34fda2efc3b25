// A steel block in trilinear hexahedra. On a regular mesh every integral is a product of three along the axes,
// so the matrices are written column by column, with no element loop and no triplets.
import * as z from 'zod';
import { InputError } from '../errors.ts';
import { tabulate } from '../linalg/matrix.ts';
import { assembleInOrder, combineAny } from '../linalg/sparse.ts';
import type { SparseMatrix } from '../linalg/types.ts';
import { type Attachments, withAttachments } from '../models/attachments.ts';
import { buildModel } from '../models/kinds.ts';
import { field } from '../options.ts';
import { defineExample } from './example.ts';
import { rayleighParameters, sizeParameter } from './parameters.ts';

/** In SI units. */
const EDGES = [1, 0.3, 0.08];
const STEEL = { young: 210e9, poisson: 0.3, density: 7850 };
const SHEAR = STEEL.young / (2 * (1 + STEEL.poisson));
const LAME = (2 * SHEAR * STEEL.poisson) / (1 - 2 * STEEL.poisson);
/** Beyond this the three matrices alone take several GiB. */
const MOST_COORDINATES = 2e6;

/** Where a node lies along an axis, which is all that its integrals depend on. */
const [FIRST, INNER, LAST] = [0, 1, 2];

/** ∫ Na·Nb along an axis for a node b and its neighbour a = b + step, with either function differentiated. */
function lineIntegral(h: number, place: number, step: number, slopeA: boolean, slopeB: boolean): number {
  // `side` is that of b on which the element lies.
  const sides = [-1, 1].filter((side) => step !== -side && place !== (side < 0 ? FIRST : LAST));
  return sides.reduce((sum, side) => {
    const [riseA, riseB] = [step === 0 ? -side : side, -side];
    if (slopeA && slopeB) return sum + (riseA * riseB) / h;
    if (slopeA || slopeB) return sum + (slopeA ? riseA : riseB) / 2;
    return sum + h / (step === 0 ? 3 : 6);
  }, 0);
}

/** ∫ ∂Na/∂x_p · ∂Nb/∂x_q over the block. An axis that is left out means no derivative. */
type Integral = (p?: number, q?: number) => number;
/** The entry that joins direction p of node a to direction q of node b. */
type Coupling = (integral: Integral, p: number, q: number) => number;

const mass: Coupling = (integral, p, q) => (p === q ? STEEL.density * integral() : 0);
const stiffness: Coupling = (integral, p, q) =>
  LAME * integral(p, q) +
  SHEAR * integral(q, p) +
  (p === q ? SHEAR * (integral(0, 0) + integral(1, 1) + integral(2, 2)) : 0);

const digits = (code: number): number[] => [Math.floor(code / 9), Math.floor(code / 3) % 3, code % 3];

/** The couplings of the 27 places of a node with its 27 neighbours, 3 × 3 for each. */
function stencils(counts: readonly number[], coupling: Coupling): Float64Array {
  return Float64Array.from({ length: 27 * 27 * 9 }, (_, k) => {
    const [places, steps] = [digits(Math.floor(k / 243)), digits(Math.floor(k / 9) % 27)];
    const integral: Integral = (p, q) =>
      counts.reduce(
        (product, count, axis) =>
          product * lineIntegral(EDGES[axis] / count, places[axis], steps[axis] - 1, p === axis, q === axis),
        1,
      );
    return coupling(integral, k % 3, Math.floor(k / 3) % 3);
  });
}

interface Mesh {
  readonly order: number;
  node(i: number, j: number, k: number): number;
  matrix(coupling: Coupling): SparseMatrix;
}

/** Nodes are numbered along z first and x last, from the layer `firstLayer` along x on. */
function blockMesh([nx, ny, nz]: readonly number[], firstLayer: number): Mesh {
  const node = (i: number, j: number, k: number): number => ((i - firstLayer) * (ny + 1) + j) * (nz + 1) + k;
  const order = 3 * (node(nx, ny, nz) + 1);
  const place = (at: number, count: number): number => (at === 0 ? FIRST : at === count ? LAST : INNER);
  function matrix(coupling: Coupling): SparseMatrix {
    const table = stencils([nx, ny, nz], coupling);
    return assembleInOrder(order, order, (put) => {
      for (let column = 0; column < order; column++) {
        const [b, q] = [Math.floor(column / 3), column % 3];
        const [line, k] = [Math.floor(b / (nz + 1)), b % (nz + 1)];
        const [i, j] = [firstLayer + Math.floor(line / (ny + 1)), line % (ny + 1)];
        const stencil = 27 * (9 * place(i, nx) + 3 * place(j, ny) + place(k, nz));
        for (let x = Math.max(i - 1, firstLayer); x <= Math.min(i + 1, nx); x++)
          for (let y = Math.max(j - 1, 0); y <= Math.min(j + 1, ny); y++)
            for (let z = Math.max(k - 1, 0); z <= Math.min(k + 1, nz); z++) {
              const from = 9 * (stencil + 9 * (x - i + 1) + 3 * (y - j + 1) + z - k + 1) + 3 * q;
              for (let p = 0; p < 3; p++) put(3 * node(x, y, z) + p, column, table[from + p]);
            }
      }
    });
  }
  return { node, order, matrix };
}

/** Nodes count from 1 in the order of the rows, and the clamped ones, which have no rows, come first. */
function layoutOf([nx, ny, nz]: readonly number[], order: number): Attachments {
  const [line, layer] = [nz + 1, (ny + 1) * (nz + 1)];
  const count = (nx + 1) * layer;
  const from = (first: number, length: number): Int32Array =>
    Int32Array.from({ length }, (_, k) => first + k);
  const positions = Float64Array.from({ length: 3 * count }, (_, at) => {
    const [node, axis] = [Math.floor(at / 3), at % 3];
    return (
      EDGES[axis] *
      [Math.floor(node / layer) / nx, Math.floor((node % layer) / line) / ny, (node % line) / nz][axis]
    );
  });
  const sets = [
    { name: 'ROOT', nodes: from(1, layer) },
    { name: 'TIP', nodes: from(count - layer + 1, layer) },
    { name: 'CORNER', nodes: from(count, 1) },
    { name: 'SENSOR', nodes: from(Math.floor((2 * nx) / 3) * layer + line, 1) },
  ];
  const rows = from(0, order);
  return {
    dofs: {
      node: rows.map((row) => count - order / 3 + 1 + Math.floor(row / 3)),
      direction: rows.map((row) => 1 + (row % 3)),
    },
    mesh: { nodes: from(1, count), positions, sets },
  };
}

const elementsAlong = (axis: string, least: number, whenAbsent: string): z.ZodOptional<z.ZodInt> =>
  field(z.int().min(least).max(1e5).optional(), {
    title: `Elements along ${axis}`,
    description: `If left out, ${whenAbsent}.`,
    advanced: true,
  });

export const solidBlock = defineExample({
  id: 'solid-block',
  title: 'Solid block',
  summary:
    'A steel block of 1 × 0.3 × 0.08 m in hexahedra, clamped at one end. Three forces act on a far corner, and the displacements of a point on the opposite edge are measured.',
  suggestedOrder: 9,
  parameters: z.object({
    size: sizeParameter('Elements', 'Along the length: 40 gives 6,600 coordinates, and 184 about 500,000.', {
      standard: 40,
      least: 2,
      most: 290,
    }),
    nx: elementsAlong('x', 2, 'the size'),
    ny: elementsAlong('y', 1, 'a quarter of the size'),
    nz: elementsAlong('z', 1, 'a tenth of the size'),
    free: field(z.boolean().default(false), {
      title: 'Free',
      description: 'Leaves out the clamp, so that the block has six rigid-body modes.',
    }),
    ...rayleighParameters({ alpha: 4, beta: 1e-6 }),
  }),
  build({ size, free, alpha, beta, ...given }) {
    const share = (parts: number): number => Math.max(1, Math.round(size / parts));
    const { nx = size, ny = share(4), nz = share(10) } = given;
    const { node, order, matrix } = blockMesh([nx, ny, nz], free ? 0 : 1);
    if (order > MOST_COORDINATES)
      throw new InputError(
        `Solid block: ${nx} × ${ny} × ${nz} elements give ${order} coordinates, and the limit is ${MOST_COORDINATES}.`,
      );
    const [M, K] = [matrix(mass), matrix(stiffness)];
    const [loaded, watched] = [node(nx, ny, nz), node(Math.floor((2 * nx) / 3), 0, nz)];
    const model = buildModel('second-order', {
      M,
      D: combineAny(alpha, M, beta, K),
      K,
      B: tabulate(order, 3, (i, p) => Number(i === 3 * loaded + p)),
      C: tabulate(3, order, (p, i) => Number(i === 3 * watched + p)),
    });
    return withAttachments(model, layoutOf([nx, ny, nz], order));
  },
});
