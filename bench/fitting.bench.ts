// Fits of measured files beside scikit-rf, and the memory that a 32-port takes.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { print } from '../cli/terminal.ts';
import { samplerOf } from '../core/analysis/response/transfer.ts';
import { linearSpace } from '../core/linalg/spacing.ts';
import { firstOrder } from '../core/models/kinds.ts';
import { saveModel } from '../native-worker/files/export.ts';
import { importModel } from '../native-worker/files/import.ts';
import { loadKernel } from '../native-worker/kernel.ts';
import { ROOT } from '../native-worker/paths.ts';
import { runTool } from '../native-worker/system-packages.ts';
import { noisy, resonators, wideSweep, worstViolation } from '../test/support/measured.ts';
import { ABSENT, formatNumber, formatSeconds } from '../views/format.ts';
import { ritzCommand } from './support/command.ts';
import { type Demand, formatBytes, printDemands, printHardware, printTable } from './support/output.ts';
import { selectCases } from './support/selection.ts';

const isSmall = process.argv.includes('--small');
const folder = mkdtempSync(join(tmpdir(), 'ritz-fitting-'));

/** The amplifier is active, so it is not made passive. */
const FILES = [
  ['ring_slot.s2p', true],
  ['190ghz_tx_measured.S2P', false],
  ['Agilent_E5071B.s4p', true],
  ['RS_ZNB8.s4p', true],
  ['PowerSI_example.S8P', true],
  ['cst_example_4ports.s4p', true],
] as const;

const LEAST_SPEED_UP = 5;
/** The exit code of a result whose target was missed, as enforcement may make it. */
const DOUBTFUL = 3;

interface Fit {
  readonly poleCount: number;
  readonly seconds: number;
  readonly error: { readonly rmsAbsolute: number };
  readonly checks: readonly { readonly holds: boolean }[];
}

interface PeerFit {
  readonly version: string;
  readonly poles: number;
  readonly error: number;
  readonly seconds: number;
  readonly passiveError?: number;
  readonly passive?: boolean;
}

function peerFit(path: string, passive: boolean): PeerFit | undefined {
  const script = join(ROOT, 'bench/fitting/peer.py');
  try {
    return JSON.parse(
      runTool(process.env.PYTHON ?? 'python3', ['-B', script, path, passive ? 'passive' : 'free']),
    ) as PeerFit;
  } catch {
    return undefined;
  }
}

const fit = (path: string, target: number, ...flags: string[]): ReturnType<typeof ritzCommand<Fit>> =>
  ritzCommand<Fit>(
    ['reduce', path, '--method', 'fit', '--target-rms', String(target), ...flags],
    [0, DOUBTFUL],
  );

/** By singular values of the exported matrices' response, with none of the fitter's or the judge's tests. */
async function sweepsPassive(exported: string, path: string): Promise<boolean> {
  const [{ model }, { model: data }] = [await importModel([exported], {}), await importModel([path], {})];
  const top = data.kind === 'sampled' ? data.axis.at(-1)! : NaN;
  return worstViolation('S', samplerOf(firstOrder(model)).at(wideSweep(top, 5000))) <= 0;
}

async function besidePeer(): Promise<Demand[]> {
  const samples = process.env.RITZ_SAMPLES;
  const rows: string[][] = [];
  const demands: Demand[] = [];
  let [ours, theirs] = [0, 0];
  for (const [name, passive] of isSmall ? FILES.slice(0, 2) : FILES) {
    const path = join(samples ?? '', 'measured', name);
    const peer = samples && peerFit(path, passive);
    if (!peer) {
      print(['', 'The comparison is skipped: it needs RITZ_SAMPLES, and a Python that imports scikit-rf 2.']);
      return [];
    }
    const free = (await fit(path, peer.error)).printed;
    const out = join(folder, 'passive.mat');
    const whole = passive ? (await fit(path, peer.error, '--keep-passivity', '--out', out)).printed : free;
    [ours, theirs] = [ours + whole.seconds, theirs + peer.seconds];
    const isAsGood = free.poleCount <= peer.poles && free.error.rmsAbsolute <= peer.error;
    demands.push([
      `${name}: the peer’s error with no more poles`,
      isAsGood,
      `${free.poleCount} against ${peer.poles}`,
    ]);
    if (passive) demands.push([`${name}: passive`, await sweepsPassive(out, path), 'by a sweep']);
    const figure = (value: number | undefined): string =>
      value === undefined ? ABSENT : formatNumber(value, 3);
    rows.push([
      name,
      ...[
        String(peer.poles),
        figure(peer.error),
        figure(peer.passiveError) + (peer.passive === false ? ' ✗' : ''),
      ],
      formatSeconds(peer.seconds),
      ...[
        String(free.poleCount),
        figure(free.error.rmsAbsolute),
        figure(passive ? whole.error.rmsAbsolute : undefined),
      ],
      formatSeconds(whole.seconds),
    ]);
  }
  const columns = ['error', 'passive', 'time'];
  printTable(['File', 'scikit-rf: poles', ...columns, 'Ritz: poles', ...columns], rows);
  print([
    '✗ is still not passive. Times are of fitting and enforcement, and Ritz’s include its test on unseen samples.',
  ]);
  const speed: Demand = [
    `At least ${LEAST_SPEED_UP} times as fast`,
    theirs >= LEAST_SPEED_UP * ours,
    formatNumber(theirs / ours, 3),
  ];
  return isSmall ? demands : [...demands, speed];
}

const NOISE = 1e-4;

async function manyPorts(): Promise<Demand[]> {
  const [ports, count] = isSmall ? [6, 200] : [32, 2000];
  const path = join(folder, `package.s${ports}p`);
  const model = noisy(resonators(ports, 2 * ports, linearSpace(1e7, 6e10, count), 'S'), NOISE, 1);
  saveModel(path, {
    model,
    labels: { name: 'package', inputs: [], outputs: [] },
    form: 'structured',
    format: 'touchstone',
  });
  const { printed, seconds, bytes } = await fit(path, 2 * NOISE, '--keep-passivity');
  printTable(
    ['Whole command', 'Poles', 'RMS error', 'Time', 'Memory'],
    [
      [
        `${ports} ports, ${count} samples`,
        String(printed.poleCount),
        formatNumber(printed.error.rmsAbsolute, 3),
        formatSeconds(seconds),
        formatBytes(bytes),
      ],
    ],
  );
  return [
    [
      'Certified passive, within ten times the noise',
      printed.error.rmsAbsolute <= 10 * NOISE && printed.checks[0].holds,
      formatNumber(printed.error.rmsAbsolute, 3),
    ],
    ['All processes within 2 GiB', bytes <= 2 * 2 ** 30, formatBytes(bytes)],
  ];
}

printHardware(loadKernel({ threads: 1 }));
const { cases } = selectCases([
  { id: 'peer', run: besidePeer },
  { id: 'ports', run: manyPorts },
]);
try {
  for (const { run } of cases) if (!printDemands(await run())) process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true });
}
