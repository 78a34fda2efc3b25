// One piece of work, timed in the peer, and the search for the settings at which the peer is fastest.
import { join } from 'node:path';
import { fromRows } from '../../core/linalg/matrix.ts';
import { ROOT } from '../../native-worker/paths.ts';
import { runTool } from '../../native-worker/system-packages.ts';
import type { Task, Timing } from './ritz.ts';

/** Departures from pyMOR's defaults, which peer.py spells out. */
const SETTINGS = ['one BLAS thread', 'minimum degree', 'Wachspress shifts', 'shortcuts'] as const;

export type Setting = (typeof SETTINGS)[number];

function python<Answer>(...args: string[]): Answer {
  const output = runTool(process.env.PYTHON ?? 'python3', ['-B', join(ROOT, 'bench/peer/peer.py'), ...args]);
  return JSON.parse(output.trim().split('\n').at(-1)!) as Answer;
}

export interface Peer {
  readonly name: string;
  readonly versions: string;
  /** Why pyMOR cannot be imported. */
  readonly missing?: string;
}

export const findPeer = (): Peer => python<Peer>();

export type PeerTiming = Timing & { readonly commandSeconds: number };

/** With a `limit` in seconds, it throws once that has passed. */
export function timePeer(path: string, task: Task, settings: readonly Setting[], limit?: number): PeerTiming {
  type Iterate = Record<'A' | 'B' | 'C', number[][]> & { seconds: number };
  type Answer = Pick<Timing, 'seconds' | 'steps' | 'peakBytes'> & { iterates: Iterate[] };
  const started = performance.now();
  const { iterates, ...figures } = python<Answer>(JSON.stringify({ path, ...task, settings, limit }));
  return {
    ...figures,
    commandSeconds: (performance.now() - started) / 1000,
    secondsPerStep: figures.seconds / figures.steps,
    iterates: iterates.map(({ A, B, C, seconds }) => ({
      reduced: { A: fromRows(A), B: fromRows(B), C: fromRows(C) },
      seconds,
    })),
  };
}

/** Tries each setting in turn, and keeps it if the run is then the fastest so far. That needs a steady machine. */
export function bestSettings(path: string, task: Task): Setting[] {
  let [kept, seconds] = [[] as Setting[], timePeer(path, task, []).seconds];
  for (const setting of SETTINGS.filter((name) => task.method === 'bt' || name !== 'Wachspress shifts')) {
    try {
      const trial = timePeer(path, task, [...kept, setting], seconds);
      if (trial.seconds < seconds) [kept, seconds] = [[...kept, setting], trial.seconds];
    } catch {
      // It was too slow, or does not apply to this model.
    }
  }
  return kept;
}
