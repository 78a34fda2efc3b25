import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { range } from '../../core/linalg/spacing.ts';
import { plotToCsv } from '../../views/plots/csv.ts';
import { contains } from '../../views/plots/geometry.ts';
import { DARK, LIGHT, lineShape } from '../../views/plots/ink.ts';
import { layoutPlot } from '../../views/plots/layout.ts';
import { formatReading, readingsAt } from '../../views/plots/readout.ts';
import { ticksOf } from '../../views/plots/ticks.ts';

const axis = (scale = 'linear') => ({ label: 'Quantity (unit)', scale });
const plotOf = (series, more = {}) => ({
  title: 'Plot',
  x: axis(),
  y: axis(),
  series: [{ name: 'Run', style: 0, runId: 1, line: 'straight', ...series }],
  notes: [],
  ...more,
});
const lay = (plot, viewport?) =>
  layoutPlot(plot, {
    width: 600,
    height: 300,
    theme: LIGHT,
    measure: (t) => 6 * t.length,
    legend: 'none',
    viewport,
  });

/** The run's line, as pieces of points in pixels. */
const piecesOf = ({ shapes }) =>
  (shapes.find((shape) => shape.runId === 1 && shape.dash)?.path ?? '')
    .split('M')
    .slice(1)
    .map((piece) => piece.split('L').map((point) => point.split(' ').map(Number)));

/** The same in the units of the data. */
const dataOf = (layout) =>
  piecesOf(layout).map((piece) =>
    piece.map(([x, y]) => [layout.frame.x.invert(x), layout.frame.y.invert(y)].map((v) => +v.toFixed(2) + 0)),
  );

describe('ticks', () => {
  const labels = (of, domain, count = 6) => ticksOf(of, domain, count).flatMap((tick) => tick.label ?? []);

  it('read as powers of ten on a logarithmic axis, and thin out over many decades', () => {
    expect(labels(axis('log'), [1e-3, 10])).toEqual(['10⁻³', '10⁻²', '10⁻¹', '10⁰', '10¹']);
    expect(labels(axis('log'), [1e-20, 1], 3)).toEqual(['10⁻²⁰', '10⁻¹⁵', '10⁻¹⁰', '10⁻⁵', '10⁰']);
  });

  it('stay distinct however far one zooms', () => {
    expect(labels(axis('log'), [22.5678, 22.5681], 3)).toEqual(['22.5678', '22.5679', '22.568', '22.5681']);
  });

  it('fall on right angles, on whole steps, and on both sides of zero', () => {
    expect(labels({ ...axis(), ticks: 'degrees' }, [-280, 10], 4)).toEqual(['−270', '−180', '−90', '0']);
    expect(labels({ ...axis(), ticks: 'integers' }, [0.9, 3.1])).toEqual(['1', '2', '3']);
    expect(labels({ ...axis('symlog'), threshold: 1 }, [-150, 15])).toEqual(['−10²', '−10¹', '0', '10¹']);
  });
});

describe('curves', () => {
  it('are thinned without losing a peak of one sample', () => {
    const x = range(50_000);
    const [points] = dataOf(lay(plotOf({ x, y: x.map((k) => (k === 31_007 ? 5 : Math.sin(k / 5000))) })));
    expect(points.length).toBeLessThan(1000);
    expect(Math.max(...points.map(([, y]) => y))).toBe(5);
  });

  it('break at values that are not finite, or not positive on a logarithmic axis', () => {
    const series = { x: range(11), y: [1, 2, NaN, 1, 2, Infinity, 1, 2, 0, 1, 2] };
    expect(piecesOf(lay(plotOf(series)))).toHaveLength(3);
    expect(piecesOf(lay(plotOf(series, { y: axis('log') })))).toHaveLength(4);
  });

  it('show a sample between two gaps as a dot', () => {
    const dots = (y) => lay(plotOf({ x: range(5), y })).shapes.filter((shape) => shape.runId && shape.fill);
    expect(dots([1, 2, NaN, 3, NaN])[0].path.match(/M/g)).toHaveLength(1);
    expect(dots([1, 2, NaN, 3, 4])).toEqual([]);
  });

  it('are cut at the edge of the view, also between samples', () => {
    const layout = lay(plotOf({ x: [0, 10], y: [0, 10] }), { x: [4, 6], y: [0, 5] });
    expect(dataOf(layout).flat(2)).toEqual([4, 4, 5, 5]);
  });

  it('hold each value until the next as stairs', () => {
    const layout = lay(plotOf({ x: [0, 1, 2], y: [0, 1, 1], line: 'stairs' }));
    expect(dataOf(layout).flat(2)).toEqual([0, 0, 1, 0, 1, 1, 2, 1]);
  });

  it('stop at their floor, in the picture, the read-out and the file alike', () => {
    const plot = plotOf({ x: [0, 1, 2], y: [0, -10, 0], floor: -5 }, { sweep: 'Quantity (unit)' });
    const layout = lay(plot);
    expect(dataOf(layout).map((piece) => piece.flat())).toEqual([
      [0, 0, 0.5, -5],
      [1.5, -5, 2, 0],
    ]);
    expect(layout.shapes.map((shape) => shape.text)).toContain('not resolved');
    expect(readingsAt(plot, layout.frame, 1.1).map(formatReading)).toEqual(['< −5']);
    expect(plotToCsv(plot)).toContain('"Run",1,\r\n');
  });

  it('stay in the frame, with finite coordinates, whatever the data', () => {
    const values = fc.array(fc.double(), { maxLength: 8 });
    const scale = fc.constantFrom('linear', 'log', 'symlog');
    fc.assert(
      fc.property(values, values, scale, scale, (x, y, across, up) => {
        const layout = lay(plotOf({ x, y }, { x: axis(across), y: axis(up) }));
        expect(JSON.stringify(layout.shapes)).not.toMatch(/NaN|Infinity|null/);
        for (const point of piecesOf(layout).flat()) expect(contains(layout.frame.box, ...point)).toBe(true);
      }),
      { seed: 1973, numRuns: 400 },
    );
  });
});

describe('a run’s look', () => {
  function luminance(color) {
    const [r, g, b] = [1, 3, 5].map((k) => parseInt(color.slice(k, k + 2), 16) / 255);
    const linear = (v) => (v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4);
    return 0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b) + 0.05;
  }

  it('differs from that of the next 39', () => {
    const looks = range(40).map((style) => JSON.stringify(lineShape({ name: '', style }, '', LIGHT)));
    expect(new Set(looks).size).toBe(40);
  });

  it('has the contrast that WCAG asks of graphics, in light and dark', () => {
    for (const { runs, paper } of [LIGHT, DARK]) {
      const ratios = runs.map((color) => luminance(color) / luminance(paper));
      for (const ratio of ratios) expect(Math.max(ratio, 1 / ratio)).toBeGreaterThanOrEqual(3);
    }
  });
});

it('keeps names as text in CSV', () => {
  const csv = plotToCsv(plotOf({ name: '=SUM(A1), "x"', x: [0.1], y: [-1 / 3] }));
  expect(csv.split('\r\n')[1]).toBe(`"'=SUM(A1), ""x""",0.1,-0.3333333333333333`);
});
