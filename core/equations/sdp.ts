// Small semidefinite programs, by a primal–dual interior-point method: the direction of Helmberg, Rendl, Vanderbei
// and Wolkowicz (1996) with Mehrotra's predictor and corrector, from an infeasible start.
import { NumericalError } from '../errors.ts';
import { inner, inverse, multiply, outer } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import {
  add,
  columnVector,
  combine,
  dot,
  identity,
  norm,
  place,
  scale,
  subtract,
  symmetricPart,
  zeros,
} from '../linalg/matrix.ts';
import { range } from '../linalg/spacing.ts';
import { assemble, forEachEntry, toSparse } from '../linalg/sparse.ts';
import type { Matrix, SparseMatrix } from '../linalg/types.ts';
import { checkCancelled, progress } from '../progress.ts';

/** Minimise `cost(y)`, which is linear, while each of `blocks(y)`, symmetric and affine in y, is semidefinite. */
export interface Sdp {
  readonly unknowns: number;
  at(y: Float64Array): { readonly cost: number; readonly blocks: readonly Matrix[] };
}

export interface SdpSolution {
  readonly y: Float64Array;
  readonly cost: number;
  /** The dual objective: a lower bound on the least cost, but for `infeasibility`. */
  readonly dualCost: number;
  /** Between the two, relative to their size. */
  readonly gap: number;
  /** The larger relative residual of the primal and the dual constraints. */
  readonly infeasibility: number;
  readonly steps: number;
  readonly converged: boolean;
}

/** The iteration aims at this gap and infeasibility. */
const AIM = 1e-8;
/** Without strict complementarity, rounding ends it nearer to this, which still counts as solved. */
const SOLVED = 1e-5;
const MOST_STEPS = 80;
/** Steps that may pass without a better point, once there is one that counts as solved. */
const PATIENCE = 3;
/** The share of the way to the cone's boundary that a step may go. */
const TO_BOUNDARY = 0.95;
/** Where the iterates start, for data of size one. They stay about as large, so a larger start costs digits. */
const START = 1;
/** A cost below this, for data of size one, counts as zero in the relative gap. */
const LEAST_COST = 1e-3;

/** F₀ + Σ yᵢFᵢ. */
interface Block {
  readonly constant: Matrix;
  readonly terms: readonly SparseMatrix[];
  /** Each Fᵢ as a column. */
  readonly map: SparseMatrix;
}

/** y, its slack matrices S, and their multipliers X. */
interface Point {
  readonly y: Matrix;
  readonly S: readonly Matrix[];
  readonly X: readonly Matrix[];
}

const asColumn = ({ data }: Matrix): Matrix => ({ rows: data.length, cols: 1, data });

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

function coefficientsOf({ unknowns, at }: Sdp): { c: Matrix; blocks: Block[] } {
  const origin = new Float64Array(unknowns);
  const constants = at(origin).blocks;
  const probes = range(unknowns).map((i) => {
    checkCancelled();
    const { cost, blocks } = at(origin.with(i, 1));
    return { cost, terms: blocks.map((F, k) => toSparse(subtract(F, constants[k]))) };
  });
  const blocks = constants.map((constant, k) => {
    const terms = probes.map((probe) => probe.terms[k]);
    const map = assemble(constant.data.length, unknowns, (put) =>
      terms.forEach((F, i) => forEachEntry(F, (row, col, value) => put(row + col * F.rows, i, value))),
    );
    return { constant, terms, map };
  });
  return { c: columnVector(probes.map(({ cost }) => cost)), blocks };
}

const linearPart = ({ constant, map }: Block, y: Matrix): Matrix => ({
  ...constant,
  data: multiply(map, y).data,
});

/** The vector of Σ tr(FᵢXₖ) over the blocks. */
const adjoint = (blocks: readonly Block[], X: readonly Matrix[]): Matrix =>
  blocks.map(({ map }, k) => inner(map, asColumn(X[k]))).reduce(add);

const slackResiduals = (blocks: readonly Block[], { y, S }: Point): Matrix[] =>
  blocks.map((block, k) => subtract(add(block.constant, linearPart(block, y)), S[k]));

/** Mᵢⱼ = tr(Fᵢ X Fⱼ S⁻¹). */
function schurComplement(
  blocks: readonly Block[],
  X: readonly Matrix[],
  inverses: readonly Matrix[],
): Matrix {
  const unknowns = blocks[0].terms.length;
  const M = zeros(unknowns, unknowns);
  for (const j of range(unknowns)) {
    checkCancelled();
    const images = blocks.map(({ terms }, k) => multiply(X[k], multiply(terms[j], inverses[k])));
    place(M, adjoint(blocks, images), 0, j);
  }
  return symmetricPart(M);
}

