// The supernodes of a pattern's factors, from CHOLMOD's symbolic analysis.
import type { Pattern } from '../../../core/linalg/backend/pattern.ts';
import { cholmodCommon, cholmodHeader } from '../cholmod.ts';
import { type Address, bind, koffi, pointerTo } from '../libraries.ts';
import { integersAt } from '../memory.ts';

/** Runs of pivots whose columns of L share their rows. Each comes straight after its descendants. */
export interface Supernodes {
  /** The original index of each pivot. */
  readonly permutation: Int32Array;
  /** Each supernode's first pivot, and then the order. */
  readonly firstPivot: Int32Array;
  readonly rowStart: Int32Array;
  /** Each supernode's rows, ascending: its own pivots, and then those that it updates. */
  readonly rows: Int32Array;
}

const freeWork = bind('cholmod', 'cholmod_free_work', 'i:p');
const analyze = bind<Address | null>('cholmod', 'cholmod_analyze_p', 'p:pppzp');
const freeFactor = bind('cholmod', 'cholmod_free_factor', 'i:pp');

// Positions and values from cholmod.h: in cholmod_common as ints, and in cholmod_factor as bytes.
const COMMON = { supernodal: 12, relaxedZeros: 20, relaxedPivots: 26, methods: 42 };
const FACTOR = { permutation: 16, supernodes: 104, firstPivot: 144, rowStart: 152, rows: 168 };
const ALWAYS_SUPERNODAL = 2;
/**
 * Supernodes are merged up to these widths, while these shares of the result are zeros. On a plane grid, CHOLMOD's
 * own limits make the factors a quarter larger, and solves as much slower.
 */
const RELAXED_PIVOTS = [4, 8, 16];
const RELAXED_ZEROS = [0.3, 0.1, 0.05];

/**
 * Of a symmetric pattern, in an order that fills in as the given one does.
 * Undefined if CHOLMOD lacks memory, or the factors have more entries than 32 bits can count.
 */
export function supernodesOf(pattern: Pattern, permutation: Int32Array): Supernodes | undefined {
  const common = cholmodCommon();
  common[COMMON.supernodal] = ALWAYS_SUPERNODAL;
  // The first method takes the order as it is given.
  common[COMMON.methods] = 1;
  RELAXED_PIVOTS.forEach((count, k) => (common[COMMON.relaxedPivots + 2 * k] = count));
  new Float64Array(common.buffer).set(RELAXED_ZEROS, COMMON.relaxedZeros / 2);
  const factor = analyze(cholmodHeader(pattern), permutation, null, 0, common);
  try {
    if (!factor) return undefined;
    const field = (offset: number): bigint => BigInt(koffi().decode(factor, offset, 'uint64_t') as number);
    const array = (offset: number, length: number): Int32Array =>
      integersAt({ address: field(offset), length }).slice();
    const count = Number(field(FACTOR.supernodes));
    if (count === 0) return undefined;
    const rowStart = array(FACTOR.rowStart, count + 1);
    return {
      permutation: array(FACTOR.permutation, pattern.order),
      firstPivot: array(FACTOR.firstPivot, count + 1),
      rowStart,
      rows: array(FACTOR.rows, rowStart[count]),
    };
  } finally {
    if (factor) freeFactor(pointerTo(factor), common);
    freeWork(common);
  }
}
