// Grows a route's approximations until two rounds in a row change little, and confirms the result by solves.
import { frequencyPoint } from '../analysis/response/transfer.ts';
import { InputError } from '../errors.ts';
import { complexAdd, complexNorm, complexSubtract } from '../linalg/complex-matrix.ts';
import { range } from '../linalg/spacing.ts';
import type { ComplexMatrix } from '../linalg/types.ts';
import { polynomialAt } from '../models/descriptor/polynomial.ts';
import { summarize } from '../models/kinds.ts';
import type { Model } from '../models/model.ts';
import { ShiftOnPole } from '../models/pencil.ts';
import { modelResponse } from '../models/response.ts';
import { progress } from '../progress.ts';
import { compare, type Comparison, normsOf, placesOf, shareWithin, shortfall } from './gap.ts';
import type { Approximation, Gap, Need, Route, Solved, StandIn, Watch } from './types.ts';

/** The difference from the next round is taken to be at least this share of a stand-in's error. */
const SEEN = 0.5;
/** One quiet round may be luck, so it is credited with at most this gain for each quarter by which it grew, and in all. */
const MOST_GAIN = { perQuarter: 30, inAll: 1000 };
/** Rounding leaves this share of the norms, and of any value that is solved for. */
const NOISE = 1e-12;
/** After this many rounds without a halving, small differences are rounding, and large ones are there to stay. */
const PATIENCE = 3;
const SMALL = 1e-6;
/** A stand-in is huge once so large a distance is tolerable. */
const HUGE = 0.05;
/** A distance that grows by this factor from one round to the next is looked into. */
const LEAP = 100;
/** Even solves without a factorisation are felt on a large mesh, so only the first few that are wanted are made. */
const MOST_CHEAP = 2;
/** The verdict of a search is trusted once the stand-in is this near. */
const CONVERGED = 1e-2;

/** From this order on, the basis costs more than the dense work, and each state counts for more. */
const LONG = 20_000;

/**
 * The relative distance that is not worth improving on at this size, since dense work grows with its cube: 10⁻⁵ at
 * 200 states, 2·10⁻³ at 400 and a fifth at 700. Each port may take a state more.
 */
function tolerable(states: number, original: Model): number {
  const { order, inputs, outputs } = summarize(original);
  return 0.2 * ((Math.max(0, states - inputs - outputs) * Math.max(1, order / LONG) ** 0.25) / 700) ** 8;
}

const shareOf = ({ size, distance }: Pick<StandIn, 'size' | 'distance'>): number =>
  Math.max(distance.h2 / size.h2, distance.hinf / size.hinf) || 0;

/** Whether a stand-in, or a round that may become one, is near enough. */
export function meets(
  original: Model,
  { model, gap, size }: Pick<StandIn, 'model' | 'gap' | 'size'>,
  need: Need,
): boolean {
  const { order, states = order, sampleTime } = summarize(model);
  const eased = (wanted: number = Infinity): number =>
    Math.max(wanted, 10 * NOISE, Math.min(wanted * need.slack, tolerable(states, original)));
  const within = need.within && { ...need.within, share: eased(need.within.share) };
  const allowed = { h2: eased(need.h2), hinf: eased(need.hinf), within };
  return states >= (need.states ?? 0) && shortfall(gap, size, allowed, sampleTime) <= 1;
}

/** A gap's differences at other ascending frequencies: the lesser of the two on either side. */
function resampled({ omega, difference }: Gap, at: Float64Array): number[] {
  let from = 0;
  return Array.from(at, (w) => {
    while (from + 1 < omega.length && omega[from + 1] <= w) from++;
    return Math.min(difference[from], difference[from + 1] ?? Infinity);
  });
}

const TOO_MANY_PORTS =
  'The model has too many inputs and outputs for a stand-in to fit. Keep fewer channels, and reduce those.';

interface Round extends Comparison {
  readonly candidate: Approximation;
}

export class Refinement {
  private readonly original: Model;
  private readonly split: StandIn['split'];
  private route: Route;
  private readonly solves: Map<number, ComplexMatrix | undefined>;
  private latest: Approximation;
  private rounds: Round[] = [];
  /** What is known of the latest rounds' candidates. */
  private history: Pick<StandIn, 'gap' | 'size' | 'distance'>[] = [];
  private isSpent: boolean = false;

