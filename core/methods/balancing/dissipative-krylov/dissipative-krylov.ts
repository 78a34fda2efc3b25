import * as z from 'zod';
import { dissipativeForm, solveEnergy } from '../../../analysis/bounds/dissipativity.ts';
import { denseGramians, USUAL_RESIDUAL } from '../../../analysis/gramians/gramians.ts';
import {
  type DissipativeForm,
  type GramianGuess,
  roundingAllowance,
} from '../../../analysis/bounds/norm-bounds.ts';
import type { Diagnostic } from '../../../analysis/results.ts';
import { gramianIteration } from '../../../analysis/stability/stability.ts';
import { lyapunov } from '../../../equations/dense.ts';
import { InputError } from '../../../errors.ts';
import { complex } from '../../../linalg/complex.ts';
import { withConjugates } from '../../../linalg/conjugates.ts';
import { inner } from '../../../linalg/dense.ts';
import { identity, transpose, zeros } from '../../../linalg/matrix.ts';
import type { Complex, Matrix } from '../../../linalg/types.ts';
import { firstOrder } from '../../../models/kinds.ts';
import { pencilOf } from '../../../models/pencil.ts';
import { requireDense } from '../../../models/size.ts';
import { field } from '../../../options.ts';
import { progress } from '../../../progress.ts';
import { defineMethod, FIRST_ORDER_KINDS, type Outcome } from '../../method.ts';
import { checkOrder, optionalOrder, orderFrom, pointList } from '../../common/options/options.ts';
import { continuousOnly } from '../../common/options/refusals.ts';
import { energyKrylov, type KrylovSpace } from './energy-krylov.ts';
import { type FactoredError, galerkin, krylovBounds } from './bounds.ts';

const options = z.object({
  order: optionalOrder,
  shifts: pointList(
    'shifts',
    'Shifts',
    'Where to interpolate; they are repeated in turn until the order is reached. Without them, at 0.',
  ),
  match: field(z.enum(['block', 'tangential']).default('block'), {
    title: 'Match',
    description: 'Match every input at each shift, or only the mix of inputs that is served worst so far.',
  }),
  gramian: field(z.enum(['output', 'input', 'adi', 'exact', 'zero']).default('output'), {
    title: 'Gramian for the H2 bound',
    description:
      'Galerkin on an output Krylov space or on the reduction’s own, low-rank ADI, exact (small models), or none. A better one tightens the bound.',
  }),
  gramianOrder: field(z.int().min(1).optional(), {
    title: 'Order of that Gramian',
    description: 'The size of the output Krylov space, or the most ADI shifts. Without it, twice the order.',
    advanced: true,
  }),
  alpha: field(z.number().positive().optional(), {
    title: 'α',
    description:
      'Of a second-order model’s dissipative realisation, between 0 and α*. Without it, half of α*.',
    unit: '1/s',
    advanced: true,
  }),
  constants: field(z.enum(['sharp', 'paper']).default('sharp'), {
    title: 'Constants',
    description: 'Those of the paper’s H2 bound, or sharper ones that hold by the same proof.',
    advanced: true,
  }),
});

type Settings = z.output<typeof options>;

/** (18): the Gramian of the Galerkin model on an E-orthonormal Z. */
function galerkinGramian({ system }: DissipativeForm, Z: Matrix): GramianGuess {
  const { A, C } = galerkin(system, Z);
  return { Z, core: lyapunov(transpose(A), inner(C, C)) };
}

function gramianGuess(
  form: DissipativeForm,
  V: Matrix,
  shifts: readonly Complex[],
  settings: Settings,
): GramianGuess {
  const { system, source } = form;
  const order = settings.gramianOrder ?? 2 * V.cols;
  const factored = (L: Matrix): GramianGuess => ({
    Z: system === source ? L : solveEnergy(form, pencilOf(source).applyE(L, true)),
    core: identity(L.cols),
  });
  switch (settings.gramian) {
    case 'output':
      return galerkinGramian(form, energyKrylov(form, { shifts, order, space: 'output' }).V);
    case 'input':
      return galerkinGramian(form, V);
    case 'adi':
      return factored(gramianIteration(source).factors(USUAL_RESIDUAL ** 2, order).L);
    case 'exact':
      return factored(denseGramians(source).L);
    case 'zero':
      return { Z: zeros(V.rows, 0), core: zeros(0, 0) };
  }
}

/** Each plotted order costs an H∞ norm. */
const MOST_PLOTTED = 15;

