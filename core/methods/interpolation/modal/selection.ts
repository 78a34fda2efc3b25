// Which modes to keep.
import type { Mode } from '../../../analysis/modes/modes.ts';
import type { Band } from '../../../analysis/stability/spectrum.ts';
import type { UndampedMode } from '../../../analysis/modes/undamped.ts';
import { complex, distance, modulus } from '../../../linalg/complex.ts';

export interface Selection {
  readonly order?: number;
  readonly band?: Band;
  readonly rank: 'energy' | 'dominance' | 'frequency';
}

/** Poles this near, relatively, are one repeated pole, whose modes cannot be told apart. */
const REPEATED = 1e-6;

/** Conjugate pairs and repeated poles, which are kept or dropped together. */
function groups<M extends Pick<Mode, 'pole' | 'scatter'>>(modes: readonly M[], floor: number): M[][] {
  const found: M[][] = [];
  const folded = ({ pole }: M): Mode['pole'] => complex(pole.re, Math.abs(pole.im));
  for (const mode of modes) {
    const reach = (other: M): number =>
      REPEATED * modulus(mode.pole) + floor + Math.min(mode.scatter, other.scatter);
    const home = found.find(([first]) => distance(folded(first), folded(mode)) <= reach(first));
    if (home) home.push(mode);
    else found.push([mode]);
  }
  return found;
}

/**
 * Every mode that does not decay, and then the best of those in the band that fit within the order. Poles that
 * are closer than `floor` count as one.
 */
export function selectModes<
  M extends Pick<Mode, 'pole' | 'frequency' | 'dominance' | 'strength' | 'scatter'>,
>(modes: readonly M[], { order = Infinity, band, rank }: Selection, floor: number): M[] {
  const dominance = (group: M[]): number => Math.max(...group.map((mode) => mode.dominance));
  const merit: (group: M[]) => number = {
    energy: (group: M[]) => Math.hypot(...group.map((mode) => mode.strength)) / Math.sqrt(group.length),
    dominance,
    frequency: (group: M[]) => -group[0].frequency,
  }[rank];
  const all = groups(modes, floor);
  const kept = all.filter((group) => dominance(group) === Infinity).flat();
  const candidates = all
    .filter((group) => dominance(group) < Infinity)
    .filter(([{ frequency }]) => !band || (frequency >= band.low && frequency <= band.high))
    .sort((a, b) => merit(b) - merit(a));
  for (const group of candidates) {
    if (kept.length + group.length <= order) kept.push(...group);
    // The slowest modes are meant without gaps, whereas by dominance a lesser real pole may fill the last place.
    else if (rank === 'frequency') break;
  }
  return kept.length > 0 ? kept : (candidates[0] ?? []);
}

/** `selectModes` for a structure, in the order given. */
export function chooseUndamped(modes: readonly UndampedMode[], selection: Selection): UndampedMode[] {
  const ranked = modes.map((mode) => ({ ...mode, pole: complex(-mode.square), scatter: 0, mode }));
  const chosen = new Set(selectModes(ranked, selection, 0).map(({ mode }) => mode));
  return modes.filter((mode) => chosen.has(mode));
}
