// The counts of a campaign, and the goals that they are held to.
import type { Trial } from './campaign.ts';
import type { Kind } from './oracle.ts';

interface Goal {
  readonly kind: Kind;
  readonly title: string;
  /** The share that may be wrong. */
  readonly allowed: number;
}

export const GOALS: readonly Goal[] = [
  { kind: 'exact', title: 'Exact figures more than 1% off', allowed: 0 },
  { kind: 'bound', title: 'Bounds violated', allowed: 0 },
  { kind: 'verdict', title: 'Wrong verdicts', allowed: 0 },
  { kind: 'target', title: 'Targets claimed and missed', allowed: 0 },
  { kind: 'ended', title: 'Commands that exit with 1, or hang', allowed: 0 },
  { kind: 'decided', title: 'Models undecided, or refused by a command', allowed: 0.02 },
  { kind: 'estimate', title: 'Estimates off by more than a factor of 2', allowed: 0.01 },
];

export type Tally = Record<'right' | 'wrong' | 'open', number>;

/** Refusals are counted by model, and all else one by one. */
export function tally(trials: readonly Trial[], kind: Kind): Tally {
  const counts = { right: 0, wrong: 0, open: 0 };
  for (const { findings } of trials) {
    const outcomes = findings.filter((finding) => finding.kind === kind).map(({ outcome }) => outcome);
    if (kind === 'decided') counts[outcomes.includes('wrong') ? 'wrong' : 'right']++;
    else for (const outcome of outcomes) counts[outcome]++;
  }
  return counts;
}

export const isMet = ({ allowed }: Goal, { right, wrong }: Tally): boolean =>
  wrong <= allowed * (right + wrong);
