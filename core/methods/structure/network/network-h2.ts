import { h2Error } from '../../../analysis/norms/h2.ts';
import type { Diagnostic } from '../../../analysis/results.ts';
import { explainBreakdown, InputError } from '../../../errors.ts';
import { multiply } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { columns, identity, scaleColumns, zeros } from '../../../linalg/matrix.ts';
import type { Matrix } from '../../../linalg/types.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { Model, SecondOrder } from '../../../models/model.ts';
import { projectCoordinates } from '../../../models/second-order.ts';
import { progress } from '../../../progress.ts';
import { inParallel } from '../../../models/structure/parts.ts';
import { defineMethod, type Outcome } from '../../method.ts';
import { STRUCTURE } from '../second-order/structure.ts';
import { checkOrder } from '../../common/options/options.ts';
import { chosenNodes, gramianBasis, nodeBasis, nodeRanking } from './bases.ts';
import { graphDiagnostics, programTable } from './evidence.ts';
import { type Split, splitFloating } from './floating.ts';
import { MARGINS, networkOptions, type NetworkOptions, SDP_NODES } from './options.ts';
import { type Optimum, solveProgram } from './program.ts';
import { type Layout, realize } from './realization.ts';
import { fitOutputs } from './refit.ts';
import { parsePairs } from './sparse-graph.ts';

/** (9), which takes the mass as I whether W is orthonormal or not. */
const projected = (model: SecondOrder, W: Matrix): SecondOrder => ({
  ...projectCoordinates(model, { V: W }),
  M: identity(W.cols),
});

/** How many coordinates are left for the decaying part, once each floating component has its own. */
function freeCoordinates({ S }: Split, { order, nodes }: NetworkOptions): number {
  if (order === undefined && !nodes) throw new InputError('Give an order, or the nodes to retain.');
  const total = order ?? nodes!.length + S.cols;
  const floating = S.cols > 0 ? `, and floating motion takes ${S.cols} more` : '';
  if (nodes && nodes.length + S.cols !== total)
    throw new InputError(
      `The order is ${total}, but the list of retained nodes has ${nodes.length}${floating}.`,
    );
  checkOrder(total, S.rows);
  if (total > S.cols) return total - S.cols;
  throw new InputError(
    `Each part of the network with no tie to the ground keeps a node of its own, so the order must be at least ${S.cols + 1}.`,
  );
}

function layoutOf({ graph, missing, transform, seed }: NetworkOptions, order: number): Layout {
  if ([graph !== 'complete', missing, transform].filter(Boolean).length > 1)
    throw new InputError('Missing edges, a matrix T and the graphs “chain” and “none” rule each other out.');
  return { graph, missing: missing ? parsePairs(missing, order) : undefined, transform, seed };
}

function wantsProgram({ sdp, basis }: NetworkOptions, nodes: number): boolean {
  if (basis === 'literal' && sdp === 'never')
    throw new InputError('The literal basis comes from the SDP, so that must be solved.');
  if (basis !== 'literal' && sdp !== 'always') return sdp === 'auto' && nodes <= SDP_NODES.usual;
  if (nodes <= SDP_NODES.most) return true;
  throw new InputError(
    `The SDP takes at most ${SDP_NODES.most} nodes, and this model has ${nodes}. ` +
      'The bases “best”, “gramian” and “nodes” need none: choose one, and leave the SDP on “auto”.',
  );
}

/** Algorithm 1, steps 2 and 3: W = [UZ; 0] for X1 = UZUᵀ. */
function literalBasis(retained: Matrix, { X1 }: Optimum): Matrix {
  const { values, vectors } = kernel().symmetricEigen(X1);
  return multiply(retained, scaleColumns(vectors, values));
}

const BASIS_NAMES = {
  gramian: 'the Gramian’s leading directions',
  nodes: 'the retained nodes',
  literal: 'the paper’s basis',
} as const;

type BasisName = keyof typeof BASIS_NAMES;

function basesToTry({ basis, nodes }: NetworkOptions): BasisName[] {
  if (basis !== 'best') return [basis];
  return nodes ? ['nodes'] : ['gramian', 'nodes'];
}

interface Dynamics extends Pick<Outcome, 'status' | 'shortfall' | 'warnings'> {
  readonly diagnostics: readonly Diagnostic[];
  readonly model: SecondOrder;
  readonly notes: readonly string[];
}

