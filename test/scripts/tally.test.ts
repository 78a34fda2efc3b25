import { expect, it } from 'vitest';
import { describeTally, playwrightTally, sum, vitestTally, withOutcome } from '../../scripts/tally.ts';

const file = (status, ...tests) => ({ status, assertionResults: tests.map((status) => ({ status })) });

it('counts the tests of both runners in one line', () => {
  const vitest = vitestTally({
    testResults: [file('passed', 'passed', 'passed', 'skipped'), file('failed', 'failed', 'failed', 'todo')],
  });
  const playwright = playwrightTally({ stats: { expected: 5, unexpected: 1, flaky: 1, skipped: 1 } });
  expect(describeTally(sum([vitest, playwright]))).toBe('7 passed, 4 failed, 3 skipped');
});

it('counts a file that did not load, and a runner that crashed, as failures', () => {
  expect(vitestTally({ testResults: [file('failed'), file('failed', 'skipped')] }).failed).toBe(2);
  expect(withOutcome({ passed: 3, failed: 0, skipped: 0 }, false)).toEqual({
    passed: 3,
    failed: 1,
    skipped: 0,
  });
});