/** The longest step up to 1 along `changes` that keeps well inside the cone. */
function stepLength(matrices: readonly Matrix[], changes: readonly Matrix[]): number {
  const lowest = matrices.map((Z, k) => {
    const L = kernel().cholesky(Z);
    if (!L) throw new NumericalError('An iterate has left the cone.');
    const whiten = inverse(L);
    return kernel().symmetricEigen(outer(multiply(whiten, changes[k]), whiten)).values[0];
  });
  return TO_BOUNDARY / Math.max(TO_BOUNDARY, -Math.min(...lowest));
}

function moved({ y, S, X }: Point, change: Point): Point {
  const length = stepLength([...S, ...X], [...change.S, ...change.X]);
  return {
    y: combine(1, y, length, change.y),
    S: S.map((Z, k) => combine(1, Z, length, change.S[k])),
    X: X.map((Z, k) => combine(1, Z, length, change.X[k])),
  };
}

const complementarity = ({ S, X }: Point): number =>
  sum(S.map((Z, k) => dot(Z, X[k]))) / sum(S.map(({ rows }) => rows));

function predictAndCorrect(c: Matrix, blocks: readonly Block[], point: Point): Point {
  const { X } = point;
  const inverses = point.S.map((S) => symmetricPart(inverse(S)));
  const factor = kernel().lu(schurComplement(blocks, X, inverses));

  /**
   * Newton's step towards X·S = `targets`, which leaves the share σ of the residuals. Were they to fall faster than
   * the gap, the iterates would run off wherever the dual has no interior, as with a nearly unobservable model.
   */
  function towards(targets: readonly Matrix[], sigma: number): Point {
    const residuals = slackResiduals(blocks, point).map((R) => scale(R, 1 - sigma));
    const goal = combine(1 - sigma, c, sigma, adjoint(blocks, X));
    const multipliers = (changes: readonly Matrix[]): Matrix[] =>
      changes.map((dS, k) => multiply(subtract(targets[k], multiply(X[k], dS)), inverses[k]));
    const y = factor.solve(subtract(adjoint(blocks, multipliers(residuals)), goal));
    const S = blocks.map((block, k) => add(linearPart(block, y), residuals[k]));
    return { y, S, X: multipliers(S).map((next, k) => subtract(symmetricPart(next), X[k])) };
  }

  const predictor = towards(
    X.map(({ rows }) => zeros(rows, rows)),
    0,
  );
  const mu = complementarity(point);
  const sigma = Math.min(1, complementarity(moved(point, predictor)) / mu) ** 2;
  const corrector = towards(
    X.map(({ rows }, k) => combine(sigma * mu, identity(rows), -1, multiply(predictor.X[k], predictor.S[k]))),
    sigma,
  );
  return moved(point, corrector);
}

function judge(c: Matrix, blocks: readonly Block[], point: Point, steps: number): SdpSolution {
  const cost = dot(c, point.y);
  const dualCost = -sum(blocks.map(({ constant }, k) => dot(constant, point.X[k])));
  const gap = Math.abs(cost - dualCost) / Math.max(Math.abs(cost), Math.abs(dualCost), LEAST_COST);
  const infeasibility = Math.max(
    ...slackResiduals(blocks, point).map((R, k) => norm(R) / (1 + norm(blocks[k].constant))),
    norm(subtract(adjoint(blocks, point.X), c)) / (1 + norm(c)),
  );
  const converged = Math.max(gap, infeasibility) <= SOLVED;
  return { y: point.y.data, cost, dualCost, gap, infeasibility, steps, converged };
}

const shortfall = ({ gap, infeasibility }: SdpSolution): number => Math.max(gap, infeasibility);

/**
 * For data scaled to about one, and linearly independent Fᵢ. Returns the best point found; that of an infeasible
 * or unbounded program has not `converged`.
 */
export function solveSdp(program: Sdp): SdpSolution {
  const { c, blocks } = coefficientsOf(program);
  const start = blocks.map(({ constant }) => scale(identity(constant.rows), START));
  let point: Point = { y: zeros(program.unknowns, 1), S: start, X: start };
  let best = judge(c, blocks, point, 0);
  for (let step = 1; step <= MOST_STEPS && shortfall(best) > AIM; step++) {
    progress('Solving the semidefinite program', Math.max(0, Math.log(shortfall(best)) / Math.log(AIM)));
    try {
      point = predictAndCorrect(c, blocks, point);
    } catch (error) {
      if (error instanceof NumericalError) break;
      throw error;
    }
    const found = judge(c, blocks, point, step);
    if (shortfall(found) < shortfall(best)) best = found;
    else if (best.converged && step - best.steps >= PATIENCE) break;
  }
  return best;
}
