// Ritz beside pyMOR at its best settings, on the same models, with the errors of both measured alike.
// npm run bench -- peer [--cases=rail-irka,grid-bt,…] [--repeat=3] [--tune]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../core/errors.ts';
import { loadKernel } from '../native-worker/kernel.ts';
import { ABSENT, formatNumber, formatSeconds } from '../views/format.ts';
import { type Case, CASES, fileOf, SUBJECTS } from './peer/cases.ts';
import { bestSettings, findPeer, type Peer, type PeerTiming, type Setting, timePeer } from './peer/python.ts';
import { measureErrors, timeCommand, timeRitz, type Timing } from './peer/ritz.ts';
import { runBenchmark } from './support/fresh-process.ts';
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
  if (clock === 'command') return timeCommand(path, own);
  // A step on a stand-in would not be the work that the peer's step is.
  return timeRitz(path, { ...own, fullModel: clock === 'step' });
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

/** Both sides of one case, timed one straight after the other, so that the machine's moods touch them alike. */
interface Round {
  readonly ritz: Score;
  readonly solverShare?: number;
  readonly best?: Score;
  readonly untuned?: Score;
}

/** For cases that share the peer's task. Only the first round also runs the peer at its defaults. */
async function round(
  group: readonly Case[],
  path: string,
  settings: readonly Setting[] | undefined,
  isFirst: boolean,
): Promise<Round[]> {
  const best = settings && timePeer(path, group[0].task, settings);
  const timings: Timing[] = [];
  for (const chosen of group) timings.push(await runRitz(chosen, path));
  const untuned = isFirst && settings?.length ? timePeer(path, group[0].task, []) : undefined;
  const rounds: Round[] = [];
  for (const [k, chosen] of group.entries()) {
    rounds.push({
      ritz: await score(chosen, path, timings[k]),
      solverShare: timings[k].solverShare,
      best: best && (await score(chosen, path, best)),
      untuned: untuned && (await score(chosen, path, untuned)),
    });
  }
  return rounds;
}

const lead = (ritz: Score, peer?: Score): number => (peer?.seconds ?? 1) / ritz.seconds;

function rowOf(chosen: Case, rounds: readonly Round[], isPymor: boolean): string[] {
  const sorted = rounds.toSorted((a, b) => lead(a.ritz, a.best) - lead(b.ritz, b.best));
  const [{ ritz, best, solverShare }, [first]] = [sorted[rounds.length >> 1], rounds];
  const range = [sorted[0], sorted.at(-1)!].map((each) => lead(each.ritz, each.best).toFixed(1));
  return [
    chosen.id,
    chosen.clock,
    ...cells(ritz),
    solverShare ? `${Math.round(100 * solverShare)}%` : ABSENT,
    ...cells(best),
    ...comparison(chosen, ritz, best, isPymor),
    best ? range.join(' to ') : ABSENT,
    first.untuned ? `${lead(first.ritz, first.untuned).toFixed(1)}×` : ABSENT,
  ];
}

function settingsFor({ missing }: Peer, { task, settings = [] }: Case, path: string): readonly Setting[] {
  if (missing) return [];
  const chosen = process.argv.includes('--tune') ? bestSettings(path, task) : settings;
  console.log(`  pyMOR's settings: ${chosen.join(', ') || 'its defaults'}`);
  return chosen;
}

await runBenchmark(async () => {
  const { cases, repeat } = selectCases(CASES);
  printHardware(loadKernel());
  const peer = announcePeer();
  console.log(SUBJECTS);
  const rows: string[][] = [];
  const folder = mkdtempSync(join(tmpdir(), 'ritz-bench-'));
  try {
    for (const task of new Set(cases.map((chosen) => chosen.task))) {
      const group = cases.filter((chosen) => chosen.task === task);
      const [path, ids] = [fileOf(group[0].subject, folder), group.map(({ id }) => id).join(', ')];
      console.log(path ? `Timing ${ids}…` : `Skipping ${ids}: RITZ_BENCHMARKS is not set.`);
      if (!path) continue;
      const settings = peer && settingsFor(peer, group[0], path);
      const rounds: Round[][] = [];
      while (rounds.length < repeat) rounds.push(await round(group, path, settings, rounds.length === 0));
      rows.push(
        ...group.map((chosen, k) =>
          rowOf(
            chosen,
            rounds.map((each) => each[k]),
            !peer?.missing,
          ),
        ),
      );
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  const sides = ['Ritz', 'Error', 'Memory', 'In solver', peer?.name ?? 'Peer', 'Error', 'Memory'];
  printTable(['Case', 'Time per', ...sides, 'Ratio', 'Target', 'Range', 'At its defaults'], rows);
});
