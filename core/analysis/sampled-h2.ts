// H2 figures for a large model whose Gramians have no low-rank approximation, such as a long lossless line.
import { complexNorm, complexSubtract, toComplex } from '../linalg/complex-matrix.ts';
import { zeros } from '../linalg/matrix.ts';
import type { ComplexMatrix } from '../linalg/types.ts';
import type { System } from '../models/model.ts';
import { isDiscrete } from '../models/state-space.ts';
import { expansion } from './expansion.ts';
import { frequencyGrid } from './frequency-response.ts';
import { h2Error, h2Norm, relativeTo } from './h2.ts';
import type { ErrorFigure, Figure } from './results.ts';
import { samplerOf } from './transfer.ts';

const ROUGH = {
  quality: 'estimate',
  note: 'Rough: from a few hundred frequency samples, because the Gramian iteration did not converge.',
} as const;

/** The trapezoidal rule on the model's grid, for the distance to these samples of another response. */
function sampledDistance(system: System, other: (omega: readonly number[]) => ComplexMatrix[]): number {
  const { omega } = frequencyGrid(system);
  const theirs = other(omega);
  const squares = samplerOf(system)
    .at(omega)
    .map(
      (G, k) =>
        complexNorm(complexSubtract(G, theirs[k])) ** 2 *
        ((omega[k + 1] ?? omega[k]) - (omega[k - 1] ?? -omega[0])),
    );
  return Math.sqrt((squares.reduce((sum, term) => sum + term) * (system.sampleTime ?? 1)) / (2 * Math.PI));
}

function sampledNorm(system: System): number {
  const { D } = system;
  return sampledDistance(system, (omega) =>
    omega.map(() => toComplex(isDiscrete(system) ? zeros(D.rows, D.cols) : D)),
  );
}

const needsSamples = (system: System, { value }: Figure): boolean =>
  Number.isFinite(value) && !Number.isFinite(expansion(system).remainder);

/** `h2Norm` as it is shown to users: from samples where the expansion holds only a part of the model. */
export function reportedH2Norm(system: System): Figure {
  const figure = h2Norm(system);
  return needsSamples(system, figure)
    ? { ...ROUGH, value: Math.max(figure.value, sampledNorm(system)) }
    : figure;
}

/** The same for `h2Error`. */
export function reportedH2Error(full: System, reduced: System): ErrorFigure {
  const figure = h2Error(full, reduced);
  if (!needsSamples(full, figure)) return figure;
  const value = sampledDistance(full, samplerOf(reduced).at);
  return { ...ROUGH, value, relative: relativeTo(value, sampledNorm(full)) };
}
