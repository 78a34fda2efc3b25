import * as z from 'zod';
import { InputError } from '../../../errors.ts';
import { negated } from '../../../linalg/complex.ts';
import { range } from '../../../linalg/spacing.ts';
import type { Complex } from '../../../linalg/types.ts';
import type { Polynomial } from '../../../models/descriptor/polynomial.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { System } from '../../../models/model.ts';
import { progress } from '../../../progress.ts';
import { descentOptions, stepRule } from '../../h2-optimal/moment-matching/steps.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../../method.ts';
import { IONESCU_IFTIME_NECOARA_2020 } from '../../common/options/citations.ts';
import { orderFrom, pointList, seed } from '../../common/options/options.ts';
import { anyOf, continuousOnly, singleChannelOnly } from '../../common/options/refusals.ts';
import { randomTangents } from '../../common/shifts/start.ts';
import { shiftsOf } from '../../common/krylov/tangents.ts';
import { evidenceOptions, interpolating, withEvidence } from './evidence.ts';
import { type Family, interpolationFamily, type Member } from './family.ts';
import { descend } from '../../h2-optimal/moment-matching/descent.ts';
import { squaredError } from '../../h2-optimal/moment-matching/objective.ts';
import { checkApart, checkTargets, countOf, keeping, named, place, type Targets } from './placement.ts';
import { chooseTangents, pointOptions, requireLeft } from './points.ts';
import { checkPlacement, directPart, otherPoles, slowest, targetOptions, targetsOf } from './targets.ts';

/** Zeros decide some of the poles, which may come out unstable. So many random starts are tried before giving up. */
const RANDOM_STARTS = 200;

interface Problem {
  readonly system: System;
  readonly family: Family;
  readonly targets: Targets;
  readonly direct: Polynomial;
}

/** Of the members that have the targets and one of these sets of further poles, the stable one of least error. */
function bestStart(
  { system, family, targets, direct }: Problem,
  sets: readonly (readonly Complex[])[],
): Member | undefined {
  const tried = sets.map((poles, k) => {
    progress('Finding a stable start', k / sets.length);
    try {
      const member = place(family, { ...targets, poles: [...targets.poles, ...poles] }, system.D, direct);
      return { member, value: squaredError(system, member) };
    } catch (error) {
      if (error instanceof InputError) return { value: Infinity };
      throw error;
    }
  });
  return tried.filter(({ value }) => value < Infinity).sort((a, b) => a.value - b.value)[0]?.member;
}

/** The paper gives no start. Poles of balanced truncation are tried first, and then random ones. */
function stableStart(
  problem: Problem,
  room: number,
  given: readonly Complex[] | undefined,
  seed: number,
): Member {
  const { system, family, targets } = problem;
  const truncations = (): Complex[][] => [
    slowest(otherPoles(system, targets.poles, family.S.rows - targets.poles.length, seed), room),
    otherPoles(system, targets.poles, room, seed),
    otherPoles(system, [], room, seed),
  ];
  const random = (k: number): Complex[] => shiftsOf(randomTangents(system, room, seed + k)).map(negated);
  const member = given
    ? bestStart(problem, [given])
    : (bestStart(problem, truncations()) ?? bestStart(problem, range(RANDOM_STARTS).map(random)));
  if (member) return keeping(member, targets, problem.direct);
  throw new InputError(
    given
      ? 'These starting poles give no stable model that meets the constraints. Try others, or leave them out.'
      : `No stable model that meets the constraints was found from ${RANDOM_STARTS} starts. Try a higher order, other points, or your own starting poles.`,
  );
}

/** H2-optimal moment matching with some poles and zeros placed: Ionescu, Iftime and Necoara (2020), (33). */
export const mmH2Constrained = defineMethod({
  id: 'mm-h2-constrained',
  title: 'H2-optimal placement',
  goal: 'interpolation',
  summary:
    'Keeps the points, poles and zeros that you prescribe, and spends the freedom that is left on the H2 error.',
  citations: [IONESCU_IFTIME_NECOARA_2020],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  refuses: anyOf(continuousOnly, singleChannelOnly),
  options: z.object({
    ...pointOptions,
    ...targetOptions,
    startPoles: pointList(
      'poles',
      'Starting poles',
      'Further poles of the first iterate, one for each degree of freedom; by default from balanced truncation.',
    ),
    ...descentOptions,
    ...evidenceOptions,
    seed,
  }),
  run(model, options, context) {
    const system = firstOrder(model);
    const { points, startPoles } = options;
    const [targets, direct] = [targetsOf(options), directPart(system, context)];
    const implied = !points && startPoles ? countOf(targets) + startPoles.length : undefined;
    const order = orderFrom(options.order ?? implied, points, 'point');
    checkTargets(targets, order, direct);
    const room = order - countOf(targets);
    if (room === 0)
      throw new InputError(
        `The ${order} constraints leave nothing to optimise. Raise the order, or use mm-pole-zero.`,
      );
    if (startPoles && startPoles.length !== room)
      throw new InputError(
        `The constraints leave room for ${room} starting poles, not ${startPoles.length}.`,
      );
    requireLeft('pole', targets.poles);
    requireLeft('starting pole', startPoles);
    const { tangents } = chooseTangents(model, order, options);
    checkApart({ ...named(targets), point: shiftsOf(tangents) });
    const start = (): Member =>
      stableStart(
        { system, family: interpolationFamily(system, tangents), targets, direct },
        room,
        startPoles,
        options.seed,
      );
    const outcome = descend(system, stepRule(options), options, context, start, (member) => ({
      model: member.model,
      ...interpolating(system, tangents, 'stability'),
    }));
    if (outcome.status === 'cancelled') return outcome;
    return withEvidence(system, tangents, options, {
      ...outcome,
      ...checkPlacement(firstOrder(outcome.model), targets, direct),
    });
  },
});
