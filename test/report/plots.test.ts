import { beforeAll, describe, expect, it } from 'vitest';
import { geometricSpace } from '../../core/linalg/spacing.ts';
import { fromTransferFunction } from '../../core/models/transfer-function.ts';
import { PLOT_KINDS, plotViewSchema } from '../../views/options.ts';
import { channelErrors, shareIn } from '../../views/plots/channels.ts';
import { startsOf } from '../../views/plots/iteration.ts';
import { resolvedPart } from '../../views/plots/shading.ts';
import { truncationBound } from '../../views/plots/hankel.ts';
import { phaseAlignedTo } from '../../views/plots/phase.ts';
import { PLOTS } from '../../views/plots/study-plots.ts';
import { expectClose, randomModel, transferValue } from '../support/models.ts';
import { studyOf } from '../support/studies.ts';

const make = (kind, study, view = {}) => PLOTS[kind].make(study, plotViewSchema.parse(view));

describe('plots of 1 / (s + 1)³', () => {
  let study;
  beforeAll(() => {
    study = studyOf(fromTransferFunction({ numerator: [1], denominator: [1, 3, 3, 1] }));
  });

  function expectCurve(plot, formula) {
    const { x, y } = plot.series[0];
    expect(x.length).toBeGreaterThan(20);
    x.forEach((at, k) => expect(y[k]).toBeCloseTo(formula(at), 7));
  }

  it('have its magnitude, in each unit', () => {
    expectCurve(make('magnitude', study), (w) => -30 * Math.log10(1 + w * w));
    const plot = make('magnitude', study, { frequencyUnit: 'Hz', magnitudeUnit: 'absolute' });
    expectCurve(plot, (f) => (1 + (2 * Math.PI * f) ** 2) ** -1.5);
    expect([plot.x.label, plot.y.scale]).toEqual(['Frequency (Hz)', 'log']);
  });

  it('have its phase, which goes on past −180°', () => {
    expectCurve(make('phase', study), (w) => (-3 * Math.atan(w) * 180) / Math.PI);
  });

  it('have its step response', () => {
    expectCurve(make('step', study), (t) => 1 - Math.exp(-t) * (1 + t + (t * t) / 2));
  });
});

it('puts phases that start on either side of ±180° on the same turn', () => {
  const omega = Float64Array.from(geometricSpace(0.01, 1, 30));
  const trace = (offset) => ({
    omega,
    re: omega.map((w) => Math.cos(Math.PI + offset - w)),
    im: omega.map((w) => Math.sin(Math.PI + offset - w)),
    floor: 0,
  });
  const align = phaseAlignedTo(trace(0));
  const [own, other] = [align(trace(0)), align(trace(0.05))];
  own.forEach((angle, k) => expect(other[k] - angle).toBeCloseTo((0.05 * 180) / Math.PI, 8));
});

