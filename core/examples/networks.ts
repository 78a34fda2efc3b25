// Networks of unit masses with edges of unit weight, driven at the first node and watched at the last.
import * as z from 'zod';
import { tabulate } from '../linalg/matrix.ts';
import { range } from '../linalg/spacing.ts';
import { buildModel } from '../models/kinds.ts';
import type { Model } from '../models/model.ts';
import { dampingOf, type Edge, type Proportional, stiffnessOf } from '../models/network/structure.ts';
import { field } from '../options.ts';
import { defineExample } from './example.ts';
import { rayleighParameters, sizeParameter } from './parameters.ts';

const groundParameter = field(z.number().min(0).default(1), {
  title: 'Tie to the ground',
  description: 'The weight that holds the first node. With 0 the network floats, and is only semistable.',
});

function network(n: number, edges: Edge[], { ground, ...damping }: Proportional & { ground: number }): Model {
  const K = stiffnessOf(n, [[0, 0, ground], ...edges]);
  return buildModel('network', {
    K,
    D: dampingOf(K, damping),
    B: tabulate(n, 1, (i) => Number(i === 0)),
    C: tabulate(1, n, (_, j) => Number(j === n - 1)),
  });
}

export const treeNetwork = defineExample({
  id: 'tree-network',
  title: 'Tree network',
  summary:
    'A network of coupled masses: a binary tree with a path through all its nodes, driven at the root and watched at the last leaf.',
  suggestedOrder: 6,
  parameters: z.object({
    size: sizeParameter('Nodes', 'Node i joins the nodes i − 1 and ⌊i/2⌋.', {
      standard: 60,
      least: 2,
      most: 5e5,
    }),
    ground: groundParameter,
    ...rayleighParameters({ alpha: 0.97, beta: 0.15 }),
  }),
  build({ size: n, ...rest }) {
    const edges = range(n - 1).flatMap((k) => [...new Set([k, k >> 1])].map((to): Edge => [k + 1, to, 1]));
    return network(n, edges, rest);
  },
});

export const latticeNetwork = defineExample({
  id: 'lattice-network',
  title: 'Lattice network',
  summary:
    'A square lattice of coupled masses, like the swing equations of a meshed power grid, driven at one corner and watched at the opposite one.',
  suggestedOrder: 8,
  parameters: z.object({
    size: sizeParameter('Nodes on a side', 'The network has its square.', {
      standard: 8,
      least: 2,
      most: 700,
    }),
    ground: groundParameter,
    ...rayleighParameters({ alpha: 0.3, beta: 0.2 }),
  }),
  build({ size: side, ...rest }) {
    const edges = range(side ** 2).flatMap((node) =>
      [...(node % side > 0 ? [node - 1] : []), ...(node >= side ? [node - side] : [])].map((to): Edge => [
        node,
        to,
        1,
      ]),
    );
    return network(side ** 2, edges, rest);
  },
});
