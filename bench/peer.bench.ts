// Ritz beside pyMOR at its best settings, on the same models, with the errors of both measured alike.
// npm run bench -- peer [--cases=rail-irka,grid-bt,…] [--repeat=3]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../core/errors.ts';
import { loadKernel } from '../native-worker/kernel.ts';
import { ABSENT, formatNumber, formatSeconds } from '../report/format.ts';
import { type Case, CASES, fileOf, SUBJECTS } from './peer/cases.ts';
import { bestSettings, findPeer, type Peer, type PeerTiming, type Setting, timePeer } from './peer/python.ts';
import { measureErrors, timeCommand, timeRitz, type Timing } from './peer/ritz.ts';
import { medianRun, runBenchmark } from './support/fresh-process.ts';
import { formatBytes, printHardware, printTable, verdict } from './support/output.ts';
import { selectCases } from './support/selection.ts';

/** Errors count as equal up to this ratio: an IRKA that does not settle stops at no particular model. */
const EQUAL_ERROR = 1.05;
/** Of a frequency response, as a share of its peak. */
const RESPONSE_ERROR = 1e-8;

interface Score {
  readonly seconds: number;
  readonly error?: number;
  readonly peakBytes?: number;
}

function runRitz({ task, clock, start }: Case, path: string): Promise<Timing> {
  if (task.method !== 'irka') return timeRitz(path, task);
  const own = start ? { ...task, start, shifts: undefined, maxIter: undefined } : task;
  return clock === 'command' ? timeCommand(path, own) : timeRitz(path, own);
}

interface PeerRuns {
  readonly atDefaults: PeerTiming;
  readonly settings: readonly Setting[];
  /** The median at those settings. */
  readonly atBest: PeerTiming;
}

async function runPeer(
  { missing }: Peer,
  path: string,
  task: Case['task'],
  repeat: number,
): Promise<PeerRuns> {
  const atDefaults = timePeer(path, task, []);
  const settings = missing ? [] : bestSettings(path, task, atDefaults);
  const atBest = await medianRun(
    repeat,
    async () => timePeer(path, task, settings),
    ({ seconds }) => seconds,
  );
  return { atDefaults, settings, atBest };
}

async function score(
  { clock, goal = 0 }: Case,
  path: string,
  timing: Timing & Partial<PeerTiming>,
): Promise<Score> {
  const iterates = clock === 'goal' ? timing.iterates : timing.iterates.slice(-1);
  const errors =
    iterates.length > 0
      ? (await measureErrors({ path, reduced: iterates.map(({ reduced }) => reduced) })).result
      : [];
  // One that never reaches the goal is charged its whole run.
  const reached = errors.findIndex((error) => error <= goal);
  const seconds = {
    step: timing.secondsPerStep,
    run: timing.seconds,
    command: timing.commandSeconds ?? timing.seconds,
    goal: iterates[reached]?.seconds ?? timing.seconds,
  };
  return { seconds: seconds[clock], error: timing.error ?? errors.at(reached), peakBytes: timing.peakBytes };
}

const cells = (side: Score | undefined): string[] => [
  side ? formatSeconds(side.seconds) : ABSENT,
  side?.error === undefined ? ABSENT : formatNumber(side.error),
  side?.peakBytes ? formatBytes(side.peakBytes) : ABSENT,
];

/** The targets are set against pyMOR, so ratios to the baseline get no verdict. */
function comparison(
  { target, goal }: Case,
  ritz: Score,
  peer: Score | undefined,
  isPymor: boolean,
): string[] {
  if (!peer) return [ABSENT, ''];
  const ratio = peer.seconds / ritz.seconds;
  const allowed = goal ?? (peer.error === undefined ? RESPONSE_ERROR : EQUAL_ERROR * peer.error);
  const isMet = ratio >= (target ?? 0) && ritz.error! <= allowed;
  return [`${ratio.toFixed(1)}×`, target && isPymor ? `≥ ${target}×: ${verdict(isMet)}` : ''];
}

function announcePeer(): Peer | undefined {
  try {
    const peer = findPeer();
    if (peer.missing)
      console.log(`Python cannot import pyMOR (${peer.missing}), so a plain SciPy baseline is timed.`);
    console.log(`Peer: ${peer.versions}`);
    return peer;
  } catch (error) {
    console.log(`Ritz is timed alone, since the peer needs Python with SciPy: ${messageOf(error)}.`);
    return undefined;
  }
}

await runBenchmark(async () => {
  const { cases, repeat } = selectCases(CASES);
  printHardware(loadKernel());
  const peer = announcePeer();
  console.log(SUBJECTS);
  const peerRuns = new Map<Case['task'], PeerRuns>();
  const rows: string[][] = [];
  const folder = mkdtempSync(join(tmpdir(), 'ritz-bench-'));
  try {
    for (const chosen of cases) {
      const { id, subject, task, clock } = chosen;
      const path = fileOf(subject, folder);
      console.log(path ? `Timing ${id}…` : `Skipping ${id}: RITZ_BENCHMARKS is not set.`);
      if (!path) continue;
      const timing = await medianRun(
        repeat,
        () => runRitz(chosen, path),
        ({ seconds }) => seconds,
      );
      if (peer && !peerRuns.has(task)) peerRuns.set(task, await runPeer(peer, path, task, repeat));
      const runs = peerRuns.get(task);
      const ours = await score(chosen, path, timing);
      const theirs = runs && (await score(chosen, path, runs.atBest));
      const untuned = runs && (await score(chosen, path, runs.atDefaults));
      const share = timing.solverShare ? `${Math.round(100 * timing.solverShare)}%` : ABSENT;
      rows.push([
        id,
        clock,
        ...cells(ours),
        share,
        ...cells(theirs),
        ...comparison(chosen, ours, theirs, !peer?.missing),
        untuned ? `${(untuned.seconds / ours.seconds).toFixed(1)}×` : ABSENT,
        runs?.settings.join(', ') ?? '',
      ]);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  printTable(
    [
      'Case',
      'Time per',
      'Ritz',
      'Error',
      'Memory',
      'In solver',
      peer?.name ?? 'Peer',
      'Error',
      'Memory',
      'Ratio',
      'Target',
      'At its defaults',
      'Its best settings',
    ],
    rows,
  );
});
