// A result's resonances beside those of the structure that it stands for, as the sensors see both.
import { MODES_COMPARED, pairModes, pairTable, type ShapedMode } from '../analysis/modes/pairing.ts';
import type { Diagnostic } from '../analysis/results.ts';
import { modulus } from '../linalg/complex.ts';
import { complexColumn, complexMultiply } from '../linalg/complex-matrix.ts';
import { kernel } from '../linalg/kernel.ts';
import { at, beside, column, combine, norm, pickRows } from '../linalg/matrix.ts';
import type { Matrix } from '../linalg/types.ts';
import { denseForm } from '../models/dense-form.ts';
import type { Model, SecondOrder } from '../models/model.ts';
import { properPart } from '../models/proper-part.ts';
import { withVelocities } from '../models/structure/accelerations.ts';
import { everyMode } from '../models/structure/first-order.ts';
import type { Reference } from './reference.ts';

interface Resonance extends ShapedMode {
  /** The height of its own peak. */
  readonly peak: number;
}

/** Undamped modes are given this damping ratio, as the stand-in gives them. */
const NOMINAL_DAMPING = 0.01;
/** A mode whose peak is below this share of the highest is not in the response. */
const SILENT = 1e-12;
/** A stand-in's mode is the model's if the stand-in is off there by less than this share of its peak. */
const RESOLVED = 0.01;

function undampedResonances(model: SecondOrder): Resonance[] | undefined {
  const modal = everyMode(withVelocities(model));
  if (!modal) return undefined;
  const accelerates = (i: number): boolean => model.Ca !== undefined && norm(pickRows(model.Ca, [i])) > 0;
  const outputs = Array.from({ length: model.C.rows }, (_, i) => accelerates(i));
  return modal.squares.flatMap((square, j) => {
    const omega = Math.sqrt(square);
    if (!(omega > 0)) return [];
    // At resonance a velocity leads by a quarter of a period, and an acceleration by half.
    const rate = (wanted: boolean, factor: number): Matrix => ({
      ...column(modal.Cv, j),
      data: column(modal.Cv, j).data.map((value, i) => (outputs[i] === wanted ? factor * value : 0)),
    });
    const shape = beside([combine(1, column(modal.C, j), 1, rate(true, -square)), rate(false, omega)]);
    const loss = omega * (at(modal.D, j, j) || 2 * NOMINAL_DAMPING * omega);
    return [{ omega, shape, peak: (norm(shape) * norm(pickRows(modal.B, [j]))) / Math.abs(loss) }];
  });
}

function dampedResonances(model: Model): ShapedMode[] {
  const { A, C } = denseForm(properPart(model).system);
  const { values, vectors } = kernel().eigen(A);
  return values.flatMap((pole, j) => {
    const { re, im } = complexMultiply(C, complexColumn(vectors, j));
    // A pole that is damped more than it turns is no resonance.
    return pole.im > Math.abs(pole.re) ? [{ omega: modulus(pole), shape: beside([re, im]) }] : [];
  });
}

const NOTE =
  'The result’s slowest resonances, each with the model’s mode that is most like it. The MAC compares their shapes at the outputs.';

/** Nothing unless the model is a symmetric structure. */
export function modeDiagnostics({ model, distanceAt }: Reference, reduced: Model): Diagnostic[] {
  const all = model.kind === 'second-order' ? undampedResonances(model) : undefined;
  if (!all) return [];
  const highest = Math.max(0, ...all.map(({ peak }) => peak));
  const full = all.filter(
    ({ omega, peak }) => peak > SILENT * highest && (distanceAt?.(omega) ?? 0) < RESOLVED * peak,
  );
  const own = (reduced.kind === 'second-order' && undampedResonances(reduced)) || dampedResonances(reduced);
  const slowest = own.toSorted((a, b) => a.omega - b.omega).slice(0, MODES_COMPARED);
  return slowest.length > 0 ? [pairTable('Resonances', NOTE, pairModes(slowest, full))] : [];
}