describe('plots of a model with 3 inputs and 2 outputs', () => {
  const model = randomModel(3, { inputs: 3, outputs: 2 });
  let study;
  beforeAll(() => {
    study = studyOf(model, [
      ['bt', { order: 4 }],
      ['irka', { order: 4, maxIter: 2 }],
    ]);
  });

  it('draw the chosen channel, under its names and units', () => {
    const signal = (name, unit) => ({ name, unit });
    const inputs = [signal('a', ''), signal('b', ''), signal('force', 'N')];
    const labels = { name: 'Plant', inputs, outputs: [signal('tip', 'm'), signal('root', 'm')] };
    const plot = make('nyquist', { ...study, model: { ...study.model, labels } }, { input: 2, output: 0 });
    const { x, y, parameter } = plot.series[0];
    const G = transferValue(model, { re: 0, im: parameter[7] });
    expectClose(x[7], G.re.data[4], 1e-9);
    expectClose(y[7], G.im.data[4], 1e-9);
    expect([plot.title, plot.x.label]).toEqual(['Nyquist, force → tip', 'Real part (m/N)']);
  });

  it.each(PLOT_KINDS)('keep a run’s style and flag in the %s plot', (kind) => {
    const own = make(kind, study).series.filter((series) => series.runId === 2);
    expect(own.length).toBeGreaterThan(0);
    for (const { style, name } of own)
      expect([style, name]).toEqual([1, expect.stringContaining('unconverged')]);
  });

  it('give each channel’s error, and find the judge’s worst', () => {
    const [{ detail, errors }] = study.runs;
    const found = channelErrors(detail.curves);
    expect([found.worst.input + 1, found.worst.output + 1]).toEqual([
      errors.worstChannel.input,
      errors.worstChannel.output,
    ]);
    expectClose(shareIn(found, found.worst), errors.worstChannel.relative, 0.03);
  });

  it('shade the valid band, within which the relative error stays below 10%', () => {
    const fine = studyOf(model, [['bt', { order: 9 }]]);
    const {
      shaded,
      series: [{ x, y }],
    } = make('relative-error', fine);
    const within = Array.from(y).filter((_, k) => x[k] >= shaded.range[0] && x[k] <= shaded.range[1]);
    expect(shaded.range).toEqual(fine.runs[0].errors.validBand);
    expect(within.length).toBeGreaterThan(5);
    expect(Math.max(...within)).toBeLessThan(10.5);
  });

  it('give the error of the step response', () => {
    const [full, own] = make('step', study, { input: 1 }).series;
    expect(make('step-error', study, { input: 1 }).series[0].y[40]).toBe(full.y[40] - own.y[40]);
  });

  it('promise an error that balanced truncation keeps to', () => {
    const { value, quality } = truncationBound(study.analysis.hankel, 4);
    expect(quality).toBe('bound');
    expectClose(value, study.runs[0].result.bounds.hinf.value, 1e-9);
    expect(study.runs[0].errors.hinf.value).toBeLessThan(value);
  });

  it('say what they cannot draw', () => {
    const runs = study.runs.map((run) => ({ ...run, errors: undefined, detail: { diagnostics: [] } }));
    const bare = { ...study, runs, analysis: { unavailable: { response: 'It varies in time.' } } };
    expect(make('magnitude', bare)).toMatchObject({
      series: [],
      notes: ['It varies in time.', 'No curves: bt 4, irka 4.'],
    });
    expect(make('error-order', bare).notes.join()).toMatch(/Left out.*bt 4, irka 4/);
  });
});

it('draws a discrete model with stairs, the unit circle and its Nyquist frequency', () => {
  const study = studyOf(randomModel(5, { order: 6, sampleTime: 0.1 }));
  expect(make('step', study).series[0].line).toBe('stairs');
  expect(make('pole-zero', study)).toMatchObject({ guides: [{ type: 'unit-circle' }], equalAspect: true });
  expectClose(make('magnitude', study, { frequencyUnit: 'Hz' }).guides[0].at, 5, 1e-12);
});

it('draws a notch down to the floor at its own frequency, however high that is elsewhere', () => {
  const { y } = resolvedPart({
    x: [1, 2, 3, 4, 5, 6],
    y: [0, -80, 0, -30, -30, -30],
    floor: -20,
    floors: [-90, -90, -90, -20, -20, -20],
  });
  expect(y).toEqual([0, -80, 0, -20, NaN, NaN]);
});

it('cuts a history at its restarts, and puts the start that was kept last', () => {
  const notes = { 3: 'Restarted from random shifts.', 5: 'Back to the best result, from the first.' };
  const steps = [0.1, 1e-7, 0.5, 0.4, 1e-7].map((change, k) => ({
    iteration: k + 1,
    change,
    note: notes[k + 1],
  }));
  expect(startsOf(steps).map((start) => start.map(({ iteration }) => iteration))).toEqual([
    [3, 4],
    [1, 2],
  ]);
});
