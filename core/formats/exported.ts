import { isIdentity } from '../linalg/sparse.ts';
import { companionForm } from '../models/companion.ts';
import { firstOrder, matricesOf, summarize } from '../models/kinds.ts';
import type { Matrices, Model, System } from '../models/model.ts';
import { secondOrderOf } from '../models/network/kind.ts';
import { DAMPING_RATIO, modalDampingMatrix, withDamping } from '../models/structure/damping.ts';
import { isSingularMass } from '../models/structure/first-order.ts';
import { delayVariables } from './delay-variables.ts';
import { scalarVariable } from './items.ts';
import { SAMPLE_TIME } from './names.ts';
import { dofTable } from './structures/handback.ts';
import { DOF_TABLE } from './structures/types.ts';
import type { ExportRequest, Variable } from './types.ts';

/** A structure is written in the states [q; q̇/ω] that its user knows, unless that would take a singular E. */
export function exportedSystem(model: Model): System {
  const structure = secondOrderOf(model);
  return structure && !structure.Ca && !isSingularMass(structure)
    ? companionForm(structure)
    : firstOrder(model);
}

/** Up to this order, the full matrix of a structure's modal damping takes under a minute to form. */
const DAMPING_UP_TO = 3000;

/** Other programs know no damping ratio, so they get its matrix wherever that can be had. */
export const withDampingWritten = (model: Model): Model =>
  model.kind === 'second-order' && model.dampingRatio && model.M.rows <= DAMPING_UP_TO
    ? withDamping(model, modalDampingMatrix(model, model.dampingRatio))
    : model;

/** Without the empty B and C of a model that has no ports, or the zero D that stands beside a damping ratio. */
function structureMatrices(model: Model): Matrices {
  const { dofs } = model.attached ?? {};
  const all = {
    ...matricesOf(model),
    ...(dofs && model.kind === 'second-order' && { [DOF_TABLE]: dofTable(dofs) }),
  };
  const isWritten = ([name, matrix]: [string, Matrices[string]]): boolean =>
    matrix !== undefined && matrix.rows * matrix.cols > 0 && !(name === 'D' && DAMPING_RATIO in all);
  return Object.fromEntries(Object.entries(all).filter(isWritten));
}

function exportedMatrices({ model, form }: Pick<ExportRequest, 'model' | 'form'>): Matrices {
  if (form === 'structured' && (model.kind === 'second-order' || model.attached?.dofs))
    return structureMatrices(model);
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
