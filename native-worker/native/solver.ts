// What KLU and UMFPACK have in common. Requests and outcomes are plain data, since they cross threads.
import { InputError } from '../../core/errors.ts';
import type { Address } from './libraries.ts';

/** The arrays that it points to must stay alive until it has been carried out. */
export interface FactorRequest {
  readonly solver: 'klu' | 'umfpack';
  readonly symbolic: Address;
  readonly colStart: Address;
  readonly rowIndex: Address;
  readonly values: Address;
  readonly isComplex: boolean;
  readonly pivoting: 'diagonal' | 'loose' | 'strict';
  /** Factors with diagonal pivots, to overwrite or else free. */
  readonly recycled?: Address;
}

export interface Numeric {
  readonly address: Address;
  readonly pivotRatio: number;
  /** Whether its pivots are the diagonal ones, so that another member can reuse its structure. */
  readonly isRecyclable: boolean;
}

export type FactorOutcome = Numeric | 'singular' | 'memory';

/** One pattern's symbolic analysis. */
export interface Solver {
  /** The predicted size of one factorisation. */
  factorBytes(isComplex: boolean): number;
  /** The predicted real operations of one real factorisation. */
  readonly flops: number;
  /** The request for a member, but for its values. */
  request(isComplex: boolean): Omit<FactorRequest, 'values'>;
  solve(numeric: Address, isComplex: boolean, B: Float64Array, X: Float64Array, transposed: boolean): void;
  freeNumeric(numeric: Address, isComplex: boolean): void;
  free(): void;
}

/** Not a `NumericalError`, which callers would explain as a singular matrix. */
export const memoryError = (): InputError =>
  new InputError('There is not enough memory to factor the matrices of this model.');

/** SuiteSparse frees an object through a pointer to its address. */
export const pointerTo = (address: Address): BigUint64Array => BigUint64Array.of(address);