function boundsPlot(found: readonly FactoredError[]): Diagnostic {
  const x = found.map(({ order }) => order);
  return {
    type: 'plot',
    title: 'Error bounds against order',
    note: 'For the leading parts of this run’s basis. At order 0 they bound the model’s own norms. They need not fall steadily.',
    x: { label: 'Reduced order (states)', scale: 'linear' },
    y: { label: 'Absolute error bound', scale: 'log' },
    series: [
      { name: 'H₂ bound', x, y: found.map(({ h2 }) => h2) },
      { name: 'H∞ bound', x, y: found.map(({ hinf }) => hinf) },
    ],
  };
}

function constantsTable(
  { mu, alpha }: DissipativeForm,
  own: FactoredError,
  { k1, k2, k3 }: FactoredError,
): Diagnostic {
  return {
    type: 'table',
    title: 'What the bounds rest on',
    note: 'The error is G⊥·G̃, where G⊥ is the full model with the input matrix B⊥ that the basis leaves over.',
    columns: ['Quantity', 'Meaning', 'Value'],
    rows: [
      ...(alpha
        ? [
            ['α', 'Of the dissipative realisation', alpha.value],
            ['α*', 'Its upper limit', alpha.limit],
          ]
        : []),
      ['μ', 'Rate of decay, proved by a Cholesky factor', mu],
      ['k₁', 'Squared H₂ norm of G⊥ by the approximate Gramian', k1],
      ['k₂', 'Size of that Gramian’s residual', k2],
      ['k₃', 'H∞ norm of G̃', k3],
      ['‖G‖₂ ≤', 'The full model’s H₂ norm, without D', own.h2],
      ['‖G‖∞ ≤', 'The full model’s H∞ norm, without D', own.hinf],
    ],
  };
}

function boundsOf(
  form: DissipativeForm,
  { V, stops }: KrylovSpace,
  shifts: readonly Complex[],
  settings: Settings,
): Pick<Outcome, 'bounds' | 'diagnostics' | 'warnings'> {
  if (roundingAllowance(form).hinf === Infinity) {
    return {
      warnings: [
        'There are no bounds: the model is so ill-conditioned that rounding could outweigh its damping.',
      ],
    };
  }
  const boundsAt = krylovBounds(form, V, gramianGuess(form, V, shifts, settings), settings.constants);
  const stride = Math.ceil(stops.length / MOST_PLOTTED);
  const found = [0, ...stops.filter((_, k) => (stops.length - 1 - k) % stride === 0)].map((stop) => {
    progress('Bounding each order', stop / V.cols);
    return boundsAt(stop);
  });
  const last = found.at(-1)!;
  return {
    bounds: { h2: { value: last.h2, quality: 'bound' }, hinf: { value: last.hinf, quality: 'bound' } },
    diagnostics: [boundsPlot(found), constantsTable(form, found[0], last)],
  };
}

export const dissipativeKrylov = defineMethod({
  id: 'dissipative-krylov',
  title: 'Krylov with error bounds',
  goal: 'balancing',
  summary:
    'One-sided Krylov reduction of a damped structure or another dissipative model: stable, with rigorous H2 and H∞ bounds at any size.',
  citations: [
    'H. K. F. Panzer, T. Wolf and B. Lohmann, “H2 and H∞ error bounds for model order reduction of second order systems by Krylov subspace methods”, 2013.',
  ],
  kinds: FIRST_ORDER_KINDS,
  refuses: continuousOnly,
  // Dissipativity proves it, and names the matrix that is at fault.
  needsStability: false,
  options,
  run(model, settings) {
    const { shifts = [complex(0)], match } = settings;
    const source = firstOrder(model);
    const width = match === 'block' ? source.B.cols : 1;
    const order = settings.order ?? width * orderFrom(undefined, settings.shifts, 'shift');
    checkOrder(order, source.A.rows);
    if (settings.gramian === 'exact') requireDense([source.A], 'The exact Gramian', 'Take output or adi.');
    const form = dissipativeForm(model, settings.alpha);
    const space = energyKrylov(form, { shifts, order, space: match });
    const { V } = space;
    if (V.cols === 0) throw new InputError('No input reaches a state, so there is nothing to reduce.');
    const { warnings = [], ...bounded } = boundsOf(form, space, shifts, settings);
    const unused = shifts.length * width > order && settings.shifts;
    return {
      model: galerkin(form.system, V),
      shifts: withConjugates(space.shifts),
      preserved: ['stability', 'dissipativity'],
      ...bounded,
      warnings: [
        ...warnings,
        ...(V.cols < order
          ? [`The Krylov space ends at order ${V.cols}, where the model is matched in full.`]
          : []),
        ...(unused
          ? [`Matching at all of the shifts takes order ${shifts.length * width}, so the last are left out.`]
          : []),
      ],
    };
  },
});
