import { expect, it } from 'vitest';
import { shiftPathPlot, withoutOldShifts } from '../../views/plots/iteration.ts';

it.each([0, 3, 2000])('draws the same shifts from %i steps without the old ones', (length) => {
  const steps = Array.from({ length }, (_, k) => ({
    iteration: k + 1,
    shifts: Array.from({ length: 20 }, (_, j) => ({ re: 1 + j + 1 / (k + 1), im: 0 })),
  }));
  const plotOf = (shown) => shiftPathPlot([{ look: { name: 'Run', style: 0 }, steps: shown }], undefined);
  const trimmed = withoutOldShifts(steps);
  expect(plotOf(trimmed)).toEqual(plotOf(steps));
  expect([trimmed.length, trimmed.filter(({ shifts }) => shifts).length]).toEqual([
    length,
    Math.min(length, 301),
  ]);
});
