// What a network's reduction shows of itself.
import type { Diagnostic } from '../../analysis/results.ts';
import { range } from '../../linalg/spacing.ts';
import type { Model, Network } from '../../models/model.ts';
import { graphOf } from '../../models/network/graph.ts';
import { edgesOf, groundsOf } from '../../models/network/structure.ts';
import type { Optimum } from './program.ts';

export function graphDiagnostics(full: Model, reduced: Network): Diagnostic[] {
  const grounds = groundsOf(reduced.K);
  return [
    {
      type: 'graphs',
      title: 'Graphs',
      note: 'The reduced nodes are new coordinates, and not nodes or clusters of the full model.',
      graphs: [...(full.kind === 'network' ? [graphOf('Full', full)] : []), graphOf('Reduced', reduced)],
    },
    {
      type: 'table',
      title: 'Edges of the reduced network',
      columns: ['Edge', 'Weight'],
      rows: [
        ...edgesOf(reduced.K).map(([i, j, weight]) => [`${i + 1}–${j + 1}`, weight]),
        ...range(grounds.length).flatMap((i) => (grounds[i] > 0 ? [[`${i + 1}–ground`, grounds[i]]] : [])),
      ],
    },
  ];
}

/** `error` is the result's absolute H2 error. */
export const programTable = (optimum: Optimum, error: number): Diagnostic => ({
  type: 'table',
  title: 'Semidefinite program',
  note: 'For the retained nodes. The paper takes γ for a bound on the error, but neither γ nor √γ is one.',
  columns: ['Quantity', 'Value'],
  rows: [
    ['Objective γ', optimum.cost],
    ['√γ', Math.sqrt(Math.max(0, optimum.cost))],
    ['True H₂ error of the result', error],
    ['Dual objective', optimum.dualCost],
    ['Relative duality gap', optimum.gap],
    ['Relative infeasibility', optimum.infeasibility],
    ['Interior-point steps', optimum.steps],
    ['Unknowns', optimum.unknowns],
  ],
});
