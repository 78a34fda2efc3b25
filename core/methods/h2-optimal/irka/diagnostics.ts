// The plots and tables that IRKA gives when it is asked to diagnose itself.
import type { Diagnostic, DiagnosticSeries } from '../../../analysis/results.ts';
import { transferAt } from '../../../analysis/response/transfer.ts';
import { complex, minus, modulus } from '../../../linalg/complex.ts';
import { complexAt } from '../../../linalg/complex-matrix.ts';
import { matchingDistance } from '../../../linalg/conjugates.ts';
import { range } from '../../../linalg/spacing.ts';
import type { Complex } from '../../../linalg/types.ts';
import { allPoles } from '../../../models/dense-form.ts';
import type { System } from '../../../models/model.ts';
import { isDiscrete } from '../../../models/state-space.ts';
import type { Step } from '../../method.ts';
import { feedback, lengthOf, matchedTo } from '../../common/shifts/primitive-form.ts';
import type { PoleSensitivity } from '../../common/shifts/problem.ts';
import { hausdorffDistance } from '../../common/shifts/updates.ts';
import { mirrorPole } from '../../common/krylov/tangents.ts';
import { backwardError, type Conditioning, type Projection } from './conditioning.ts';

type Points = readonly (readonly [step: number, value: number])[];

/** Leaves out what a log axis cannot show. */
function series(name: string, points: Points, style?: 'points'): DiagnosticSeries {
  const shown = points.filter(([, value]) => value > 0 && value < Infinity);
  return {
    name,
    x: shown.map(([step]) => step),
    y: shown.map(([, value]) => value),
    ...(style && { style }),
  };
}

const overSteps = (title: string, label: string, note: string, lines: DiagnosticSeries[]): Diagnostic => ({
  type: 'plot',
  title,
  note,
  x: { label: 'Step', scale: 'linear' },
  y: { label, scale: 'log' },
  series: lines,
});

export function shiftPlots(steps: readonly Step[]): Diagnostic[] {
  const sizes = (keep: (shift: Complex) => boolean): Points =>
    steps.flatMap(({ iteration, shifts }) =>
      shifts!.filter(keep).map((shift) => [iteration, modulus(shift)] as const),
    );
  const apart = (lag: number, measure: typeof matchingDistance): Points =>
    steps.slice(lag).map(({ iteration, shifts }, k) => [iteration, measure(shifts!, steps[k].shifts!)]);
  const shifts = [
    series(
      'Real',
      sizes(({ im }) => im === 0),
      'points',
    ),
    series(
      'Conjugate pairs',
      sizes(({ im }) => im > 0),
      'points',
    ),
  ];
  const distances = [
    series('Matching', apart(1, matchingDistance)),
    series('Hausdorff', apart(1, hausdorffDistance)),
    series('Matching, two steps apart', apart(2, matchingDistance)),
  ];
  return [
    overSteps('Shifts', 'Magnitude', 'The shifts at which each step interpolated.', shifts),
    overSteps(
      'Distances between steps',
      'Relative distance of the shifts',
      'In a cycle of two steps, the distance two steps apart falls while the others do not.',
      distances,
    ),
  ];
}

const FIGURES: Readonly<Record<keyof Conditioning, string>> = {
  cauchy: 'κ(C)',
  feedback: '‖q‖',
  basis: 'κ(V)',
  projection: 'κ(V) / cos∠(V, W)',
  poleBound: 'Pole change per ‖δq‖',
};

/** `figures` are those of the last steps: a resumed run has not kept the earlier ones. */
export function conditioningPlot(figures: readonly Conditioning[], steps: number): Diagnostic {
  const first = steps - figures.length + 1;
  return overSteps(
    'Conditioning',
    'Size',
    'Of the primitive form Σ − qeᵀ, with its Cauchy matrix C of eigenvectors and its unscaled basis V. The iteration itself uses orthonormal bases.',
    (Object.keys(FIGURES) as (keyof Conditioning)[]).map((key) =>
      series(
        FIGURES[key],
        figures.map((own, k) => [first + k, own[key]]),
      ),
    ),
  );
}

export function primitiveTable(
  { shifts, model }: Projection,
  { poles, jacobian }: PoleSensitivity,
): Diagnostic {
  const matched = matchedTo(
    shifts.map((shift) => mirrorPole(shift, isDiscrete(model))),
    poles,
  );
  const q = feedback(shifts, allPoles(model));
  const values = transferAt(model, shifts).map((G) => minus(complexAt(G, 0, 0), complex(model.D.data[0])));
  const sensitivity = (j: number): number =>
    lengthOf(range(poles.length).map((i) => complexAt(jacobian, i, j)));
  const tidy = (value: Complex, j: number): Complex => (shifts[j].im === 0 ? complex(value.re) : value);
  return {
    type: 'table',
    title: 'Primitive form',
    note: 'The last step’s model is A = diag(σ) − qeᵀ, b = q and c, with e all ones. The eigenvector of the pole μ has the entries q / (σ − μ). The sensitivity is how far the poles move, per move of that shift.',
    columns: ['Shift σ', 'Pole μ', 'q', 'c', 'Sensitivity'],
    rows: shifts.map((shift, j) => [shift, matched[j], tidy(q[j], j), tidy(values[j], j), sensitivity(j)]),
  };
}

export function backwardErrorTable(system: System, step: Projection): Diagnostic {
  const { gap, reverseGap, input, state } = backwardError(system, step);
  const changes = [
    ['‖δb‖ / ‖b‖', input.size, input.bound],
    ['‖δA‖ / ‖A‖', state.size, state.bound],
  ];
  return {
    type: 'table',
    title: 'Backward error of stopping',
    note: system.E
      ? 'The changes of A and b that these figures stand for are known only for a model without E.'
      : 'For the model (A + δA, b − δb, c), an interpolant at the last shifts has its poles exactly at their mirror images. The bounds are usually far too large.',
    columns: ['Quantity', 'Value', 'Bound'],
    rows: [['ε•', gap, null], ['ε', reverseGap, null], ...(system.E ? [] : changes)],
  };
}
