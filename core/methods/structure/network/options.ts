import * as z from 'zod';
import { field } from '../../../options.ts';
import { seed } from '../../common/options/options.ts';

/** The program has about 2n² unknowns, so a step costs O(n⁶). */
export const SDP_NODES = { usual: 12, most: 30 } as const;

/** The literal basis has poles as near to zero as the margin is, and their squares must not vanish in rounding. */
export const MARGINS = { usual: 1e-8, literal: 1e-4 } as const;

export const networkOptions = z.object({
  order: field(z.int().min(1).optional(), {
    title: 'Order',
    description:
      'The number of nodes of the reduced network, which has twice as many states. Retained nodes may fix it.',
  }),
  basis: field(z.enum(['best', 'gramian', 'nodes', 'literal']).default('best'), {
    title: 'Basis',
    description:
      'Project onto the Gramian’s leading directions, onto retained nodes, or onto whichever gives the smaller H2 error. “literal” is the paper’s basis from the SDP, which distorts the dynamics.',
  }),
  graph: field(z.enum(['complete', 'chain', 'none']).default('complete'), {
    title: 'Graph',
    description:
      'Rebuild a network with all edges but the missing ones, or a chain by Householder reflections, or keep the projected second-order model. All have one transfer function.',
  }),
  missing: field(z.string().optional(), {
    title: 'Missing edges',
    description:
      'Edges that the reduced network must not have, such as 1-4,3-4. Not every pattern is possible.',
  }),
  nodes: field(z.array(z.int().min(1)).min(1).optional(), {
    title: 'Retained nodes',
    description:
      'The nodes to project onto. Without them, the driven nodes come first, and then the lowest numbers.',
    advanced: true,
  }),
  refit: field(z.boolean().default(true), {
    title: 'Refit the outputs',
    description: 'Use the output matrix with the least H2 error for the reduced dynamics.',
    advanced: true,
  }),
  sdp: field(z.enum(['auto', 'always', 'never']).default('auto'), {
    title: 'Solve the SDP',
    description: `It gives the paper’s objective γ, and changes only the literal basis. “auto” solves it up to ${SDP_NODES.usual} nodes, “always” up to ${SDP_NODES.most}.`,
    advanced: true,
  }),
  margin: field(z.number().min(0).max(0.01).optional(), {
    title: 'Margin ε',
    description: `By how much the SDP’s inequalities are strict, with K, B and C scaled to size one. Without it, ${MARGINS.usual.toExponential()}, or ${MARGINS.literal.toExponential()} for the literal basis.`,
    advanced: true,
  }),
  transform: field(z.array(z.number()).min(1).optional(), {
    title: 'Matrix T',
    description:
      'The paper’s T, row by row, which chooses among the equivalent graphs. Its columns go with the eigenvalues in descending order.',
    advanced: true,
  }),
  seed,
});

export type NetworkOptions = z.output<typeof networkOptions>;
