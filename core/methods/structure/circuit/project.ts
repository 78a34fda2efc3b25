// Reduction by projection: solve where the small circuit is worst until it is right, shrink it, and write it as elements.
import { circuitError } from '../../../analysis/circuit/measure.ts';
import { errorPeaks, type Peak } from '../../../analysis/circuit/peaks.ts';
import { MOST_DENSE, ownResonances, SMALL_ORDER } from '../../../analysis/circuit/resonances.ts';
import { affordableSolves, isCostly, terminatedResponse } from '../../../analysis/circuit/solves.ts';
import { geometricSpace, linearSpace, range } from '../../../linalg/spacing.ts';
import type { ComplexMatrix } from '../../../linalg/types.ts';
import { requireMemory } from '../../../memory.ts';
import { orderOf, withSeriesMerged } from '../../../models/circuit/equations.ts';
import type { Elements, Netlist } from '../../../models/circuit/netlist.ts';
import { progress } from '../../../progress.ts';
import type { Step } from '../../method.ts';
import { atRest, decoupled } from './decouple.ts';
import { Projector } from './projector.ts';
import type { Attempt, Request } from './request.ts';
import { shrink } from './shrink.ts';
import { resonancesOf, responseAt } from './small-circuit.ts';
import { synthesize } from './synthesis.ts';

/** The shares of the target: for the first projection, for shrinking it, and for the energy of a direction to take in. */
const SHARES = { projection: 0.25, shrinking: 0.75, direction: 0.01 };
const CANDIDATES = 20;
const LOWEST = 1e-4;
const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** With more states, each step on the small circuit would take longer than the simulation that it is to spare. */
const MOST_STATES = 1500;
/** Blocks of the pins' width: the first columns of the basis, and about as many again for each of two frequencies. */
const BLOCKS_HELD = 3;

const candidatesUpTo = (high: number): number[] => [
  ...geometricSpace(LOWEST * high, high, CANDIDATES + 1).slice(0, -1),
  ...linearSpace(0, high, CANDIDATES + 1).slice(1, -1),
];

function worstOf(frequencies: readonly number[], values: readonly number[]): Peak {
  const value = Math.max(...values);
  return { omega: frequencies[Math.max(0, values.indexOf(value))], value };
}

interface Growth {
  readonly solved: Map<number, ComplexMatrix>;
  readonly steps: Step[];
  readonly isDone: boolean;
}

/** Further frequencies to solve at: as many as fit into `work`, at the elements times the pins each. */
const SCREEN = { work: 3e6, most: 24 };

/**
 * A resonance that the basis lacks altogether leaves only a small residual away from its own frequency. So a circuit
 * with inductors is also solved across the band where that is cheap, and at its own resonances where it is small.
 */
function screen(netlist: Netlist, high: number): Map<number, ComplexMatrix> {
  if (netlist.inductors.values.length === 0) return new Map();
  const count = Math.min(SCREEN.most, affordableSolves(netlist, netlist.kept.length, SCREEN.work));
  const omega = [
    ...range(count).map((k) => (high * (k + GOLDEN)) / count),
    ...ownResonances(netlist, high, SMALL_ORDER).slice(0, count),
  ];
  const response = omega.length > 0 ? terminatedResponse(netlist, netlist.terminations) : undefined;
  return new Map(omega.map((w) => (progress('Looking for missed resonances'), [w, response!(w)])));
}

/** In a circuit where each factorisation counts, one frequency that is within this share of what is allowed will do. */
const AMPLY = 0.2;
/** A frequency confirms nothing that is within this share of the last. */
const TOO_NEAR = 0.15;

/** Ranking the frequencies takes a dense solve for each. While the error is large, a ranking serves until the basis has grown so. */
const RANKED_UNTIL = 1.1;

/** Until two frequencies running, each the worst that was left, were right before they were taken in. */
function grow(netlist: Netlist, projector: Projector, { target, high, maxIter, elapsed }: Request): Growth {
  const [solved, steps, allowed] = [
    new Map<number, ComplexMatrix>(),
    [] as Step[],
    SHARES.projection * target,
  ];
  let [unused, least, passed] = [candidatesUpTo(high), SHARES.direction * target, 0];
  let screened: Map<number, ComplexMatrix> | undefined;
  const errorAt = (omega: number, H: ComplexMatrix): number =>
    circuitError(H, responseAt(projector.small, omega)).value;
  const residualsAt = (frequencies: number[]): Peak =>
    worstOf(frequencies, projector.residuals.at(projector.small, frequencies));

  let ranking = { size: 0, left: [] as Peak[] };
  function worstLeft(frequencies: number[], isFresh: boolean): Peak {
    if (isFresh) {
      const values = projector.residuals.at(projector.small, frequencies);
      const left = frequencies.map((omega, k) => ({ omega, value: values[k] }));
      ranking = { size: projector.size, left: left.sort((a, b) => b.value - a.value || 0) };
    }
    return ranking.left.shift()!;
  }

  /** Where a circuit that has passed twice may still be wrong: at its own sharp resonances, or at missed ones. */
  function lastDoubt(last: Peak): Peak | undefined {
    const sharp = passed === 2 && residualsAt(resonancesOf(projector.small, high));
    if (sharp && sharp.value > last.value) return sharp;
    screened ??= screen(netlist, high);
    const missed = worstOf(
      [...screened.keys()],
      Array.from(screened, ([omega, H]) => errorAt(omega, H)),
    );
    return missed.value > allowed ? missed : undefined;
  }

  let isFresh = true;
  let next: Peak | undefined = { omega: high, value: Infinity };
  while (next && steps.length < maxIter && projector.size <= MOST_STATES) {
    progress(`Solving the circuit at frequency ${steps.length + 1}`);
    const { omega }: Peak = next;
    const expected = responseAt(projector.small, omega);
    const H = projector.absorb(omega, least, expected);
    const change = circuitError(H, expected).value;
    solved.set(omega, H);
    steps.push({ iteration: steps.length + 1, change, seconds: elapsed(), shifts: [{ re: 0, im: omega }] });
    passed = change < allowed && isFresh ? passed + 1 : 0;
    if (change < AMPLY * allowed && isCostly(netlist)) passed = Math.max(passed, 2);
    // Directions of little energy can still matter, beside a sharp resonance.
    const isStuck: boolean = passed === 0 && errorAt(omega, H) > allowed;
    if (isStuck) least *= SHARES.direction;
    unused = [
      ...unused.filter((other) => other !== omega),
      isStuck ? omega : high * ((GOLDEN * steps.length) % 1),
    ];
    const isApart = (other: number): boolean => passed === 0 || Math.abs(other - omega) > TOO_NEAR * omega;
    isFresh =
      change < target ||
      isStuck ||
      isCostly(netlist) ||
      ranking.left.length === 0 ||
      projector.size > RANKED_UNTIL * ranking.size;
    next = passed < 2 ? worstLeft(unused.filter(isApart), isFresh) : lastDoubt(next);
  }
  return { solved: new Map([...solved, ...(screened ?? [])]), steps, isDone: !next };
}

