// The certificate that a model of a network is passive, from its matrices alone.
import { decisiveFrequencies, type Law, lawOf, violationOf } from '../analysis/passivity/ports.ts';
import { ascending, resonances } from '../analysis/response/frequency.ts';
import { samplerOf } from '../analysis/response/transfer.ts';
import type { Assessment, Diagnostic, DiagnosticSeries } from '../analysis/results.ts';
import { describeViolation, sampleViolations } from '../analysis/sampled/passivity.ts';
import { stability } from '../analysis/stability/stability.ts';
import { modulus } from '../linalg/complex.ts';
import { complexNorm, toComplex } from '../linalg/complex-matrix.ts';
import { geometricSpace } from '../linalg/spacing.ts';
import { allPoles, denseForm } from '../models/dense-form.ts';
import type { Model, Sampled, System } from '../models/model.ts';
import { isDiscrete } from '../models/state-space.ts';
import { progress } from '../progress.ts';

/** The sweep reaches this many times beyond the slowest and the fastest pole. */
const REACH = 100;
const SWEEP_POINTS = 400;
/** A violation below this share of the gain is rounding. */
const ROUNDING = 1e-10;

/** Frequencies that show all of a model's behaviour, with these among them. */
export function wideSweep(system: System, beside: readonly number[]): number[] {
  const poles = allPoles(system);
  const sizes = [...poles.map(modulus), ...beside].filter((size) => size > 0);
  const [low, high] = [Math.min(...sizes) / REACH, Math.max(...sizes) * REACH];
  return ascending([
    0,
    ...beside,
    ...geometricSpace(low, high, SWEEP_POINTS),
    ...resonances(poles, undefined),
  ]);
}

export interface Certificate {
  readonly holds: boolean;
  readonly note: string;
  /** Ascending and ending with Infinity, with the violation at each. */
  readonly omega: readonly number[];
  readonly violations: readonly number[];
}

const PROOFS: Readonly<Record<Law, string>> = {
  bounded: 'No singular value exceeds 1',
  positive: 'The Hermitian part is semidefinite',
};

/** A sweep, and unless that finds a violation, the Hamiltonian test. The model is stable and continuous. */
export function certify(system: System, law: Law, beside: readonly number[] = []): Certificate {
  progress('Checking passivity');
  const known = new Map([[Infinity, violationOf(law, toComplex(system.D))]]);
  let gain = 0;
  const learn = (omega: readonly number[]): void =>
    samplerOf(system)
      .at(omega)
      .forEach((H, k) => {
        known.set(omega[k], violationOf(law, H));
        gain = Math.max(gain, complexNorm(H));
      });
  const worst = (): [number, number] => [...known].reduce((a, b) => (b[1] > a[1] ? b : a));
  learn(wideSweep(system, beside));
  const tolerance = ROUNDING * (law === 'bounded' ? 1 : gain);
  if (worst()[1] < tolerance) learn(decisiveFrequencies(denseForm(system), law, tolerance));
  const [at, violation] = worst();
  const holds = violation < tolerance;
  const omega = ascending(known.keys());
  return {
    holds,
    note: holds
      ? `${PROOFS[law]} at any frequency, by the Hamiltonian test.`
      : `It is not passive: ${describeViolation(law, violation, at)}.`,
    omega,
    violations: omega.map((w) => known.get(w)!),
  };
}

/** At most this many samples are drawn, and swept. */
const MOST_SHOWN = 400;

export const thinned = <T>(values: readonly T[], most: number = MOST_SHOWN): T[] =>
  values.filter((_, k) => k % Math.ceil(values.length / most) === 0 || k === values.length - 1);

/** The check of a network's model and its plot, beside the samples that it stands for if there are any. */
export function portEvidence(
  system: System,
  law: Law,
  data?: Sampled & Model,
): Pick<Assessment, 'checks' | 'diagnostics'> {
  if (!stability(system).stable)
    return { checks: [{ property: 'passivity', holds: false, note: 'It is not stable.' }], diagnostics: [] };
  const axis = [...(data?.axis ?? [])];
  const { holds, note, omega, violations } = certify(system, law, thinned(axis));
  const series = (name: string, x: readonly number[], y: readonly number[]): DiagnosticSeries => {
    const shown = x.flatMap((w, k) => (w > 0 && w < Infinity ? [k] : []));
    return {
      name,
      x: shown.map((k) => x[k] / (2 * Math.PI)),
      y: shown.map((k) => (law === 'bounded' ? 1 + y[k] : -y[k])),
    };
  };
  const measured = data && sampleViolations(data);
  const plot: Diagnostic = {
    type: 'plot',
    title: 'Passivity',
    note: `A passive model’s curve never ${law === 'bounded' ? 'rises above 1' : 'falls below 0'}. ${note}`,
    x: { label: 'Frequency (Hz)', scale: 'log' },
    y:
      law === 'bounded'
        ? { label: 'Largest singular value', scale: Math.max(...violations) > 1 ? 'log' : 'linear' }
        : { label: 'Smallest eigenvalue of (G + Gᴴ)/2', scale: 'linear' },
    series: [
      series('Model', omega, violations),
      ...(measured
        ? [{ ...series('Samples', thinned(axis), thinned(measured)), style: 'points' as const }]
        : []),
    ],
  };
  return { checks: [{ property: 'passivity', holds, note }], diagnostics: [plot] };
}

/** S is passive by a law of its own, which a reduction of a passive fit may break. Undefined for any other model. */
export function scatteringEvidence(
  model: Model,
  reduced: Model,
): ReturnType<typeof portEvidence> | undefined {
  if (lawOf(model) !== 'bounded') return undefined;
  const isPlain = reduced.kind === 'state-space' && !isDiscrete(reduced);
  return isPlain ? portEvidence(reduced, 'bounded') : { checks: [], diagnostics: [] };
}
