// The long form of the parsers' fuzz: npm run bench -- fuzz [--cases=mat,csv]
import { execFileSync } from 'node:child_process';
import { formatCount } from '../core/counts.ts';
import { useKernel } from '../core/linalg/kernel.ts';
import { portableKernel } from '../core/linalg/portable/kernel.ts';
import { formatSeconds } from '../views/format.ts';
import { fuzz } from './fuzz/fuzz.ts';
import { PARSERS } from './fuzz/samples.ts';
import { inFreshProcess, runBenchmark } from './support/fresh-process.ts';
import { formatBytes, printTable, verdict } from './support/output.ts';
import { selectCases } from './support/selection.ts';

const INPUTS = 100_000;
const MEMORY_CAP = 2 ** 30;
/** The processor time after which a parser counts as hung, and its process is ended. */
const HANG_SECONDS = 900;
const SLOWEST_SECONDS = 2;

const fuzzCapped = inFreshProcess('fuzz', (id: string) => {
  // Elsewhere the cap is only checked afterwards.
  if (process.platform === 'linux') {
    execFileSync('prlimit', [`--pid=${process.pid}`, `--data=${MEMORY_CAP}`, `--cpu=${HANG_SECONDS}`]);
  }
  // Transfer functions are realised as they are read.
  useKernel(portableKernel);
  return fuzz(
    PARSERS.find((parser) => parser.id === id)!,
    INPUTS,
  );
});

await runBenchmark(async () => {
  console.log(`${formatCount(INPUTS)} seeded inputs for each parser, within ${formatBytes(MEMORY_CAP)}.`);
  const rows: string[][] = [];
  for (const { id } of selectCases(PARSERS).cases) {
    console.log(`Fuzzing ${id}…`);
    const { result, peakBytes } = await fuzzCapped(id);
    const { accepted, refused, crashes, slowestSeconds } = result;
    const passed = crashes.length === 0 && slowestSeconds < SLOWEST_SECONDS && peakBytes < MEMORY_CAP;
    if (!passed) process.exitCode = 1;
    for (const crash of crashes.slice(0, 3)) console.log(crash);
    rows.push([
      id,
      ...[accepted, refused, crashes.length].map(formatCount),
      formatSeconds(slowestSeconds),
      formatBytes(peakBytes),
      verdict(passed),
    ]);
  }
  printTable(['Parser', 'Read', 'Refused', 'Crashed', 'Slowest', 'Peak memory', ''], rows);
});
