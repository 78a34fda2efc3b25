// What the cases of the stand-in's benchmark share: their table, and the demands that recur.
import type { Model } from '../../core/models/model.ts';
import { saveModel } from '../../native-worker/files/export.ts';
import type { Work } from '../../native-worker/work.ts';
import { ABSENT, formatNumber, formatSeconds } from '../../views/format.ts';
import type { Cost } from '../support/command.ts';
import { type Demand, formatBytes, printTable } from '../support/output.ts';

export function saveStructure(path: string, model: Model): void {
  const labels = { name: 'structure', inputs: [], outputs: [] };
  saveModel(path, { model, labels, form: 'structured', format: 'mat' });
}

export function printCosts(costs: Readonly<Record<string, Cost & { printed?: { work?: Work } }>>): void {
  printTable(
    ['Whole command', 'Time', 'Memory', 'Factorisations', 'Solves'],
    Object.entries(costs).map(([name, { seconds, bytes, printed }]) => [
      name,
      formatSeconds(seconds),
      formatBytes(bytes),
      String(printed?.work?.factorisations ?? ABSENT),
      String(printed?.work?.solves ?? ABSENT),
    ]),
  );
}

/** A figure that is missing misses. */
export const atMost = (what: string, found: number | null | undefined, most: number): Demand => [
  `${what}, at most ${formatNumber(most)}`,
  (found ?? NaN) <= most,
  formatNumber(found ?? NaN, 3),
];

export const withinMemory = (bytes: number, gibibytes: number): Demand => [
  `All processes within ${gibibytes} GiB`,
  bytes <= gibibytes * 2 ** 30,
  formatBytes(bytes),
];
