import type { Complex } from './types.ts';

export const complex = (re: number, im: number = 0): Complex => ({ re, im });

export const plus = (a: Complex, b: Complex): Complex => complex(a.re + b.re, a.im + b.im);

export const minus = (a: Complex, b: Complex): Complex => complex(a.re - b.re, a.im - b.im);

export const times = (a: Complex, b: Complex): Complex =>
  complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);

export const scaled = (a: Complex, factor: number): Complex => complex(a.re * factor, a.im * factor);

export const negated = (a: Complex): Complex => complex(0 - a.re, 0 - a.im);

export const conjugate = (a: Complex): Complex => complex(a.re, 0 - a.im);

export const modulus = (a: Complex): number => Math.hypot(a.re, a.im);

export const distance = (a: Complex, b: Complex): number => Math.hypot(a.re - b.re, a.im - b.im);

export const polar = (radius: number, angle: number): Complex =>
  complex(radius * Math.cos(angle), radius * Math.sin(angle));

/** a / b, scaled first so that no square overflows. */
export function over(a: Complex, b: Complex): Complex {
  const size = modulus(b);
  return times(scaled(a, 1 / size), complex(b.re / size, -b.im / size));
}

export const reciprocal = (a: Complex): Complex => over(complex(1), a);

/** As users type it, such as `0.5+3i`. Without `digits` the text reads back to the same value. */
export function formatComplex(value: Complex, digits?: number): string {
  const part = (x: number): string => String(digits === undefined ? x : Number(x.toPrecision(digits)));
  if (value.im === 0) return part(value.re);
  if (value.re === 0) return `${part(value.im)}i`;
  return `${part(value.re)}${value.im < 0 ? '-' : '+'}${part(Math.abs(value.im))}i`;
}

/** For a message: the first `most` values, and an ellipsis if there are more. */
export function listComplex(values: readonly Complex[], most: number, digits: number): string {
  const named = values.slice(0, most).map((value) => formatComplex(value, digits));
  return named.join(', ') + (values.length > most ? ', …' : '');
}

const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?`;
const COMPLEX = new RegExp(`^(?:([+-]?${NUMBER})(?=$|[+-]))?(?:([+-]?)(${NUMBER})?\\*?([ij]))?$`, 'i');

/** Reads `2`, `-3i` or `0.5+3j`; undefined for anything else. */
export function parseComplex(text: string): Complex | undefined {
  const tidy = text.replaceAll('−', '-').replace(/\s*([+-])\s*/g, '$1');
  const [, re, sign, im, unit] = COMPLEX.exec(tidy.trim()) ?? [];
  if (re === undefined && unit === undefined) return undefined;
  const value = complex(Number(re ?? 0), unit ? Number(`${sign}${im ?? 1}`) : 0);
  return Number.isFinite(value.re) && Number.isFinite(value.im) ? value : undefined;
}
