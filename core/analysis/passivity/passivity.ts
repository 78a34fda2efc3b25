// Whether a model is passive, found from its transfer function and not from how it was made.
import { InputError, unlessRefused } from '../../errors.ts';
import { formatComplex, modulus } from '../../linalg/complex.ts';
import { isPositiveDefinite } from '../../linalg/definite.ts';
import { add, combine, identity, isZero, maxAbs, symmetricPart, zeros } from '../../linalg/matrix.ts';
import { isSymmetric } from '../../linalg/sparse.ts';
import { memoize } from '../../memo.ts';
import { denseForm } from '../../models/dense-form.ts';
import type { ProperPart } from '../../models/descriptor/polynomial.ts';
import type { Model, System } from '../../models/model.ts';
import { properPart } from '../../models/proper-part.ts';
import { everyPole } from '../../models/size.ts';
import { isDiscrete } from '../../models/state-space.ts';
import { progress } from '../../progress.ts';
import { significant } from '../../significant.ts';
import { energyForm } from './energy-form.ts';
import { popovByLevelSets, popovOnGrid, type PopovSamples } from './popov.ts';
import type { Assessment, DiagnosticSeries, PropertyCheck } from '../results.ts';
import { stability } from '../stability/stability.ts';
import { isPassiveByStructure } from './structural.ts';

export interface Passivity {
  readonly holds: boolean;
  /** The evidence, or where and by how much it fails, in sentences. */
  readonly note: string;
  /** In rad/s: where it fails worst, if that is at a frequency. */
  readonly frequency?: number;
  /** Absent where a pole or the polynomial part has settled the matter. */
  readonly popov?: PopovSamples;
}

/** Undamped poles are moved left by this share of the largest: far more than rounding, far less than any damping. */
const NUDGE = 1e-11;
/** The coefficient of s is found from a split of the model, to about this accuracy. */
const COEFFICIENT_ERROR = 1e-8;

/** Why a polynomial part cannot be that of a passive model, if it cannot. */
export function polynomialFault([, slope, ...higher]: ProperPart['polynomial'] = []): string | undefined {
  if (!higher.every(isZero)) return 'Its polynomial part has a power of s above the first.';
  if (!slope || isZero(slope)) return undefined;
  const semidefinite = isPositiveDefinite(symmetricPart(slope), COEFFICIENT_ERROR * maxAbs(slope));
  return semidefinite && isSymmetric(slope, COEFFICIENT_ERROR)
    ? undefined
    : 'The coefficient of s in its polynomial part is not symmetric positive semidefinite.';
}

/** G(s + δ) for a tiny δ, in which a pole on the axis shows by the sign of its residue. Or why there is none. */
function strictlyStableForm(system: System): System | string {
  const { stable, note } = stability(system);
  if (stable !== false) return system;
  const poles = everyPole(system);
  if (!poles || isDiscrete(system)) return note;
  const shift = NUDGE * (Math.max(...poles.map(modulus)) || 1);
  const growing = poles.find(({ re }) => re > shift / 2);
  if (growing) return `It is unstable, with a pole at ${formatComplex(growing, 5)}.`;
  const dense = denseForm(system);
  return { ...dense, A: combine(1, dense.A, -shift, identity(dense.A.rows)) };
}

function verdict(popov: PopovSamples): Passivity {
  const { omega, lowest, violations, tolerance, certified } = popov;
  if (violations.length === 0) {
    const where = certified ? 'at every frequency, by level sets' : 'at the sampled frequencies';
    return {
      holds: true,
      popov,
      note: `G + Gᴴ is semidefinite ${where}, to ${tolerance.toPrecision(1)} of the gain.`,
    };
  }
  const worst = violations.reduce((a, b) => (lowest[b] < lowest[a] ? b : a));
  const note = `G + Gᴴ has the eigenvalue ${significant(lowest[worst], 4)} at the frequency ${significant(omega[worst], 4)} rad/s.`;
  return { holds: false, popov, note, frequency: omega[worst] };
}

