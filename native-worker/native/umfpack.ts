// UMFPACK: the faster of the solvers that pivot, once the factors have large dense parts. Its 64-bit routines have no 2 GiB limit.
import type { Pattern } from '../../core/linalg/backend/pattern.ts';
import { PIVOT_THRESHOLD } from '../../core/linalg/backend/refinement.ts';
import { type Address, type Argument, bind, koffi, pointerTo } from './libraries.ts';
import {
  BYTES_PER_OPERATION,
  memoryError,
  type FactorOutcome,
  type Solver,
  type SuiteSparseRequest,
} from './solver.ts';

/** In a signature, `*` is an array of imaginary parts, which only the complex routine has. */
function routine(name: string, signature: string): (isComplex: boolean, ...args: Argument[]) => number {
  const real = bind('umfpack', `umfpack_dl_${name}`, signature.replaceAll('*', ''));
  const complex = bind('umfpack', `umfpack_zl_${name}`, signature.replaceAll('*', 'p'));
  // A null there says that the parts are interleaved.
  const widened = (args: Argument[]): Argument[] =>
    [...signature.slice(2)].map((letter) => (letter === '*' ? null : (args.shift() ?? null)));
  return (isComplex, ...args) => (isComplex ? complex(...widened(args)) : real(...args));
}

const defaults = bind<void>('umfpack', 'umfpack_dl_defaults', 'v:p');
const analyze = routine('qsymbolic', 'i:llppp*pppp');
const factor = routine('numeric', 'i:ppp*pppp');
const solve = routine('wsolve', 'i:ippp*p*p*ppppp');
const freeSymbolic = routine('free_symbolic', 'v:p');
const freeNumeric = routine('free_numeric', 'v:p');
const readSymbolic = (outputs: number): ((...args: Argument[]) => number) =>
  bind('umfpack', 'umfpack_dl_get_symbolic', `i:${'p'.repeat(outputs + 1)}`);

// Positions and values from umfpack.h.
const CONTROL = { pivotTolerance: 3, strategy: 5, refinements: 7, ordering: 10, diagonalTolerance: 15 };
const INFO = { strategy: 18, peakUnits: 21, flops: 22, symmetricEntries: 36, symmetricFlops: 37, rcond: 67 };
const ORDERING = { amd: 1, metis: 3 };
const SYSTEM = { plain: 0, transposed: 2 };
const [SYMMETRIC_STRATEGY, SINGULAR] = [3, 1];

const control = new Float64Array(20);
const info = new Float64Array(90);

function resetControl(): void {
  defaults(control);
  control[CONTROL.refinements] = 0;
}

export function umfpackFactor(request: SuiteSparseRequest): FactorOutcome {
  const { isComplex, colStart, rowIndex, values, symbolic } = request;
  resetControl();
  if (request.isStrict) {
    control[CONTROL.pivotTolerance] = control[CONTROL.diagonalTolerance] = PIVOT_THRESHOLD.strict;
  }
  const numeric = pointerTo(0n);
  const status = factor(isComplex, colStart, rowIndex, values, symbolic, numeric, control, info);
  if (status === 0) return { address: numeric[0], pivotRatio: info[INFO.rcond], isRecyclable: false };
  freeNumeric(isComplex, numeric);
  return status === SINGULAR ? 'singular' : 'memory';
}

/** 64-bit copies of indices that are not negative, on a little-endian machine. */
function widen(indices: Int32Array): Int32Array {
  const wide = new Int32Array(2 * indices.length);
  for (let k = 0; k < indices.length; k++) wide[2 * k] = indices[k];
  return wide;
}

function columnOrder(symbolic: Address, order: number): BigInt64Array {
  const permutation = new BigInt64Array(order);
  const sizes = new BigInt64Array(1);
  const outputs = [...Array<Argument>(6).fill(sizes), null, permutation, ...Array<Argument>(7).fill(null)];
  // Version 6 has one more output. An older one takes that null for the analysis, and refuses it harmlessly.
  if (readSymbolic(16)(...outputs, null, symbolic) !== 0) readSymbolic(15)(...outputs, symbolic);
  return permutation;
}

/** A frontal matrix and the contributions that wait for it add about this much to the factors. */
const PEAK_OVER_FACTORS = 1.5;

/** Nested dissection takes longer than minimum degree to compute, and gives less fill on large meshes. */
export function umfpackSolver({ order, ...pattern }: Pattern, useDissection: boolean): Solver {
  const [colStart, rowIndex] = [widen(pattern.colStart), widen(pattern.rowIndex)];

  function analysis(isComplex: boolean, values: Float64Array | null, given: BigInt64Array | null): Address {
    const symbolic = pointerTo(0n);
    analyze(isComplex, order, order, colStart, rowIndex, values, given, symbolic, control, info);
    return symbolic[0];
  }

  // Without values, UMFPACK takes the diagonal for zero and passes over its strategy for symmetric patterns.
  const ones = (): Float64Array => new Float64Array(pattern.rowIndex.length).fill(1);
  function firstAnalysis(ordering: number): Address {
    resetControl();
    control[CONTROL.ordering] = ordering;
    return analysis(false, ones(), null);
  }

  const real = (useDissection && firstAnalysis(ORDERING.metis)) || firstAnalysis(ORDERING.amd);
  if (!real) throw memoryError();
  const strategy = info[INFO.strategy];
  const isSymmetric = strategy === SYMMETRIC_STRATEGY;
  const flops = info[isSymmetric ? INFO.symmetricFlops : INFO.flops];
  const entries = isSymmetric ? PEAK_OVER_FACTORS * info[INFO.symmetricEntries] : 2 * info[INFO.peakUnits];

  let complex: Address | undefined;
  /** Complex factors need an analysis of their own, but it can take the ordering, which is the costly part. */
  function complexAnalysis(): Address {
    resetControl();
    control[CONTROL.strategy] = strategy;
    const symbolic = analysis(true, null, columnOrder(real, order));
    if (!symbolic) throw memoryError();
    return symbolic;
  }

  const [integers, reals] = [new BigInt64Array(order), new Float64Array(4 * order)];
  const factorBytes = (isComplex: boolean): number => (isComplex ? 16 : 8) * entries + 100 * order;
  return {
    flops,
    triesDiagonal: false,
    costInSolves: (BYTES_PER_OPERATION * flops) / factorBytes(false),
    factorBytes,
    request: (values) => ({
      ...values,
      solver: 'umfpack',
      symbolic: values.isComplex ? (complex ??= complexAnalysis()) : real,
      colStart: koffi().address(colStart),
      rowIndex: koffi().address(rowIndex),
    }),
    solve(numeric, isComplex, B, X, transposed) {
      const system = transposed ? SYSTEM.transposed : SYSTEM.plain;
      resetControl();
      for (let length = isComplex ? 2 * order : order, start = 0; start < B.length; start += length) {
        const [b, x] = [B.subarray(start, start + length), X.subarray(start, start + length)];
        solve(isComplex, system, null, null, null, x, b, numeric, control, null, integers, reals);
      }
    },
    freeNumeric: (numeric, isComplex) => void freeNumeric(isComplex, pointerTo(numeric)),
    free() {
      freeSymbolic(false, pointerTo(real));
      if (complex) freeSymbolic(true, pointerTo(complex));
    },
  };
}
