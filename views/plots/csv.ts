import { floorAt, type Plot } from './plot.ts';

/** A spreadsheet would run a cell that begins like a formula, so such a text gets an apostrophe before it. */
function textCell(text: string): string {
  const inert = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return `"${inert.replaceAll('"', '""')}"`;
}

const numberCell = (value: number | undefined): string => (Number.isFinite(value) ? String(value) : '');

/** Every sample at full precision, one a row. A value that is not resolved or not finite is left empty. */
export function plotToCsv(plot: Plot): string {
  const swept = plot.sweep && plot.series.some((series) => series.parameter) ? [plot.sweep] : [];
  const rows = [['Series', ...swept, plot.x.label, plot.y.label].map(textCell).join(',')];
  for (const series of plot.series) {
    const { name, x, y, parameter } = series;
    const label = textCell(name);
    for (let k = 0; k < x.length; k++) {
      const values = [...swept.map(() => parameter?.[k]), x[k], y[k] < floorAt(series, k) ? undefined : y[k]];
      if (!Number.isNaN(x[k])) rows.push(`${label},${values.map(numberCell).join(',')}`);
    }
  }
  // The byte-order mark tells Excel that the text is UTF-8.
  return `\uFEFF${rows.join('\r\n')}\r\n`;
}
