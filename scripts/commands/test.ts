import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../native-worker/paths.ts';
import { PLAYWRIGHT, runNode } from '../child.ts';
import { setUpTests } from '../setup.ts';
import { describeTally, playwrightTally, sum, type Tally, vitestTally, withOutcome } from '../tally.ts';

async function runSuite<Report>(
  name: string,
  start: (reportFile: string) => Promise<number>,
  count: (report: Report) => Tally,
): Promise<Tally> {
  const file = join(ROOT, 'out', `${name}.json`);
  rmSync(file, { force: true });
  const code = await start(file);
  const reported = existsSync(file);
  return withOutcome(
    reported ? count(JSON.parse(readFileSync(file, 'utf8'))) : sum([]),
    reported && code === 0,
  );
}

/** `npm test [-- FILTER…]`, where a filter is part of a test file's path. */
export async function main(filters: readonly string[]): Promise<number> {
  await setUpTests();
  // A filter may well match the files of only one runner.
  const selection = (allowNone: string): string[] => (filters.length > 0 ? [allowNone, ...filters] : []);

  const vitest = (file: string): Promise<number> =>
    runNode('node_modules/vitest/vitest.mjs', [
      ...['run', '--reporter=default', '--reporter=json', `--outputFile.json=${file}`],
      ...selection('--passWithNoTests'),
    ]);
  const playwright = (file: string): Promise<number> =>
    runNode(PLAYWRIGHT, ['test', '--reporter=list,json', ...selection('--pass-with-no-tests')], {
      env: { ...process.env, PLAYWRIGHT_JSON_OUTPUT_FILE: file },
    });

  // The app's tests mostly wait for the window, so they run beside the others.
  const total = sum(
    await Promise.all([
      runSuite('vitest', vitest, vitestTally),
      runSuite('playwright', playwright, playwrightTally),
    ]),
  );
  console.log(`\n${describeTally(total)}`);
  return total.failed === 0 && total.passed > 0 ? 0 : 1;
}
