// Reduction by projection: solve where the small circuit is worst until it is right, shrink it, and write it as elements.
import { circuitError } from '../../../analysis/circuit/measure.ts';
import { ownResonances, SMALL_ORDER } from '../../../analysis/circuit/resonances.ts';
import { affordableSolves, isCostly, terminatedResponse } from '../../../analysis/circuit/solves.ts';
import { geometricSpace, linearSpace, range } from '../../../linalg/spacing.ts';
import type { ComplexMatrix } from '../../../linalg/types.ts';
import { requireMemory } from '../../../memory.ts';
import { orderOf, withSeriesMerged } from '../../../models/circuit/equations.ts';
import type { Netlist } from '../../../models/circuit/netlist.ts';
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

interface Worst {
  readonly omega: number;
  readonly value: number;
}

function worstOf(frequencies: readonly number[], values: readonly number[]): Worst {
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
  const residualsAt = (frequencies: number[]): Worst =>
    worstOf(frequencies, projector.residuals.at(projector.small, frequencies));

  /** Where a circuit that has passed twice may still be wrong: at its own sharp resonances, or at missed ones. */
  function lastDoubt(last: Worst): Worst | undefined {
    const sharp = passed === 2 && residualsAt(resonancesOf(projector.small, high));
    if (sharp && sharp.value > last.value) return sharp;
    screened ??= screen(netlist, high);
    const missed = worstOf(
      [...screened.keys()],
      Array.from(screened, ([omega, H]) => errorAt(omega, H)),
    );
    return missed.value > allowed ? missed : undefined;
  }

  let next: Worst | undefined = { omega: high, value: Infinity };
  while (next && steps.length < maxIter && projector.size <= MOST_STATES) {
    progress(`Solving the circuit at frequency ${steps.length + 1}`);
    const { omega } = next;
    const expected = responseAt(projector.small, omega);
    const H = projector.absorb(omega, least, expected);
    const change = circuitError(H, expected).value;
    solved.set(omega, H);
    steps.push({ iteration: steps.length + 1, change, seconds: elapsed(), shifts: [{ re: 0, im: omega }] });
    passed = change < allowed ? passed + 1 : 0;
    if (change < AMPLY * allowed && isCostly(netlist)) passed = Math.max(passed, 2);
    // Directions of little energy can still matter, beside a sharp resonance.
    const isStuck = passed === 0 && errorAt(omega, H) > allowed;
    if (isStuck) least *= SHARES.direction;
    unused = [
      ...unused.filter((other) => other !== omega),
      isStuck ? omega : high * ((GOLDEN * steps.length) % 1),
    ];
    const isApart = (other: number): boolean => passed === 0 || Math.abs(other - omega) > TOO_NEAR * omega;
    next = passed < 2 ? residualsAt(unused.filter(isApart)) : lastDoubt(next);
  }
  return { solved: new Map([...solved, ...(screened ?? [])]), steps, isDone: !next };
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
  const shrunk = shrink(projector.small, {
    frequencies: isStatic ? [] : [...new Set([...solved.keys(), ...candidatesUpTo(high)])],
    high,
    allowed: isExact ? 0 : SHARES.shrinking * target,
    fixed: projector.restCurrents.rows,
    most: order,
  });
  progress('Writing the circuit as elements');
  const pair = atRest(shrunk.small, projector.restCurrents, projector.rest.admittance);
  const elements = synthesize(
    decoupled(pair, kept.length, high, shrunk.small.currents > 0),
    kept.length,
    high,
  );
  const written = terminatedResponse(elements, terminations);
  const errors = [...solved].map(([omega, H]) => circuitError(H, written(omega)).value);
  return {
    technique: 'project',
    elements,
    error: Math.max(shrunk.error, ...errors),
    isDone,
    convergence:
      steps.length > 0
        ? { measure: 'Error at the next frequency', tolerance: SHARES.projection * target, steps }
        : undefined,
  };
}
