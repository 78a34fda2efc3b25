// Which methods are worth trying for a request, and with what options.
import { denseGramians, type Gramians } from '../../analysis/gramians/gramians.ts';
import type { BandSurvey } from '../../analysis/norms/relative-error.ts';
import type { Band } from '../../analysis/stability/spectrum.ts';
import { stability } from '../../analysis/stability/stability.ts';
import { complex } from '../../linalg/complex.ts';
import { complexAt } from '../../linalg/complex-matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { memoize } from '../../memo.ts';
import { project } from '../../models/algebra.ts';
import type { Model, System } from '../../models/model.ts';
import { fromUnitEnergy } from '../../models/port-hamiltonian/algebra.ts';
import type { Options } from '../../options.ts';
import { bandLimitedBalancing } from '../balancing/band-limited.ts';
import type { Outcome } from '../method.ts';
import { dominantTangents } from '../structure/passive/interpolation.ts';
import { keepingUnstablePart } from '../common/subject/keep-unstable.ts';
import { balancedTangents } from '../common/shifts/start.ts';
import { shiftsOf } from '../common/krylov/tangents.ts';
import { aimedContenders } from './aim.ts';
import { FEW_PORTS, type Task } from './judge.ts';
import { balancedBases, energyDirections, inUnitEnergy, settle } from './projections.ts';
import type { Racer } from './search.ts';
import { stableFit, weightedGramians } from './weighted.ts';

/** One of the registry's methods. */
export interface Registered extends Racer {
  readonly method: string;
  /** Tells it from the same method with other options. */
  readonly variant?: string;
  /** Beside the order. */
  options?(order: number): Options;
  /** For an iteration: the options that cut it short, for a first look. */
  readonly brief?: Options;
  /** Whether a first look may be taken on a balanced truncation of the model, as its work grows with the model's order. */
  readonly mayRehearse?: boolean;
}

/** A projection that only the search offers. */
export interface Own extends Racer {
  readonly label: string;
  build(order: number): Outcome;
}

export type Contender = Registered | Own;

const BRIEF = { tol: 1e-3, maxIter: 25 };
/** Above this order an iteration takes far longer than the states that it saves are worth. */
const MOST_ITERATED = 100;

const iterative = (method: string): Registered => ({
  method,
  brief: { ...BRIEF, start: 'balanced' },
  mostOrder: MOST_ITERATED,
});

/** Interpolates the whole DC gain, and spends the remaining states at the mirrored poles of truncation. */
function passiveAtDc(system: System): Contender {
  const inputs = range(system.B.cols);
  return {
    method: 'ph-interpolation',
    variant: 'exact at DC',
    options(order) {
      const free = order - inputs.length;
      const others = free > 0 ? dominantTangents(system, shiftsOf(balancedTangents(system, free, 0))) : [];
      return {
        shifts: [...inputs.map(() => complex(0)), ...shiftsOf(others)],
        directions: [
          ...inputs.flatMap((j) => inputs.map((i) => complex(Number(i === j)))),
          ...others.flatMap(({ right }) => inputs.map((i) => complexAt(right, i, 0))),
        ],
      };
    },
  };
}

const SETTLED: Registered = {
  method: 'bt',
  variant: 'matching DC',
  options: () => ({ matchDc: true }),
  cheap: true,
};

const truncation = (system: System, variant: string, of: (stable: System, order: number) => Model): Own => ({
  label: `Balanced truncation, ${variant}`,
  cheap: true,
  build: (order) =>
    keepingUnstablePart(system, { order, unstable: 'keep' }, (stable, states) => ({
      model: of(stable, states),
    })),
});

/** Singular perturbation on frequency-weighted Gramians. Its new D stands for all that lies above the band. */
function weighted(system: System, survey: BandSurvey, gramiansOf: (system: System) => Gramians): Own {
  const basesOf = memoize((stable: System) => balancedBases(stable, gramiansOf(stable)));
  return truncation(system, 'weighted in the band', (stable, order) =>
    stableFit(stable, settle(stable, basesOf(stable)(order)), survey),
  );
}

