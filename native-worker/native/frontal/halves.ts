// Two sets of whole subtrees, which two threads can work on at once, and the trunk that joins them. The split
// depends on the pattern alone, so the arithmetic is the same on any number of threads.

export const [FIRST_HALF, SECOND_HALF, TRUNK] = [0, 1, 2];

/** Each step moves the root of the heaviest subtree to the trunk. Dissection needs a few, minimum degree some dozens. */
const MOST_STEPS = 100;
/** Halves that differ by less than this share of the whole are even enough. */
const EVEN = 0.02;

/** The part of each front. Fronts come after their children, and a root's parent is −1. */
export function splitTree(parent: Int32Array, weights: Float64Array): Uint8Array {
  const [below, children] = [weights.slice(), new Map<number, number[]>()];
  parent.forEach((above, s) => {
    if (above >= 0) below[above] += below[s];
    if (!children.get(above)?.push(s)) children.set(above, [s]);
  });
  const whole = weights.reduce((sum, weight) => sum + weight, 0);
  let [roots, trunk] = [children.get(-1)!, 0];
  let best = { time: Infinity, roots, halves: [FIRST_HALF] };
  for (let step = 0; step < MOST_STEPS && roots.length > 0; step++) {
    roots.sort((a, b) => below[b] - below[a]);
    const loads = [0, 0];
    const halves = roots.map((root) => {
      const lighter = loads[SECOND_HALF] < loads[FIRST_HALF] ? SECOND_HALF : FIRST_HALF;
      loads[lighter] += below[root];
      return lighter;
    });
    const time = trunk + Math.max(...loads);
    if (time < best.time) best = { time, roots, halves };
    if (Math.abs(loads[0] - loads[1]) < EVEN * whole) break;
    trunk += weights[roots[0]];
    roots = roots.slice(1).concat(children.get(roots[0]) ?? []);
  }
  const part = new Uint8Array(parent.length).fill(TRUNK);
  best.roots.forEach((root, k) => (part[root] = best.halves[k]));
  for (let s = parent.length - 1; s >= 0; s--)
    if (parent[s] >= 0 && part[parent[s]] !== TRUNK) part[s] = part[parent[s]];
  return part;
}
