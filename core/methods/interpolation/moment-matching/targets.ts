// Prescribed roots as users give them, and as they turn out.
import type * as z from 'zod';
import type { Diagnostic } from '../../../analysis/results.ts';
import { zeros } from '../../../analysis/modes/roots.ts';
import { complex, distance, formatComplex, modulus } from '../../../linalg/complex.ts';
import { matchValues, withConjugates } from '../../../linalg/conjugates.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { add, subtract } from '../../../linalg/matrix.ts';
import type { Complex } from '../../../linalg/types.ts';
import { allPoles } from '../../../models/dense-form.ts';
import type { Polynomial } from '../../../models/descriptor/polynomial.ts';
import type { System } from '../../../models/model.ts';
import type { Outcome, RunContext } from '../../method.ts';
import { pointList } from '../../common/options/options.ts';
import { named, plusOne, type Targets } from './placement.ts';
import { truncationPair } from './points.ts';

export const targetOptions = {
  poles: pointList('poles', 'Poles', 'Poles that the reduced model must have.'),
  zeros: pointList('zeros', 'Zeros', 'Zeros that the reduced model must have.'),
  closedLoopPoles: pointList(
    'poles',
    'Closed-loop poles',
    'Poles that the reduced model must have under unit negative feedback.',
  ),
};

export function targetsOf(options: Partial<z.output<z.ZodObject<typeof targetOptions>>>): Targets {
  const { poles = [], zeros = [], closedLoopPoles = [] } = options;
  return { poles, zeros, closedLoopPoles };
}

/** All that the result has beside its strictly proper part: D, and a descriptor model's polynomial. */
export function directPart({ D }: System, { polynomial }: Pick<RunContext, 'polynomial'>): Polynomial {
  return polynomial ? polynomial.with(0, add(polynomial[0], D)) : [D];
}

/** The zeros of a single channel with another direct part. */
function zerosWith(system: System, [D, ...powers]: Polynomial): readonly Complex[] {
  const polynomial = [subtract(D, system.D), ...powers];
  return zeros({ system, polynomial }).values;
}

export const closedLoopPolesOf = (system: System, direct: Polynomial): readonly Complex[] =>
  zerosWith(system, plusOne(direct));

/** The `count` slowest roots. Where that would part a pair, the next real root, or one of the pair's size, stands in. */
export function slowest(roots: readonly Complex[], count: number): Complex[] {
  const ranked = roots.filter(({ im }) => im >= 0).sort((a, b) => modulus(a) - modulus(b));
  const all = withConjugates(ranked);
  const last = all[count - 1];
  if (!(last?.im > 0)) return all.slice(0, count);
  return [...all.slice(0, count - 1), all.slice(count).find(({ im }) => im === 0) ?? complex(-modulus(last))];
}

/** `count` poles of balanced truncation, other than those that the prescribed poles stand for. */
export function otherPoles(
  system: System,
  prescribed: readonly Complex[],
  count: number,
  seed: number,
): Complex[] {
  const poles = kernel().eigenvalues(truncationPair(system, prescribed.length + count, seed).A);
  const taken = new Set(prescribed.length > 0 ? matchValues(prescribed, poles) : []);
  return poles.flatMap((pole, k) => {
    if (taken.has(k)) return [];
    const widowed = pole.im !== 0 && taken.has(k + Math.sign(pole.im));
    return [widowed ? complex(-modulus(pole)) : pole];
  });
}

const nearestToOrigin = (roots: readonly Complex[]): Complex =>
  roots.toSorted((a, b) => modulus(a) - modulus(b))[0];

/** A simple root that is missed by more than this share of its size is reported. */
const PLACED = 1e-6;
/** Roots nearer than this, relatively, are as sensitive as a repeated one, which rounding splits widely. */
const CLUSTERED = 1e-2;

/** Where the prescribed roots are in the result itself, with a warning for each kind that was missed. */
export function checkPlacement(
  reduced: System,
  targets: Targets,
  direct: Polynomial,
): Required<Pick<Outcome, 'warnings' | 'diagnostics'>> {
  const poles = allPoles(reduced);
  const found = named({
    poles,
    zeros: targets.zeros.length > 0 ? zerosWith(reduced, direct) : [],
    closedLoopPoles: targets.closedLoopPoles.length > 0 ? closedLoopPolesOf(reduced, direct) : [],
  });
  const rate = Math.max(...poles.map(modulus)) || 1;
  const results = Object.entries(named(targets)).flatMap(([noun, wanted]) => {
    // Distances are relative, so a root at the origin is matched through the root that is nearest to it.
    const anchors = wanted.map((root) => (modulus(root) > 0 ? root : nearestToOrigin(found[noun])));
    const partners = wanted.length > 0 && found[noun].length > 0 ? matchValues(anchors, found[noun]) : [];
    return wanted.map((root, k) => {
      const size = modulus(root) || rate;
      const partner: Complex | undefined = found[noun][partners[k]];
      const miss = partner ? distance(root, partner) / size : Infinity;
      const multiplicity = wanted.filter((other) => distance(root, other) <= CLUSTERED * size).length;
      return { noun, root, partner, miss, met: miss ** multiplicity <= PLACED };
    });
  });
  const missed = results.find(({ met }) => !met);
  const table: Diagnostic = {
    type: 'table',
    title: 'Placement',
    columns: ['Kind', 'Prescribed', 'In the result', 'Relative distance'],
    rows: results.map(({ noun, root, partner, miss }) => [noun, root, partner ?? null, miss]),
  };
  return {
    warnings: missed
      ? [
          `The constraints are so badly conditioned that the ${missed.noun} ${formatComplex(missed.root, 6)} is missed by ${missed.miss.toPrecision(2)} of its size.`,
        ]
      : [],
    diagnostics: results.length > 0 ? [table] : [],
  };
}
