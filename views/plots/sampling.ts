// Reading sampled curves between their samples.

/** The last index whose value is at most `target`, or −1. */
export function indexBelow(ascending: ArrayLike<number>, target: number): number {
  let [low, high] = [-1, ascending.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (ascending[middle] <= target) low = middle;
    else high = middle;
  }
  return low;
}

export function nearestIndex(ascending: ArrayLike<number>, target: number): number {
  const below = Math.max(0, indexBelow(ascending, target));
  return ascending[below + 1] - target < target - ascending[below] ? below + 1 : below;
}
