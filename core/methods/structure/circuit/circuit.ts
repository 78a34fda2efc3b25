import * as z from 'zod';
import { activeKind } from '../../../analysis/circuit/passivity.ts';
import { formatCount, plural } from '../../../counts.ts';
import { InputError } from '../../../errors.ts';
import { netlistModel } from '../../../models/circuit/model.ts';
import { elementCount, forEachBranch, Groups, type Netlist } from '../../../models/circuit/netlist.ts';
import type { Model } from '../../../models/model.ts';
import { field } from '../../../options.ts';
import { progress } from '../../../progress.ts';
import { significant } from '../../../significant.ts';
import { bandOption } from '../../common/options/band.ts';
import { stepLimit } from '../../common/options/options.ts';
import { defineMethod, type Outcome, type RunContext } from '../../method.ts';
import { eliminate, withoutQuickNodes } from './eliminate.ts';
import { project } from './project.ts';
import type { Attempt, Request } from './request.ts';

const USUAL_TARGET = 0.01;
/** Where only an order is given, the circuit is first projected to this error, and then shrunk. */
const TARGET_FOR_AN_ORDER = 1e-4;
/** Projection makes dense matrices with a row for each pin. Up to the first it is tried unasked. */
const PROJECTED_PINS = { unasked: 512, most: 1400 };

export const circuitOptions = z.object({
  targetRelative: field(z.number().positive().lt(1).optional(), {
    title: 'Target relative error',
    description: `At every frequency of the band, the error at the terminated pins stays below this share of their response. Without an order it is ${USUAL_TARGET}.`,
    fixesOrder: true,
  }),
  band: bandOption(
    'From DC to the highest frequency that matters. It must cover the fastest edge of a transient.',
  ),
  order: field(z.int().min(1).optional(), {
    title: 'Order',
    description: 'The number of nodes of the result, with its pins. With a target, go no higher.',
  }),
  technique: field(z.enum(['smaller', 'project', 'eliminate']).default('smaller'), {
    title: 'Technique',
    description:
      'Projection suits few pins, and elimination RC networks with many. By default the smaller result is kept.',
  }),
  maxIter: stepLimit(100),
});

type CircuitOptions = z.output<typeof circuitOptions>;

function requestOf(
  netlist: Netlist,
  { targetRelative, band, order, maxIter }: CircuitOptions,
  { elapsed }: RunContext,
): Request {
  const isStatic = netlist.capacitors.values.length + netlist.inductors.values.length === 0;
  if (!band && !isStatic) {
    throw new InputError(
      'A circuit is reduced for a band of frequencies. Give one from 0 to about 0.5 over the fastest rise time, in Hz.',
      {
        remedies: [{ setting: 'band', value: '0,F' }, { setting: 'hz' }],
      },
    );
  }
  if (band && !(band[1] > band[0])) throw new InputError('The band must end above its start.');
  if (order !== undefined && order < netlist.kept.length)
    throw new InputError(
      `The order counts the nodes that are kept, and so must be at least ${netlist.kept.length}.`,
    );
  const isExact = order !== undefined && targetRelative === undefined;
  return {
    target: targetRelative ?? (isExact ? TARGET_FOR_AN_ORDER : USUAL_TARGET),
    high: band?.[1] ?? 1,
    order,
    isExact,
    maxIter,
    elapsed,
  };
}

/** About how many elements projection puts between the pins: two for each pair that the same inner resistors reach. */
function pinBlock({ nodes, kept: { length: pins }, resistors, inductors, capacitors }: Netlist): number {
  const [parts, reached] = [new Groups(nodes), new Map<number, Set<number>>()];
  for (const branches of [resistors, inductors])
    forEachBranch(branches, (a, b) => void (Math.min(a, b) > pins && parts.join(a, b)));
  for (const branches of [resistors, inductors])
    forEachBranch(branches, (a, b) => {
      const [pin, part] = [Math.min(a, b), parts.of(Math.max(a, b))];
      if (pin > 0 && pin <= pins && part > pins)
        reached.set(part, (reached.get(part) ?? new Set<number>()).add(pin));
    });
  const pairs = [...reached.values()].reduce((sum, { size }) => sum + (size * (size - 1)) / 2, 0);
  return Math.min(pairs, (pins * (pins - 1)) / 2) * (capacitors.values.length > 0 ? 2 : 1);
}

