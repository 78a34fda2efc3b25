// Sets of complex points that are closed under conjugation, as the point picker edits them.
import { complex, modulus, polar, scaled } from '../../core/linalg/complex.ts';
import type { Complex } from '../../core/linalg/types.ts';
import type { PointRole } from '../../core/options.ts';
import { significant } from '../../core/significant.ts';

/** The damping ratio of a point that is placed by its frequency alone. Shifts mirror stable poles. */
const DAMPING: Readonly<Record<PointRole, number>> = { shifts: -0.1, points: 0, poles: 0.1, zeros: 0.1 };

/** One of each conjugate pair, the upper one, and each real point. A point without its conjugate counts as a pair. */
export function leadersOf(points: readonly Complex[]): Complex[] {
  const hasPartner = ({ re, im }: Complex): boolean =>
    points.some((other) => other.re === re && other.im === -im);
  return points
    .filter((point) => point.im >= 0 || !hasPartner(point))
    .map(({ re, im }) => complex(re, Math.abs(im)));
}

/** No more digits than a pointer can mean. Near z = 1 that takes more than on the s-plane. */
export function tidy({ re, im }: Complex, sampleTime: number | undefined): Complex {
  const digits = sampleTime === undefined ? 4 : 7;
  return complex(significant(re, digits), significant(Math.abs(im), digits));
}

const toS = (point: Complex, sampleTime: number | undefined): Complex =>
  sampleTime === undefined
    ? point
    : scaled(complex(Math.log(modulus(point)), Math.atan2(point.im, point.re)), 1 / sampleTime);

const fromS = (s: Complex, sampleTime: number | undefined): Complex =>
  sampleTime === undefined ? s : polar(Math.exp(s.re * sampleTime), Math.min(Math.PI, s.im * sampleTime));

/** The natural frequency, in rad/s. */
export const frequencyOf = (point: Complex, sampleTime: number | undefined): number =>
  modulus(toS(point, sampleTime));

export function pointAt(omega: number, role: PointRole, sampleTime: number | undefined): Complex {
  const damping = DAMPING[role];
  return fromS(complex(0 - omega * damping, omega * Math.sqrt(1 - damping ** 2)), sampleTime);
}

/** At another frequency, with the same damping. */
export function retuned(point: Complex, omega: number, sampleTime: number | undefined): Complex {
  return fromS(scaled(toS(point, sampleTime), omega / frequencyOf(point, sampleTime)), sampleTime);
}
