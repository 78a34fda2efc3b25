// Runs that are made for a loop: when they count as sound, and what the report's first page says of them.
import { expect, it } from 'vitest';
import { renderReport } from '../../report/report.ts';
import { isSound } from '../../views/standing.ts';
import { freeChain, given, judged, lqg, tf } from '../support/control.ts';
import { pdfPages } from '../support/pdf.ts';
import { studyOf } from '../support/studies.ts';

const PI = tf([0.3, 4, 18, 30, 10], [1, 15, 66, 80, 0]);
const FOR_LAG = { order: 2, plant: given(tf([1], [1, 3, 3, 1])) };
/** Poles at 1, −2 and −10. */
const FALLING = tf([40], [1, 11, 8, -20]);
/** Poles at 1 ± 2i and −10. */
const SWINGING = tf([40], [1, 8, -15, 50]);

it.each([
  ['a controller that keeps its integrator', PI, 'bt-controller', FOR_LAG, 'marginal', true, 0],
  ['an unstable plant with a small gap', FALLING, 'bt-coprime', { order: 2 }, 'unstable', true, 1],
  ['one whose gap is 1', SWINGING, 'bt-coprime', { order: 1 }, 'unstable', false, 1],
  ['plain truncation of an integrator', PI, 'bt', { order: 2 }, 'marginal', false, 1],
])('judges %s', (_, model, method, options, ...expected) => {
  const { run: result, errors } = judged(model, method, options);
  expect([result.verdict, isSound({ result, errors }), result.warnings.length]).toEqual(expected);
});

it('does not excuse a controller for poles that the full one lacks', () => {
  const [K, plant] = [lqg(freeChain(), 0.01), given(freeChain())];
  const { run } = judged(K, 'bt-controller', { order: 9, plant, candidate: 'match-dc' });
  expect([run.stable, run.measure.needNotDecay]).toEqual([false, undefined]);
});

it.each(['A4', 'Letter'])('has a controller’s whole answer on the first page, on %s', async (paper) => {
  const studies = [studyOf(PI, [['bt-controller', FOR_LAG]])];
  const info = { title: 'Loop', author: '', notes: '' };
  const pages = pdfPages(
    await renderReport({ info, studies, version: '1' }, { paper, sections: ['answer'] }),
  );
  expect(pages).toHaveLength(1);
  expect(pages[0]).toMatch(/with 3 states.*Phase margin.*What to do.*No other loop was checked.*Figure 1/s);
});
