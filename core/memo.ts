/** A piece of work whose result is kept. */
export interface Work {
  /** Its number in the order of beginning. */
  readonly serial: number;
  /** Without the time of the other pieces that it had computed. */
  seconds: number;
  /** The pieces whose results it took. */
  readonly uses: Set<Work>;
}

// A thread runs one job at a time, so the piece that is under way is ambient.
let current: Work | undefined;
let count = 0;

/** Says that the work under way has taken the kept result of another piece. */
export const reuse = (work: Work): void => void current?.uses.add(work);

/** Computes a piece of work, and records what it took and what it drew on. */
export function recorded<Value>(compute: (work: Work) => Value): { value: Value; work: Work } {
  const [outer, started] = [current, performance.now()];
  const work: Work = (current = { serial: ++count, seconds: 0, uses: new Set() });
  try {
    return { value: compute(work), work };
  } finally {
    const seconds = (performance.now() - started) / 1000;
    work.seconds += seconds;
    if (outer) outer.seconds -= seconds;
    current = outer;
    reuse(work);
  }
}

/** The time that a piece has so far been spared by work that was done before it began. */
export function sparedSeconds(work: Work): number {
  const all = new Set([work]);
  for (const { uses } of all) for (const used of uses) all.add(used);
  return [...all].reduce((sum, { serial, seconds }) => (serial < work.serial ? sum + seconds : sum), 0);
}

/** Caches a quantity derived from an immutable value, for as long as that value lives. */
export function memoize<Key extends object, Value>(derive: (key: Key) => Value): (key: Key) => Value {
  const cache = new WeakMap<Key, { value: Value; work: Work }>();
  return (key) => {
    let known = cache.get(key);
    if (known) reuse(known.work);
    else cache.set(key, (known = recorded(() => derive(key))));
    return known.value;
  };
}
