// What dragging, adding and removing do to a design's targets and poles.
import { complex, modulus } from '../../core/linalg/complex.ts';
import { withConjugates } from '../../core/linalg/conjugates.ts';
import { type LoopDesign, phaseOf, sampleLoop, type Specification } from '../../core/methods/design/loop.ts';
import { significant } from '../../core/significant.ts';
import { decibels } from '../../views/facts-design.ts';
import { formatNumber, formatPoint } from '../../views/format.ts';
import { type DesignPlots, nearestTurn } from '../../views/plots/design.ts';
import type { Editing, Handle } from '../plots/editing.ts';
import { tidy } from '../plots/points.ts';
import { inCouples, movePole } from './couples.ts';

type Change = (values: Partial<Specification>, topic?: string) => void;

/** No more digits than a pointer can mean. */
const short = (value: number): number => significant(value, 4);

/** A new target lies this far below the lowest one. */
const NEXT_TARGET = 3;
/** Its poles cancel until it is moved, so any well-damped place serves. */
const NEW_POLE = complex(-0.8, 0.6);

/** With one more target, which lies on the present loop, and the two poles that it places. */
export function withTarget(design: LoopDesign): Partial<Specification> {
  const { frequencies, magnitudes, phases, poles } = design.specification;
  const omega = short(Math.min(...frequencies) / NEXT_TARGET);
  const { loop } = sampleLoop(design, omega);
  return {
    frequencies: [...frequencies, omega],
    magnitudes: [...magnitudes, short(modulus(loop))],
    phases: [...phases, short(phaseOf(loop))],
    poles: [...poles, ...withConjugates([complex(short(omega * NEW_POLE.re), short(omega * NEW_POLE.im))])],
  };
}

/** Without a target, and without the couple of poles that stands in its place in their list. */
export function withoutTarget(
  { frequencies, magnitudes, phases, poles }: Specification,
  index: number,
): Partial<Specification> {
  return {
    frequencies: frequencies.toSpliced(index, 1),
    magnitudes: magnitudes.toSpliced(index, 1),
    phases: phases.toSpliced(index, 1),
    poles: inCouples(poles).toSpliced(2 * index, 2),
  };
}

/** The handles of the three plots that can be edited. Targets have none while their lists disagree. */
export function editingsOf(
  specification: Specification,
  plots: DesignPlots,
  change: Change,
): Partial<Record<keyof DesignPlots, Editing>> {
  const { frequencies, magnitudes, phases } = specification;
  const poles = inCouples(specification.poles);
  const count = [magnitudes, phases].every(({ length }) => length === frequencies.length)
    ? frequencies.length
    : 0;
  const remove = (index: number): void => void (count > 1 && change(withoutTarget(specification, index)));
  const targetHandles = (level: (id: number) => number, unit: string): Handle[] =>
    frequencies.slice(0, count).map((x, id) => ({
      id,
      x,
      y: level(id),
      label: `Target ${id + 1}: ${formatNumber(level(id), 3)}${unit} at ${formatNumber(x)} rad/s`,
    }));
  const drawnPhases = plots.phase.series.at(-1)!.y;
  const retuned = (id: number, x: number): Partial<Specification> => ({
    frequencies: frequencies.with(id, short(x)),
  });
  return {
    magnitude: {
      handles: targetHandles((id) => decibels(magnitudes[id]), ' dB'),
      move: (id, { x, y }) =>
        change(
          { ...retuned(id, x), magnitudes: magnitudes.with(id, short(10 ** (y / 20))) },
          `magnitude ${id}`,
        ),
      remove,
    },
    phase: {
      handles: targetHandles((id) => phases[id] + nearestTurn(phases[id], drawnPhases[id]), '°'),
      move: (id, { x, y }) => change({ ...retuned(id, x), phases: phases.with(id, short(y)) }, `phase ${id}`),
      remove,
    },
    poles: {
      handles: poles.map((pole, k) => ({
        id: pole.im < 0 ? k - 1 : k,
        label: `Closed-loop pole ${formatPoint(pole)}`,
        x: pole.re,
        y: pole.im,
      })),
      move: (id, { x, y }) =>
        change({ poles: movePole(poles, id, tidy(complex(x, y), undefined)) }, `pole ${id}`),
      remove: (id) => remove(id >> 1),
    },
  };
}
