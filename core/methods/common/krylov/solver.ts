// The choice between direct and iterative shifted solves, for methods that project onto rational Krylov spaces.
import * as z from 'zod';
import type { Diagnostic } from '../../../analysis/results.ts';
import { InputError } from '../../../errors.ts';
import { multiply } from '../../../linalg/dense.ts';
import type { GmresLimits } from '../../../linalg/gmres.ts';
import { isZero, subtract, transpose } from '../../../linalg/matrix.ts';
import { PRECONDITIONERS } from '../../../linalg/preconditioners.ts';
import { seededRandom } from '../../../linalg/random.ts';
import { sharedSolver } from '../../../linalg/shared-krylov.ts';
import { isIdentity } from '../../../linalg/sparse.ts';
import { lyapunovForm } from '../../../models/algebra.ts';
import { type InexactSolve, iterativePencils, type SolveHistory } from '../../../models/iterative-pencil.ts';
import type { System } from '../../../models/model.ts';
import { type Pencil, pencilOf, withPencil } from '../../../models/pencil.ts';
import { isDiscrete } from '../../../models/state-space.ts';
import { field } from '../../../options.ts';
import type { Outcome } from '../../method.ts';

export const solverOptions = {
  solver: field(z.enum(['direct', 'gmres']).default('direct'), {
    title: 'Solver',
    description:
      'Factor σE − A at each shift, or solve by GMRES, for a model whose factors do not fit in memory.',
    advanced: true,
  }),
  innerTol: field(z.array(z.number().positive().lt(1)).min(1).optional(), {
    title: 'GMRES tolerance',
    description:
      'The residual of each solve, relative to its right-hand side; if left out, 1e-8 or a thousandth of the iteration’s tolerance, whichever is less. A list gives one for each step, and its last holds from then on.',
    advanced: true,
  }),
  innerMaxIter: field(z.int().min(1).default(2000), {
    title: 'GMRES step limit',
    description: 'The most steps for one solve. A solve that reaches it is reported.',
    advanced: true,
  }),
  restart: field(z.int().min(1).default(100), {
    title: 'GMRES restart',
    description: 'The most vectors that GMRES keeps before it restarts.',
    advanced: true,
  }),
  preconditioner: field(z.enum(PRECONDITIONERS).default('ilu'), {
    title: 'Preconditioner',
    description: 'For GMRES: incomplete LU without fill, the diagonal, or none.',
    advanced: true,
  }),
  sharedSpace: field(z.boolean().default(false), {
    title: 'Shared Krylov space',
    description:
      'For GMRES on a model without E: solve at all shifts from one unpreconditioned Krylov space for each input and output, of at most the restart length. A solve that needs more goes on alone.',
    advanced: true,
  }),
};

export type SolverOptions = z.output<z.ZodObject<typeof solverOptions>> & {
  readonly tol?: number;
  readonly warmStart?: boolean;
};

const USUAL_TOLERANCE = 1e-8;
/** GMRES can seldom do better than this. */
export const TIGHTEST = 1e-12;
/** Shifts settle only to a multiple of the solves' residual, so by default that is this share of their tolerance. */
const MARGIN = 1e-3;
/** A residual moves the reduced model by about this share of itself, or a few hundred times more. */
const BLUR_PER_RESIDUAL = 0.1;
/** However loose the solves, a model that still moves visibly must not pass for settled. */
const GREATEST_BLUR = 1e-7;
/** Enough for the model's frequency scale and the search for unstable poles. */
const SURVEY_TOLERANCE = 1e-6;

/** Refuses a system whose pencil stands for other matrices than its own, which GMRES would know nothing of. */
function checkPlain(system: System): void {
  const x = seededRandom(0).matrix(system.A.rows, 1);
  const pencil = pencilOf(system);
  const gaps = [
    subtract(pencil.applyA(x), multiply(system.A, x)),
    subtract(pencil.applyE(x), system.E ? multiply(system.E, x) : x),
  ];
  if (!gaps.every(isZero))
    throw new InputError('GMRES needs an invertible E. Use the direct solver for this model.');
}

function sharedSpaces({ A, B, C, E }: System): SolveHistory['shared'] {
  if (E && !isIdentity(E)) throw new InputError('Shifts can share a Krylov space only if E is the identity.');
  return [sharedSolver(A, B, false), sharedSolver(A, transpose(C), true)];
}

