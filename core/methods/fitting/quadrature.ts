// Quad-ISRK on given samples. They are its nodes, and a tight fit gives the values that it needs off the axis.
import { transferAt } from '../../analysis/response/transfer.ts';
import { InputError } from '../../errors.ts';
import { rmsOf } from '../../judge/sample-errors.ts';
import { toComplex, complexSubtract } from '../../linalg/complex-matrix.ts';
import { subtract, zeros } from '../../linalg/matrix.ts';
import { denseModel, type ReducedModel } from '../../models/algebra.ts';
import { withPencil } from '../../models/pencil.ts';
import { samplesOf } from '../../models/sampled/samples.ts';
import { sweepPencil } from '../../models/schur-pencil.ts';
import { significant } from '../../significant.ts';
import { type QuadOptions, quadratureIsrk } from '../h2-optimal/quad-isrk/algorithm.ts';
import type { Evaluator } from '../h2-optimal/quad-isrk/nodes.ts';
import type { Outcome, RunContext } from '../method.ts';
import { countOf } from './rational/basis.ts';
import { realized } from './rational/model.ts';
import { dataOf } from './rational/problem.ts';
import type { SampleUse } from './on-samples.ts';
import { needsFrequencies, type Samples, samplesIn } from './request.ts';
import { fitForAim, USUAL_MOST_POLES } from './vector-fit.ts';

/** The evaluator's error, as a share of the samples' RMS. */
const TIGHT = 1e-5;
/** A feedthrough below this share of the samples' RMS is what the fit has made of poles beyond the band. */
const NO_FEEDTHROUGH = 1e-3;

function quadratureOnSamples(model: Samples, options: QuadOptions, context: RunContext): Outcome {
  if (options.nodes ?? options.frequencies)
    throw new InputError('The samples are the nodes, so no others can be given.');
  const samples = samplesIn(model, options.band);
  const { fit, error } = fitForAim(dataOf(samples), TIGHT, USUAL_MOST_POLES);
  const system = realized(fit);
  const values = samplesOf(samples);
  const D =
    rmsOf([toComplex(system.D)]) > NO_FEEDTHROUGH * rmsOf(values)
      ? system.D
      : zeros(model.outputs, model.inputs);
  const rest = withPencil({ ...system, D: subtract(system.D, D) }, sweepPencil(system));
  const given = new Map(values.map((H, k) => [samples.axis[k], H]));
  const H: Evaluator = {
    at: (points) =>
      points.map((point) => {
        const sample = point.re === 0 && given.get(point.im);
        return sample ? complexSubtract(sample, toComplex(D)) : transferAt(rest, [point])[0];
      }),
  };
  const note = `Values off the axis came from a fit with ${countOf(fit.poles)} poles and a relative RMS error of ${significant(error, 2)}.`;
  const whole = (outcome: Outcome): Outcome => ({
    ...outcome,
    model: denseModel({ ...(outcome.model as ReducedModel), D }),
    attached: { frequencies: samples.axis },
    // The judge measures the same on the samples.
    bounds: undefined,
    notes: [...(outcome.notes ?? []), note],
  });
  return whole(
    quadratureIsrk(
      H,
      { ...options, band: undefined, frequencies: [...samples.axis].filter((omega) => omega > 0) },
      {
        ...context,
        step: (step, { outcome, state }) => context.step(step, { outcome: whole(outcome), state }),
      },
    ),
  );
}

export const QUADRATURE_ON_SAMPLES: SampleUse<QuadOptions> = {
  refuses: needsFrequencies,
  run: quadratureOnSamples,
};
