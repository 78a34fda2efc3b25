// Native memory, which every thread can reach by address and which is freed without waiting for a collection.
import { cholmodCommon } from './cholmod.ts';
import { type Address, bind, hasSymbol, koffi } from './libraries.ts';

/** Electron's own V8 allows no array over memory that it has not allocated. */
export const canViewMemory: boolean = !process.versions.electron;

/** An array of another thread, or in native memory. Its owner keeps it alive. */
export interface Span {
  readonly address: Address;
  readonly length: number;
}

export const spanOf = (array: Float64Array | Int32Array): Span => ({
  address: koffi().address(array),
  length: array.length,
});

const MOST_VIEWS = 256;
/** V8 counts each new view as an allocation of its size, and would collect garbage all the time. */
const views = new Map<string, ArrayBuffer>();

function bytesAt(address: Address, bytes: number): ArrayBuffer {
  const key = `${address} ${bytes}`;
  if (!views.has(key)) {
    if (views.size === MOST_VIEWS) views.clear();
    views.set(key, bytes > 0 ? koffi().view(address, bytes) : new ArrayBuffer(0));
  }
  return views.get(key)!;
}

export const realsAt = ({ address, length }: Span): Float64Array =>
  new Float64Array(bytesAt(address, 8 * length));

export const integersAt = ({ address, length }: Span): Int32Array =>
  new Int32Array(bytesAt(address, 4 * length));

/** Also where memory cannot be viewed. */
export const copyOfReals = ({ address, length }: Span): Float64Array =>
  koffi().decode(address, 'double', length) as Float64Array;

const HUGE_PAGE = 2n ** 21n;
const MADV_HUGEPAGE = 14;
// The C library is reached through one that depends on it.
const advise = bind('openblas', 'madvise', 'i:pzi');

/** Touching a factor's small pages for the first time can take as long as computing it. */
function askForHugePages(address: Address, bytes: number): void {
  if (process.platform !== 'linux' || !hasSymbol('openblas', 'madvise')) return;
  const [from, to] = [address + HUGE_PAGE - 1n, address + BigInt(bytes)].map((at) => at - (at % HUGE_PAGE));
  if (to > from) advise(from, to - from, MADV_HUGEPAGE);
}

// CHOLMOD's wrappers of malloc and free have the same names on every system, and koffi's own stop at 2 GiB.
const allocate = bind<Address | null>('cholmod', 'cholmod_malloc', 'p:zzp');
const free = bind('cholmod', 'cholmod_free', 'p:zzpp');

/** CHOLMOD refuses more than 2³¹ units, whatever their size. */
const REALS_PER_UNIT = 64;

/** Undefined if there is not enough memory. */
export function allocateReals(length: number): Address | undefined {
  const address = allocate(Math.ceil((length + 1) / REALS_PER_UNIT), 8 * REALS_PER_UNIT, cholmodCommon());
  if (address) askForHugePages(address, 8 * length);
  return address ?? undefined;
}

/** The size that it asks for serves only its statistics. */
export const freeReals = (address: Address): void => void free(0, 8, address, cholmodCommon());

/** Workspace of up to this many numbers stays with its thread. */
const LARGEST_KEPT = 2 ** 23;

export interface Workspace {
  readonly data: Float64Array;
  /** The address of `data`, as a number, which is quicker to compute with. */
  readonly at: number;
}

export const workspaceAt = (span: Span): Workspace => ({ data: realsAt(span), at: Number(span.address) });

let kept: Span | undefined;

/** Lends at least this many numbers, of any value. Calls do not nest. Undefined if there is not enough memory. */
export function withWorkspace<T>(length: number, use: (workspace: Span) => T): T | undefined {
  if (kept && kept.length >= length) return use(kept);
  const address = allocateReals(length);
  if (!address) return undefined;
  const fresh = { address, length };
  let spent: Span | undefined = fresh;
  if (length <= LARGEST_KEPT) [spent, kept] = [kept, fresh];
  try {
    return use(fresh);
  } finally {
    if (spent) freeReals(spent.address);
  }
}
