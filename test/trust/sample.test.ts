// A quick sample of `npm run bench -- trust`, and the drawn models on which it has found faults.
import { describe, expect, it } from 'vitest';
import { campaign, faultsOf, type Trial } from '../../bench/trust/campaign.ts';
import { hasSciPy } from '../../bench/trust/oracle.ts';
import { tally } from '../../bench/trust/tally.ts';

async function trialsOf(seed: number, first: number, count: number): Promise<Trial[]> {
  const trials: Trial[] = [];
  for await (const trial of campaign({ seed, first, count, families: [], large: 0, patience: 200 }))
    trials.push(trial);
  return trials;
}

const faults = (trials: Trial[]): string[] =>
  trials.flatMap(faultsOf).map(({ command, what, text }) => `${command}: ${what} is ${text}`);

describe.skipIf(!hasSciPy())('the trust campaign', () => {
  it('finds no false figure, bound or verdict on a model of each family', async () => {
    const trials = await trialsOf(10, 9, 14);
    expect(faults(trials)).toEqual([]);
    expect(tally(trials, 'exact').right).toBeGreaterThan(10 * trials.length);
  });

  it.each([
    ['a double integrator that rounding scatters to both sides', 1, 4],
    ['a free structure whose errors are all rounding', 0, 47],
  ])('finds none on %s', async (_, seed, index) => {
    expect(faults(await trialsOf(seed, index, 1))).toEqual([]);
  });
});
