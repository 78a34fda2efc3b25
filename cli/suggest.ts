/** Insertions, deletions, substitutions and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = (rows[i] = [i]);
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replace = rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]);
      row[j] = Math.min(
        rows[i - 1][j] + 1,
        row[j - 1] + 1,
        replace,
        swapped ? rows[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return rows[a.length][b.length];
}

/** A sentence that offers the nearest of `known`, with a space before it, or nothing if none is near. */
export function suggestion(typed: string, known: readonly string[], prefix: string = ''): string {
  const word = typed.toLowerCase();
  const isPartOf = (long: string, short: string): boolean => short.length > 2 && long.startsWith(short);
  const [nearest] = known
    .map((name) => ({ name, distance: editDistance(word, name) }))
    .filter(
      ({ name, distance }) =>
        distance <= (word.length + 1) / 3 || isPartOf(name, word) || isPartOf(word, name),
    )
    .sort((a, b) => a.distance - b.distance);
  return nearest ? ` Did you mean ${prefix}${nearest.name}?` : '';
}
