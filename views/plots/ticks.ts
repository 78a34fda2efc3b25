import { scaleLinear } from 'd3-scale';
import { range } from '../../core/linalg/spacing.ts';
import { formatPlain, formatShortScientific, powerOfTen } from '../format.ts';
import type { Interval, PlotAxis } from './plot.ts';
import { scaleOf } from './scales.ts';

/** A tick without a label is a minor one. */
export interface Tick {
  readonly value: number;
  readonly label?: string;
}

const integersIn = (low: number, high: number): number[] =>
  range(Math.max(0, Math.floor(high) - Math.ceil(low) + 1)).map((k) => Math.ceil(low) + k);

/** All in one notation, with as many digits as tell them apart. */
function labelled(values: readonly number[]): Tick[] {
  const largest = Math.max(...values.map(Math.abs));
  const format = largest >= 1e-3 && largest < 1e5 ? formatPlain : formatShortScientific;
  return values.map((value) => ({ value, label: format(value, 13) }));
}

function linearTicks({ ticks }: PlotAxis, [low, high]: Interval, count: number): Tick[] {
  const least = (high - low) / count;
  if (ticks === 'degrees' && least > 20) {
    const step = 45 * 2 ** Math.max(0, Math.ceil(Math.log2(least / 45)));
    return labelled(integersIn(low / step, high / step).map((k) => k * step));
  }
  const values = scaleLinear([low, high], [0, 1]).ticks(count);
  return labelled(ticks === 'integers' ? values.filter(Number.isInteger) : values);
}

const decade = (exponent: number): number => Number(`1e${exponent}`);

function logTicks(axis: PlotAxis, [low, high]: Interval, count: number): Tick[] {
  const [first, last] = [Math.log10(low), Math.log10(high)];
  const within = (value: number): boolean => value >= low && value <= high;
  const multiples = (factors: number[]): number[] =>
    integersIn(first - 1, last)
      .flatMap((exponent) => factors.map((factor) => factor * decade(exponent)))
      .filter(within);
  const roomy = last - first <= count;
  const minor = (roomy ? multiples([2, 3, 4, 5, 6, 7, 8, 9]) : multiples([1])).map((value) => ({ value }));
  const exponents = integersIn(first - 1e-9, last + 1e-9);
  if (exponents.length < 2) {
    const coarse = multiples([1, 2, 5]);
    return coarse.length >= 3 ? [...minor, ...labelled(coarse)] : linearTicks(axis, [low, high], count);
  }
  const stride = Math.max(1, Math.ceil((last - first) / (1.5 * count)));
  const major = exponents.filter((exponent) => exponent % stride === 0);
  return [...minor, ...major.map((exponent) => ({ value: decade(exponent), label: powerOfTen(exponent) }))];
}

function symlogTicks(axis: PlotAxis, domain: Interval, count: number): Tick[] {
  const [low, high] = domain;
  const scale = scaleOf(axis, domain, [0, count]);
  const nearest = Math.round(Math.log10(axis.threshold ?? 1));
  const exponents = integersIn(nearest + 1, Math.log10(Math.max(-low, high)));
  const perDecade = scale(decade(nearest + 3)) - scale(decade(nearest + 2));
  const stride = Math.max(1, Math.ceil(0.75 / perDecade));
  const side = (sign: number): Tick[] =>
    exponents.map((exponent) => ({
      value: sign * decade(exponent),
      label: (exponent - nearest) % stride === 0 ? (sign < 0 ? '−' : '') + powerOfTen(exponent) : undefined,
    }));
  const ticks = [...side(-1).reverse(), { value: 0, label: '0' }, ...side(1)].filter(
    ({ value }) => value >= low && value <= high,
  );
  return ticks.filter((tick) => tick.label).length >= 2 ? ticks : linearTicks(axis, domain, count);
}

/** About `count` labelled ticks, in ascending order, and on a logarithmic axis the minor ones. */
export function ticksOf(axis: PlotAxis, domain: Interval, count: number): Tick[] {
  const ticks = { linear: linearTicks, log: logTicks, symlog: symlogTicks }[axis.scale];
  return ticks(axis, domain, Math.max(2, count));
}
