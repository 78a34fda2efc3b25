// IRKA's options, and what they wrap around the paper's step: inexact solves, pole sensitivities and diagnostics.
import * as z from 'zod';
import type { Diagnostic } from '../../../analysis/results.ts';
import { screenStable } from '../../../analysis/stability/stability.ts';
import { unlessBreakdown } from '../../../errors.ts';
import type { Complex } from '../../../linalg/types.ts';
import type { System } from '../../../models/model.ts';
import type { Pencil, Resolvent } from '../../../models/pencil.ts';
import { field } from '../../../options.ts';
import type { Outcome, RunContext } from '../../method.ts';
import { inexactErrorTable } from '../../common/krylov/inexact-errors.ts';
import { tangentialBases } from '../../common/krylov/bases.ts';
import {
  dampingOption,
  type Interpolant,
  shiftIterationOptions,
  stopOption,
  updateOption,
} from '../../common/shifts/problem.ts';
import { InexactSolver, solverOptions } from '../../common/krylov/solver.ts';
import { shiftsOf, type Tangent } from '../../common/krylov/tangents.ts';
import { type Conditioning, conditioning, type Projection } from './conditioning.ts';
import { backwardErrorTable, conditioningPlot, primitiveTable, shiftPlots } from './diagnostics.ts';
import { curvature, poleSensitivity } from './pole-sensitivity.ts';

export const irkaOptions = z.object({
  ...shiftIterationOptions,
  update: updateOption('newton', 'damped', 'polynomial'),
  damping: dampingOption,
  stop: stopOption,
  ...solverOptions,
  warmStart: field(z.boolean().default(true), {
    title: 'Warm starts',
    description: 'Start each GMRES solve from the last step’s solution at the nearest shift.',
    advanced: true,
  }),
  diagnose: field(z.boolean().default(false), {
    title: 'Diagnose',
    description:
      'Plot the shifts step by step. With one input and one output, add conditioning, pole sensitivities and the backward error; with GMRES, the effect of its residuals.',
    advanced: true,
  }),
});

type IrkaOptions = z.output<typeof irkaOptions>;

export type IrkaStep = (
  system: System,
  tangents: readonly Tangent[],
  pencil?: Pencil,
  onFactor?: (resolvent: Resolvent) => void,
) => Omit<Projection, 'shifts'> & Pick<Interpolant, 'mirrored'>;

interface Taken extends Projection, Required<Pick<Interpolant, 'sensitivity'>> {
  readonly tangents: readonly Tangent[];
}

/** With GMRES nothing may factor the model, not even the check of its stability. */
export function withSolver(
  system: System,
  options: IrkaOptions,
  context: RunContext,
  run: (system: System, solver?: InexactSolver) => Outcome,
): Outcome {
  if (options.solver === 'direct') return run(system);
  const solver = new InexactSolver(system, options, context.resume?.outcome.convergence?.steps.length);
  screenStable(solver.system, 'IRKA');
  return solver.account(run(solver.system, solver));
}

/** Tables of the primitive form, which exists only while the shifts differ from each other and from the poles. */
function lastStepTables(system: System, step: Taken): Diagnostic[] {
  if (new Set(step.shifts.map(({ re, im }) => `${re} ${im}`)).size < step.shifts.length) return [];
  return unlessBreakdown(
    () => [primitiveTable(step, step.sensitivity()), backwardErrorTable(system, step)],
    [],
  );
}

/** Runs the iteration on a step that also records what the options ask for. The sensitivity takes three more solves per shift. */
export function watched(
  system: System,
  options: IrkaOptions,
  solver: InexactSolver | undefined,
  step: IrkaStep,
  iterate: (step: (tangents: readonly Tangent[]) => Interpolant) => Outcome,
): Outcome {
  const examines = options.diagnose && system.B.cols * system.C.rows === 1;
  const figures: Conditioning[] = [];
  let last: Taken | undefined;
  const outcome = iterate((tangents) => {
    const [shifts, curvatures] = [shiftsOf(tangents), [] as Complex[]];
    const measure = (resolvent: Resolvent): void => void curvatures.push(curvature(system, resolvent));
    const taken = step(
      system,
      tangents,
      solver?.nextRound(),
      examines || options.update === 'newton' ? measure : undefined,
    );
    const { model, mirrored } = taken;
    const sensitivity: Taken['sensitivity'] = () => poleSensitivity(model, shifts, curvatures);
    if (options.diagnose) last = { ...taken, tangents, shifts, sensitivity };
    if (examines) figures.push(conditioning(last!));
    return { model, mirrored, sensitivity };
  });
  if (!last || outcome.status === 'cancelled') return outcome;
  const { steps } = outcome.convergence!;
  const { tangents } = last;
  const diagnostics = [
    ...shiftPlots(steps),
    ...(examines ? [conditioningPlot(figures, steps.length), ...lastStepTables(system, last)] : []),
    ...(solver
      ? [inexactErrorTable(solver, tangents, last, (pencil) => tangentialBases(system, tangents, pencil))]
      : []),
  ];
  return { ...outcome, diagnostics: [...(outcome.diagnostics ?? []), ...diagnostics] };
}
