// Lets any method for stable models take a free structure: it reduces the elastic part, and the rigid part is put back.
import { decayingResponse, freeSplit } from '../../../analysis/stability/structure.ts';
import { InputError } from '../../../errors.ts';
import { denseModel, joined } from '../../../models/algebra.ts';
import { denseForm } from '../../../models/dense-form.ts';
import { firstOrder, summarize } from '../../../models/kinds.ts';
import type { Model, StateSpace } from '../../../models/model.ts';
import { properPart } from '../../../models/proper-part.ts';
import type { Options } from '../../../options.ts';
import type { Method, Outcome } from '../../method.ts';

export interface ElasticProblem {
  readonly subject: Model;
  readonly options: Options;
  /** Makes the method's result one for the whole structure. */
  rejoin(outcome: Outcome): Outcome;
}

/** What holds of the reduced elastic part, but not once the rigid part is back. */
const LOST = ['port-Hamiltonian form', 'gain below 1', 'DC gain'];

/** Undefined unless the method needs it. The order counts the rigid part, except where a list of shifts fixes it. */
export function elasticProblem(model: Model, method: Method, options: Options): ElasticProblem | undefined {
  if (!method.needsStability || method.keepsKind?.(options, summarize(model))) return undefined;
  if (model.kind === 'time-varying' || model.kind === 'sampled') return undefined;
  const split = freeSplit(properPart(model).system);
  if (!split || split.elastic.A.rows === 0) return undefined;
  const [subject, { rigid }] = [split.elastic as StateSpace, split];
  const count = rigid.A.rows;
  // The elastic part alone need not be passive where the whole is, so it is split off only where that is the only way.
  const whole = (count === 0 || method.needsPassivity) && (decayingResponse(split) as StateSpace | undefined);
  if (whole) return { subject: whole, options, rejoin: (outcome) => outcome };
  const states = `${count} ${count === 1 ? 'state' : 'states'}`;
  const isListed = Boolean(options.shifts ?? options.points ?? options.poles);
  const order = isListed ? undefined : (options.order as number | undefined);
  if (order !== undefined && order <= count) {
    throw new InputError(
      `The rigid-body motion takes ${states}, so the order must be at least ${count + 1}.`,
    );
  }
  return {
    subject,
    options: order === undefined ? options : { ...options, order: order - count },
    rejoin: (outcome) => ({
      ...outcome,
      model: denseModel(denseForm(joined(firstOrder(outcome.model), rigid))),
      preserved: [...(outcome.preserved ?? []).filter((name) => !LOST.includes(name)), 'rigid-body motion'],
      notes: [
        `The rigid-body motion is kept whole, in ${states}. The method's own figures are those of the elastic part.`,
        ...(outcome.notes ?? []),
      ],
    }),
  };
}
