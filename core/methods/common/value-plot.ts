import type { Diagnostic } from '../../analysis/results.ts';

/** Descending values, such as Hankel's, against their index. Those that rounding has left are not drawn. */
export function valuePlot(
  { title, note, x = 'State', y = 'Value' }: { title: string; note?: string; x?: string; y?: string },
  lists: Readonly<Record<string, ArrayLike<number>>>,
  firstOf: (name: string) => number = () => 1,
): Diagnostic {
  const series = Object.entries(lists).flatMap(([name, all]) => {
    const shown = Array.from(all).filter((value) => value > Number.EPSILON * all[0]);
    const places = shown.map((_, k) => firstOf(name) + k);
    return shown.length > 0 ? { name, x: places, y: shown, style: 'points' as const } : [];
  });
  return {
    type: 'plot',
    title,
    note,
    x: { label: x, scale: 'linear' },
    y: { label: y, scale: 'log' },
    series,
  };
}
