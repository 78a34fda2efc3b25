// A circuit's response at its terminated pins, by one factorisation of its own equations at each frequency.
import { explainBreakdown } from '../../errors.ts';
import { complex } from '../../linalg/complex.ts';
import { complexNorm, complexSubtract, mapParts, toComplex } from '../../linalg/complex-matrix.ts';
import { matrixFamily } from '../../linalg/family.ts';
import type { Factor } from '../../linalg/kernel.ts';
import { block, pickRows, place, stacked, zeros } from '../../linalg/matrix.ts';
import { seededRandom } from '../../linalg/random.ts';
import { linearSpace, range } from '../../linalg/spacing.ts';
import { combineAny } from '../../linalg/sparse.ts';
import type { ComplexMatrix, Matrix } from '../../linalg/types.ts';
import {
  conductances,
  conservation,
  orderOf,
  storages,
  symmetricTerms,
  withSeriesMerged,
} from '../../models/circuit/equations.ts';
import { elementCount, type Elements, type Netlist } from '../../models/circuit/netlist.ts';
import { USUAL_REFERENCE } from '../../models/circuit/parameters.ts';
import { bestStorage } from '../../models/state-space.ts';
import { checkCancelled } from '../../progress.ts';

/** The entries of a block of solutions. All columns at once would take gigabytes. */
const BLOCK_ENTRIES = 2 ** 23;

/** Runs of columns that are solved together, with the first of each. */
export function* blocksOf(order: number, count: number): Generator<[first: number, length: number]> {
  const length = Math.ceil(count / Math.ceil((order * count) / BLOCK_ENTRIES));
  for (let first = 0; first < count; first += length) {
    checkCancelled();
    yield [first, Math.min(length, count - first)];
  }
}

export function unitCurrents(order: number, pins: readonly number[]): Matrix {
  const B = zeros(order, pins.length);
  pins.forEach((pin, k) => (B.data[pin + order * k] = 1));
  return B;
}

export const SINGULAR =
  'The equations of the circuit have no solution with these terminations. Give a part that nothing joins to ground a termination that is not open.';

export function withFactor<T>(make: () => Factor, use: (factor: Factor) => T): T {
  const factor = explainBreakdown(make, SINGULAR);
  try {
    return use(factor);
  } finally {
    factor.release();
  }
}

/**
 * H between these 0-based pins, at a frequency in rad/s. At DC an open pin is terminated like any other, since its net
 * may float.
 */
export function terminatedResponse(
  elements: Elements,
  terminations: Float64Array,
  pins: readonly number[] = range(terminations.length),
): (omega: number) => ComplexMatrix {
  const circuit = withSeriesMerged(elements, terminations.length);
  const E = storages(circuit);
  const family = matrixFamily(
    symmetricTerms(circuit, [conductances(circuit, terminations), E]).map(bestStorage),
  );
  function atRest(): Factor {
    const G = conductances(
      circuit,
      terminations.map((siemens) => siemens || 1 / USUAL_REFERENCE),
    );
    return matrixFamily([
      bestStorage(combineAny(1, G, 1, conservation(circuit, E, terminations.length))),
    ]).factor([complex(1)]);
  }
  return (omega) =>
    withFactor(omega === 0 ? atRest : () => family.factor([complex(1), complex(0, omega)]), (factor) => {
      const H = toComplex(zeros(pins.length, pins.length));
      for (const [first, length] of blocksOf(E.rows, pins.length)) {
        const X = factor.solve(unitCurrents(E.rows, pins.slice(first, first + length)));
        place(H.re, pickRows(X.re, pins), 0, first);
        place(H.im, pickRows(X.im, pins), 0, first);
      }
      return H;
    });
}

/** Beyond either of the first two, a measurement takes only the pins that look worst, and some at even steps. */
const MEASURED = { pins: 1500, entries: 1e7, suspects: 192, spread: 64 };
const PROBES = 8;

/** The voltages at all pins for the same random currents into all of them. */
function probed(elements: Elements, terminations: Float64Array, omega: number): ComplexMatrix {
  const [circuit, pins] = [withSeriesMerged(elements, terminations.length), terminations.length];
  const family = matrixFamily([conductances(circuit, terminations), storages(circuit)]);
  const currents = stacked([seededRandom(0).matrix(pins, PROBES), zeros(orderOf(circuit) - pins, PROBES)]);
  const X = withFactor(
    () => family.factor([complex(1), complex(0, omega)]),
    (factor) => factor.solve(currents),
  );
  return mapParts(X, (part) => block(part, 0, 0, pins, PROBES));
}

/** The pins at which the error of `reduced` is measured: all, unless that would take minutes. */
export function measuredPins(original: Netlist, reduced: Elements, omega: number): number[] {
  const { length } = original.kept;
  const isAffordable = length <= MEASURED.pins && length * orderOf(original) <= MEASURED.entries;
  if (isAffordable || length <= MEASURED.suspects + MEASURED.spread) return range(length);
  // Any frequency will do for a circuit of resistors.
  const [wanted, found] = [original, reduced].map((each) => probed(each, original.terminations, omega || 1));
  const sizeAt = (M: ComplexMatrix, pin: number): number =>
    complexNorm(mapParts(M, (part) => pickRows(part, [pin])));
  const difference = complexSubtract(wanted, found);
  const doubts = range(length).map((pin) => sizeAt(difference, pin) / sizeAt(wanted, pin) || 0);
  const suspects = range(length)
    .sort((a, b) => doubts[b] - doubts[a])
    .slice(0, MEASURED.suspects);
  return [...new Set([...suspects, ...linearSpace(0, length - 1, MEASURED.spread).map(Math.round)])].sort(
    (a, b) => a - b,
  );
}

/** From this many elements on, each factorisation counts. */
const COSTLY_FROM = 50_000;

export const isCostly = (elements: Elements): boolean => elementCount(elements) >= COSTLY_FROM;

/** How many further frequencies fit into `work`, at the elements times the pins each. */
export const affordableSolves = (elements: Elements, pins: number, work: number): number =>
  isCostly(elements) ? 0 : Math.round(work / (elementCount(elements) * pins));
