// How near any reduced model is to H2-optimal, and which poles its error comes from: Gugercin, Antoulas and
// Beattie (2008), §3. Discrete models are judged by their `lyapunovForm`, which has the same conditions.
import { sparseSylvester, sparseSylvesterPair } from '../equations/sparse-sylvester.ts';
import { unlessBreakdown } from '../errors.ts';
import { complex, minus, negated, over, plus } from '../linalg/complex.ts';
import {
  complexAt,
  complexColumn,
  complexMultiply,
  complexNorm,
  complexSubtract,
  complexTranspose,
} from '../linalg/complex-matrix.ts';
import { inner, multiply, outer } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import { add, diagonal, dot, norm, scaleColumns, scaleRows, subtract, transpose } from '../linalg/matrix.ts';
import { shiftedProducts } from '../linalg/shifted-products.ts';
import { isSparse } from '../linalg/sparse.ts';
import type { Complex, ComplexMatrix, Matrix } from '../linalg/types.ts';
import { memoize } from '../memo.ts';
import { lyapunovForm, project } from '../models/algebra.ts';
import { denseForm } from '../models/dense-form.ts';
import { quasiTriangularForm } from '../models/modal-form.ts';
import type { DenseSystem, System } from '../models/model.ts';
import { sweepPencil } from '../models/schur-pencil.ts';
import { isDiscrete } from '../models/state-space.ts';
import { denseBalancing, minimalForm } from './gramians/balancing.ts';
import { expansion } from './norms/expansion.ts';
import { relativeTo } from './norms/h2.ts';
import type { Diagnostic } from './results.ts';
import { stability } from './stability/stability.ts';

/** Up to these orders the check takes less time than the error norms. */
const MOST_STATES = 400;
const MOST_REDUCED = 100;

/** The system itself where it will do, since its Schur form is at hand. */
function continuous(system: System): DenseSystem {
  const form = lyapunovForm(system);
  return form.E || isSparse(form.A) ? denseForm(form) : (form as DenseSystem);
}

/** ⟨G, H⟩ of two small stable systems, without D, by (2.12). */
export function h2InnerProduct(first: System, second: System): number {
  const [G, H] = [first, second].map(continuous);
  return dot(multiply(G.C, sparseSylvester(sweepPencil(G), transpose(H.A), outer(G.B, H.B))), H.C);
}

/** A pole with the factors of its residue, output·inputᵀ. One above the real axis stands for its conjugate too. */
interface Term {
  readonly pole: Complex;
  readonly input: ComplexMatrix;
  readonly output: ComplexMatrix;
}

const termsOf = memoize((system: DenseSystem): Term[] => {
  const { values, vectors } = kernel().eigen(system.A);
  const inputs = complexTranspose(kernel().complexLu(vectors).solve(system.B));
  const outputs = complexMultiply(system.C, vectors);
  return values.map((pole, k) => ({
    pole,
    input: complexColumn(inputs, k),
    output: complexColumn(outputs, k),
  }));
});

const isUpper = ({ pole }: Term): boolean => pole.im >= 0;

const scalar = (a: ComplexMatrix, b: ComplexMatrix): Complex => complexAt(complexMultiply(a, b, true), 0, 0);

/** G(σ)b, G(σ)ᵀc and −cᵀG′(σ)b at the mirror image of each term's pole, without D. */
function tangentialData(system: DenseSystem, terms: readonly Term[]): ComplexMatrix[][] {
  const { B, C } = system;
  return Array.from(
    sweepPencil(system).resolvents(terms.map(({ pole }) => negated(pole))),
    (resolvent, k) => {
      const v = resolvent.solve(complexMultiply(B, terms[k].input));
      const w = resolvent.solve(complexMultiply(C, terms[k].output, true), true);
      return [complexMultiply(C, v), complexMultiply(B, w, true), complexMultiply(w, v, true)];
    },
  );
}

const gap = (value: Matrix, reference: Matrix): number =>
  relativeTo(norm(subtract(value, reference)), norm(reference));

