// The one place that knows what to do with a large model: it hands out a small one, as near as a question needs.
import { InputError, MemoryShortage } from '../errors.ts';
import { recorded, reuse, type Work } from '../memo.ts';
import { withPolynomial } from '../models/descriptor/polynomial.ts';
import { splitDescriptor, withSplit } from '../models/descriptor/split.ts';
import { firstOrder, summarize } from '../models/kinds.ts';
import { massMatrix } from '../models/algebra.ts';
import type { Model, StateSpace, System } from '../models/model.ts';
import { secondOrderOf } from '../models/network/kind.ts';
import { SINGULAR_E } from '../models/pencil.ts';
import { hasStandIn } from '../models/size.ts';
import { isCollocated } from '../models/state-space.ts';
import { withVelocities } from '../models/structure/accelerations.ts';
import { differentiatedRoute } from './accelerations.ts';
import { dissipativeRoute } from './dissipative-route.ts';
import { withEvenStates } from './even-states.ts';
import { flowRoute, generalRoute } from './general-route.ts';
import { hiddenStructureRoute } from './hidden-structure.ts';
import { meets, Refinement } from './refinement.ts';
import { structureRoute } from './structure-route.ts';
import type { Need, Route, Solved, StandIn, Watch } from './types.ts';

const isLarge = (model: Model): boolean => hasStandIn(summarize(model));

const SINGULAR_MASS =
  'M is singular, which a large model may have only if M and K are symmetric and semidefinite, apart from constraints that each tie few coordinates together. Remove the constraints or the coordinates without mass before the export.';

function asFirstOrder(system: System): Route {
  try {
    return generalRoute(system);
  } catch (error) {
    throw error instanceof InputError && error.message === SINGULAR_E ? new InputError(SINGULAR_MASS) : error;
  }
}

/** The first route that applies. */
function routeOf(model: Model, system: () => System): Route {
  const structure = secondOrderOf(model);
  if (structure) {
    const route = structureRoute(withVelocities(structure));
    return route ? differentiatedRoute(structure, route) : asFirstOrder(system());
  }
  const Q = model.kind === 'port-hamiltonian' ? model.Q : undefined;
  const collocated = Q !== undefined || isCollocated(model.kind === 'descriptor' ? model : system());
  return (
    (model.kind === 'state-space' ? hiddenStructureRoute(model) : undefined) ??
    (collocated ? undefined : flowRoute(system())) ??
    dissipativeRoute({ system: system(), Q, isCollocated: collocated }) ??
    generalRoute(
      model.kind === 'state-space' ? withEvenStates(system()) : system(),
      model.kind !== 'descriptor',
    )
  );
}

function begin(model: Model, solves: readonly Solved[]): Refinement {
  if (model.kind !== 'descriptor')
    return new Refinement(
      model,
      undefined,
      routeOf(model, () => firstOrder(model)),
      solves,
    );
  const { proper, ...split } = splitDescriptor(model);
  return new Refinement(
    model,
    split,
    routeOf(model, () => proper),
    solves,
  );
}

/** Why a model has no stand-in. It can take long to find out, so that is done once. */
const refusals = new WeakMap<Model, InputError>();

function beginUnlessRefused(model: Model, solves: readonly Solved[]): Refinement {
  if (refusals.has(model)) throw refusals.get(model)!;
  releaseFactors();
  try {
    return begin(model, solves);
  } catch (error) {
    if (error instanceof InputError && !(error instanceof MemoryShortage)) refusals.set(model, error);
    throw error;
  }
}

const known = new WeakMap<Model, StandIn>();

/** The latest refinement of each model, which has used those before it. */
const efforts = new WeakMap<Model, Work>();

/** Only one model at a time keeps its basis and factors, which outweigh all else. Another's are made again if need be. */
let live: { readonly model: Model; readonly refinement: Refinement } | undefined;

/** Whether no result has yet been checked by a direct solve since the stand-in was last refined. */
const unproven = new WeakSet<Model>();

/** Gives back the basis and the factors, for work that needs the room. The stand-ins themselves stay. */
export function releaseFactors(): void {
  live?.refinement.release();
  live = undefined;
}

/** For work on a model itself, which needs the room of the basis and the factors if it is large. */
export function makeRoomFor(model: Model): void {
  if (isLarge(model)) releaseFactors();
}

const refinementOf = (model: Model): Refinement | undefined =>
  live?.model === model ? live.refinement : undefined;

/** What has been built or adopted for this model, without any work. */
export const knownStandIn = (model: Model): StandIn | undefined => known.get(model);

/** Takes a stored stand-in, unless one that is as near is at hand. */
export function adoptStandIn(model: Model, standIn: StandIn): void {
  if ((known.get(model)?.distance.hinf ?? Infinity) <= standIn.distance.hinf) return;
  if (refinementOf(model)) releaseFactors();
  known.set(model, standIn);
}

/** A large model's stand-in, refined until it meets the need or can go no further. */
export function standInOf(model: Model, need: Need, watch: Watch = {}): StandIn {
  const held = known.get(model);
  if (efforts.has(model)) reuse(efforts.get(model)!);
  // Where the norms would not come down, a band still may, as long as the basis is at hand.
  const serves = (standIn: StandIn, asked: Need): boolean =>
    meets(model, standIn, asked) || (standIn.isFinal && !(asked.within && refinementOf(model)));
  const isNear = held && serves(held, need);
  const wanted = (isNear && watch.tighten?.(held)) || need;
  if (isNear && serves(held, wanted)) return held;
  const refinement = refinementOf(model) ?? beginUnlessRefused(model, held?.solves ?? []);
  // A round that is cut short leaves the route between two states, so it is kept only once it has come through.
  live = undefined;
  try {
    const { value, work } = recorded(() => {
      if (efforts.has(model)) reuse(efforts.get(model)!);
      return refinement.reach(wanted, watch);
    });
    known.set(model, { ...value });
    efforts.set(model, work);
  } catch (error) {
    refinement.release();
    throw error;
  }
  live = { model, refinement };
  unproven.add(model);
  return known.get(model)!;
}

/** Undefined for a model that is small enough to be worked on as it is. */
export const standInFor = (model: Model, need: Need, watch?: Watch): StandIn | undefined =>
  isLarge(model) ? standInOf(model, need, watch) : undefined;

/**
 * Solves with the original matrices: those that the stand-in holds, and what can be had of the wanted ones. The first
 * result that is judged on a new stand-in is worth one more factorisation, and later ones only cheaper solves.
 */
export function solvesOf(model: Model, wanted: readonly number[]): readonly Solved[] {
  const refinement = refinementOf(model);
  if (refinement) {
    const held = known.get(model)!;
    const { solves } = refinement.solve(wanted, unproven.has(model) ? 1 : 0);
    if (solves.length > held.solves.length) {
      unproven.delete(model);
      known.set(model, { ...held, solves });
    }
  }
  return known.get(model)!.solves;
}

const descriptors = new WeakMap<Model, Model>();

/** The stand-in as a whole model: a descriptor model's gets its polynomial back. */
export function smallModelOf({ model, split }: StandIn): Model {
  if (!split) return model;
  if (!descriptors.has(model)) {
    const proper = model as StateSpace;
    const whole = withPolynomial(proper, split.polynomial);
    descriptors.set(
      model,
      withSplit({ ...whole, kind: 'descriptor', E: massMatrix(whole) }, { ...split, proper }),
    );
  }
  return descriptors.get(model)!;
}
