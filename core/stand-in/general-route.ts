// A model without a structure that proves anything. The poles that a search finds not to decay are taken out, and
// the rest is balanced from low-rank ADI for as long as that converges, and interpolated otherwise.
import { balance, truncateBelow } from '../analysis/gramians/balancing.ts';
import { deflateAll } from '../analysis/stability/deflation.ts';
import type { Stability } from '../analysis/results.ts';
import { extremeMagnitudes } from '../analysis/stability/spectrum.ts';
import {
  gramianIteration,
  isDominant,
  isProvedStable,
  probe,
  stability,
} from '../analysis/stability/stability.ts';
import { InputError, MemoryShortage, unlessRefused } from '../errors.ts';
import { complex, modulus } from '../linalg/complex.ts';
import { multiply, solve } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import {
  add,
  at,
  columns,
  identity,
  norm,
  scale,
  scaleColumns,
  subtract,
  tabulate,
  transpose,
} from '../linalg/matrix.ts';
import type { Matrix } from '../linalg/types.ts';
import { denseModel, joined, lyapunovForm, type ReducedModel } from '../models/algebra.ts';
import { allPoles } from '../models/dense-form.ts';
import type { System } from '../models/model.ts';
import { systemResponse } from '../models/response.ts';
import { hasSymmetry } from '../models/second-order.ts';
import { isDiscrete } from '../models/state-space.ts';
import { approximationOf } from './approximation.ts';
import { likeOriginal, warped } from './continuous-view.ts';
import { gainsOf, type Parts, TwoSided } from './two-sided.ts';
import type { Approximation, Route, RouteName } from './types.ts';
import { denseRoute, MOST_WHOLE } from './whole-route.ts';

/** A round of ADI lowers the residual by this factor, with at most this many factorisations, or else ADI is given up. */
const ADI = { gain: 0.1, factorisations: 12 };
/** Up to this order, factorisations are cheap enough for more patience. */
const CHEAP = { order: 5000, factorisations: 36 };
/** Or at once if the residual swells this much, as it does beside an unstable pole. */
const RISING = 100;
/** A projection that is stuck at this share of the model's states has cost about as much as the whole model will. */
const FAR_ENOUGH = 1 / 6;
/** Hankel values below this share of the largest are rounding. */
const LEAST_CUT = 1e-14;
/** A gain at rest that is off by less than this share is matched. */
const SAME_GAIN = 1e-10;
/** A multiple pole at zero is scattered this far, as a share of the fastest pole, but its mean only by rounding. */
const SCATTER = { each: 1e-6, mean: 100 * Number.EPSILON };

/** A Schur form whose poles are zero but for rounding, with those made exactly zero. */
function atZero(part: ReducedModel, fastest: number): ReducedModel {
  const { A } = part;
  const poles = allPoles(part);
  const mean = poles.reduce((sum, { re }) => sum + re, 0) / poles.length;
  if (Math.abs(mean) > SCATTER.mean * fastest || poles.some((pole) => modulus(pole) > SCATTER.each * fastest))
    return part;
  const isLesser = (i: number, j: number): boolean => Math.abs(at(A, i, j)) <= Math.abs(at(A, j, i));
  const cleaned = tabulate(A.rows, A.rows, (i, j) =>
    isLesser(i, j) || Math.abs(at(A, i, j)) <= SCATTER.mean * fastest ? 0 : at(A, i, j),
  );
  return denseModel({ ...part, A: cleaned });
}

/** With a slow lag that makes up this gain at s = 0, without D, so that methods can keep the model's own. */
function withGainAtRest(model: ReducedModel, gain: Matrix): ReducedModel {
  const { U, values, V } = kernel().svd(add(gain, multiply(model.C, solve(model.A, model.B))));
  const count = values.filter((value) => value > SAME_GAIN * norm(gain)).length;
  if (count === 0) return model;
  const rate = Math.SQRT1_2 * Math.min(...allPoles(model).map(modulus));
  const roots = values.map((value) => Math.sqrt(rate * value));
  const [C, inputs] = [U, V].map((side) => scaleColumns(columns(side, 0, count), roots));
  const lag = { A: scale(identity(count), -rate), B: transpose(inputs), C, D: scale(model.D, 0) };
  return joined(model, lag) as ReducedModel;
}

class GeneralRoute implements Route {
  private readonly system: System;
  private readonly rest: System;
  private readonly found: readonly ReducedModel[];
  private readonly atRest?: Matrix;
  private readonly mayGoWhole: boolean;
  private steps: number = 0;
  private interpolation?: TwoSided;
  private parts?: Parts;

  constructor(system: System, mayGoWhole: boolean = false) {
    [this.system, this.mayGoWhole] = [system, mayGoWhole];
    const form = lyapunovForm(system);
    const { stable, found } = deflateAll(form, probe);
    [this.rest, this.found] = [stable, found.map((part) => atZero(part, extremeMagnitudes(form).high))];
    this.atRest = unlessRefused(
      () => subtract(systemResponse(this.rest, [complex(0)])[0].re, this.rest.D),
      () => undefined,
    );
    if (!this.advanceAdi()) this.startInterpolating();
  }

  get name(): RouteName {
    return this.interpolation ? 'two-sided' : 'balanced';
  }