/** ‖Π(AP + PAᵀ + BBᵀ)‖ against ‖ΠBBᵀ‖, with Π = VWᵀ and P = VΣVᵀ: (3.32), and for the dual (3.33). */
function projectedResidual(A: Matrix, B: Matrix, V: Matrix, W: Matrix, hankel: Float64Array): number {
  const [AV, weighted] = [multiply(A, V), scaleColumns(V, hankel)];
  const source = outer(inner(W, B), B);
  const rest = add(outer(inner(W, AV), weighted), outer(inner(W, weighted), AV));
  return relativeTo(norm(multiply(V, add(rest, source))), norm(multiply(V, source)));
}

/** Relative residuals, which all vanish at a stationary point of the H2 error. */
export interface Optimality {
  /** For each reduced pole on or above the real axis: (3.16), from the right, from the left and of the derivative. */
  readonly interpolation: readonly { readonly pole: Complex; readonly residuals: readonly number[] }[];
  /** (3.24) to (3.26), and (3.32) and (3.33). They need a minimal reduced model. */
  readonly wilson?: readonly number[];
  readonly hylandBernstein?: readonly number[];
}

function gramianConditions(full: DenseSystem, reduced: DenseSystem): Omit<Optimality, 'interpolation'> {
  const { rank, values, bases } = denseBalancing(reduced);
  if (rank < reduced.A.rows) return {};
  const { A, B, C } = project(reduced, bases(rank));
  const { X, Y } = sparseSylvesterPair(sweepPencil(full), A, outer(full.B, B), inner(full.C, C));
  const [V, W] = [X, Y].map((cross) =>
    scaleColumns(
      cross,
      values.map((value) => 1 / value),
    ),
  );
  return {
    wilson: [
      gap(inner(Y, X), diagonal(values.map((value) => value ** 2))),
      gap(inner(Y, full.B), scaleRows(B, values)),
      gap(multiply(full.C, X), scaleColumns(C, values)),
    ],
    hylandBernstein: [
      projectedResidual(full.A, full.B, V, W, values),
      projectedResidual(transpose(full.A), transpose(full.C), W, V, values),
    ],
  };
}

/** For two small, stable, continuous systems. */
export function optimality(full: DenseSystem, reduced: DenseSystem): Optimality {
  const terms = termsOf(reduced).filter(isUpper);
  const [exact, own] = [full, reduced].map((system) => tangentialData(system, terms));
  const interpolation = terms.map(({ pole }, k) => ({
    pole,
    residuals: exact[k].map((value, j) =>
      relativeTo(complexNorm(complexSubtract(value, own[k][j])), complexNorm(value)),
    ),
  }));
  return { interpolation, ...gramianConditions(full, reduced) };
}

/** The inner product of each term, with its conjugate, and a system. */
function overlaps(terms: readonly Term[], system: DenseSystem): number[] {
  const values = shiftedProducts(quasiTriangularForm(system))(terms.map(({ pole }) => negated(pole)));
  return terms.map(
    ({ pole, input, output }, k) =>
      (pole.im === 0 ? 1 : 2) * scalar(output, complexMultiply(values[k], input)).re,
  );
}

const ownOverlaps = memoize((system: DenseSystem): number[] =>
  overlaps(termsOf(system).filter(isUpper), system),
);

/** The terms of ‖G − H‖² in (3.10) that belong to the poles of G. Those of H come from swapping the two. */
export function errorTerms(G: DenseSystem, H: DenseSystem): { pole: Complex; value: number }[] {
  const terms = termsOf(G).filter(isUpper);
  return overlaps(terms, H).map((other, k) => ({ pole: terms[k].pole, value: ownOverlaps(G)[k] - other }));
}

type Table = Extract<Diagnostic, { type: 'table' }>;

/** The terms must add up to the squared error this well, or rounding has swamped them. */
const ADDS_UP = 1e-2;
const POLES_LISTED = 8;

