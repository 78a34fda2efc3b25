import { availableParallelism, cpus, loadavg, totalmem } from 'node:os';
import { columns, print } from '../../cli/terminal.ts';
import type { KernelReport } from '../../native-worker/jobs.ts';

export const formatBytes = (bytes: number): string =>
  bytes < 2 ** 30 ? `${Math.round(bytes / 2 ** 20)} MiB` : `${(bytes / 2 ** 30).toFixed(2)} GiB`;

export const verdict = (isMet: boolean): string => (isMet ? 'met' : 'MISSED');

export type Demand = readonly [text: string, isMet: boolean, found: string];

/** Returns whether all are met. */
export function printDemands(demands: readonly Demand[]): boolean {
  print(['', ...demands.map(([text, isMet, found]) => `${text}: ${verdict(isMet)} (${found})`)]);
  return demands.every(([, isMet]) => isMet);
}

/** The first column is aligned left, and the figures right. */
export function printTable(header: readonly string[], rows: readonly (readonly string[])[]): void {
  const align = header.map((_, j) => (j === 0 ? 'left' : 'right'));
  print(['', ...columns([header, ...rows], align)]);
}

/** Above this load for each core, other programs disturb the timings. */
const BUSY_LOAD = 0.5;

export function printHardware({ kernel, threads, libraries }: KernelReport): void {
  const [cores, load] = [availableParallelism(), loadavg()[0]];
  const blasLimit = process.env.OPENBLAS_NUM_THREADS;
  print([
    `${cpus()[0]?.model.trim() ?? process.arch}, ${cores} cores, ${formatBytes(totalmem())}, ${process.platform}`,
    `Node ${process.versions.node}; ${kernel} kernel on ${threads} threads: ${libraries.join(', ')}`,
    ...(blasLimit ? [`OPENBLAS_NUM_THREADS=${blasLimit} limits dense work.`] : []),
    ...(load > BUSY_LOAD * cores
      ? [`The machine is busy (load ${load.toFixed(1)}), so timings will be off.`]
      : []),
  ]);
}