const LITERAL =
  'The paper’s basis is not orthonormal, yet its mass is dropped. That distorts the dynamics: the error can exceed the model’s own norm.';

function reduceDecaying(split: Split, size: number, options: NetworkOptions): Dynamics {
  const { decaying, S } = split;
  const ranking = nodeRanking(split, chosenNodes(options.nodes, S.rows));
  const ordered = wantsProgram(options, S.rows) ? nodeBasis(split, ranking, S.rows - S.cols) : undefined;
  const stable = ordered && projected(decaying, ordered);
  const { margin = options.basis === 'literal' ? MARGINS.literal : MARGINS.usual } = options;
  const optimum = stable && solveProgram(stable, size, margin);
  const bases: Record<BasisName, () => { W: Matrix; converged: boolean }> = {
    gramian: () => gramianBasis(split, size),
    nodes: () => ({ W: nodeBasis(split, ranking, size), converged: true }),
    literal: () => ({ W: literalBasis(columns(ordered!, 0, size), optimum!), converged: optimum!.converged }),
  };
  const tried = basesToTry(options).map((name) => {
    progress(`Projecting onto ${BASIS_NAMES[name]}`);
    const { W, converged } = bases[name]();
    const fit = explainBreakdown(
      () => fitOutputs(decaying, projected(decaying, W), options.refit),
      `Projecting onto ${BASIS_NAMES[name]} leaves a pole on the imaginary axis, to rounding. Try ${name === 'literal' ? 'a larger margin' : 'more damping'}, or another basis.`,
    );
    return { name, converged, ...fit };
  });
  const { name, model, converged } = tried.reduce((a, b) => (b.explained > a.explained ? b : a));
  return {
    model,
    ...(!converged && {
      status: 'stalled',
      shortfall: `Not converged: the iteration for ${BASIS_NAMES[name]} fell short of its tolerance.`,
    }),
    warnings: [
      ...(name === 'literal' ? [LITERAL] : []),
      ...(optimum?.converged === false
        ? ['The SDP was not solved to its tolerance, so γ is not reliable.']
        : []),
    ],
    notes: [
      ...(tried.length > 1 ? [`Of the two bases, ${BASIS_NAMES[name]} gave the smaller H2 error.`] : []),
      ...(!optimum && options.sdp === 'auto'
        ? [`The SDP is left out above ${SDP_NODES.usual} nodes. The result does not depend on it.`]
        : []),
    ],
    diagnostics: optimum ? [programTable(optimum, h2Error(firstOrder(stable), firstOrder(model)).value)] : [],
  };
}

function reduceNetwork(full: Model, options: NetworkOptions): Outcome {
  const split = splitFloating(full);
  const { whole, S } = split;
  const size = freeCoordinates(split, options);
  const layout = layoutOf(options, size + S.cols);
  const dynamics = reduceDecaying(split, size, options);
  const floats = S.cols > 0;
  const joined = floats
    ? inParallel([{ ...projected(whole, S), K: zeros(S.cols, S.cols) }, dynamics.model])
    : dynamics.model;
  progress('Rebuilding the graph');
  const { model, note } = realize(joined, floats, layout);
  const isNetwork = model.kind === 'network';
  return {
    ...dynamics,
    model,
    preserved: [isNetwork ? 'network structure' : STRUCTURE, floats ? 'floating motion' : 'stability'],
    notes: [
      ...(floats
        ? [
            `The network is semistable: the motion of its floating parts is kept exactly, and takes ${S.cols} of the order.`,
          ]
        : []),
      ...dynamics.notes,
      ...(note ? [note] : []),
    ],
    diagnostics: [...(isNetwork ? graphDiagnostics(full, model) : []), ...dynamics.diagnostics],
  };
}

export const networkH2 = defineMethod({
  id: 'network-h2',
  title: 'Network reduction',
  goal: 'structure',
  summary:
    'Reduces a network of coupled masses to a smaller one, with positive edge weights and a small H2 error.',
  citations: [
    'L. Yu, X. Cheng, J. M. A. Scherpen and J. Xiong, “H2 model reduction for diffusively coupled second-order networks by convex-optimization”, Automatica 137, 110118, 2022.',
  ],
  kinds: ['network', 'second-order'],
  keepsKind: () => true,
  needsStability: false,
  suits: ({ kind }) =>
    kind === 'network'
      ? { reason: 'The model is a network, and so is the result, with positive weights.', tailored: true }
      : undefined,
  options: networkOptions,
  run: reduceNetwork,
});
