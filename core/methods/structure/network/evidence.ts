// What a network's reduction shows of itself.
import type { Diagnostic } from '../../../analysis/results.ts';
import type { Model, Network } from '../../../models/model.ts';
import { graphOf } from '../../../models/network/graph.ts';
import { edgesOf, groundsOf } from '../../../models/network/structure.ts';
import type { Optimum } from './program.ts';

/** The table of a larger complete graph would fill pages. The export has every weight. */
const MOST_ROWS = 80;

function edgeTables({ K }: Network): Diagnostic[] {
  const rows = [
    ...edgesOf(K).map(([i, j, weight]) => [`${i + 1}–${j + 1}`, weight]),
    ...[...groundsOf(K)].flatMap((weight, i) => (weight > 0 ? [[`${i + 1}–ground`, weight]] : [])),
  ];
  const title = 'Edges of the reduced network';
  return rows.length > MOST_ROWS ? [] : [{ type: 'table', title, columns: ['Edge', 'Weight'], rows }];
}

export const graphDiagnostics = (full: Model, reduced: Network): Diagnostic[] => [
  {
    type: 'graphs',
    title: 'Graphs',
    note: 'The reduced nodes are new coordinates, and not nodes or clusters of the full model.',
    graphs: [...(full.kind === 'network' ? [graphOf('Full', full)] : []), graphOf('Reduced', reduced)],
  },
  ...edgeTables(reduced),
];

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
