// Which methods are worth trying for a request, and with what options.
import { complex } from '../../linalg/complex.ts';
import { complexAt } from '../../linalg/complex-matrix.ts';
import { range } from '../../linalg/spacing.ts';
import type { Kind, System } from '../../models/model.ts';
import type { Options } from '../../options.ts';
import { dominantTangents } from '../passive/interpolation.ts';
import { balancedTangents } from '../shared/start.ts';
import { shiftsOf } from '../shared/tangents.ts';
import type { Request } from './request.ts';

export interface Contender {
  readonly method: string;
  /** Tells it from the same method with other options. */
  readonly variant?: string;
  /** Beside the order. */
  options?(order: number): Options;
  /** For an iteration: the options that cut it short, for a first look. */
  readonly brief?: Options;
  /** Whether a model costs so little, once the first is made, that every order can be tried. */
  readonly cheap?: boolean;
}

const BRIEF = { tol: 1e-3, maxIter: 25 };

const iterative = (method: string): Contender => ({ method, brief: { ...BRIEF, start: 'balanced' } });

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

function unstructured({ norm, band }: Request): Contender[] {
  const limited = band && {
    method: 'bt',
    variant: 'in the band',
    options: () => ({ band: [band.low, band.high] }),
    cheap: true,
  };
  const worstCase = [
    { method: 'bt', variant: 'matching DC', options: () => ({ matchDc: true }) },
    { method: 'hankel-norm' },
  ];
  return [
    ...(limited ? [limited] : []),
    { method: 'bt', cheap: true },
    ...(norm === 'hinf' ? worstCase : []),
    iterative('irka'),
    iterative('isrk'),
  ];
}

/** Needs no Gramians, and keeps the stability and passivity of circuits. */
const GALERKIN: Contender = { method: 'krylov', variant: 'one-sided', options: () => ({ sides: 'one' }) };

/**
 * The first that can meet the request sets the order to beat, and the others race to beat it. None is trusted:
 * every result is checked. The registry strikes those that do not take the model.
 */
export function contendersFor(
  request: Request,
  kind: Kind,
  system: System,
  hasGramians: boolean,
): Contender[] {
  const { keeps } = request;
  const passive = keeps.includes('DC gain')
    ? [passiveAtDc(system)]
    : [{ method: 'spectral-factor', brief: BRIEF }, iterative('irka-ph'), { method: 'prbt' }];
  if (keeps.includes('structure')) {
    if (kind === 'network') return [{ method: 'network-h2', options: () => ({ sdp: 'never' }), cheap: true }];
    return kind === 'port-hamiltonian' ? passive : [{ method: 'so-bt' }, { method: 'modal' }];
  }
  if (!hasGramians) return [GALERKIN, { method: 'modal', options: () => ({ matchDc: false }) }];
  return keeps.includes('passivity')
    ? [...passive, ...unstructured(request), GALERKIN]
    : unstructured(request);
}
