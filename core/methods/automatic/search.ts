// The order in which candidates are tried. It sees only their errors, so a run can be replayed from its record.

/** What the search knows of a contender. */
export interface Racer {
  /** Whether a model costs so little, once the first is made, that the orders can be tried closely. */
  readonly cheap?: boolean;
  /** Present for an iteration, which is first cut short. */
  readonly brief?: object;
  /** Above this order it is not tried. */
  readonly mostOrder?: number;
}

export interface Attempt {
  /** Its place among the contenders. */
  readonly contender: number;
  readonly order: number;
  /** Whether an iteration is given its full tolerance. */
  readonly thorough?: boolean;
}

export interface Score {
  /** The relative error; Infinity for a result that lacks a property, or for none. */
  readonly error: number;
  /** The order of the result, which can be below the one asked for. Absent if the method failed. */
  readonly reached?: number;
}

export type Trial = Attempt & Score;

type Search<T> = Generator<Attempt, T, Score>;

export interface Limits {
  readonly target?: number;
  /** No lower order can meet the target. */
  readonly leastOrder?: number;
  readonly mostOrder: number;
}

/** A rival whose error is this many times the best at one order is dropped. */
const OUTCLASSED = 1.15;
/** An order is still tried if its forecast misses the target by no more than this factor. */
const HOPE = 1.3;
/** A contender that gives no model this many times in a row does not suit the model. */
const MOST_FAILURES = 6;
/** A result this many states short of the order asked for has reached the model's rank. */
const SPENT = 2;
/** A rival with less than this share of the lead's error becomes the lead. */
const FAR_AHEAD = 0.2;
/** A cheap contender is tried at every order up to this, and then in strides of this share of the order. */
const CLOSE = 8;
/** With an error this many times the target, the strides are longer. */
const FAR = 3;
/** Pairs of poles make errors zigzag, so this many orders in a row must miss to rule out those below. */
const ZIGZAG = 2;
/** An iteration that leaves more than this share of the lead's error has nothing to polish. */
const NO_GAIN = 0.99;

interface Lead {
  readonly lead: number;
  readonly order: number;
}

class Plan {
  readonly trials: Trial[] = [];
  private readonly contenders: readonly Racer[];
  private readonly target: number;
  private readonly leastOrder: number;
  private readonly mostOrder: number;

  constructor(contenders: readonly Racer[], { target = 0, leastOrder = 1, mostOrder }: Limits) {
    [this.contenders, this.target, this.leastOrder, this.mostOrder] = [
      contenders,
      target,
      leastOrder,
      mostOrder,
    ];
  }

  *run(): Search<void> {
    const all = this.contenders.map((_, k) => k);
    let found: Lead | undefined;
    for (const lead of this.target > 0 ? all : []) {
      const most = yield* this.hopefulOrder(lead, found);
      const order = most === undefined ? undefined : yield* this.smallestOrder(lead, most);
      if (order !== undefined) found = { lead, order };
    }
    if (found) {
      const { lead, order } = found;
      return yield* this.undercut(
        lead,
        all.filter((k) => k !== lead && !this.contenders[k].cheap),
        order,
      );
    }
    // There is no target, or it is out of reach: find the least error.
    const best = this.trials.toSorted((a, b) => a.error - b.error)[0];
    const order = Math.min(best && Number.isFinite(best.error) ? best.order : Infinity, this.mostOrder);
    yield* this.polish(yield* this.race(all, order), order);
  }

  private *attempt(attempt: Attempt): Search<Trial> {
    const known = this.trials.find(
      ({ contender, order, thorough }) =>
        contender === attempt.contender && order === attempt.order && thorough === attempt.thorough,
    );
    if (!known) this.trials.push({ ...attempt, ...(yield attempt) });
    return known ?? this.trials.at(-1)!;
  }

  private *meets(contender: number, order: number): Search<boolean> {
    return (yield* this.attempt({ contender, order })).error <= this.target;
  }

  /** The order up to which a contender is worth a search of its own, if it is. */
  private *hopefulOrder(contender: number, found: Lead | undefined): Search<number | undefined> {
    const { cheap, mostOrder = Infinity } = this.contenders[contender];
    if (!found) {
      const most = Math.min(mostOrder, this.mostOrder);
      const hasMissed = Number.isFinite(this.leastError(this.mostOrder));
      return most >= this.leastOrder && (!hasMissed || (yield* this.meets(contender, most)))
        ? most
        : undefined;
    }
    const { lead, order } = found;
    if (cheap) {
      yield* this.attempt({ contender, order });
      return yield* this.lowerOrder(contender, order);
    }
    if (order > mostOrder) return undefined;
    // Only so far ahead do the lead's errors say little about the rival's own.
    const { error } = yield* this.attempt({ contender, order });
    return error < FAR_AHEAD * this.errorAt(lead, order) ? order - 1 : undefined;
  }

  /** An order just below this one at which the contender meets the target. */
  private *lowerOrder(contender: number, order: number): Search<number | undefined> {
    for (let lower = order - 1; lower >= Math.max(this.leastOrder, order - ZIGZAG); lower--)
      if (yield* this.meets(contender, lower)) return lower;
    return undefined;
  }