/**
 * A result whose error peaks `above` this share of the target is made again, with its highest `peaks` solved too. It is
 * then shrunk less, since the peaks move and a round is dear.
 */
const MENDING = { above: 0.9, peaks: 24, shrinking: 0.35, rounds: 4 };

interface Written {
  readonly elements: Elements;
  /** Against the projection. */
  readonly error: number;
}

/** The projection, shrunk as far as the target allows. A circuit of resistors was `solved` at no frequency. */
function writtenFrom(
  projector: Projector,
  solved: readonly number[],
  { target, high, order = Infinity, isExact }: Request,
  suspects: readonly number[],
): Written {
  const pins = projector.restCurrents.cols;
  const { small, error } = shrink(projector.small, {
    frequencies: solved.length > 0 ? [...new Set([...solved, ...candidatesUpTo(high)])] : [],
    high,
    suspects,
    allowed: isExact ? 0 : (suspects.length > 0 ? MENDING.shrinking : SHARES.shrinking) * target,
    fixed: projector.restCurrents.rows,
    most: order,
  });
  progress('Writing the circuit as elements');
  const pair = atRest(small, projector.restCurrents, projector.rest.admittance);
  return { elements: synthesize(decoupled(pair, pins, high, small.currents > 0), pins, high), error };
}

function peaksOf(netlist: Netlist, elements: Elements, high: number): Peak[] {
  if (netlist.inductors.values.length === 0 || isCostly(netlist)) return [];
  const reduced = { ...netlist, ...elements };
  const [sharp, pins] = [ownResonances(reduced, high, MOST_DENSE), range(netlist.kept.length)];
  return errorPeaks(netlist, reduced, { sharp, high, between: [1 / 3, 2 / 3], pins }).peaks;
}

export function project(netlist: Netlist, request: Request): Attempt {
  const { terminations, kept } = netlist;
  const { target, high, order = Infinity, isExact } = request;
  const circuit = withSeriesMerged(netlist, kept.length);
  requireMemory(
    8 * BLOCKS_HELD * orderOf(circuit) * kept.length,
    'Projecting this circuit',
    'Keep fewer pins, or use elimination.',
  );
  progress('Solving the circuit at DC');
  const projector = new Projector(circuit, terminations, high);
  const isStatic = netlist.capacitors.values.length + netlist.inductors.values.length === 0;
  const { solved, steps, isDone }: Growth = isStatic
    ? { solved: new Map(), steps: [], isDone: true }
    : grow(netlist, projector, request);
  const write = (suspects: number[]): Written =>
    writtenFrom(projector, [...solved.keys()], request, suspects);
  let { elements, error } = write([]);
  let peaks = peaksOf(netlist, elements, high);
  // An order that was asked for, or a search that was cut short, leaves nothing to mend with.
  const mayMend = (): boolean => isDone && !isExact && elements.nodes - 1 < order;
  for (
    let round = 0;
    round < MENDING.rounds && mayMend() && peaks[0]?.value > MENDING.above * target;
    round++
  ) {
    const wrong = peaks.filter(({ value }) => value > SHARES.projection * target).slice(0, MENDING.peaks);
    const least = SHARES.direction ** (round + 2) * target;
    for (const { omega } of wrong) {
      progress('Solving the circuit where its error peaks');
      solved.set(omega, projector.absorb(omega, least));
    }
    ({ elements, error } = write(wrong.map(({ omega }) => omega)));
    peaks = peaksOf(netlist, elements, high);
  }
  const written = terminatedResponse(elements, terminations);
  const errors = [...solved].map(([omega, H]) => circuitError(H, written(omega)).value);
  return {
    technique: 'project',
    elements,
    error: Math.max(error, peaks[0]?.value ?? 0, ...errors),
    isDone,
    convergence:
      steps.length > 0
        ? { measure: 'Error at the next frequency', tolerance: SHARES.projection * target, steps }
        : undefined,
  };
}
