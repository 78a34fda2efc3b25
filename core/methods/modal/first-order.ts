// Modal truncation of a first-order model, through an ordered Schur form of the model or of a projection of it.
import { type Mode, modesOf, searchModes } from '../../analysis/modes.ts';
import { LEAST_SCATTER, MOST_SCATTER, scatteredWith } from '../../analysis/scatter.ts';
import { frequencyScale } from '../../analysis/spectrum.ts';
import { frequencyPoint, transferAt } from '../../analysis/transfer.ts';
import { explainBreakdown, InputError } from '../../errors.ts';
import { complex, modulus, scaled } from '../../linalg/complex.ts';
import { matchValues } from '../../linalg/conjugates.ts';
import { add, transpose } from '../../linalg/matrix.ts';
import { geometricSpace, range } from '../../linalg/spacing.ts';
import type { Complex } from '../../linalg/types.ts';
import { denseModel, type ReducedModel } from '../../models/algebra.ts';
import { allPoles, denseForm } from '../../models/dense-form.ts';
import type { DenseSystem, System } from '../../models/model.ts';
import { isSmall } from '../../models/pencil.ts';
import { separate } from '../../models/separate.ts';
import { withDcGain } from '../balancing/residualize.ts';
import { type Selection, selectModes } from './selection.ts';

export interface Truncation {
  readonly model: ReducedModel;
  readonly modes: readonly Mode[];
  readonly converged: boolean;
}

const SHIFTS_PER_DECADE = 1.5;
/** The first shifts lie this far off the frequency axis, relatively, so that none meets an undamped pole. */
const OFF_AXIS = 0.05;

/** Where to begin the search: at DC, and along the frequencies at which the wanted modes may lie. */
function firstShifts(system: System, { band, rank }: Selection): Complex[] {
  const scale = frequencyScale(system);
  const low = Math.max(band?.low ?? 0, scale.low);
  const high =
    rank === 'frequency' && !band ? low : Math.max(low, Math.min(band?.high ?? Infinity, scale.high));
  const count = 1 + Math.ceil(SHIFTS_PER_DECADE * Math.log10(high / low));
  return geometricSpace(low, high, count).map((omega) => {
    const point = frequencyPoint(system, omega);
    return system.sampleTime
      ? scaled(point, 1 + OFF_AXIS * omega * system.sampleTime)
      : complex(OFF_AXIS * omega, omega);
  });
}

/** The width of a scattered pole at zero. Elsewhere closeness is judged relative to the poles themselves. */
function floorOf(modes: readonly Mode[]): number {
  const poles = modes.map(({ pole }) => pole);
  const largest = Math.max(...poles.map(modulus));
  const atZero = poles.filter(
    (pole) => pole.re >= -LEAST_SCATTER * largest && modulus(pole) <= MOST_SCATTER * largest,
  );
  if (atZero.length === 0) return 0;
  const copies = poles.filter(scatteredWith(atZero, largest, false));
  return 2 * Math.max(...copies.map(modulus)) + LEAST_SCATTER * largest;
}

function searchSpace(system: System, selection: Selection): { small: DenseSystem; converged: boolean } {
  if (isSmall(system)) return { small: denseForm(system), converged: true };
  const { projection, converged } = searchModes(system, {
    shifts: firstShifts(system, selection),
    start: { right: system.B, left: transpose(system.C) },
    wanted: (modes) => selectModes(modes, selection, floorOf(modes)),
    floor: LEAST_SCATTER * (system.sampleTime ? 1 : frequencyScale(system).high),
  });
  return { small: projection, converged };
}

/** Where the modes stand among `poles`. Those at zero scatter anew in each computation, so they go by size. */
function placesOf(modes: readonly Mode[], poles: readonly Complex[], floor: number): Set<number> {
  const bySize = range(poles.length).sort((a, b) => modulus(poles[a]) - modulus(poles[b]));
  const others = modes.map(({ pole }) => pole).filter((pole) => modulus(pole) > floor);
  const atZero = bySize.splice(0, modes.length - others.length);
  const matches = matchValues(
    others,
    bySize.map((k) => poles[k]),
  );
  return new Set([...atZero, ...matches.map((k) => bySize[k])]);
}

export function truncateModes(system: System, selection: Selection, matchDc: boolean): Truncation {
  const { small, converged } = searchSpace(system, selection);
  const all = modesOf(small);
  const modes = selectModes(all, selection, floorOf(all));
  if (modes.length === 0) throw new InputError('No pole of the model lies in the band.');
  const poles = allPoles(small);
  const places = placesOf(modes, poles, floorOf(all));
  const { chosen, rest } = explainBreakdown(
    () =>
      separate(
        small,
        poles.map((_, k) => places.has(k)),
      ),
    'The cut falls between poles that are too close to separate. Try another order or band.',
  );
  if (!matchDc || rest.A.rows === 0) return { model: chosen, modes, converged };
  // With a pole at DC there is no gain to match, but the dropped modes still have their static share.
  const model = modes.some(({ frequency }) => frequency <= floorOf(all))
    ? denseModel({ ...chosen, D: add(chosen.D, transferAt(rest, [frequencyPoint(system, 0)])[0].re) })
    : withDcGain(system, chosen);
  return { model, modes, converged };
}
