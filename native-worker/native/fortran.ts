// The calling convention of BLAS and LAPACK.
import { InputError } from '../../core/errors.ts';
import { bind, koffi, type Address, type Argument, type NativeFunction } from './libraries.ts';

/** Stand for a workspace and its length, whose size LAPACK is asked for. */
export const WORK = Symbol('work, lwork');
export const INTEGER_WORK = Symbol('iwork, liwork');

/** A number is an integer, a string is a one-letter flag; a real scalar is passed as an array of one. */
type FortranArgument = number | string | Float64Array | Int32Array | null;

// Fortran takes scalars by reference. Reusing one buffer, by address, keeps calls on tiny matrices cheap.
const scalars = new Int32Array(32);
let scalarAddresses: Address[] | undefined;
const routines = new Map<string, NativeFunction<void>>();

export function blas(name: string, ...args: FortranArgument[]): void {
  scalarAddresses ??= Array.from(scalars, (_, k) => koffi().address(scalars) + BigInt(4 * k));
  const passed: Argument[] = [];
  let flags = 0;
  for (let k = 0; k < args.length; k++) {
    const arg = args[k];
    if (typeof arg === 'string') flags++;
    if (typeof arg !== 'object') scalars[k] = typeof arg === 'string' ? arg.charCodeAt(0) : arg;
    passed.push(typeof arg === 'object' ? arg : scalarAddresses[k]);
  }
  // Each flag has a hidden length after the last argument.
  for (let k = 0; k < flags; k++) passed.push(1);
  let routine = routines.get(name);
  if (!routine) {
    routine = bind('openblas', `${name}_`, `v:${'p'.repeat(args.length)}${'z'.repeat(flags)}`);
    routines.set(name, routine);
  }
  routine(...passed);
}

const info = new Int32Array(1);

/** Appends INFO, and says whether the routine succeeded. */
export function lapack(name: string, ...args: FortranArgument[]): boolean {
  blas(name, ...args, info);
  if (info[0] < 0) throw new RangeError(`Argument ${-info[0]} of ${name} is invalid.`);
  return info[0] === 0;
}

// Allocating a workspace costs more than factoring a tiny matrix, so small ones are shared.
const sharedWork = new Float64Array(1 << 16);
const sharedIntegerWork = new Int32Array(1 << 12);

/** Scratch space, valid until the next call. */
export const realWork = (size: number): Float64Array =>
  size <= sharedWork.length ? sharedWork : new Float64Array(size);

export const integerWork = (size: number): Int32Array =>
  size <= sharedIntegerWork.length ? sharedIntegerWork : new Int32Array(size);

/** LAPACK counts in 32 bits. Beyond that its own sums wrap round, and it asks for too little room and writes past it. */
const LARGEST_COUNT = 2 ** 31 - 1;

/** The workspaces of the routines that divide and conquer, which are the only ones to outgrow their matrix. */
const QUADRATIC_WORK = {
  dgesdd: (n: number) => 4 * n * n + 7 * n,
  dsyevd: (n: number) => 2 * n * n + 6 * n + 1,
};

/** Whether the routine can count its workspace for `n` vectors. If not, the QR iteration must do. */
export const canDivideAndConquer = (name: keyof typeof QUADRATIC_WORK, n: number): boolean =>
  QUADRATIC_WORK[name](n) <= LARGEST_COUNT;

function checkCount(count: number): void {
  if (!(count >= 0 && count <= LARGEST_COUNT))
    throw new InputError(
      'A dense matrix has too many entries for LAPACK. Try a smaller model or order, or a method for large models.',
    );
}

/** As `lapack`, for a routine that is first asked how much workspace it wants. */
export function lapackWithWork(
  name: string,
  ...args: (FortranArgument | typeof WORK | typeof INTEGER_WORK)[]
): boolean {
  const call = (reals: number, integers: number): boolean => {
    const expanded: FortranArgument[] = [];
    for (const arg of args) {
      if (arg === WORK) expanded.push(realWork(reals), reals);
      else if (arg === INTEGER_WORK) expanded.push(integerWork(integers), integers);
      else expanded.push(arg);
    }
    return lapack(name, ...expanded);
  };
  sharedIntegerWork[0] = 0;
  for (const arg of args) if (arg instanceof Float64Array) checkCount(arg.length);
  call(-1, -1);
  checkCount(sharedWork[0]);
  return call(Math.max(1, sharedWork[0]), Math.max(1, sharedIntegerWork[0]));
}

export const blasVersion = bind<string>('openblas', 'openblas_get_config', 's:');
