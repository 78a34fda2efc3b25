// Adds up the JSON reports of the two test runners.

export interface Tally {
  readonly passed: number;
  readonly failed: number;
  readonly skipped: number;
}

export interface VitestReport {
  readonly testResults: readonly { status: string; assertionResults: readonly { status: string }[] }[];
}

export interface PlaywrightReport {
  readonly stats: Readonly<Record<'expected' | 'unexpected' | 'flaky' | 'skipped', number>>;
}

export function sum(tallies: readonly Tally[]): Tally {
  const total = (key: keyof Tally): number => tallies.reduce((count, tally) => count + tally[key], 0);
  return { passed: total('passed'), failed: total('failed'), skipped: total('skipped') };
}

/** A file or a runner that failed outside any test, say on an import or by crashing, counts as one failure. */
export function withOutcome(tally: Tally, succeeded: boolean): Tally {
  return succeeded ? tally : { ...tally, failed: Math.max(tally.failed, 1) };
}

export function vitestTally({ testResults }: VitestReport): Tally {
  return sum(
    testResults.map(({ status, assertionResults: tests }) => {
      const [passed, failed] = ['passed', 'failed'].map(
        (wanted) => tests.filter((test) => test.status === wanted).length,
      );
      return withOutcome({ passed, failed, skipped: tests.length - passed - failed }, status !== 'failed');
    }),
  );
}

export function playwrightTally({ stats }: PlaywrightReport): Tally {
  return { passed: stats.expected, failed: stats.unexpected + stats.flaky, skipped: stats.skipped };
}

export function describeTally({ passed, failed, skipped }: Tally): string {
  return `${passed} passed, ${failed} failed, ${skipped} skipped`;
}
