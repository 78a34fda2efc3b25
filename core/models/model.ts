import type { AnyMatrix, Matrix } from '../linalg/types.ts';
import type { Attached, Delays } from './attachments.ts';
import type { NetlistSummary } from './circuit/netlist.ts';

/** E x' = A x + B u, y = C x + D u, with x' the next state if there is a sample time. */
export interface System {
  readonly A: AnyMatrix;
  readonly B: Matrix;
  readonly C: Matrix;
  readonly D: Matrix;
  /** Absent for the identity. */
  readonly E?: AnyMatrix;
  /** In seconds; absent in continuous time. */
  readonly sampleTime?: number;
}

/** A system with a dense A and no E: what small models are computed with. */
export interface DenseSystem extends System {
  readonly A: Matrix;
  readonly E?: undefined;
}

/** A first-order model whose E, if it has one, is invertible. */
export interface StateSpace extends System {
  readonly kind: 'state-space';
}

/** M q″ + D q′ + K q = B u, y = C q + Cv q′ + Ca q″. */
export interface SecondOrder {
  readonly kind: 'second-order';
  readonly M: AnyMatrix;
  readonly D: AnyMatrix;
  readonly K: AnyMatrix;
  readonly B: Matrix;
  readonly C: Matrix;
  readonly Cv: Matrix;
  /** Absent where no output is an acceleration. An output that is one has no part in C or Cv. */
  readonly Ca?: Matrix;
  /** Set only on a large structure, whose D is then zero: see `structure/damping.ts`. */
  readonly dampingRatio?: number;
}

/** q″ + D q′ + K q = B u, y = C q: unit masses, with K a weighted Laplacian plus a non-negative diagonal. */
export interface Network extends Pick<SecondOrder, 'K' | 'D' | 'B' | 'C'> {
  readonly kind: 'network';
}

/** A first-order model whose E is singular. Its spectral projectors are needed only if it is large and of high index. */
export interface Descriptor extends System {
  readonly kind: 'descriptor';
  readonly E: AnyMatrix;
  readonly Pl?: AnyMatrix;
  readonly Pr?: AnyMatrix;
}

/** x′ = (J − R)Q x + (B − P)u, y = (B + P)ᵀQ x + D u, with J skew, Q ≻ 0 and [R P; Pᵀ (D + Dᵀ)/2] ⪰ 0. */
export interface PortHamiltonian {
  readonly kind: 'port-hamiltonian';
  readonly J: AnyMatrix;
  readonly R: AnyMatrix;
  readonly Q: AnyMatrix;
  readonly B: Matrix;
  readonly P: Matrix;
  readonly D: Matrix;
}

/** x(k + 1) = Aₖ x + Bₖ u, y = Cₖ x + Dₖ u. Each list holds one matrix, or one per step, and then repeats. */
export interface TimeVarying {
  readonly kind: 'time-varying';
  readonly A: readonly AnyMatrix[];
  readonly B: readonly Matrix[];
  readonly C: readonly Matrix[];
  readonly D: readonly Matrix[];
  readonly sampleTime: number;
  /** The number of steps after which it ends. Absent for a periodic model. */
  readonly horizon?: number;
}

/** A response that is known only at samples, as measured or as another program computed it. It has no states. */
export interface Sampled {
  readonly kind: 'sampled';
  /** A frequency response, or an impulse response at even steps from time zero. */
  readonly domain: 'frequency' | 'time';
  /** Ascending, in rad/s or in seconds. */
  readonly axis: Float64Array;
  readonly inputs: number;
  readonly outputs: number;
  /** Entry (i, j) of sample k is at `i + outputs * (j + inputs * k)`. */
  readonly re: Float64Array;
  readonly im: Float64Array;
  /** Set on the impulse response of a discrete system, whose samples are D, CB, CAB and so on. */
  readonly sampleTime?: number;
}

/**
 * Every kind of model, by its id. A model is plain immutable data: numbers, text and typed arrays, which are
 * sent between threads and stored in a project as they are. What is derived from one is cached by its identity.
 */
export interface ModelsByKind {
  'state-space': StateSpace;
  'second-order': SecondOrder;
  descriptor: Descriptor;
  'port-hamiltonian': PortHamiltonian;
  'time-varying': TimeVarying;
  network: Network;
  sampled: Sampled;
}

export type Kind = keyof ModelsByKind;

export type Model = ModelsByKind[Kind] & Attached;

/** What is known of a model without computing anything. */
export interface ModelSummary {
  readonly kind: Kind;
  /** The number of states, or of coordinates where the kind counts those. */
  readonly order: number;
  /** The order of the first-order form, where that is another. */
  readonly states?: number;
  readonly inputs: number;
  readonly outputs: number;
  readonly sampleTime?: number;
  /** A time-varying model has one of these two, in steps. */
  readonly period?: number;
  readonly horizon?: number;
  /** Set where the response is a network's S-parameters. */
  readonly scattering?: boolean;
  /** The ends of a sampled response's axis. Its order counts samples. */
  readonly samples?: { readonly domain: Sampled['domain']; readonly from: number; readonly to: number };
  readonly sparse: boolean;
  /** Set where its coordinates have nodes and directions. */
  readonly hasNodes?: boolean;
  readonly netlist?: NetlistSummary;
  /** Absent where there are none. */
  readonly delays?: Delays;
}

/** A model's matrices by role, such as A, B and C: the form in which it is imported, edited and exported. */
export type Matrices = Readonly<Partial<Record<string, AnyMatrix>>>;
