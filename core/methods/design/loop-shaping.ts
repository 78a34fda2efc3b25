import { invariantZeros } from '../../analysis/modes/roots.ts';
import { frequencyScale } from '../../analysis/stability/spectrum.ts';
import { unstablePoles } from '../../analysis/stability/stability.ts';
import { InputError } from '../../errors.ts';
import { complex, distance, modulus, over, plus, polar } from '../../linalg/complex.ts';
import { withConjugates } from '../../linalg/conjugates.ts';
import { multiply } from '../../linalg/dense.ts';
import { add, isZero, zeros } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import type { Complex } from '../../linalg/types.ts';
import { denseModel, type ReducedModel } from '../../models/algebra.ts';
import type { DenseSystem } from '../../models/model.ts';
import { properPart } from '../../models/proper-part.ts';
import type { ZeroPoleGain } from '../../models/source.ts';
import { fromZeroPoleGain, series } from '../../models/transfer-function.ts';
import { significant } from '../../significant.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../method.ts';
import { memberWith, sampledFamily } from '../interpolation/moment-matching/family.ts';
import { checkApart, pairWithRoots } from '../interpolation/moment-matching/placement.ts';
import { IONESCU_IFTIME_STEFAN_2023 } from '../common/options/citations.ts';
import { anyOf, continuousOnly, singleChannelOnly } from '../common/options/refusals.ts';
import { controllerFor, factored, type Inversion, inversionOf, listRoots } from './controller.ts';
import { DEGREES, type LoopDesign, relativeDegree, type Specification, valueAt } from './loop.ts';
import { marginsOf } from './margins.ts';
import { designOptions, specify } from './specification.ts';

/** The usual limit, which guarantees margins of 6 dB and 29°. */
const MOST_SENSITIVITY = 2;
/** A target that is missed by more than this share is reported. */
const MET = 1e-6;
/** A target this close to −1 is a closed-loop pole on the imaginary axis. */
const CRITICAL = 1e-12;

const pointsOf = ({ frequencies }: Specification): Complex[] => frequencies.map((omega) => complex(0, omega));

const targetsOf = ({ magnitudes, phases }: Specification): Complex[] =>
  magnitudes.map((magnitude, k) => polar(magnitude, phases[k] / DEGREES));

/**
 * The loop of the paper's (22). Λ takes the value η where T = Λ/(1 + Λ) takes η/(1 + η), so this is pole placement
 * for T, which keeps the closed-loop poles exact. T ends in `lags`, for which its targets make up beforehand.
 */
function shapeLoop(
  specification: Specification,
  lags: readonly Complex[],
): { model: ReducedModel; loop: ZeroPoleGain } {
  const points = pointsOf(specification);
  checkApart({ 'closed-loop pole': specification.poles, 'target point': withConjugates(points) });
  const filters = lags.map((pole): ZeroPoleGain => ({ zeros: [], poles: [pole], gain: -pole.re }));
  const values = targetsOf(specification).map((target, k) => {
    if (distance(target, complex(-1)) <= CRITICAL)
      throw new InputError(`The target at ${points[k].im} rad/s is the critical point −1: move it.`);
    return filters.reduce(
      (value, filter) => over(value, valueAt(filter, points[k])),
      over(target, plus(complex(1), target)),
    );
  });
  const { model } = memberWith(
    sampledFamily(points, values),
    pairWithRoots(specification.poles),
    zeros(1, 1),
  );
  const { A, B, C, D } = filters
    .map((filter) => fromZeroPoleGain(filter) as DenseSystem)
    .reduce(series, model);
  if (isZero(C) || !C.data.every(Number.isFinite))
    throw new InputError('The targets are beyond the range of the arithmetic.');
  const open = denseModel({ A: add(A, multiply(B, C)), B, C, D });
  // Feedback moves no zero, and T is the better scaled: an integrator in Λ would cost its zeros half their digits.
  return { model: open, loop: factored({ system: open }, invariantZeros(model)) };
}

