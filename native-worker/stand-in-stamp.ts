import type { StandIn } from '../core/stand-in/types.ts';

/** Tells the stand-ins of one model apart, so that one is sent only to a side that lacks it. */
export const stampOf = ({ route, distance, solves, isFinal }: StandIn): string =>
  [route, distance.h2, distance.hinf, solves.length, isFinal].join(' ');
