/** `count` evenly spaced values from `first` to `last`; a single one lies midway. */
export function linearSpace(first: number, last: number, count: number): number[] {
  if (count === 1) return [(first + last) / 2];
  return Array.from({ length: count }, (_, k) => first + ((last - first) * k) / (count - 1));
}

/** `count` values from `first` to `last` in constant ratio. */
export const geometricSpace = (first: number, last: number, count: number): number[] =>
  linearSpace(Math.log(first), Math.log(last), count).map(Math.exp);

export const range = (count: number): number[] => Array.from({ length: count }, (_, k) => k);