  constructor(original: Model, split: StandIn['split'], route: Route, known: readonly Solved[]) {
    [this.original, this.split, this.route] = [original, split, route];
    this.solves = new Map(known.map(({ omega, G }) => [omega, G]));
    if (route.isFull) {
      this.release();
      throw new InputError(TOO_MANY_PORTS);
    }
    this.latest = route.approximate();
  }

  reach(first: Need, { tighten, onDraft }: Watch): StandIn {
    if (first.within && !this.route.isFull) [this.isSpent, this.history] = [false, []];
    for (let need = first, confirmations = 0; ; this.advance(need)) {
      if (this.rounds.length === 0) continue;
      const draft = this.draft();
      const isQuiet = (): boolean => this.rounds.length > 1 && meets(this.original, draft, need);
      if (tighten && (this.isSpent || isQuiet())) need = tighten(draft);
      if (!this.isSpent && !isQuiet()) {
        onDraft?.(draft);
        continue;
      }
      const confirmed = this.confirmed(draft, need);
      // What still disagrees after several tries is the rounding of the solves themselves.
      if (++confirmations > PATIENCE) this.isSpent = true;
      if (this.isSpent || meets(this.original, confirmed, need))
        return { ...confirmed, isFinal: this.isSpent };
    }
  }

  /** Solves at these frequencies, by at most `factorisations` new factors. Returns the stand-in that knows of them. */
  solve(wanted: readonly number[], factorisations: number): StandIn {
    const { original, route, split, solves } = this;
    const timing = summarize(original);
    let left = route.isDear ? 0 : factorisations;
    const fresh = [...new Set(wanted)].filter((omega) => !solves.has(omega) && Number.isFinite(omega));
    for (const omega of route.isDear ? fresh.slice(0, MOST_CHEAP) : fresh) {
      progress('Checking against the original matrices');
      const [point, cheap] = [frequencyPoint(timing, omega), route.solveCheaply?.(omega)];
      if (cheap) solves.set(omega, split ? complexAdd(cheap, polynomialAt(split.polynomial, point)) : cheap);
      else if (left-- > 0)
        solves.set(
          omega,
          unlessOnPole(() => modelResponse(original, [point])[0]),
        );
    }
    return this.draft();
  }

  release(): void {
    this.route.release?.();
  }

  private confirmed(draft: StandIn, need: Need): StandIn {
    if (this.route.isUndamped) return this.solve(draft.stability.rigid ? [] : [0], 1);
    const { peak } = this.rounds.at(-1)!;
    const [worst] = placesOf(draft.gap, draft.size, need, this.latest.sampleTime);
    const hasRest = draft.stability.verdict !== 'free' && draft.stability.verdict !== 'marginal';
    const isNew = ![...this.solves.keys()].some((omega) => Math.abs(omega - peak) <= 1e-2 * peak);
    const isFirst = this.solves.size < 3;
    return this.solve(
      [...(hasRest ? [0] : []), ...(isNew && peak > 0 ? [peak] : []), ...(isFirst ? [worst] : [])],
      3,
    );
  }

  private advance(need: Need): void {
    const { latest, route } = this;
    progress(`Building a stand-in, now of ${latest.states} states`);
    const places = this.rounds.length > 0 ? this.pressingPlaces(need) : firstPlaces(latest);
    // Only a route that finds nothing new at any frequency has the whole response.
    const earlier = this.rounds;
    const grew =
      route.grow(places, latest) || firstPlaces(latest).some((place) => route.grow([place], latest));
    if (grew) {
      this.latest = route.approximate();
      const round = { ...compare(latest, this.latest, need.within?.band), candidate: latest };
      this.rounds = [...this.rounds.slice(-1), round];
    } else if (!route.isFull) this.rounds = [{ ...compare(latest, latest), candidate: latest }];
    else if (this.rounds.length === 0) throw new InputError(TOO_MANY_PORTS);
    else this.rounds = [{ ...this.rounds.at(-1)!, candidate: latest }];
    const { gap, size, distance } = this.draft();
    this.history = [...this.history.slice(-PATIENCE), { gap, size, distance }];
    if (this.hasStrayed(earlier)) return;
    const [before, now] = [this.history[0], { gap, size }].map((round) =>
      shortfall(round.gap, round.size, need, latest.sampleTime),
    );
    const isStuck = this.history.length > PATIENCE && now > before / 2 && latest.states >= (need.states ?? 0);
    const isHuge = tolerable(latest.states, this.original) > HUGE;
    const isSmall = need.within
      ? shareWithin(gap, need.within.band, need.within.of) < SMALL
      : shareOf({ size, distance }) < SMALL;
    this.isSpent = !grew || (isStuck && (isHuge || isSmall));
    const successor = isStuck && !isSmall ? route.successor?.(latest.states, this.isSpent) : undefined;
    if (successor) this.startOver(successor);
  }

