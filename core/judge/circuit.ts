// Judges a reduced netlist against its original, by direct solves with the elements of both. It knows nothing of how the
// result was made, and solves at frequencies of its own.
import { circuitError, type CircuitError, gainOf } from '../analysis/circuit/measure.ts';
import { circuitPassivity } from '../analysis/circuit/passivity.ts';
import { errorPeaks } from '../analysis/circuit/peaks.ts';
import { MOST_DENSE, ownResonances, SMALL_ORDER } from '../analysis/circuit/resonances.ts';
import { affordableSolves, measuredPins, terminatedResponse } from '../analysis/circuit/solves.ts';
import { type Assessment, type Claims, VALID_WITHIN } from '../analysis/results.ts';
import { formatCount, plural } from '../counts.ts';
import { complexSubtract } from '../linalg/complex-matrix.ts';
import { geometricSpace, range } from '../linalg/spacing.ts';
import { type Netlist, netlistSummary } from '../models/circuit/netlist.ts';
import { progress } from '../progress.ts';
import { CircuitCurveMaker } from './circuit-curves.ts';
import { numberText, percentText } from './marks.ts';

/** Frequencies beside DC: as many as are cheap, within these bounds. */
const BUDGET = { work: 8e6, most: 40, least: 3 };
/** Stiff circuits lose this much to rounding in any solve at DC. */
const DC_NOISE = 1e-6;

/** The band's end, and then sharp resonances of both, points at even steps, and points down the decades. */
function gridFor(original: Netlist, ofReduced: readonly number[], pins: number, high: number): number[] {
  const count = Math.max(BUDGET.least, Math.min(BUDGET.most, affordableSolves(original, pins, BUDGET.work)));
  const mayRing = original.inductors.values.length > 0;
  const own = mayRing ? ownResonances(original, high, SMALL_ORDER).slice(0, Math.floor(count / 6)) : [];
  const sharp = [...own, ...ofReduced];
  const [ringing, low] = [sharp.slice(0, Math.floor(count / 3)), Math.floor(count / 3)];
  const even = Math.max(1, count - 1 - low - ringing.length);
  const wanted = [
    high,
    ...ringing,
    ...range(even).map((k) => (high * (k + 0.45)) / even),
    ...geometricSpace(3e-4 * high, 0.15 * high, low),
  ];
  return wanted.slice(0, count);
}

/** Between each two resonances. Projection looks at other shares of the gap. */
const BETWEEN = [0.25, 0.55];
/** Of the error's peaks, so many join the grid and are drawn. */
const PEAKS_KEPT = 4;

/** The frequencies to measure at, how many were solved to choose them, and the resonances that were left out. */
function frequenciesFor(
  original: Netlist,
  reduced: Netlist,
  pins: readonly number[],
  high: number,
): { omega: number[]; solves: number; passedOver: number } {
  if (high === 0) return { omega: [], solves: 0, passedOver: 0 };
  const sharp = original.inductors.values.length > 0 ? ownResonances(reduced, high, MOST_DENSE) : [];
  const grid = gridFor(original, sharp, pins.length, high);
  const { peaks, solves, passedOver } = errorPeaks(original, reduced, {
    sharp,
    high,
    between: BETWEEN,
    pins,
  });
  const omega = new Set([...grid, ...peaks.slice(0, PEAKS_KEPT).map((peak) => peak.omega)]);
  return {
    omega: [...omega].sort((a, b) => a - b),
    solves: solves + grid.filter((w) => solves === 0 || !(w === high || sharp.includes(w))).length,
    passedOver: sharp.slice(sharp.length - passedOver).filter((w) => !omega.has(w)).length,
  };
}

const hertz = (omega: number): string => `${numberText(omega / (2 * Math.PI))} Hz`;

export function assessCircuit(
  original: Netlist,
  reduced: Netlist,
  { target, band }: Claims,
  wantsCurves: boolean,
): Assessment {
  const isStatic = original.capacitors.values.length + original.inductors.values.length === 0;
  const high = isStatic ? 0 : ((target?.band ?? band)?.high ?? 0);
  const pins = measuredPins(original, reduced, high);
  const [full, small] = [original, reduced].map((netlist) =>
    terminatedResponse(netlist, original.terminations, pins),
  );
  const { omega, solves, passedOver } = frequenciesFor(original, reduced, pins, high);
  progress('Solving both circuits', 0);
  const [H0, reduced0] = [full(0), small(0)];
  const dc = circuitError(H0, reduced0);
  const curves = wantsCurves && high > 0 ? new CircuitCurveMaker(original, pins) : undefined;
  // From the band's end down, since the pins that are worst there are the ones to draw.
  const errors = omega
    .toReversed()
    .map((w, k): CircuitError => {
      progress('Solving both circuits', (k + 1) / (omega.length + 1));
      const H = full(w);
      const error = circuitError(H, small(w));
      curves?.add(w, H, error);
      return error;
    })
    .reverse();
  const [all, at] = [
    [dc, ...errors],
    [0, ...omega],
  ];
  const worst = all.reduce((best, { value }, k) => (value > all[best].value ? k : best), 0);
  const { value, row, column } = all[worst];
  const firstInvalid = all.findIndex((error) => !(error.value <= VALID_WITHIN));
  const lastValid = at.at(firstInvalid < 0 ? -1 : firstInvalid - 1)!;
  const passivity = circuitPassivity(reduced);
  const some =
    pins.length < original.kept.length
      ? `, at ${formatCount(pins.length)} of the ${formatCount(original.kept.length)} pins`
      : '';
  const unvisited =
    passedOver > 0 ? ` They leave out ${plural(passedOver, 'sharp resonance')}, where it may be larger.` : '';
  const note =
    omega.length > 0
      ? `The largest of direct solves at DC and ${formatCount(solves)} frequencies up to ${hertz(high)}${some}.${unvisited}`
      : `By a direct solve at DC${some}.`;
  return {
    dc: {
      value: gainOf(complexSubtract(H0, reduced0)),
      relative: dc.value,
      quality: some ? 'estimate' : 'exact',
    },
    circuit: {
      error: { value, frequency: at[worst], quality: isStatic && !some ? 'exact' : 'estimate', note },
      pins: [original.kept[pins[row]], original.kept[pins[column]]],
      before: netlistSummary(original),
      after: netlistSummary(reduced),
    },
    ...(high > 0 && { validBand: firstInvalid === 0 || lastValid === 0 ? null : [0, lastValid] }),
    disputes: [
      ...(target && !(value <= target.value)
        ? [
            `The target of ${percentText(target.value)} is missed: a direct solve at ${hertz(at[worst])} gives an error of ${percentText(value)}.`,
          ]
        : []),
      ...(dc.value <= DC_NOISE
        ? []
        : [`The result is not exact at DC, where its error is ${percentText(dc.value)}.`]),
      ...(passivity.holds ? [] : [`The result is not passive. ${passivity.note}`]),
    ],
    checks: [passivity],
    notes: [
      `The error at the terminated pins is ${percentText(value)}. ${note}${high > 0 ? ' Above the band, or with other terminations, it may be far larger.' : ''}`,
    ],
    diagnostics: [],
    ...(curves && { circuitCurves: curves.finish(reduced, omega, errors) }),
  };
}