function judge(
  specification: Specification,
  loop: ZeroPoleGain,
  lags: readonly Complex[],
  inversion: Inversion,
): LoopDesign {
  const closedLoopPoles = [...specification.poles, ...lags];
  const closedLoopStable = closedLoopPoles.every(({ re }) => re < 0);
  const shape = { specification, loop, closedLoopPoles, closedLoopStable };
  const margins = marginsOf(shape);
  return {
    ...shape,
    openLoopStable: unstablePoles(loop.poles, false).length === 0,
    margins,
    robust: closedLoopStable && margins.mu.value < 1,
    ...('plant' in inversion && { controller: controllerFor(loop, inversion.plant) }),
  };
}

const brief = (value: number): string => String(significant(value, 4)).replace('Infinity', '∞');

function loopWarnings({ specification, loop, closedLoopPoles, margins }: LoopDesign): (string | false)[] {
  const { mu, peakSensitivity, lowBand, highBand } = margins;
  const targets = targetsOf(specification);
  const miss = Math.max(
    ...pointsOf(specification).map((s, k) => distance(valueAt(loop, s), targets[k]) / modulus(targets[k])),
  );
  const [unstable, inverse] = [closedLoopPoles, loop.zeros].map((roots) => roots.filter(({ re }) => re >= 0));
  return [
    unstable.length > 0 && `The closed loop is unstable: it has poles at ${listRoots(unstable)}.`,
    !(miss <= MET) &&
      `The problem is so badly conditioned that the targets are met only to ${miss.toPrecision(2)}, relatively.`,
    inverse.length > 0 && `The loop is not minimum-phase: it has zeros at ${listRoots(inverse)}.`,
    peakSensitivity.value > MOST_SENSITIVITY &&
      `The sensitivity peaks at ${brief(peakSensitivity.value)}, at ${brief(peakSensitivity.frequency)} rad/s. Above ${MOST_SENSITIVITY}, small errors in the plant matter.`,
    mu.value >= 1 &&
      `Robust performance fails: |W1 S| + |W2 T| reaches ${brief(mu.value)} at ${brief(mu.frequency)} rad/s.`,
    lowBand.value < 1 && `The loop gain is too low for the low band, at ${brief(lowBand.frequency)} rad/s.`,
    highBand.value > 1 &&
      `The loop gain is too high for the high band, at ${brief(highBand.frequency)} rad/s.`,
  ];
}

function controllerWarnings(
  { controller, openLoopStable }: LoopDesign,
  inversion: Inversion,
): (string | false)[] {
  if ('obstacle' in inversion) return [`There is no controller: ${inversion.obstacle}`];
  return [
    !openLoopStable && 'The controller has the loop’s poles, so it is not asymptotically stable either.',
    relativeDegree(controller!) < 0 &&
      `The controller is improper, since the plant has relative degree ${relativeDegree(inversion.plant)}. Set a roll-off to make it proper.`,
  ];
}

/** Loop shaping with closed-loop pole placement: Ionescu, Iftime and Ștefan (2023), Sections V and VI. */
export const loopShaping = defineMethod({
  id: 'loop-shaping',
  title: 'Loop shaping',
  goal: 'design',
  summary:
    'Designs a loop through your points on the Bode plot, with your closed-loop poles, and the controller that gives it.',
  citations: [IONESCU_IFTIME_STEFAN_2023],
  kinds: FIRST_ORDER_KINDS,
  needsStability: false,
  refuses: anyOf(continuousOnly, singleChannelOnly),
  options: designOptions,
  run(plant, options) {
    const inversion = inversionOf(plant);
    const needed = 'plant' in inversion ? Math.max(0, relativeDegree(inversion.plant) - 1) : 0;
    const specification = specify(options, {
      slowest: () => frequencyScale(properPart(plant).system).low,
      lags: needed,
    });
    const { rolloff } = specification;
    const lags = rolloff ? range(needed).map(() => complex(-rolloff)) : [];
    const { model, loop } = shapeLoop(specification, lags);
    const design = judge(specification, loop, lags, inversion);
    const added = `The roll-off adds ${lags.length === 1 ? 'a closed-loop pole' : `${lags.length} closed-loop poles`} at ${-rolloff!}.`;
    return {
      model,
      design,
      warnings: [...loopWarnings(design), ...controllerWarnings(design, inversion)].filter(
        (text) => text !== false,
      ),
      notes: [...('notes' in inversion ? inversion.notes : []), ...(lags.length > 0 ? [added] : [])],
    };
  },
});
