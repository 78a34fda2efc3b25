// What the window, the report and the terminal say of a loop-shaping design.
import { modulus } from '../core/linalg/complex.ts';
import type { Complex } from '../core/linalg/types.ts';
import { type LoopDesign, type Reading, relativeDegree } from '../core/methods/design/loop.ts';
import type { ZeroPoleGain } from '../core/models/source.ts';
import type { Fact } from './fact.ts';
import { ABSENT, formatNumber, formatPlain } from './format.ts';

const where = ({ frequency }: Reading): string =>
  frequency === Infinity ? 'at infinite frequency' : `at ${formatNumber(frequency, 3)} rad/s`;

export const decibels = (gain: number): number => 20 * Math.log10(gain);

function verdict({ closedLoopStable, robust, margins: { mu } }: LoopDesign): Fact {
  const label = 'Robust performance';
  if (!closedLoopStable)
    return { label, text: 'Fails', tone: 'danger', note: 'The closed loop is unstable.' };
  const note = `μ ≈ ${formatNumber(mu.value)} ${where(mu)}.`;
  return robust ? { label, text: 'Holds', note } : { label, text: 'Fails', tone: 'warning', note };
}

function gainMargin({ margins: { gainUp, gainDown } }: LoopDesign): Omit<Fact, 'label'> {
  const limits = [gainDown, gainUp].filter((limit) => limit !== undefined);
  if (limits.length === 0) return { text: '∞', note: 'Stable at any gain.' };
  const signed = ({ value }: Reading): string => `${value > 1 ? '+' : ''}${formatPlain(decibels(value), 3)}`;
  const frequencies = limits.map(({ frequency }) => formatNumber(frequency, 3));
  return { text: `${limits.map(signed).join(', ')} dB`, note: `At ${frequencies.join(' and ')} rad/s.` };
}

function phaseMargin({ margins: { phase } }: LoopDesign): Omit<Fact, 'label'> {
  if (!phase) return { text: '∞', note: 'The gain never crosses 1.' };
  return { text: `${formatPlain(phase.value, 3)}°`, note: `${where(phase).replace('at', 'At')}.` };
}

/** The four figures that a designer watches. */
export function designVerdict(design: LoopDesign): Fact[] {
  const { peakSensitivity: peak } = design.margins;
  const ifStable = (label: string, fact: Omit<Fact, 'label'>): Fact =>
    design.closedLoopStable ? { label, ...fact } : { label, text: ABSENT };
  return [
    verdict(design),
    ifStable('Gain margin', gainMargin(design)),
    ifStable('Phase margin', phaseMargin(design)),
    ifStable('Peak sensitivity', {
      text: formatNumber(peak.value),
      note: `${where(peak).replace('at', 'At')}.`,
    }),
  ];
}

function controllerFact({ controller, openLoopStable }: LoopDesign): Omit<Fact, 'label'> {
  if (!controller) return { text: 'None', tone: 'warning', note: 'This plant cannot be cancelled.' };
  const note = `Of order ${Math.max(controller.poles.length, controller.zeros.length)}.`;
  if (relativeDegree(controller) < 0) return { text: 'Improper', tone: 'warning', note };
  return openLoopStable ? { text: 'Stable, proper', note } : { text: 'Unstable', tone: 'danger', note };
}

/** The rest of what a design is judged by. */
export function designChecks(design: LoopDesign): Fact[] {
  const { loop, openLoopStable, closedLoopStable, closedLoopPoles, margins } = design;
  const stability = (stable: boolean): Omit<Fact, 'label'> =>
    stable ? { text: 'Stable' } : { text: 'Unstable', tone: 'danger' };
  const band = (met: boolean): Omit<Fact, 'label'> =>
    met ? { text: 'Met' } : { text: 'Not met', tone: 'warning' };
  const { lowBand, highBand } = margins;
  return [
    {
      label: 'Closed loop',
      ...stability(closedLoopStable),
      note: `With ${closedLoopPoles.length} poles placed.`,
    },
    { label: 'Open loop', ...stability(openLoopStable), note: `Of order ${loop.poles.length}.` },
    {
      label: 'Low band',
      ...band(lowBand.value >= 1),
      note: `The gain is at least ${formatNumber(lowBand.value, 3)} times its limit.`,
    },
    {
      label: 'High band',
      ...band(highBand.value <= 1),
      note: `The gain is at most ${formatNumber(highBand.value, 3)} times its limit.`,
    },
    { label: 'Controller', ...controllerFact(design) },
  ];
}

export const designFacts = (design: LoopDesign): Fact[] => [
  ...designVerdict(design),
  ...designChecks(design),
];

/** The loop, and the controller if there is one, each with its symbol. */
export const formulasOf = ({
  loop,
  controller,
}: LoopDesign): { title: string; symbol: string; roots: ZeroPoleGain }[] => [
  ...(controller ? [{ title: 'Controller', symbol: 'C', roots: controller }] : []),
  { title: 'Loop', symbol: 'Λ', roots: loop },
];

function factorsText(roots: readonly Complex[]): string {
  const term = (value: number, power: string): string =>
    value === 0
      ? ''
      : ` ${value < 0 ? '−' : '+'} ${formatNumber(Math.abs(value), 5)}${power}`.replaceAll(' ', '\u00a0');
  const factor = (root: Complex): string =>
    root.im === 0
      ? `(s${term(-root.re, '')})`
      : `(s²${term(-2 * root.re, 's')}${term(modulus(root) ** 2, '')})`;
  const upper = roots.filter(({ im }) => im >= 0).sort((a, b) => a.im - b.im || modulus(a) - modulus(b));
  return upper.map(factor).join(' ');
}

/** In real factors, as plain text that may be broken between them. */
export const fractionText = ({ zeros, poles, gain }: ZeroPoleGain): { above: string; below: string } => ({
  above: `${formatNumber(gain, 5)} ${factorsText(zeros)}`.trim(),
  below: factorsText(poles),
});