  get isFull(): boolean {
    return this.interpolation?.isFull ?? false;
  }

  approximate(): Approximation {
    const { system } = this;
    const { dropped } = this.parts!;
    const stable = this.atRest ? withGainAtRest(this.parts!.stable, this.atRest) : this.parts!.stable;
    const offenders = this.offenders();
    const measured = likeOriginal(system, stable);
    const model = offenders ? likeOriginal(system, joined(stable, offenders)) : measured;
    const approximation = approximationOf(measured, model.A.rows, () => model);
    if (!dropped) return approximation;
    const lost = likeOriginal({ ...system, D: scale(system.D, 0) }, dropped);
    return {
      ...approximation,
      poles: [...approximation.poles, ...allPoles(lost)],
      doubt: (omega) => gainsOf(lost, omega),
    };
  }

  grow(places: readonly number[]): boolean {
    if (this.interpolation) return this.interpolate(places.map((omega) => warped(this.system, omega)));
    if (!this.advanceAdi()) this.startInterpolating();
    return true;
  }

  stability(_: Approximation, hasConverged: boolean): Stability {
    const offenders = this.offenders();
    if (offenders) return stability(likeOriginal(this.system, offenders));
    if (isProvedStable(this.rest)) {
      const note = 'Its matrices are definite or diagonally dominant, which proves that every mode decays.';
      return { stable: true, verdict: 'stable', note };
    }
    if (hasConverged) {
      const note =
        'Every mode that the ports reach decays, and a search found no unstable pole. That is no proof.';
      return { stable: true, verdict: 'stable', note };
    }
    const note =
      'A search found no unstable pole, but the stand-in has not converged, so one may have been missed.';
    return { stable: null, verdict: 'undecided', note };
  }

  successor(states: number): Route | undefined {
    const { system } = this;
    return this.mayGoWhole && states > FAR_ENOUGH * system.A.rows ? denseRoute(system) : undefined;
  }

  private offenders(): System | undefined {
    const all: System[] = [...this.found, ...(this.parts?.kept ? [this.parts.kept] : [])];
    return all.length > 0 ? all.reduce(joined) : undefined;
  }

  private advanceAdi(): boolean {
    const iteration = gramianIteration(this.rest);
    const start = iteration.after(this.steps).residual;
    const { factorisations } = this.rest.A.rows <= CHEAP.order ? CHEAP : ADI;
    let spent = 0;
    for (const steps of iteration.stages()) {
      if (steps <= this.steps) continue;
      const factors = iteration.after(steps);
      if (factors.residual <= ADI.gain * start) {
        const stable = truncateBelow(balance(this.rest, factors), LEAST_CUT)?.system;
        if (!stable) return false;
        [this.steps, this.parts] = [steps, { stable }];
        return true;
      }
      if (++spent === factorisations || factors.residual > RISING * start) break;
    }
    return false;
  }

  private startInterpolating(): void {
    const band = extremeMagnitudes(this.rest);
    this.interpolation = new TwoSided(this.rest, band);
    this.parts = this.interpolation.parts() ?? this.parts;
    if (!this.parts?.stable.A.rows && !this.interpolate([Math.sqrt(band.low * band.high)]))
      throw new InputError('No input reaches an output through the states that decay.');
  }

  /** Goes on past a round whose projection is singular. */
  private interpolate(places: readonly number[]): boolean {
    while (this.interpolation!.grow(places)) {
      const parts = this.interpolation!.parts();
      if (!parts || parts.stable.A.rows === 0) continue;
      this.parts = parts;
      return true;
    }
    return false;
  }
}

/** The modes that grow cannot all be taken out, but the first that was found still gives a verdict. */
export class UnstableWithoutStandIn extends InputError {
  readonly stability: Stability;

  constructor(cause: InputError, stability: Stability) {
    super(`${cause.message} If the model should be stable, check the signs of its matrices.`, { cause });
    this.stability = { ...stability, note: `${stability.note} There may be more.` };
  }
}

/** `isPlain` says that the system's matrices are all there is to it, which is not so of a descriptor model's part. */
export function generalRoute(system: System, isPlain: boolean = true): Route {
  try {
    return new GeneralRoute(system, isPlain && system.A.rows <= MOST_WHOLE);
  } catch (error) {
    const isRefusal = error instanceof InputError && !(error instanceof MemoryShortage);
    const found = isRefusal && probe(system) ? stability(system) : undefined;
    throw isRefusal && found?.verdict === 'unstable' ? new UnstableWithoutStandIn(error, found) : error;
  }
}

/** On so long a basis, and with so few ports, orthogonalising costs more than ADI's further factorisations. */
const FLOW = { leastOrder: 10_000, mostPorts: 4 };

/**
 * For a large unsymmetric model whose diagonal dominance already proves it stable. One basis would have to hold both
 * sides' spaces, where ADI needs none and solves the sides at once. Undefined if ADI does not converge.
 */
export function flowRoute(system: System): Route | undefined {
  const { A, B, C } = system;
  const suits = A.rows >= FLOW.leastOrder && B.cols + C.rows <= FLOW.mostPorts && !isDiscrete(system);
  const route = suits && isDominant(system) && !hasSymmetry(A) ? new GeneralRoute(system) : undefined;
  return route?.name === 'balanced' ? route : undefined;
}
