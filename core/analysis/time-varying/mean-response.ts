// A periodic model answers a sinusoid at many frequencies. This is the part at the input's own, in its own channels.
import { complex, polar } from '../../linalg/complex.ts';
import {
  complexAdd,
  complexConjugate,
  complexMultiply,
  complexScale,
  complexTabulate,
} from '../../linalg/complex-matrix.ts';
import { solveShiftedTriangular } from '../../linalg/complex-schur.ts';
import { geometricSpace, range } from '../../linalg/spacing.ts';
import type { ComplexMatrix } from '../../linalg/types.ts';
import { allPoles, triangularForm } from '../../models/dense-form.ts';
import { firstOrder } from '../../models/kinds.ts';
import type { TimeVarying } from '../../models/model.ts';
import { spanOf, stepOf } from '../../models/time-varying/sequence.ts';
import { checkCancelled } from '../../progress.ts';
import { ascending, resonances } from '../response/frequency.ts';
import { bandOf } from '../stability/spectrum.ts';

/** G(e^{iωT}) if the model does not vary. */
export function meanResponse(model: TimeVarying, omega: readonly number[]): ComplexMatrix[] {
  const [lifted, period, { rows, cols }] = [firstOrder(model), spanOf(model), stepOf(model, 0).D];
  const { T, B, C } = triangularForm(lifted);
  return omega.map((frequency) => {
    checkCancelled();
    const angle = frequency * model.sampleTime;
    const sinusoids = (channels: number): ComplexMatrix =>
      complexTabulate(period * channels, channels, (i, j) =>
        polar(Number(i % channels === j), angle * Math.floor(i / channels)),
      );
    const U = sinusoids(cols);
    const X = complexMultiply(B, U);
    solveShiftedTriangular(T, polar(1, angle * period), X, lifted.A.rows);
    const Y = complexAdd(complexMultiply(C, X), complexMultiply(lifted.D, U));
    return complexScale(complexMultiply(complexConjugate(sinusoids(rows)), Y, true), complex(1 / period));
  });
}

const EVEN_POINTS = 400;
const MOST_RESONANT_POINTS = 1200;
/** The grid starts this far below the slowest pole. */
const MARGIN = 10;
/** The grid stops just short of the Nyquist frequency, which lifting may map onto a pole at 1. */
const TOP = 1 - 1e-6;

/** Lifting folds all frequencies into one band, so each resonance is looked for wherever it may have come from. */
export function meanGrid(models: readonly TimeVarying[]): number[] {
  const [period, { sampleTime }] = [spanOf(models[0]), models[0]];
  const [top, fold] = [(TOP * Math.PI) / sampleTime, (2 * Math.PI) / (period * sampleTime)];
  const poles = models.flatMap((model) => allPoles(firstOrder(model)));
  const peaks = resonances(poles, period * sampleTime)
    .flatMap((omega) => range(Math.ceil(period / 2) + 1).flatMap((k) => [k * fold - omega, k * fold + omega]))
    .filter((omega) => omega > 0 && omega < top);
  const even = geometricSpace(bandOf(poles, period * sampleTime).low / MARGIN, top, EVEN_POINTS);
  return ascending([...even, ...peaks.slice(0, MOST_RESONANT_POINTS)]);
}
