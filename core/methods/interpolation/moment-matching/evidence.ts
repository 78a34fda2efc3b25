// What every method of this family says of its result.
import * as z from 'zod';
import { firstOrder } from '../../../models/kinds.ts';
import type { System } from '../../../models/model.ts';
import { ShiftOnPole } from '../../../models/pencil.ts';
import { field } from '../../../options.ts';
import type { Outcome } from '../../method.ts';
import { shiftsOf, type Tangent } from '../../common/krylov/tangents.ts';
import { gramianCertificate } from './certificate.ts';
import { interpolationResidual } from './family.ts';
import { steadyState } from './steady-state.ts';

export const evidenceOptions = {
  certificate: field(z.boolean().default(false), {
    title: 'Gramian certificate',
    description: 'Builds and checks a block-diagonal Gramian of the error system.',
    advanced: true,
  }),
  steadyState: field(z.boolean().default(false), {
    title: 'Steady state',
    description:
      'Plots how both models settle to the moments, under sinusoids at the points on the imaginary axis.',
    advanced: true,
  }),
};

/** A mismatch at the points above this is reported. */
const INTERPOLATES = 1e-7;

/** What any interpolant at these tangents has by construction. */
export function interpolating(
  system: System,
  tangents: readonly Tangent[],
  ...others: string[]
): Pick<Outcome, 'shifts' | 'preserved'> {
  const shifts = shiftsOf(tangents);
  const keepsDcGain = system.B.cols === 1 && shifts.some(({ re, im }) => re === 0 && im === 0);
  return { shifts, preserved: keepsDcGain ? [...others, 'DC gain'] : others };
}

function mismatch(system: System, reduced: System, tangents: readonly Tangent[]): string[] {
  try {
    const residual = interpolationResidual(system, reduced, tangents);
    if (residual <= INTERPOLATES) return [];
    return [
      `The problem is so badly conditioned that the points are matched only to ${residual.toPrecision(2)}, relatively.`,
    ];
  } catch (error) {
    if (error instanceof ShiftOnPole)
      return ['A pole of the result lies on a point, which is therefore not matched.'];
    throw error;
  }
}

/** Checks the interpolation on the result itself, and adds the diagnostics that were asked for. */
export function withEvidence(
  system: System,
  tangents: readonly Tangent[],
  wanted: { readonly certificate: boolean; readonly steadyState: boolean },
  outcome: Outcome,
): Outcome {
  if (outcome.status === 'cancelled') return outcome;
  const reduced = firstOrder(outcome.model);
  const parts: Partial<Outcome>[] = [
    outcome,
    { warnings: mismatch(system, reduced, tangents) },
    wanted.certificate ? gramianCertificate(system, reduced) : {},
    wanted.steadyState ? steadyState(system, reduced, tangents) : {},
  ];
  return {
    ...outcome,
    warnings: parts.flatMap(({ warnings = [] }) => warnings),
    notes: parts.flatMap(({ notes = [] }) => notes),
    diagnostics: parts.flatMap(({ diagnostics = [] }) => diagnostics),
  };
}