/** What was tried, the best first. Neither technique is run or measured where it cannot win. */
function attemptsOn(netlist: Netlist, technique: CircuitOptions['technique'], request: Request): Attempt[] {
  const pins = netlist.kept.length;
  const hasFewPins = pins <= PROJECTED_PINS.unasked;
  const onlyProjects = request.order !== undefined || (netlist.inductors.values.length > 0 && hasFewPins);
  if (technique === 'project' || (technique === 'smaller' && onlyProjects)) {
    if (pins <= PROJECTED_PINS.most) return [project(netlist, request)];
    throw new InputError(
      `Projection cannot pay with ${formatCount(pins)} pins, since it joins each to all others.`,
      {
        remedies: [{ setting: 'technique', value: 'eliminate' }],
      },
    );
  }
  progress('Eliminating nodes');
  const first = withoutQuickNodes(netlist, request.target / request.high);
  const mayWin = (count: number): boolean =>
    technique === 'smaller' && hasFewPins && pinBlock(netlist) < count;
  const size = ({ elements, error, isDone }: Attempt): number =>
    isDone && error <= request.target ? elementCount(elements) : Number.MAX_VALUE;
  let projected = mayWin(elementCount(first)) ? project(netlist, request) : undefined;
  if (projected && size(projected) <= elementCount(first)) return [projected];
  const eliminated = eliminate(netlist, request, first);
  projected ??= mayWin(size(eliminated)) ? project(netlist, request) : undefined;
  return [eliminated, ...(projected ? [projected] : [])].sort((a, b) => size(a) - size(b));
}

const NAMES = { project: 'Projection', eliminate: 'Elimination' };

function gainRemarks(netlist: Netlist, { elements, technique }: Attempt): Pick<Outcome, 'warnings'> {
  const [before, after, pins] = [
    elementCount(netlist),
    elementCount(elements),
    plural(netlist.kept.length, 'pin'),
  ];
  if (2 * after <= before) return {};
  const finding = after >= before ? 'Reduction does not pay here' : 'Reduction pays little here';
  const reason =
    technique === 'project'
      ? `Projection joins each of the ${pins} to the others and to every inner node.`
      : `The ${pins} must stay, and the other nodes are too slow for the band, or would leave more elements than they have.`;
  const counts = `the result has ${plural(after, 'element')}, and the original ${formatCount(before)}`;
  return {
    warnings: [`${finding}: ${counts}. ${reason} Fewer pins, a lower band or a looser target would help.`],
  };
}

export function reduceCircuit(model: Model, options: CircuitOptions, context: RunContext): Outcome {
  const { netlist: original, ports } = model.attached!;
  const request = requestOf(original!, options, context);
  const active = activeKind(original!);
  if (active) {
    const cause = active === 'inductors' ? 'Check their signs and their couplings' : 'Some are negative';
    throw new InputError(
      `The circuit is not passive by its elements: its ${active}, taken together, can give out energy. ${cause}.`,
    );
  }
  const [best, other] = attemptsOn(original!, options.technique, request);
  const netlist = { ...original!, ...best.elements };
  const band = { low: 0, high: request.high };
  const isMet =
    request.isExact || (best.error <= request.target && netlist.nodes - 1 <= (request.order ?? Infinity));
  const account = ({ technique, elements }: Attempt): string =>
    `${NAMES[technique]} left ${plural(elementCount(elements), 'element')}`;
  return {
    model: netlistModel(netlist, ports!),
    status: best.isDone ? (isMet ? 'converged' : 'stalled') : 'max-iterations',
    shortfall:
      best.isDone && !isMet
        ? `The target was missed: the error is ${significant(100 * best.error, 3)}% with ${plural(netlist.nodes - 1, 'node')}.`
        : undefined,
    convergence: best.convergence,
    preserved: ['passivity', 'stability', 'DC gain'],
    achieved: { norm: 'relative', value: best.error, band },
    ...(best.isDone &&
      isMet &&
      !request.isExact && { target: { norm: 'relative', value: request.target, band } }),
    ...gainRemarks(original!, best),
    notes: [
      `${account(best)} of ${formatCount(elementCount(original!))}.${other ? ` ${account(other)}.` : ''}`,
      ...(options.band?.[0] ? ['The band is taken from DC, where the result is exact.'] : []),
    ],
  };
}

export const circuit = defineMethod({
  id: 'circuit',
  title: 'Circuit reduction',
  goal: 'structure',
  summary:
    'A smaller netlist with the same pins: passive, exact at DC, and within a relative error over a band.',
  citations: [
    'R. W. Freund, “SPRIM: structure-preserving reduced-order interconnect macromodeling”, ICCAD, 2004.',
    'B. N. Sheehan, “TICER: realizable reduction of extracted RC circuits”, ICCAD, 1999.',
  ],
  kinds: ['state-space', 'descriptor'],
  refuses: ({ netlist }) =>
    netlist ? undefined : 'It needs a model that was read from a SPICE or SPEF file.',
  suits: () => ({
    reason: 'The model is a netlist, and this gives a subcircuit that takes its place.',
    tailored: true,
  }),
  needsStability: false,
  onNetlist: reduceCircuit,
  options: circuitOptions,
  run: reduceCircuit,
});
