// Netlists from text, and their responses.
import { join } from 'node:path';
import { expect } from 'vitest';
import { terminatedResponse } from '../../core/analysis/circuit/solves.ts';
import type { ImportChoices } from '../../core/formats/types.ts';
import { complexAt } from '../../core/linalg/complex-matrix.ts';
import type { Complex } from '../../core/linalg/types.ts';
import type { Model } from '../../core/models/model.ts';
import { importModel } from '../../native-worker/files/import.ts';
import { type Files, folderWith } from '../formats/support.ts';

/** Only main.sp is chosen. */
export async function readDeck(text: string, choices: ImportChoices = {}, beside: Files = {}) {
  const { model, notes } = await importModel(
    [join(folderWith({ ...beside, 'main.sp': text }), 'main.sp')],
    choices,
  );
  return { model, notes: notes.join(' '), netlist: model.attached!.netlist! };
}

/** The voltage at one terminated pin for 1 A into another. */
export function voltage({ attached }: Model, at: string, from: string, hz: number) {
  const { kept, terminations } = attached!.netlist!;
  const pins = [at, from].map((pin) => kept.indexOf(pin));
  return complexAt(terminatedResponse(attached!.netlist!, terminations, pins)(2 * Math.PI * hz), 0, 1);
}

/** To the digits that published values have. */
export const expectNear = (found: Complex, re: number, im = 0, share = 2e-6) =>
  expect(Math.hypot(found.re - re, found.im - im)).toBeLessThanOrEqual(share * Math.hypot(re, im));