  private startOver(route: Route): void {
    this.release();
    [this.route, this.latest] = [route, route.approximate()];
    [this.rounds, this.history, this.isSpent] = [[], [], false];
  }

  /**
   * A sudden large difference is either a resonance that was missing, or a projection that rounding has spoilt. A solve
   * there tells which. After the second, the earlier rounds are the last word.
   */
  private hasStrayed(earlier: Round[]): boolean {
    const [before, now] = this.history.slice(-2).map(shareOf);
    if (!(now > LEAP * before) || earlier.length < 2) return false;
    const [later, { omega, difference }] = [this.rounds, this.rounds.at(-1)!.gap];
    const worst = omega[difference.indexOf(difference.reduce((a, b) => Math.max(a, b)))];
    this.rounds = earlier;
    const claimed = this.draft().distance.hinf;
    this.isSpent = this.solve([worst], 1).distance.hinf <= claimed && this.solves.get(worst) !== undefined;
    if (!this.isSpent) this.rounds = later;
    return this.isSpent;
  }

  private pressingPlaces(need: Need): number[] {
    const { gap, size } = this.draft();
    return placesOf(gap, size, { h2: 1, hinf: 1, ...need }, this.latest.sampleTime);
  }

  /** The last round's candidate, with all that is known of its distance. */
  private draft(): StandIn {
    const { candidate, gap: found, size } = this.rounds.at(-1)!;
    const earlier = this.rounds.length > 1 ? resampled(this.rounds[0].gap, found.omega) : [];
    const quarters = Math.log(candidate.states / this.rounds[0].candidate.states) / Math.log(1.25);
    const gain = Math.min(MOST_GAIN.inAll, MOST_GAIN.perQuarter ** Math.max(1, quarters));
    const difference = found.difference.map((value, k) => Math.max(value / SEEN, (earlier[k] ?? 0) / gain));
    const solves = [...this.solves].flatMap(([omega, G]) => (G ? [{ omega, G }] : []));
    const model = candidate.model();
    for (const [omega, miss] of this.misses(model, solves)) {
      const next = Math.max(
        1,
        found.omega.findIndex((w) => w >= omega),
      );
      for (const k of [next - 1, next]) difference[k] = Math.max(difference[k], miss);
    }
    const measured = normsOf(found.omega, difference, candidate.sampleTime);
    const distance = { h2: measured.h2 + NOISE * size.h2, hinf: measured.hinf + NOISE * size.hinf };
    const hasConverged = distance.hinf <= CONVERGED * size.hinf;
    const { route } = this;
    return {
      route: route.name,
      model,
      ...(this.split && { split: this.split }),
      get stability() {
        return route.stability(candidate, hasConverged);
      },
      size,
      distance,
      gap: { ...found, difference },
      solves,
      isFinal: this.isSpent,
    };
  }

  /** By how much the small model misses each solve, beyond the solve's own rounding. */
  private misses(model: Model, solves: readonly Solved[]): [number, number][] {
    const timing = summarize(model);
    return solves.flatMap(({ omega, G }): [number, number][] => {
      if (this.route.isUndamped && omega > 0) return [];
      const point = frequencyPoint(timing, omega);
      const own = unlessOnPole(() => modelResponse(model, [point])[0]);
      if (!own) return [];
      const whole = this.split ? complexAdd(own, polynomialAt(this.split.polynomial, point)) : own;
      return [[omega, Math.max(0, complexNorm(complexSubtract(G, whole)) - NOISE * complexNorm(G))]];
    });
  }
}

/** One frequency in each decade of an approximation's poles. */
function firstPlaces(first: Approximation): number[] {
  const { omega } = compare(first, first).gap;
  const inside = omega.subarray(
    Math.min(5, omega.length >> 2),
    omega.length - Math.min(5, omega.length >> 2),
  );
  return range(inside.length)
    .filter((k) => k === 0 || Math.floor(Math.log10(inside[k])) > Math.floor(Math.log10(inside[k - 1])))
    .map((k) => inside[k]);
}

function unlessOnPole<T>(compute: () => T): T | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof ShiftOnPole) return undefined;
    throw error;
  }
}
