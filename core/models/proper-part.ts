// What analyses and methods work on: an ordinary system, with whatever polynomial has been split from it.
import { zeros } from '../linalg/matrix.ts';
import type { ProperPart } from './descriptor/polynomial.ts';
import { splitDescriptor } from './descriptor/split.ts';
import { firstOrder } from './kinds.ts';
import type { Model } from './model.ts';
import { denseForms, structureForms } from './structure/first-order.ts';

/** A descriptor model's strictly proper part, and that of a structure which amounts to one; any other model whole. */
export function properPart(model: Model): ProperPart {
  if (model.kind === 'second-order') return structureForms(model).proper;
  if (model.kind !== 'descriptor') return { system: firstOrder(model) };
  const { proper, polynomial } = splitDescriptor(model);
  return { system: proper, polynomial };
}

/** Whether `properPart` splits anything off. */
export const hasPolynomial = (model: Model): boolean =>
  model.kind === 'descriptor' ||
  (model.kind === 'second-order' && denseForms(model)?.proper.polynomial !== undefined);

/** The strictly proper part of any model, for comparing it with a descriptor model's. */
export function strictlyProperPart(model: Model): Required<ProperPart> {
  const { system, polynomial } = properPart(model);
  if (polynomial) return { system, polynomial };
  const { D } = system;
  return { system: { ...system, D: zeros(D.rows, D.cols) }, polynomial: [D] };
}
