import * as z from 'zod';
import { h2Scale } from '../../analysis/norms/h2.ts';
import { unstablePoles } from '../../analysis/stability/stability.ts';
import { adiStep } from '../../equations/adi-side.ts';
import { lyapunovFactor, sylvester } from '../../equations/dense.ts';
import { InputError } from '../../errors.ts';
import { complex, formatComplex, minus, modulus, over, plus } from '../../linalg/complex.ts';
import { upperHalf, withConjugates } from '../../linalg/conjugates.ts';
import { leastSquares, multiply, outer } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import {
  beside,
  column,
  columns,
  identity,
  place,
  scale,
  stacked,
  transpose,
  zeros,
} from '../../linalg/matrix.ts';
import type { Complex, Matrix } from '../../linalg/types.ts';
import { denseModel, lyapunovForm, type ReducedModel } from '../../models/algebra.ts';
import { firstOrder } from '../../models/kinds.ts';
import type { System } from '../../models/model.ts';
import { pencilOf } from '../../models/pencil.ts';
import { dual, isDiscrete } from '../../models/state-space.ts';
import { progress } from '../../progress.ts';
import { defineMethod, FIRST_ORDER_KINDS, type Outcome } from '../method.ts';
import { GUGERCIN_ANTOULAS_BEATTIE_2008 } from '../common/options/citations.ts';
import {
  checkOrder,
  optionalOrder,
  orderFrom,
  pointList,
  stepLimit,
  tolerance,
} from '../common/options/options.ts';
import { iterate } from '../common/iteration/iterate.ts';
import { inDomainOf } from '../common/shifts/model-chart.ts';
import { balancedTangents } from '../common/shifts/start.ts';
import { mirrorPole, shiftsOf } from '../common/krylov/tangents.ts';

/**
 * All-pass sections in series, with the poles −shifts and the identity as their Gramian: an orthonormal basis in
 * place of the partial fractions, whose Cauchy matrix is ill conditioned and cannot have a pole twice. Each section
 * takes its inputs along the orthonormal rows of its `directions`.
 */
function cascade(shifts: readonly Complex[], directions: readonly Matrix[]): { A: Matrix; B: Matrix } {
  const sections = shifts.map(({ re, im }, k) =>
    im === 0
      ? scale(directions[k], Math.sqrt(2 * re))
      : stacked([scale(directions[k], Math.sqrt(4 * re)), scale(directions[k], 0)]),
  );
  const B = stacked(sections);
  const A = zeros(B.rows, B.rows);
  let top = 0;
  sections.forEach((own, k) => {
    if (k > 0) place(A, scale(outer(own, stacked(sections.slice(0, k))), -1), top, 0);
    place(A, scale(outer(own, own), -0.5), top, top);
    if (shifts[k].im !== 0) {
      const turn = scale(identity(own.rows / 2), modulus(shifts[k]));
      place(A, turn, top, top + turn.rows);
      place(A, scale(turn, -1), top + turn.rows, top);
    }
    top += own.rows;
  });
  return { A, B };
}

/** The response's coefficients in that basis, with every input in every section. They are the ADI iteration's. */
function coefficients(form: System, shifts: readonly Complex[]): Matrix[] {
  const pencil = pencilOf(form);
  let rest = form.B;
  return Array.from(pencil.resolvents(shifts), (resolvent, k) => {
    progress('Interpolating', k / shifts.length);
    const step = adiStep(pencil, resolvent, rest);
    rest = step.residual;
    return multiply(form.C, step.columns);
  });
}

/** The best C for this A and B. */
function refitted(target: ReducedModel, { A, B }: Pick<ReducedModel, 'A' | 'B'>): ReducedModel {
  const R = lyapunovFactor(A, B);
  const overlap = multiply(target.C, sylvester(target.A, transpose(A), outer(target.B, B)));
  const C = transpose(leastSquares(transpose(R), leastSquares(R, transpose(overlap))));
  return denseModel({ A, B, C, D: zeros(C.rows, B.cols) });
}

const flipped = (model: ReducedModel): ReducedModel => dual(model) as ReducedModel;

/** The input direction that a section's first coefficient weighs most. */
const mainDirection = (block: Matrix, inputs: number): Matrix =>
  transpose(column(kernel().svd(columns(block, 0, inputs)).V, 0));

function choosePoles(
  system: System,
  order: number | undefined,
  poles: readonly Complex[] | undefined,
): readonly Complex[] {
  const count = orderFrom(order, poles, 'pole');
  checkOrder(count, system.A.rows);
  const discrete = isDiscrete(system);
  const [offender] = unstablePoles(poles ?? [], discrete);
  if (offender) {
    const region = discrete ? 'inside the unit circle' : 'left of the imaginary axis';
    throw new InputError(`The pole ${formatComplex(offender)} is not stable: every pole must lie ${region}.`);
  }
  return poles ?? shiftsOf(balancedTangents(system, count, 0)).map((shift) => mirrorPole(shift, discrete));
}

/**
 * Gugercin, Antoulas and Beattie (2008), Theorem 3.1: the best model with given poles interpolates at their mirror
 * images. With several inputs and outputs each residue has rank one, and its two factors are fitted in turn.
 */
export const fixedPoles = defineMethod({
  id: 'fixed-poles',
  title: 'Fixed poles',
  goal: 'h2-optimal',
  summary: 'The smallest H2 error that a model with the poles of your choice can have.',
  citations: [GUGERCIN_ANTOULAS_BEATTIE_2008],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  options: z.object({
    order: optionalOrder,
    poles: pointList(
      'poles',
      'Poles',
      'The reduced model’s poles, all stable. If left out, those of balanced truncation.',
    ),
    tol: tolerance(
      1e-9,
      'With several inputs and outputs, the fit ends once a sweep raises its H2 norm by less than this share.',
    ),
    maxIter: stepLimit(1000),
  }),
  run(model, options, context) {
    const system = firstOrder(model);
    const discrete = isDiscrete(system);
    const poles = withConjugates(upperHalf(choosePoles(system, options.order, options.poles)));
    // The mirror images of the poles, for `lyapunovForm`.
    const shifts = upperHalf(
      poles.map((pole) =>
        discrete ? over(minus(complex(1), pole), plus(complex(1), pole)) : mirrorPole(pole, false),
      ),
    );
    const inputs = system.B.cols;
    const blocks = coefficients(lyapunovForm(system), shifts);
    const everyInput = cascade(
      shifts,
      shifts.map(() => identity(inputs)),
    );
    const target = denseModel({ ...everyInput, C: beside(blocks), D: scale(system.D, 0) });
    const report = (fit: ReducedModel): Outcome => ({
      model: inDomainOf(system, fit),
      shifts: poles.map((pole) => mirrorPole(pole, discrete)),
      preserved: ['stability'],
    });
    if (inputs === 1) return report(target);
    return iterate(options, context, {
      measure: 'Relative growth of the H2 norm',
      start: () =>
        refitted(
          target,
          cascade(
            shifts,
            blocks.map((block) => mainDirection(block, inputs)),
          ),
        ),
      step(fit) {
        const next = refitted(target, flipped(refitted(flipped(target), flipped(fit))));
        const size = h2Scale(next);
        return {
          outcome: report(next),
          state: next,
          change: size && Math.abs(1 - h2Scale(fit) / size),
          merit: -size,
        };
      },
    });
  },
});
