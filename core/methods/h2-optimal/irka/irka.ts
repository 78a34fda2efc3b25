import * as z from 'zod';
import type { Diagnostic } from '../../../analysis/results.ts';
import { screenStable } from '../../../analysis/stability/stability.ts';
import { NumericalError } from '../../../errors.ts';
import type { Complex } from '../../../linalg/types.ts';
import { project } from '../../../models/algebra.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { System } from '../../../models/model.ts';
import type { Resolvent } from '../../../models/pencil.ts';
import { field } from '../../../options.ts';
import { defineMethod, FIRST_ORDER_KINDS, type Outcome, type RunContext } from '../../method.ts';
import { BEATTIE_GUGERCIN_INEXACT, GUGERCIN_ANTOULAS_BEATTIE_2008 } from '../../common/options/citations.ts';
import { inexactErrorTable } from '../../common/krylov/inexact-errors.ts';
import { tangentialBases } from '../../common/krylov/bases.ts';
import { iterateShifts } from '../../common/shifts/iteration.ts';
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

const schema = z.object({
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

type IrkaOptions = z.output<typeof schema>;

interface IrkaStep extends Projection, Required<Pick<Interpolant, 'sensitivity'>> {
  readonly tangents: readonly Tangent[];
}

/** Two-sided projection at the tangents, (2.6) and (2.7). The sensitivity takes three more solves per shift. */
function interpolate(
  system: System,
  tangents: readonly Tangent[],
  solver: InexactSolver | undefined,
  sensitive: boolean,
): IrkaStep {
  const curvatures: Complex[] = [];
  const measure = (resolvent: Resolvent): void => void curvatures.push(curvature(system, resolvent));
  const bases = tangentialBases(system, tangents, solver?.nextRound(), sensitive ? measure : undefined);
  const [model, shifts] = [project(system, bases), shiftsOf(tangents)];
  return { ...bases, tangents, shifts, model, sensitivity: () => poleSensitivity(model, shifts, curvatures) };
}

/** Tables of the primitive form, which exists only while the shifts differ from each other and from the poles. */
function lastStepTables(system: System, step: IrkaStep): Diagnostic[] {
  if (new Set(step.shifts.map(({ re, im }) => `${re} ${im}`)).size < step.shifts.length) return [];
  try {
    return [primitiveTable(step, step.sensitivity()), backwardErrorTable(system, step)];
  } catch (error) {
    if (error instanceof NumericalError) return [];
    throw error;
  }
}

function runIrka(system: System, options: IrkaOptions, context: RunContext, solver?: InexactSolver): Outcome {
  const examines = options.diagnose && system.B.cols * system.C.rows === 1;
  const figures: Conditioning[] = [];
  let last: IrkaStep | undefined;
  const step = (tangents: readonly Tangent[]): Interpolant => {
    const taken = interpolate(system, tangents, solver, examines || options.update === 'newton');
    if (options.diagnose) last = taken;
    if (examines) figures.push(conditioning(taken));
    return { model: taken.model, sensitivity: taken.sensitivity };
  };
  const outcome = iterateShifts(system, options, context, step, {
    hermite: true,
    accuracy: solver?.accuracy,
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

/** Tangential IRKA: Gugercin, Antoulas and Beattie (2008), Algorithm 4.1 with Remarks 4.1 and 4.2. */
export const irka = defineMethod({
  id: 'irka',
  title: 'IRKA',
  goal: 'h2-optimal',
  summary:
    'A locally H2-optimal model by iterated interpolation: the usual choice for the smallest average error.',
  citations: [
    GUGERCIN_ANTOULAS_BEATTIE_2008,
    'C. Beattie, Z. Drmač and S. Gugercin, “Revisiting IRKA: connections with pole placement and backward stability”, preprint.',
    BEATTIE_GUGERCIN_INEXACT,
  ],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  suits: () => ({
    reason: 'On a stable model it usually has the least average error for its order.',
  }),
  screensStability: ({ solver }) => solver === 'gmres',
  options: schema,
  run(model, options, context) {
    if (options.solver === 'direct') return runIrka(firstOrder(model), options, context);
    const solver = new InexactSolver(
      firstOrder(model),
      options,
      context.resume?.outcome.convergence?.steps.length,
    );
    screenStable(solver.system, 'IRKA');
    return solver.account(runIrka(solver.system, options, context, solver));
  },
});
