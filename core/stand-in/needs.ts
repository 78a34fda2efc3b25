// How near a stand-in must be for each kind of question.
import type { Band } from '../analysis/stability/spectrum.ts';
import type { Need, Norms, StandIn } from './types.ts';

/** The overview's figures get as many digits as a stand-in of a handy size can give. */
export const FOR_OVERVIEW: Need = { h2: 1e-9, hinf: 1e-9, slack: Infinity };

const ROUGH = 0.05;

/** Near enough to tell how large an error will be. */
export const firstLook = (band?: Band): Need => ({
  ...(band ? { within: { band, share: ROUGH } } : { h2: ROUGH, hinf: ROUGH }),
  slack: Infinity,
});

/** A stand-in lies within this share of an error that is measured on it, or if it grows large within a fifth. */
const SHARE = { wanted: 0.01, slack: 20 };

/** For measuring errors that are these shares of the norms, or of the response within a band. */
export function forErrors({ h2, hinf }: Partial<Norms>, within?: { band: Band; share: number }): Need {
  const part = (error?: number): number | undefined =>
    error === undefined || !Number.isFinite(error) ? undefined : SHARE.wanted * Math.min(error, 1);
  return {
    h2: part(h2),
    hinf: part(hinf),
    within: within && { band: within.band, share: part(within.share)! },
    slack: SHARE.slack,
  };
}

/** Absolute errors as shares of a stand-in's norms. */
export const sharesOf = ({ size }: StandIn, { h2, hinf }: Partial<Norms>): Partial<Norms> => ({
  h2: h2 && h2 / size.h2,
  hinf: hinf && hinf / size.hinf,
});
