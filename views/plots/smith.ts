// The Smith chart: a reflection in its own plane, on the lines of constant resistance and reactance.
import { complex, minus, over, plus } from '../../core/linalg/complex.ts';
import { linearSpace } from '../../core/linalg/spacing.ts';
import type { Complex } from '../../core/linalg/types.ts';
import type { Plot, Series } from './plot.ts';

/** In units of the reference impedance. */
const LEVELS = [0.2, 0.5, 1, 2, 5];
const POINTS_PER_LINE = 121;

const reflectionOf = (z: Complex): Complex => over(minus(z, complex(1)), plus(z, complex(1)));

/** Each line is even in angle, which takes the tangent of the impedance. */
function lineOf(from: number, impedance: (tangent: number) => Complex): Pick<Series, 'x' | 'y'> {
  const angles = linearSpace(from, Math.PI / 2, POINTS_PER_LINE);
  const points = angles.map((angle) => reflectionOf(impedance(Math.tan(angle))));
  return { x: points.map(({ re }) => re), y: points.map(({ im }) => im) };
}

export const smithLines = (): Pick<Series, 'x' | 'y'>[] => [
  ...[0, ...LEVELS].map((r) => lineOf(-Math.PI / 2, (t) => complex(r, (1 + r) * t))),
  ...[0, ...LEVELS, ...LEVELS.map((x) => -x)].map((x) => lineOf(0, (t) => complex(Math.hypot(1, x) * t, x))),
];

export const smithLabels = (): { text: string; at: Complex }[] => [
  ...LEVELS.map((r) => ({ text: String(r), at: reflectionOf(complex(r)) })),
  ...[0.5, 1, 2, -0.5, -1, -2].map((x) => ({
    text: `${x < 0 ? '−' : ''}${Math.abs(x)}j`,
    at: reflectionOf(complex(0.08, x)),
  })),
];

/** A transmission is no impedance, so it gets only the circle within which a passive one stays. */
export function scatteringFrame(isReflection: boolean): Pick<Plot, 'x' | 'y' | 'guides'> {
  const axis = (label: string): Plot['x'] => ({ label, scale: 'linear', include: [-1, 1] });
  return {
    x: axis('Real part'),
    y: axis('Imaginary part'),
    guides: [{ type: isReflection ? 'smith' : 'unit-circle' }],
  };
}