/** GMRES for one run: each round of solves may start from the last, and all are accounted for. */
export class InexactSolver {
  /** The same matrices, which no analysis will factor. */
  readonly system: System;
  /** The solves of the latest round. */
  latest: InexactSolve[] = [];
  private readonly options: SolverOptions;
  private readonly tolerances: readonly number[];
  private readonly pencilWith: ReturnType<typeof iterativePencils>;
  private readonly shared: SolveHistory['shared'];
  private readonly rounds: { steps: number; missed: number[] }[] = [];
  /** Rounds that were taken before the run was resumed. */
  private readonly before: number;

  constructor(system: System, options: SolverOptions, before: number = 0) {
    checkPlain(system);
    const { innerTol, tol = 1, preconditioner } = options;
    this.options = options;
    this.before = before;
    this.tolerances = innerTol ?? [Math.max(TIGHTEST, Math.min(USUAL_TOLERANCE, MARGIN * tol))];
    this.pencilWith = iterativePencils(system, preconditioner);
    this.shared = options.sharedSpace ? sharedSpaces(system) : undefined;
    this.system = withPencil({ ...system }, this.pencil(SURVEY_TOLERANCE));
    if (!isDiscrete(system)) return;
    const form = lyapunovForm(this.system);
    withPencil(form, iterativePencils(form, preconditioner)(this.limits(SURVEY_TOLERANCE)));
  }

  /** The share of the H2 norm by which the solves blur a step. */
  get accuracy(): number {
    return Math.min(GREATEST_BLUR, BLUR_PER_RESIDUAL * this.tolerances.at(-1)!);
  }

  private limits(tolerance: number): GmresLimits {
    return { tolerance, steps: this.options.innerMaxIter, restart: this.options.restart };
  }

  /** For solves outside the rounds. */
  pencil(tolerance: number): Pencil {
    return this.pencilWith(this.limits(tolerance));
  }

  /** The pencil for the next round. */
  nextRound(): Pencil {
    const tolerance = this.tolerances[this.before + this.rounds.length] ?? this.tolerances.at(-1)!;
    const earlier = this.options.warmStart ? this.latest : [];
    const round = { steps: 0, missed: [] as number[] };
    this.rounds.push(round);
    this.latest = [];
    return this.pencilWith(this.limits(tolerance), {
      earlier,
      shared: this.shared,
      onSolve: (solve) => {
        this.latest.push(solve);
        round.steps += solve.steps;
        if (!(solve.residual <= tolerance)) round.missed.push(solve.residual);
      },
    });
  }

  private stepPlot(): Diagnostic {
    const x = this.rounds.map((_, k) => this.before + k + 1);
    return {
      type: 'plot',
      title: 'GMRES steps',
      x: { label: 'Step of the iteration', scale: 'linear' },
      y: { label: 'GMRES steps, over all shifts', scale: 'linear' },
      series: [{ name: 'GMRES steps', x, y: this.rounds.map(({ steps }) => steps) }],
    };
  }

  /** Adds the work done, and the solves that missed their tolerance, to an outcome. */
  account(outcome: Outcome): Outcome {
    const steps = this.rounds.reduce((sum, round) => sum + round.steps, 0);
    const missed = this.rounds.flatMap((round) => round.missed);
    const warning = (): string =>
      `GMRES missed its tolerance in ${missed.length === 1 ? 'one solve' : `${missed.length} solves`}, with a relative residual of up to ${Math.max(...missed).toPrecision(2)}. Raise its step limit or its restart length, or use the direct solver.`;
    const isSpoilt = (outcome.status ?? 'converged') === 'converged' && this.rounds.at(-1)?.missed.length;
    return {
      ...outcome,
      ...(isSpoilt ? { status: 'max-iterations' } : {}),
      notes: [...(outcome.notes ?? []), `GMRES took ${steps} steps in all.`],
      warnings: [...(outcome.warnings ?? []), ...(missed.length > 0 ? [warning()] : [])],
      diagnostics: [...(outcome.diagnostics ?? []), ...(this.rounds.length > 1 ? [this.stepPlot()] : [])],
    };
  }
}
