// The error in the steady state: at s = 0, or z = 1.
import { frequencyGrid, plusPolynomial } from '../analysis/response/frequency.ts';
import { EXACT_WITHIN, relativeTo } from '../analysis/norms/h2.ts';
import type { ErrorFigure } from '../analysis/results.ts';
import { polesAtDc } from '../analysis/stability/scatter.ts';
import { stability } from '../analysis/stability/stability.ts';
import { directSampler } from '../analysis/response/transfer.ts';
import { complexSpectralNorm, complexSubtract, toComplex } from '../linalg/complex-matrix.ts';
import { zeros } from '../linalg/matrix.ts';
import type { ComplexMatrix } from '../linalg/types.ts';
import { allPoles } from '../models/dense-form.ts';
import type { System } from '../models/model.ts';
import { ShiftOnPole } from '../models/pencil.ts';
import { isDiscrete } from '../models/state-space.ts';
import type { Comparable, Sample, Sampling } from './comparable.ts';
import { estimated, fromStandIn } from './marks.ts';
import type { Witness } from './witness.ts';

/** A DC gain below this share of the peak gain is zero but for rounding. */
const NO_DC_GAIN = 1e-10;

/** Rounding moves a pole off DC, and the gain there is then huge and meaningless rather than infinite. */
export const integrates = (system: System): boolean =>
  !stability(system).stable && polesAtDc(allPoles(system), isDiscrete(system)).length > 0;

function figureOf(full: System, G: ComplexMatrix, error: ComplexMatrix, rounding: number): ErrorFigure {
  const [value, gain] = [error, G].map(complexSpectralNorm);
  const { peak } = frequencyGrid(full);
  const figure: ErrorFigure =
    gain > NO_DC_GAIN * peak
      ? { value, relative: value / gain, quality: 'exact' }
      : {
          value,
          relative: relativeTo(value, peak),
          quality: 'exact',
          note: 'Relative to the peak gain, since the DC gain is zero.',
        };
  if (rounding <= EXACT_WITHIN * value) return figure;
  return estimated(
    figure,
    `Near the limit of the arithmetic: uncertain by up to ${rounding.toPrecision(1)}.`,
  );
}

/** With the sample that it rests on; undefined if either model has a pole there. */
export function dcErrorOf(
  { full }: Comparable,
  witness: Witness,
  fallback: Sampling,
): { figure: ErrorFigure; samples: Sample[] } | undefined {
  if (integrates(full.system)) return undefined;
  const plain = witness.solve([0]).find(({ omega }) => omega === 0) ?? fallback([0]).at(0);
  if (!plain) return undefined;
  // A method that matches the DC gain has matched these very solves, with their rounding, which they then hide.
  const isBlurred = witness.rounding(0) > EXACT_WITHIN * complexSpectralNorm(plain.error);
  const sample = (isBlurred && witness.refined?.([0]).at(0)) || plain;
  const { G, error, doubt = 0 } = sample;
  // As in the norms, a polynomial part does not count towards the gain.
  const [constant] = plusPolynomial(full, [0], [toComplex(zeros(G.re.rows, G.re.cols))]);
  const figure = figureOf(full.system, complexSubtract(G, constant), error, witness.rounding(0));
  return { figure: fromStandIn(figure, doubt), samples: [sample] };
}

/** The relative error alone, for a search among candidates; undefined if either system has a pole there. */
export function dcError(full: System, reduced: System): Pick<ErrorFigure, 'value' | 'relative'> | undefined {
  if (integrates(full)) return undefined;
  try {
    const [[G], [own]] = [full, reduced].map((system) => directSampler(system).at([0]));
    const { value, relative } = figureOf(full, G, complexSubtract(G, own), 0);
    return { value, relative };
  } catch (error) {
    if (error instanceof ShiftOnPole) return undefined;
    throw error;
  }
}
