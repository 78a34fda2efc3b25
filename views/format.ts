// How numbers read in the window, the report and the terminal.
import type { Figure, Quality, Span } from '../core/analysis/results.ts';
import type { Complex } from '../core/linalg/types.ts';
import { significant } from '../core/significant.ts';

export { formatCount, plural } from '../core/counts.ts';

/** Stands where there is no value. */
export const ABSENT = '–';

export const QUALITY_MARKS: Readonly<Record<Quality, string>> = { exact: '=', bound: '≤', estimate: '≈' };

const withMinus = (text: string): string => text.replace('-', '−');

const superscript = (exponent: number): string =>
  String(exponent).replace(/./g, (sign) => (sign === '-' ? '⁻' : '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(sign)]));

export const powerOfTen = (exponent: number): string => `10${superscript(exponent)}`;

function formatSpecial(value: number): string | undefined {
  if (Number.isNaN(value)) return ABSENT;
  if (!Number.isFinite(value)) return value > 0 ? '∞' : '−∞';
  return value === 0 ? '0' : undefined;
}

/** Always with `digits` digits, such as 1.20×10⁻³, so that a column of them can be compared at a glance. */
export function formatScientific(value: number, digits: number = 3): string {
  const [mantissa, exponent] = value.toExponential(digits - 1).split('e');
  const power = Number(exponent) === 0 ? '' : `×${powerOfTen(Number(exponent))}`;
  return formatSpecial(value) ?? withMinus(mantissa) + power;
}

/** Without trailing zeros, such as 5×10⁻⁴. */
export const formatShortScientific = (value: number, digits: number): string =>
  formatScientific(value, digits).replace(/(?:\.0+|(\.\d*?)0+)(?=×|$)/, '$1');

export const formatPlain = (value: number, digits: number): string =>
  withMinus(String(significant(value, digits)));

/** At most `digits` significant digits, with a power of ten only where plain figures would be hard to count. */
export function formatNumber(value: number, digits: number = 4): string {
  const size = Math.abs(value);
  return size >= 1e-3 && size < 1e5 ? formatPlain(value, digits) : formatShortScientific(value, digits);
}

export type FrequencyUnit = 'rad/s' | 'Hz';

const inUnit = (omega: number, unit: FrequencyUnit): number =>
  unit === 'Hz' ? omega / (2 * Math.PI) : omega;

export const formatFrequency = (omega: number, unit: FrequencyUnit): string =>
  `${formatNumber(inUnit(omega, unit))} ${unit}`;

/** Such as 0 to 316 rad/s. */
export const formatSpan = (span: Span, unit: FrequencyUnit): string =>
  `${span.map((omega) => formatNumber(inUnit(omega, unit), 3)).join(' to ')} ${unit}`;

export function formatSeconds(seconds: number): string {
  if (seconds < 0.0005) return '< 1 ms';
  if (seconds < 0.9995) return `${Math.round(seconds * 1000)} ms`;
  if (seconds < 59.95) return `${seconds.toFixed(seconds < 9.995 ? 2 : 1)} s`;
  const whole = Math.round(seconds);
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  const minutes = Math.round(whole / 60);
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** A bound is rounded up, so that what is printed is still a bound. */
function rounded({ value, quality }: Figure, digits: number): number {
  const nearest = significant(value, digits);
  if (quality !== 'bound' || !(nearest < value)) return value;
  return nearest + 10 ** (Math.floor(Math.log10(value)) - digits + 1);
}

/** With the mark of its quality, such as ≈ 1.20×10⁻³. */
export const formatFigure = (figure: Figure, digits: number = 3): string =>
  `${QUALITY_MARKS[figure.quality]} ${formatScientific(rounded(figure, digits), digits)}`;

/** Targets are typed in percent in the window, and as fractions in a terminal. Each shows errors in its own way. */
export type ErrorScale = 'percent' | 'fraction';

/** A share in percent, such as 0.924%. */
export function formatPercent(share: number, digits: number = 3): string {
  if (!Number.isFinite(share)) return formatScientific(share);
  const percent = significant(100 * share, digits);
  if (percent < 1e-3 || percent >= 1e5) return `${formatScientific(percent, digits)}%`;
  return `${percent < 10 ** digits ? percent.toPrecision(digits) : percent}%`;
}

/** A round share, such as a target of 1%. */
export const formatLimit = (share: number, scale: ErrorScale = 'percent'): string =>
  scale === 'percent' ? `${formatNumber(100 * share)}%` : formatNumber(share);

/** A relative error with the mark of its quality, such as ≈ 0.120%. */
export const formatShare = (figure: Figure, scale: ErrorScale = 'percent'): string =>
  scale === 'percent'
    ? `${QUALITY_MARKS[figure.quality]} ${formatPercent(rounded(figure, 3))}`
    : formatFigure(figure);

export function formatPoint({ re, im }: Complex, digits: number = 5): string {
  if (im === 0) return formatNumber(re, digits);
  if (re === 0) return `${formatNumber(im, digits)}i`;
  return `${formatNumber(re, digits)} ${im < 0 ? '−' : '+'} ${formatNumber(Math.abs(im), digits)}i`;
}

const isComplex = (value: object): value is Complex => 're' in value && 'im' in value;

/** An option's value, or an entry in a diagnostic's table. */
export function formatValue(value: unknown): string {
  if (value === null || value === undefined) return ABSENT;
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (typeof value === 'number') {
    return Number.isSafeInteger(value) ? withMinus(String(value)) : formatNumber(value, 6);
  }
  if (Array.isArray(value)) return value.map(formatValue).join(', ');
  if (typeof value !== 'object') return String(value);
  return isComplex(value) ? formatPoint(value, 6) : JSON.stringify(value);
}

export const capitalized = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** Some messages serve the command line too, whose flags mean nothing elsewhere. */
export const withoutFlags = (message: string): string => message.replace(/ \(--[^)]*\)/g, '');
