// Moments as a steady response: Ionescu, Iftime and Ștefan (2023), (15) and (16).
import type { Diagnostic, DiagnosticSeries } from '../../../analysis/results.ts';
import { responseModel } from '../../../analysis/modes/roots.ts';
import { stability } from '../../../analysis/stability/stability.ts';
import { timeGrid } from '../../../analysis/response/time.ts';
import { transferAt } from '../../../analysis/response/transfer.ts';
import { modulus } from '../../../linalg/complex.ts';
import { complexAt, complexMultiply } from '../../../linalg/complex-matrix.ts';
import { multiply } from '../../../linalg/dense.ts';
import { exponential } from '../../../linalg/exponential.ts';
import { add, at, beside, columnVector, fromBlocks, scale, stacked, zeros } from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import type { Matrix } from '../../../linalg/types.ts';
import { denseForm } from '../../../models/dense-form.ts';
import type { System } from '../../../models/model.ts';
import type { Outcome } from '../../method.ts';
import type { Tangent } from '../../common/krylov/tangents.ts';
import { type Family, modalFamily } from './family.ts';

/** Larger models are simulated through their significant states. */
const EXACT_UP_TO = 200;
const SAMPLES_PER_RADIAN = 3;
const SAMPLES = { least: 400, most: 4000 };

/** The first output of x′ = A x, y = C x, sampled exactly. */
function freeResponse(A: Matrix, C: Matrix, start: Matrix, time: readonly number[]): number[] {
  const advance = exponential(scale(A, time[1]));
  let x = start;
  return time.map(() => {
    const y = at(multiply(C, x), 0, 0);
    x = multiply(advance, x);
    return y;
  });
}

/** The response from rest to u = L w, where w′ = S w. */
function drivenResponse(system: System, { S, L }: Family, w: Matrix, time: readonly number[]): number[] {
  const { A, B, C, D } = denseForm(responseModel(system, EXACT_UP_TO));
  const joint = fromBlocks([
    [A, multiply(B, L)],
    [zeros(S.rows, A.rows), S],
  ]);
  return freeResponse(joint, beside([C, multiply(D, L)]), stacked([zeros(A.rows, 1), w]), time);
}

/** Long enough for both models to settle and for the slowest sinusoid to repeat, unless the fastest would blur. */
function timesFor(systems: readonly System[], frequencies: readonly number[]): number[] {
  const settling = systems.map(timeGrid).map(({ step, count }) => step * count);
  const wanted = Math.max(...settling, ...frequencies.filter(Boolean).map((omega) => (4 * Math.PI) / omega));
  const rate = SAMPLES_PER_RADIAN * Math.max(...frequencies);
  const duration = Math.min(wanted, SAMPLES.most / rate);
  const count = Math.max(SAMPLES.least, Math.ceil(rate * duration));
  return range(count + 1).map((k) => (k * duration) / count);
}

function momentTable(system: System, tones: readonly Tangent[]): Diagnostic {
  const points = tones.map(({ shift }) => shift);
  return {
    type: 'table',
    title: 'Steady response to each sinusoid',
    columns: ['Frequency (rad/s)', 'Output', 'Amplitude', 'Phase (°)'],
    rows: transferAt(system, points).flatMap((G, k) =>
      range(system.C.rows).map((i) => {
        const moment = complexAt(complexMultiply(G, tones[k].right), i, 0);
        return [points[k].im, i + 1, modulus(moment), (Math.atan2(moment.im, moment.re) * 180) / Math.PI];
      }),
    ),
  };
}

/** Under a sum of cosines at the points on the imaginary axis, both models tend to what the moments give. */
export function steadyState(system: System, reduced: System, tangents: readonly Tangent[]): Partial<Outcome> {
  const tones = tangents.filter(
    ({ shift }, k) =>
      shift.re === 0 && tangents.findIndex((t) => t.shift.re === 0 && t.shift.im === shift.im) === k,
  );
  if (tones.length === 0)
    return { notes: ['There is no steady state to show: no point lies on the imaginary axis.'] };
  if (stability(system).stable === false)
    return { notes: ['The model is unstable, and has no steady state.'] };
  const family = modalFamily(system, tones);
  const w = columnVector(tones.flatMap(({ shift }) => (shift.im === 0 ? [1] : [0, Math.SQRT1_2])));
  const models = [
    ...(stability(reduced).stable ? [{ name: 'Reduced model', model: reduced }] : []),
    { name: 'Full model', model: system },
  ];
  const x = timesFor(
    models.map(({ model }) => model),
    tones.map(({ shift }) => shift.im),
  );
  const series: DiagnosticSeries[] = [
    ...models.map(({ name, model }) => ({ name, x, y: drivenResponse(model, family, w, x) })),
    {
      name: 'From the moments',
      x,
      y: freeResponse(family.S, add(family.H, multiply(system.D, family.L)), w, x),
    },
  ];
  const plot: Diagnostic = {
    type: 'plot',
    title: 'Steady state',
    note: 'From rest, under a unit cosine at each point on the imaginary axis. A descriptor model’s polynomial part is left out.',
    x: { label: 'Time (s)', scale: 'linear' },
    y: { label: 'Output 1', scale: 'linear' },
    series,
  };
  return { diagnostics: [plot, momentTable(system, tones)] };
}