  /** The last order that misses the target and the first that meets it, in short strides where that is affordable. */
  private *bracket(contender: number, most: number): Search<[number, number] | undefined> {
    const { cheap } = this.contenders[contender];
    const stride = (order: number, error: number): number =>
      !cheap ? order : order < CLOSE ? 1 : Math.ceil((order * (error > FAR * this.target ? FAR : 1)) / CLOSE);
    let [low, high, failures] = [
      this.leastOrder - 1,
      Math.min(Math.max(this.leastOrder, cheap ? 1 : 2), most),
      0,
    ];
    for (;;) {
      if (high <= low) return undefined;
      const { error, reached } = yield* this.attempt({ contender, order: high });
      if (error <= this.target) return [low, high];
      failures = reached === undefined && high > 2 ? failures + 1 : 0;
      if (failures === MOST_FAILURES || (reached ?? high) < high - SPENT) return undefined;
      [low, high] = [high, Math.min(high + stride(high, error), most)];
    }
  }

  private *smallestOrder(contender: number, most: number): Search<number | undefined> {
    const { cheap } = this.contenders[contender];
    const isMet = this.trials.some(
      (trial) => trial.contender === contender && trial.order === most && trial.error <= this.target,
    );
    const found = isMet ? [this.leastOrder - 1, most] : yield* this.bracket(contender, most);
    if (!found) return undefined;
    let [low, high] = found;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (yield* this.meets(contender, middle)) high = middle;
      else low = middle;
    }
    for (let lower; cheap && (lower = yield* this.lowerOrder(contender, high));) high = lower;
    return high;
  }

  /** Tries each at one order, and returns those that are not outclassed, the best first. */
  private *race(contenders: readonly number[], order: number): Search<number[]> {
    const results: Trial[] = [];
    const fit = contenders.filter((k) => order <= (this.contenders[k].mostOrder ?? Infinity));
    for (const contender of fit) results.push(yield* this.attempt({ contender, order }));
    results.sort((a, b) => a.error - b.error);
    return results
      .filter(({ error }) => Number.isFinite(error) && error <= OUTCLASSED * results[0].error)
      .map(({ contender }) => contender);
  }

  private leastError(order: number): number {
    return Math.min(...this.trials.filter((trial) => trial.order === order).map(({ error }) => error));
  }

  /** A contender's error at an order, interpolated between its trials. */
  private errorAt(contender: number, order: number): number {
    const known = this.trials
      .filter((trial) => trial.contender === contender && Number.isFinite(trial.error))
      .sort((a, b) => a.order - b.order);
    const above = known.find((trial) => trial.order >= order) ?? known.at(-1)!;
    const below = known.findLast((trial) => trial.order <= order) ?? { order: 0, error: 1 };
    const share = above.order === below.order ? 0 : (order - below.order) / (above.order - below.order);
    return below.error ** (1 - share) * above.error ** share;
  }

  /** Goes below the lead's order for as long as the rivals' gain over it gives hope of meeting the target. */
  private *undercut(lead: number, everyone: readonly number[], start: number): Search<void> {
    let [order, rivals, gain] = [start, yield* this.race(everyone, start), 1];
    const [missed, gains] = [new Set<number>(), new Array<number>()];
    const learn = (at: number): void => {
      gains.push(this.leastError(at) / this.errorAt(lead, at));
      gain = Math.min(...gains.slice(-2));
    };
    for (learn(start); rivals.length > 0;) {
      const forecast = (at: number): number => (gain * this.errorAt(lead, at)) / this.target;
      // Pairs of poles make errors zigzag, so one miss rules out only the orders two or more below it.
      const floor = Math.max(
        this.leastOrder - 1,
        ...[...missed].filter((at) => at < order).map((at) => (missed.has(at - 1) ? at : at - 2)),
      );
      const open = Array.from({ length: order - 1 - floor }, (_, k) => floor + 1 + k).filter(
        (at) => !missed.has(at),
      );
      const next = open.find((at) => forecast(at) <= 1) ?? open.findLast((at) => forecast(at) <= HOPE);
      if (next === undefined) break;
      const winner = yield* this.firstToMeet(rivals, next);
      if (winner === undefined) missed.add(next);
      else [order, rivals] = [next, [winner, ...rivals.filter((k) => k !== winner)]];
      learn(next);
    }
    const nearMiss = [...missed].find((at) => at === order - 1 && this.leastError(at) <= HOPE * this.target);
    if (nearMiss !== undefined && (yield* this.polish(rivals, nearMiss))) return;
    if (this.leastError(order) < NO_GAIN * this.errorAt(lead, order)) yield* this.polish(rivals, order);
  }

  private *firstToMeet(rivals: readonly number[], order: number): Search<number | undefined> {
    for (const rival of rivals) if (yield* this.meets(rival, order)) return rival;
    return undefined;
  }

  /** Lets the best iteration run to its full tolerance. True if it meets the target. */
  private *polish(rivals: readonly number[], order: number): Search<boolean> {
    const contender = rivals.find((k) => this.contenders[k].brief);
    return (
      contender !== undefined &&
      (yield* this.attempt({ contender, order, thorough: true })).error <= this.target
    );
  }
}

/** What to try after these trials; undefined once the search is over. */
export function nextAttempt(
  contenders: readonly Racer[],
  limits: Limits,
  trials: readonly Score[],
): Attempt | undefined {
  const search = new Plan(contenders, limits).run();
  const { value } = trials.reduce((_, { error, reached }) => search.next({ error, reached }), search.next());
  return value ?? undefined;
}
