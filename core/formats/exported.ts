import { isIdentity } from '../linalg/sparse.ts';
import { companionForm } from '../models/companion.ts';
import { firstOrder, matricesOf, summarize } from '../models/kinds.ts';
import type { Matrices, Model, System } from '../models/model.ts';
import { secondOrderOf } from '../models/network/kind.ts';
import { isSingularMass } from '../models/structure/first-order.ts';
import { delayVariables } from './delay-variables.ts';
import { scalarVariable } from './items.ts';
import { SAMPLE_TIME } from './names.ts';
import type { ExportRequest, Variable } from './types.ts';

/** A structure is written in the states [q; q̇/ω] that its user knows, unless that would take a singular E. */
export function exportedSystem(model: Model): System {
  const structure = secondOrderOf(model);
  return structure && !structure.Ca && !isSingularMass(structure)
    ? companionForm(structure)
    : firstOrder(model);
}

function exportedMatrices({ model, form }: Pick<ExportRequest, 'model' | 'form'>): Matrices {
  // A lifted system has other inputs and outputs, so it is written only once it has been asked for.
  if (form === 'structured' || model.kind === 'time-varying' || model.kind === 'sampled')
    return matricesOf(model);
  const { A, B, C, D, E } = exportedSystem(model);
  return { A, B, C, D, ...(E && !isIdentity(E) && { E }) };
}

/** What every data format writes: the matrices of the form asked for, Ts if the model is discrete, and any delays. */
export function exportedVariables(request: Pick<ExportRequest, 'model' | 'form' | 'matrices'>): Variable[] {
  const { sampleTime, delays } = summarize(request.model);
  return [
    ...Object.entries(request.matrices ?? exportedMatrices(request)).flatMap(([name, matrix]) =>
      matrix ? [{ name, matrix }] : [],
    ),
    ...(sampleTime === undefined ? [] : [scalarVariable(SAMPLE_TIME, sampleTime)]),
    ...(request.matrices ? [] : delayVariables({ delays, sampleTime })),
  ];
}
