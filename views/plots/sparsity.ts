import type { SparsityPattern } from '../../core/analysis/results.ts';
import { formatCount, formatNumber } from '../format.ts';
import { boxPath } from './geometry.ts';
import type { Theme } from './ink.ts';
import type { Scene, Shape } from './scene.ts';

/** From the emptiest cells that hold an entry to the fullest. */
const OPACITIES = [0.45, 0.65, 0.85, 1];

/** Where a matrix has entries, darker where they are denser. */
export function sparsityScene({ cells, counts }: SparsityPattern, side: number, theme: Theme): Scene {
  const most = counts.reduce((largest, count) => Math.max(largest, count), 0);
  const size = (side - 2) / cells;
  const shadeOf = (count: number): number =>
    count === 0 ? -1 : Math.ceil((OPACITIES.length * Math.log1p(count)) / Math.log1p(most)) - 1;
  const shades = counts.map(shadeOf);
  const paths = OPACITIES.map(() => '');
  // Neighbours of one shade in a column make one rectangle, which keeps a dense matrix cheap to draw.
  let first = 0;
  shades.forEach((shade, k) => {
    if ((k + 1) % cells !== 0 && shades[k + 1] === shade) return;
    const [left, top] = [1 + Math.floor(k / cells) * size, 1 + (first % cells) * size];
    if (shade >= 0)
      paths[shade] += boxPath({ left, top, right: left + size, bottom: top + (k + 1 - first) * size });
    first = k + 1;
  });
  const entries = paths.map((path, k): Shape => ({
    type: 'path',
    path,
    fill: theme.runs[0],
    opacity: OPACITIES[k],
  }));
  const edge = boxPath({ left: 0.5, top: 0.5, right: side - 0.5, bottom: side - 0.5 });
  const shapes: Shape[] = [
    ...entries.filter((_, k) => paths[k]),
    { type: 'path', path: edge, stroke: theme.frame, width: 1 },
  ];
  return { width: side, height: side, shapes };
}

export function describeSparsity({ role, size, nonZeros, symmetric }: SparsityPattern): [string, string] {
  const share = formatNumber((100 * nonZeros) / size ** 2, 2);
  return [
    `${role}: ${formatCount(size)} × ${formatCount(size)}, ${symmetric ? '' : 'not '}symmetric`,
    `${formatCount(nonZeros)} non-zeros (${share} %)`,
  ];
}