function limited(system: System, band: Band): Own {
  const balancingOf = memoize((stable: System) => bandLimitedBalancing(stable, band));
  return truncation(system, 'in the band', (stable, order) =>
    balancingOf(stable).truncate(Math.min(order, balancingOf(stable).rank)),
  );
}

function unstructured({ system, aim, request: { norm, band } }: Task): Contender[] {
  const worstCase = [SETTLED, { method: 'hankel-norm', mayRehearse: true }];
  return [
    ...(aim ? aimedContenders(system, aim) : []),
    ...(band ? [limited(system, band)] : []),
    { method: 'bt', cheap: true },
    ...(norm === 'hinf' ? worstCase : []),
    ...['irka', 'isrk'].map((method) => ({ ...iterative(method), mayRehearse: true })),
  ];
}

/** Stable and passive by construction, for a model with an energy. They solve no Riccati equation, so any D will do. */
function congruences({ model, request }: Task, gramiansOf: (system: System) => Gramians): Own[] {
  const system = inUnitEnergy(model);
  if (!system || stability(system).stable === false) return [];
  const basesOf = memoize((each: System) => energyDirections(gramiansOf(each).R));
  const keepsForm = request.keeps.includes('structure');
  const contender = (settled: boolean): Own => ({
    label: `Congruence${settled ? ', matching DC' : ''}`,
    cheap: true,
    build(order) {
      const reduced = (settled ? settle : project)(system, basesOf(system)(order));
      return { model: keepsForm ? fromUnitEnergy(reduced) : reduced, preserved: settled ? ['DC gain'] : [] };
    },
  });
  // A changed D makes the H2 error over all frequencies infinite.
  return request.norm === 'h2' && !request.band ? [contender(false)] : [contender(true), contender(false)];
}

/** With many ports and more states than this, the passivity inequality takes long to solve, and rarely can be. */
const FEW_STATES = 100;

function passive({ system, request }: Task, congruent: readonly Own[]): Contender[] {
  if (
    congruent.length > 0 &&
    system.B.cols > FEW_PORTS &&
    system.A.rows > FEW_STATES &&
    !request.keeps.includes('DC gain')
  )
    return [...congruent];
  const optimal = request.keeps.includes('DC gain')
    ? [passiveAtDc(system)]
    : [{ method: 'spectral-factor', brief: BRIEF }, iterative('irka-ph'), { method: 'prbt' }];
  return request.norm === 'relative' ? [...congruent, optimal[0]] : [...optimal, ...congruent];
}

function secondOrder({ kind }: Model, { norm, band }: Task['request']): Contender[] {
  if (kind === 'network') return [{ method: 'network-h2', options: () => ({ sdp: 'never' }), cheap: true }];
  const rank = norm === 'h2' ? 'energy' : 'dominance';
  const slowest = { method: 'modal', variant: 'slowest first', options: () => ({ rank: 'frequency' }) };
  const bare = { method: 'modal', variant: 'modes alone', options: () => ({ rank, matchDc: false }) };
  const ranked = { method: 'modal', options: () => ({ rank }) };
  return norm === 'relative'
    ? [slowest, ranked]
    : [...(band ? [slowest] : []), { method: 'so-bt' }, ranked, bare];
}

/**
 * The first that can meet the request sets the order to beat, and the others race to beat it. None is trusted:
 * every result is checked. The registry strikes those that do not take the model.
 */
export function contendersFor(task: Task): Contender[] {
  const { model, system, request, survey } = task;
  const { keeps } = request;
  if (keeps.includes('structure') && model.kind !== 'port-hamiltonian') return secondOrder(model, request);
  const gramiansOf = survey ? memoize((each: System) => weightedGramians(each, survey)) : denseGramians;
  if (keeps.includes('structure')) return passive(task, congruences(task, gramiansOf));
  const usual = survey ? [weighted(system, survey, gramiansOf), SETTLED] : unstructured(task);
  if (!keeps.includes('passivity'))
    return survey ? usual.toSpliced(1, 0, ...congruences(task, gramiansOf).slice(0, 1)) : usual;
  const own = passive(task, congruences(task, gramiansOf));
  // The others count where they happen to be passive, which with many ports they all but never are.
  return own.some((contender) => 'method' in contender) ? [...own, ...usual] : own;
}
