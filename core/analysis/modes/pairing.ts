// Pairs a result's modes with the model's by the modal assurance criterion (Allemang and Brown, 1982).
import { inner, rangeBasis, unitColumns } from '../../linalg/dense.ts';
import { beside, isZero, norm } from '../../linalg/matrix.ts';
import type { Matrix } from '../../linalg/types.ts';
import type { Diagnostic } from '../results.ts';

export interface ShapedMode {
  /** In rad/s. */
  readonly omega: number;
  /** One column, or the two parts of a complex shape. */
  readonly shape: Matrix;
}

export interface ModePair {
  readonly own: ShapedMode;
  /** Absent where the model has no mode like it. */
  readonly partner?: ShapedMode;
  readonly mac?: number;
}

/** Modes this near in frequency are one repeated mode, any of whose shapes is as good as another. */
const REPEATED = 1e-5;
/** A direction that is this weak among a repeated mode's shapes is rounding. */
const DEPENDENT = 1e-6;
/** Modes are no pair if their frequencies differ by more than this factor, or their MAC is below this. */
const LIMITS = { factor: 2, mac: 0.5 };

/** Each of the model's modes is taken once. The best pairs, by shape and frequency together, are made first. */
export function pairModes(own: readonly ShapedMode[], full: readonly ShapedMode[]): ModePair[] {
  const seen = full.filter(({ shape }) => !isZero(shape));
  const offers = seen.flatMap((partner) => {
    const apart = ({ omega }: ShapedMode): number => Math.abs(Math.log(omega / partner.omega));
    const near = own.filter((mode) => apart(mode) < Math.log(LIMITS.factor));
    if (near.length === 0) return [];
    const twins = seen.filter((other) => apart(other) <= REPEATED).map(({ shape }) => shape);
    const span = rangeBasis(unitColumns(beside(twins)), DEPENDENT);
    return near.map((mode) => {
      const mac = Math.min(1, (norm(inner(span, mode.shape)) / norm(mode.shape)) ** 2);
      return { own: mode, partner, mac, merit: mac * Math.exp(-2 * apart(mode)) };
    });
  });
  const [pairs, taken] = [new Map<ShapedMode, ModePair>(), new Set<ShapedMode>()];
  for (const offer of offers.filter(({ mac }) => mac >= LIMITS.mac).sort((a, b) => b.merit - a.merit)) {
    if (pairs.has(offer.own) || taken.has(offer.partner)) continue;
    pairs.set(offer.own, offer);
    taken.add(offer.partner);
  }
  return own.map((mode) => pairs.get(mode) ?? { own: mode });
}

/** A table shows this many of a result's slowest modes. */
export const MODES_COMPARED = 20;

/** A shape of one entry has a MAC of 1 with any other, so none is shown. */
export const pairTable = (title: string, note: string, pairs: readonly ModePair[]): Diagnostic => ({
  type: 'table',
  title,
  note,
  columns: ['Result (Hz)', 'Model (Hz)', 'Frequency error', 'MAC'],
  rows: pairs.map(({ own, partner, mac }) => [
    own.omega / (2 * Math.PI),
    partner ? partner.omega / (2 * Math.PI) : null,
    partner ? own.omega / partner.omega - 1 : null,
    partner && own.shape.rows > 1 ? mac! : null,
  ]),
});
