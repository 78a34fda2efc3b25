// The job thread's half of keeping a stand-in: it takes the stored one, and sends back what a job makes of it.
import type { Model } from '../core/models/model.ts';
import { adoptStandIn, knownStandIn } from '../core/stand-in/stand-in.ts';
import type { StandIn } from '../core/stand-in/types.ts';
import type { Stored } from './protocol.ts';
import { stampOf } from './stand-in-stamp.ts';

/** Takes the stand-in that came with a request. False if the store has one that must be asked for. */
export function catchUp(model: Model, { stamp, standIn }: Stored): boolean {
  if (standIn) adoptStandIn(model, standIn);
  const held = knownStandIn(model);
  return !!standIn || stamp === undefined || (!!held && stampOf(held) === stamp);
}

export interface StandInSender {
  /** Sends one that has been refined, at once, since the process may be killed before its job ends. */
  ifRefined(): void;
  /** Sends one that differs from the stored one at all, if only by a solve. */
  ifChanged(): void;
}

export function standInSender(
  model: Model,
  { stamp }: Stored,
  send: (standIn: StandIn) => void,
): StandInSender {
  let [stored, small] = [stamp, knownStandIn(model)?.model];
  function ifChanged(): void {
    const held = knownStandIn(model);
    if (!held) return;
    if (stampOf(held) !== stored) send(held);
    [stored, small] = [stampOf(held), held.model];
  }
  return { ifChanged, ifRefined: () => void (knownStandIn(model)?.model !== small && ifChanged()) };
}