function splitRows(
  full: System,
  standIn: DenseSystem,
  reduced: System,
  shown: (pole: Complex) => Complex,
): Table['rows'] {
  const squared = expansion(full).distance(reduced) ** 2;
  const small = continuous(reduced);
  const hasModes = full.A.rows <= MOST_STATES;
  const [theirs, ours] = [
    errorTerms(hasModes ? continuous(full) : standIn, small),
    errorTerms(small, standIn),
  ];
  const share = (terms: typeof ours): number => terms.reduce((sum, { value }) => sum + value / squared, 0);
  if (!(Math.abs(share(theirs) + share(ours) - 1) <= ADDS_UP)) return [];
  const rows = (owner: string, terms: typeof ours, listed: number): Table['rows'] => {
    const sorted = terms.toSorted((a, b) => Math.abs(b.value) - Math.abs(a.value));
    const others =
      sorted.length > listed ? [[owner, listed > 0 ? 'the others' : 'all', share(sorted.slice(listed))]] : [];
    return [
      ...sorted.slice(0, listed).map(({ pole, value }) => [owner, shown(pole), value / squared]),
      ...others,
    ];
  };
  return [...rows('Full', theirs, hasModes ? POLES_LISTED : 0), ...rows('Reduced', ours, POLES_LISTED)];
}

function tables(full: System, standIn: DenseSystem, reduced: System): Table[] {
  const shown = (s: Complex): Complex =>
    isDiscrete(full) ? over(plus(complex(1), s), minus(complex(1), s)) : s;
  const { interpolation, wilson = [], hylandBernstein = [] } = optimality(standIn, continuous(reduced));
  const worst = (j: number): Table['rows'][number] => {
    const { pole, residuals } = interpolation.reduce((a, b) => (b.residuals[j] > a.residuals[j] ? b : a));
    return [residuals[j], shown(pole)];
  };
  const products = [standIn, reduced].map((system) => h2InnerProduct(system, reduced).toPrecision(7));
  const single = full.B.cols * full.C.rows === 1;
  const values = single
    ? [['Value', ...worst(0)]]
    : [
        ['Value, from the right', ...worst(0)],
        ['Value, from the left', ...worst(1)],
      ];
  return [
    {
      type: 'table',
      title: 'H2 optimality',
      note: `Relative residuals that vanish at a local H2 optimum, where the model matches the full one at its mirrored poles. There ⟨G, Gr⟩ = ‖Gr‖² too; here they are ${products.join(' and ')}. Only H2-optimal methods aim for that. They are taken against the full model’s balanced form of ${standIn.A.rows} states.`,
      columns: ['Condition', 'Residual', 'Worst at the pole'],
      rows: [
        ...values,
        ['Derivative', ...worst(2)],
        ...wilson.map((value, k) => [`Wilson, for ${'ABC'[k]}`, value, null]),
        ...hylandBernstein.map((value, k) => [`Hyland–Bernstein, for ${'PQ'[k]}`, value, null]),
      ],
    },
    {
      type: 'table',
      title: 'H2 error by pole',
      note: 'The squared error is a sum over the poles of both models, with a pair counted as one. Terms may be negative. At an optimum those of the reduced poles vanish.',
      columns: ['Model', 'Pole', 'Share of the squared error'],
      rows: splitRows(full, standIn, reduced, shown),
    },
  ];
}

/** For a stable full model. It takes no solve with a large one, and is empty where it would be slow or meaningless. */
export function optimalityDiagnostics(full: System, reduced: System): Diagnostic[] {
  if (reduced.A.rows > MOST_REDUCED || !stability(reduced).stable || !stability(full).stable) return [];
  const standIn = minimalForm(full).truncation?.system;
  if (!standIn || standIn.A.rows > MOST_STATES) return [];
  return unlessBreakdown(
    () => tables(full, continuous(standIn), reduced).filter(({ rows }) => rows.length > 0),
    [],
  );
}
