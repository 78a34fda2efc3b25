// Modal truncation of a first-order model, through an ordered Schur form of the model or of a projection of it.
import { type Mode, modesOf, searchModes } from '../../../analysis/modes/modes.ts';
import { fromDc, LEAST_SCATTER, polesAtDc } from '../../../analysis/stability/scatter.ts';
import { frequencyScale } from '../../../analysis/stability/spectrum.ts';
import { freeSplit } from '../../../analysis/stability/structure.ts';
import { frequencyPoint, transferAt } from '../../../analysis/response/transfer.ts';
import { explainBreakdown, InputError } from '../../../errors.ts';
import { complex, modulus, scaled } from '../../../linalg/complex.ts';
import { matchValues } from '../../../linalg/conjugates.ts';
import { add, transpose } from '../../../linalg/matrix.ts';
import { geometricSpace, range } from '../../../linalg/spacing.ts';
import type { Complex } from '../../../linalg/types.ts';
import { denseModel, joined, type ReducedModel } from '../../../models/algebra.ts';
import { allPoles, denseForm } from '../../../models/dense-form.ts';
import type { DenseSystem, System } from '../../../models/model.ts';
import { separate } from '../../../models/separate.ts';
import { schurOf } from '../../../models/size.ts';
import { isDiscrete } from '../../../models/state-space.ts';
import type { FreeParts } from '../../../models/structure/rigid-part.ts';
import { withDcGain } from '../../balancing/residualize.ts';
import { type Selection, selectModes } from './selection.ts';

export interface Truncation {
  readonly model: ReducedModel;
  readonly modes: readonly Pick<Mode, 'pole' | 'frequency' | 'dominance'>[];
  readonly converged: boolean;
  readonly keepsDcGain: boolean;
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

/** The width of a scattered pole at DC, or 0 without one. Elsewhere closeness is judged relative to the poles. */
function floorOf(modes: readonly Mode[], discrete: boolean): number {
  const poles = modes.map(({ pole }) => pole);
  const offsets = polesAtDc(poles, discrete).map((pole) => fromDc(pole, discrete));
  return offsets.length > 0 ? 2 * Math.max(...offsets) + LEAST_SCATTER * Math.max(...poles.map(modulus)) : 0;
}

function searchSpace(system: System, selection: Selection): { small: DenseSystem; converged: boolean } {
  const schur = schurOf(system);
  if (schur) return { small: denseForm(schur.form), converged: true };
  const { projection, converged } = searchModes(system, {
    shifts: firstShifts(system, selection),
    start: { right: system.B, left: transpose(system.C) },
    wanted: (modes) => selectModes(modes, selection, floorOf(modes, isDiscrete(system))),
    floor: LEAST_SCATTER * (system.sampleTime ? 1 : frequencyScale(system).high),
  });
  return { small: projection, converged };
}

/** Where the modes stand among `poles`. Those at DC scatter anew in each computation, so they go by nearness to it. */
function placesOf(
  modes: readonly Mode[],
  poles: readonly Complex[],
  floor: number,
  discrete: boolean,
): Set<number> {
  const rest = range(poles.length).sort((a, b) => fromDc(poles[a], discrete) - fromDc(poles[b], discrete));
  const others = modes.map(({ pole }) => pole).filter((pole) => fromDc(pole, discrete) >= floor);
  const atDc = rest.splice(0, modes.length - others.length);
  const matches = matchValues(
    others,
    rest.map((k) => poles[k]),
  );
  return new Set([...atDc, ...matches.map((k) => rest[k])]);
}

/** A free structure keeps its rigid part as it is, with its poles exactly at zero. */
function withRigidPart({ elastic, rigid }: FreeParts, selection: Selection, matchDc: boolean): Truncation {
  const kept = allPoles(rigid).map((pole) => ({ pole, frequency: modulus(pole), dominance: Infinity }));
  const order = selection.order && selection.order - kept.length;
  if (elastic.A.rows === 0 || (kept.length > 0 && order !== undefined && order <= 0))
    return { model: { ...rigid, D: elastic.D }, modes: kept, converged: true, keepsDcGain: false };
  const found = truncateModes(elastic, { ...selection, order }, matchDc);
  return {
    ...found,
    model: joined(found.model, rigid) as ReducedModel,
    modes: [...kept, ...found.modes],
    keepsDcGain: found.keepsDcGain && kept.length === 0,
  };
}

export function truncateModes(system: System, selection: Selection, matchDc: boolean): Truncation {
  const free = freeSplit(system);
  if (free) return withRigidPart(free, selection, matchDc);
  const { small, converged } = searchSpace(system, selection);
  const [all, discrete] = [modesOf(small), isDiscrete(system)];
  const floor = floorOf(all, discrete);
  const modes = selectModes(all, selection, floor);
  if (modes.length === 0) throw new InputError('No pole of the model lies in the band.');
  const poles = allPoles(small);
  const places = placesOf(modes, poles, floor, discrete);
  const { chosen, rest } = explainBreakdown(
    () =>
      separate(
        small,
        poles.map((_, k) => places.has(k)),
      ),
    'The cut falls between poles that are too close to separate. Try another order or band.',
  );
  const found = { modes, converged, keepsDcGain: matchDc && floor === 0 };
  if (!matchDc || rest.A.rows === 0) return { ...found, model: chosen };
  // With a pole at DC there is no gain to match, but the dropped modes still have their static share.
  const model =
    floor > 0
      ? denseModel({ ...chosen, D: add(chosen.D, transferAt(rest, [frequencyPoint(system, 0)])[0].re) })
      : withDcGain(system, chosen);
  return { ...found, model };
}
