// Judges Ritz's figures on drawn models against an independent oracle:
// npm run bench -- trust [--count=200] [--seed=0] [--first=0] [--family=stiff,rigid] [--large=0.02] [--patience=300] [--keep=DIR]
import { appendFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { formatCount } from '../core/counts.ts';
import { runBenchmark } from './support/fresh-process.ts';
import { printTable, verdict } from './support/output.ts';
import { campaign, faultsOf, type Plan, type Trial } from './trust/campaign.ts';
import { GOALS, isMet, tally } from './trust/tally.ts';

function readPlan(): Plan {
  const names = ['count', 'seed', 'first', 'family', 'large', 'patience', 'keep'];
  const options = Object.fromEntries(names.map((name) => [name, { type: 'string' } as const]));
  const given = parseArgs({ options, strict: false }).values as Partial<Record<string, string>>;
  const whole = (name: string, usual: number, least: number): number => {
    const value = Number(given[name] ?? usual);
    if (!Number.isInteger(value) || value < least)
      throw new Error(`--${name} takes a whole number from ${least}.`);
    return value;
  };
  const large = Number(given.large ?? 0.02);
  if (!(large >= 0 && large <= 1)) throw new Error('--large takes a share from 0 to 1.');
  return {
    seed: whole('seed', 0, 0),
    first: whole('first', 0, 0),
    count: whole('count', 200, 1),
    families: given.family?.split(',') ?? [],
    large,
    patience: whole('patience', 300, 1),
    keep: given.keep && resolve(process.env.INIT_CWD ?? '', given.keep),
  };
}

function faultLines(trial: Trial): string[] {
  const faults = faultsOf(trial);
  return [...new Set(faults.map(({ command }) => command))].flatMap((command) => [
    `${command}   # ${formatCount(trial.states)} states`,
    ...faults
      .filter((fault) => fault.command === command)
      .map(({ kind, what, text }) => `  [${kind}] ${what}: ${text}`),
  ]);
}

function printCounts(trials: readonly Trial[]): void {
  const families = [...new Set(trials.map(({ family }) => family))];
  printTable(
    ['Faults by family', 'Models', ...GOALS.map(({ kind }) => kind)],
    families.map((family) => {
      const own = trials.filter((trial) => trial.family === family);
      return [family, ...[own.length, ...GOALS.map(({ kind }) => tally(own, kind).wrong)].map(formatCount)];
    }),
  );
  printTable(
    ['', 'Found', 'Judged', 'Beyond the oracle', 'Allowed', ''],
    GOALS.map((goal) => {
      const counts = tally(trials, goal.kind);
      const shown = [counts.wrong, counts.right + counts.wrong, counts.open].map(formatCount);
      return [goal.title, ...shown, `${100 * goal.allowed}%`, verdict(isMet(goal, counts))];
    }),
  );
  const [withheld, rounding] = (['withheld', 'rounding'] as const).map((kind) =>
    formatCount(tally(trials, kind).open),
  );
  console.log(
    `\nRitz withheld ${withheld} figures. ${rounding} estimates rightly put an error below 1e-12 of the norm, and are not held to a factor.`,
  );
}

await runBenchmark(async () => {
  const plan = readPlan();
  const trials: Trial[] = [];
  for await (const trial of campaign(plan)) {
    trials.push(trial);
    const text = faultLines(trial).join('\n');
    if (text) console.log(text);
    if (text && plan.keep) appendFileSync(join(plan.keep, 'faults.txt'), `${text}\n`);
  }
  printCounts(trials);
  if (!GOALS.every((goal) => isMet(goal, tally(trials, goal.kind)))) process.exitCode = 1;
});
