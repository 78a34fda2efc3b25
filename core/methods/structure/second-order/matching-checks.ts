// What a second-order interpolant was asked to do, checked on the result.
import type { Diagnostic } from '../../../analysis/results.ts';
import { invariantZeros } from '../../../analysis/modes/roots.ts';
import { distance, formatComplex, modulus } from '../../../linalg/complex.ts';
import { complexAt, complexNorm, complexSubtract } from '../../../linalg/complex-matrix.ts';
import type { Complex } from '../../../linalg/types.ts';
import { allPoles } from '../../../models/dense-form.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { SecondOrder } from '../../../models/model.ts';
import { momentsAt, type Repeated } from './moments.ts';

export interface Findings {
  readonly diagnostics: readonly Diagnostic[];
  readonly warnings: readonly string[];
}

/** A miss by more than this share is no longer rounding error. */
const MISSED = 1e-6;
/** Higher moments grow or shrink like powers, and soon say nothing more. */
const MOMENTS_SHOWN = 6;

export function checkMoments(full: SecondOrder, reduced: SecondOrder, points: readonly Repeated[]): Findings {
  const shown = points.map(({ value, times }) => ({ value, times: Math.min(times, MOMENTS_SHOWN) }));
  const [ours, theirs] = [momentsAt(full, shown), momentsAt(reduced, shown)];
  const largest = Math.max(...ours.map(([G]) => complexNorm(G)));
  const rows = ours.flatMap((series, k) =>
    series.map((G, j) => {
      const gap = complexNorm(complexSubtract(G, theirs[k][j]));
      const miss = gap && gap / (complexNorm(G) || largest);
      return {
        point: shown[k].value,
        j,
        moment: complexAt(G, 0, 0),
        miss,
        lost: j === 0 && gap > MISSED * largest && largest > 0,
      };
    }),
  );
  return {
    diagnostics: [
      {
        type: 'table',
        title: 'Moments',
        note: `Taylor coefficients from the first input to the first output, up to ${MOMENTS_SHOWN} at a point. The mismatch is over all channels.`,
        columns: ['Point', 'Degree', 'Full model', 'Relative mismatch'],
        rows: rows.map(({ point, j, moment, miss }) => [point, j, moment, miss]),
      },
    ],
    warnings: rows
      .filter(({ lost }) => lost)
      .map(
        ({ point }) =>
          `The result does not interpolate at ${formatComplex(point, 5)}: the problem is too ill-conditioned.`,
      ),
  };
}

export function checkTargets(
  reduced: SecondOrder,
  targets: Readonly<Record<'poles' | 'zeros', readonly Repeated[]>>,
): Findings {
  const system = firstOrder(reduced);
  const found = { poles: allPoles(system), zeros: invariantZeros(system) };
  const slowest = Math.min(...found.poles.map(modulus).filter(Boolean));
  const rows = (['poles', 'zeros'] as const).flatMap((role) =>
    targets[role].map(({ value, times }) => {
      const nearest: Complex | undefined = found[role].toSorted(
        (a, b) => distance(a, value) - distance(b, value),
      )[0];
      const miss = nearest ? distance(nearest, value) / (modulus(value) || slowest) : Infinity;
      // Rounding splits a repeated root by the root of its own size.
      return { noun: role.slice(0, -1), value, nearest, miss, lost: miss > MISSED ** (1 / times) };
    }),
  );
  const outside = found.zeros.filter(({ re }) => re >= 0).length;
  const phase =
    outside === 0
      ? 'Every zero of the result lies left of the imaginary axis: it is minimum-phase.'
      : `The result is not minimum-phase: zeros on or right of the imaginary axis number ${outside}.`;
  return {
    diagnostics: [
      {
        type: 'table',
        title: 'Placed poles and zeros',
        note: phase,
        columns: ['Kind', 'Target', 'Reached', 'Relative miss'],
        rows: rows.map(({ noun, value, nearest, miss }) => [noun, value, nearest ?? null, miss]),
      },
    ],
    warnings: rows
      .filter(({ lost }) => lost)
      .map(
        ({ noun, value }) => `The ${noun} ${formatComplex(value, 5)} was missed: try another auxiliary row.`,
      ),
  };
}
