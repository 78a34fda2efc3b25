// Every method takes a descriptor model: it reduces the strictly proper part, and the polynomial part is put back.
import { notPassive, polynomialFault } from '../../../analysis/passivity/passivity.ts';
import type { Diagnostic } from '../../../analysis/results.ts';
import { at, isZero } from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import { type Polynomial, withPolynomial } from '../../../models/descriptor/polynomial.ts';
import { describeSplit } from '../../../models/descriptor/split.ts';
import { firstOrder, summarize } from '../../../models/kinds.ts';
import type { Model, StateSpace } from '../../../models/model.ts';
import { pencilOf, withPencil } from '../../../models/pencil.ts';
import { hasPolynomial, strictlyProperPart } from '../../../models/proper-part.ts';
import { stateSpace } from '../../../models/state-space.ts';
import type { Options } from '../../../options.ts';
import type { Method, Reduction } from '../../method.ts';

function coefficientTable(polynomial: Polynomial): Diagnostic {
  const [{ rows, cols }] = polynomial;
  const entries = range(rows).flatMap((i) =>
    range(cols).map((j) => ({ i, j, terms: polynomial.map((M) => at(M, i, j)) })),
  );
  return {
    type: 'table',
    title: 'Polynomial part',
    note: 'Kept exactly. Channels that have none are left out.',
    columns: ['Output', 'Input', ...polynomial.map((_, k) => (k === 0 ? 'Constant' : `Power ${k}`))],
    rows: entries
      .filter(({ terms }) => terms.some(Boolean))
      .map(({ i, j, terms }) => [i + 1, j + 1, ...terms]),
  };
}

export interface Subject {
  /** What the method is run on. */
  readonly subject: Model;
  /** What was split from the model to leave the subject. */
  readonly polynomial?: Polynomial;
  /** Makes its result a reduction of the whole model. The order stays the number of finite poles. */
  restore(reduction: Reduction): Reduction;
}

const IGNORED =
  'The polynomial part was ignored, as asked, so the error may grow without bound at high frequencies.';

/** What holds of the reduced proper part, but not of the model once the polynomial is back. */
const LOST_STRUCTURE = ['port-Hamiltonian form', 'gain below 1'];

/** A passive model stays passive without its lossless term s·M₁, but not without its constant. */
function withConstant(proper: StateSpace, polynomial: Polynomial, user: string): StateSpace {
  const fault = polynomialFault(polynomial);
  if (fault) throw notPassive(user, fault);
  return isZero(polynomial[0]) ? proper : withPencil({ ...proper, D: polynomial[0] }, pencilOf(proper));
}

/** Gugercin, Stykel and Wyatt (2013), Theorem 3.1; or, for a method whose `polynomial` is "ignore", Theorem 2.1. */
export function subjectOf(model: Model, method: Method, options: Options): Subject {
  // A design is for the whole plant, and gets nothing of it back. A structure that stays one keeps its own polynomial.
  const isWhole =
    method.goal === 'design' ||
    (model.kind !== 'descriptor' && method.keepsKind?.(options, summarize(model)));
  if (isWhole || !hasPolynomial(model)) return { subject: model, restore: (reduction) => reduction };
  if (options.polynomial === 'ignore') {
    return {
      subject: stateSpace(firstOrder(model)),
      restore: (reduction) => ({ ...reduction, warnings: [...reduction.warnings, IGNORED] }),
    };
  }
  const { system, polynomial } = strictlyProperPart(model);
  const proper = system as StateSpace;
  return {
    subject: method.needsPassivity ? withConstant(proper, polynomial, method.title) : proper,
    polynomial,
    restore(reduction) {
      const reduced = firstOrder(reduction.model);
      const whole = withPolynomial(method.needsPassivity ? { ...reduced, D: proper.D } : reduced, polynomial);
      const extra = summarize(whole).order - reduction.order;
      const states =
        extra > 0 ? [`The polynomial part takes ${extra} more states, which the order does not count.`] : [];
      return {
        ...reduction,
        model: whole,
        preserved: [
          ...reduction.preserved.filter((name) => !LOST_STRUCTURE.includes(name)),
          'polynomial part',
        ],
        notes: [
          ...(model.kind === 'descriptor' ? [describeSplit(model)] : []),
          ...states,
          ...reduction.notes,
        ],
        diagnostics: [
          ...reduction.diagnostics,
          ...(polynomial.every(isZero) ? [] : [coefficientTable(polynomial)]),
        ],
      };
    },
  };
}