/** A lossless term s·M₁ adds nothing to the Popov function, so of the polynomial only the constant is sampled. */
function judge({ system, polynomial }: ProperPart, sample: typeof popovOnGrid): Passivity {
  const { rows, cols } = system.D;
  const fault = rows === cols ? polynomialFault(polynomial) : 'It has unequal numbers of inputs and outputs.';
  if (fault) return { holds: false, note: fault };
  progress('Checking passivity');
  const damped = strictlyStableForm(system);
  if (typeof damped === 'string') return { holds: false, note: damped };
  return verdict(sample(damped, polynomial?.[0] ?? zeros(rows, cols)));
}

const BY_STRUCTURE: Passivity = {
  holds: true,
  note: 'Its matrices prove it: no state stores negative energy, and nothing but the ports supplies any.',
};

function isProved({ system, polynomial }: ProperPart): boolean {
  if (!polynomial) return isPassiveByStructure(system);
  return !polynomialFault(polynomial) && isPassiveByStructure({ ...system, D: add(system.D, polynomial[0]) });
}

/** From the model's own matrices where they can tell, which spares a descriptor model its split. */
function isProvedPassive(model: Model): boolean {
  if (model.kind === 'port-hamiltonian') return true;
  return (model.kind === 'descriptor' && isPassiveByStructure(model)) || isProved(properPart(model));
}

/**
 * Whether a system, with its polynomial part, is passive. Its matrices or, up to some hundred significant states,
 * level sets make the answer a proof. Poles on the axis are allowed for in a small continuous system.
 */
export const passivity = (part: ProperPart): Passivity =>
  isProved(part) ? BY_STRUCTURE : judge(part, popovByLevelSets);

/** At little cost: the curve from samples, and the verdict too unless it is proved. A violation that is found is one. */
const sampledPassivity = memoize((model: Model): Passivity => {
  const sampled = judge(properPart(model), popovOnGrid);
  if (!isProvedPassive(model)) return sampled;
  return { ...BY_STRUCTURE, popov: sampled.popov && { ...sampled.popov, violations: [] } };
});

/** `user` is what needs passivity, such as a method's title. */
export const notPassive = (user: string, why: string): InputError =>
  new InputError(`${user} needs a passive model, and this one is not passive. ${why}`);

export function requirePassive(system: System, user: string): void {
  const { holds, note } = passivity({ system });
  if (!holds) throw notPassive(user, note);
}

function curve(name: string, popov: PopovSamples | undefined, only?: readonly number[]): DiagnosticSeries[] {
  const shown = (only ?? popov?.omega.map((_, k) => k) ?? []).filter((k) => popov!.omega[k] > 0);
  if (!popov || shown.length === 0) return [];
  const [x, y] = [popov.omega, popov.lowest].map((values) => shown.map((k) => values[k]));
  return [{ name, x, y, style: only ? 'points' : 'line' }];
}

/** Only a model that has the structure gets as far as the Gramians, which an undamped one is refused for lacking. */
const hasEnergy = (model: Model): boolean =>
  unlessRefused(
    () => energyForm(model) !== undefined,
    () => true,
  );

/** The check of a reduced model and its plot, where the full model is passive for all that samples can tell. */
export function passivityEvidence(model: Model, reduced: Model): Pick<Assessment, 'checks' | 'diagnostics'> {
  const full = sampledPassivity(model);
  // A large undamped model cannot be sampled, but its matrices may show that it is passive.
  if (!full.holds && (full.popov || !hasEnergy(model))) return { checks: [], diagnostics: [] };
  const { holds, note, popov } = isProvedPassive(reduced)
    ? sampledPassivity(reduced)
    : passivity(properPart(reduced));
  const checks: PropertyCheck[] = [{ property: 'passivity', holds, note }];
  if (!popov) return { checks, diagnostics: [] };
  const plot = {
    type: 'plot',
    title: 'Passivity: the Popov function',
    note: `A passive model’s curve never falls below zero. ${note}`,
    x: { label: 'Frequency (rad/s)', scale: 'log' },
    y: { label: 'Smallest eigenvalue of G + Gᴴ', scale: 'linear' },
    series: [
      ...curve('Reduced', popov),
      ...curve('Full model', full.popov),
      ...curve('Not passive', popov, popov.violations),
    ],
  } as const;
  return { checks, diagnostics: [plot] };
}
