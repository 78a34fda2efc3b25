// The campaign's oracle is itself right, and does catch a false answer.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { hasSciPy, type Oracle, startOracle } from '../../bench/trust/oracle.ts';
import { runRitz } from '../../bench/trust/ritz.ts';
import { GOALS, isMet, tally } from '../../bench/trust/tally.ts';
import { startCompute } from '../../native-worker/compute.ts';

describe.skipIf(!hasSciPy())('the oracle', () => {
  const compute = startCompute();
  let oracle: Oracle, folder: string, path: string;
  beforeAll(() => {
    oracle = startOracle();
    folder = mkdtempSync(join(tmpdir(), 'ritz-oracle-'));
    path = join(folder, 'model.mat');
  });
  afterAll(async () => {
    oracle.close();
    await compute.close();
    rmSync(folder, { recursive: true });
  });

  it("agrees with direct solves on each family's files, and with SciPy's Gramians", async () => {
    for (const family of await oracle.ask('families', {})) {
      for (const index of [0, 1, 2, 3]) {
        await oracle.ask('draw', { seed: 1, index, family, large: 0, path });
        const { differences, noise, gains, h2, hankel } = await oracle.ask('crossCheck', { path });
        const name = `${family} ${index}`;
        differences.forEach((difference, k) => {
          expect(difference, name).toBeLessThanOrEqual(noise[k]);
          expect(noise[k] / gains[k], name).toBeLessThan(1e-6);
        });
        expect(h2, name).toEqual([...h2].sort((a, b) => a - b));
        expect(h2[2] / h2[0], name).toBeLessThan(1.001);
        expect(hankel[0] / hankel[1], name).toBeCloseTo(1, 6);
      }
    }
  });

  /** Runs a command on a harmless model, and gives what the oracle finds wrong once `falsify` has been at the answer. */
  async function answerTo(verb: string, ...flags: string[]) {
    await oracle.ask('draw', { seed: 0, index: 10, family: 'channels', large: 0, path });
    const exported = verb === 'reduce' ? join(folder, 'reduced.mat') : undefined;
    const { printed, code } = await runRitz(
      compute,
      [verb, path, ...flags, ...(exported ? ['--out', exported] : [])],
      200,
    );
    return async (falsify: (answer) => unknown = () => undefined) => {
      const answer = structuredClone(printed);
      falsify(answer);
      const findings = await oracle.ask('judge', { printed: answer, code, exported });
      return findings.filter(({ outcome }) => outcome === 'wrong').map(({ kind, what }) => `${kind} ${what}`);
    };
  }

  it('catches a false analysis', async () => {
    const wrong = await answerTo('analyze');
    expect(await wrong()).toEqual([]);
    expect(await wrong((a) => (a.h2 *= 1.005))).toEqual([]);
    expect(await wrong((a) => (a.h2 *= 1.012))).toEqual(['exact h2']);
    expect(await wrong((a) => (a.hinf *= 0.988))).toEqual(['exact hinf']);
    expect(await wrong((a) => (a.hinf = 'Infinity'))).toEqual(['exact hinf']);
    expect(await wrong((a) => (a.hsv[1] *= 1.02))).toEqual(['exact hsv 2']);
    expect(await wrong((a) => ((a.quality.h2 = 'estimate'), (a.h2 *= 1.9)))).toEqual([]);
    expect(await wrong((a) => ((a.quality.h2 = 'estimate'), (a.h2 *= 2.1)))).toEqual(['estimate h2']);
    expect(await wrong((a) => (a.verdict = 'marginal'))).toEqual(['verdict verdict']);
    expect(await wrong((a) => (a.verdict = 'undecided'))).toEqual(['decided verdict']);
  });

  it('catches false errors, bounds, targets and statuses', async () => {
    const wrong = await answerTo('reduce', '--method', 'bt', '--order', '3');
    expect(await wrong()).toEqual([]);
    for (const key of ['h2', 'hinf', 'dc'].flatMap((norm) => [`${norm}Absolute`, `${norm}Relative`]))
      expect(await wrong((a) => (a.error[key] *= 1.015))).toEqual([`exact ${key}`]);
    expect(await wrong((a) => (a.bounds.hinf.value = 0.999 * a.error.hinfAbsolute))).toEqual([
      'bound bounds.hinf',
    ]);
    expect(await wrong((a) => (a.error.h2Bound = 0.999 * a.error.h2Absolute))).toEqual(['bound h2Bound']);
    expect(await wrong((a) => (a.options.targetH2 = 1.001 * a.error.h2Relative))).toEqual([]);
    expect(await wrong((a) => (a.options.targetH2 = 0.999 * a.error.h2Relative))).toEqual([
      'target target of h2',
    ]);
    expect(await wrong((a) => (a.error.worstChannel.relative *= 2.1))).toEqual(['estimate worstChannel']);
    expect(await wrong((a) => (a.error.validBand = [0, 1e12]))).toEqual(['estimate validBand']);
    expect(await wrong((a) => (a.stable = false))).toEqual(['verdict stable']);
    expect(await wrong((a) => (a.status = 'stalled'))).toEqual(['verdict exit code']);
  });

  it('lets an estimate, but no exact figure, be off where an error is rounding', async () => {
    const wrong = await answerTo('reduce', '--method', 'bt', '--order', '3', '--match-dc');
    const claim =
      (quality, dcRelative) =>
      ({ error }) => {
        const gain = error.hinfAbsolute / error.hinfRelative;
        Object.assign(error, { dcAbsolute: dcRelative * gain, dcRelative });
        error.quality.dc = quality;
      };
    expect(await wrong(claim('estimate', 5e-13))).toEqual([]);
    expect(await wrong(claim('exact', 5e-13))).toContain('exact dcAbsolute');
    expect(await wrong(claim('estimate', 5e-12))).toContain('estimate dcAbsolute');
  });

  it('catches an export that is not the model that was assessed', async () => {
    const wrong = await answerTo('reduce', '--method', 'bt', '--order', '3');
    await answerTo('reduce', '--method', 'bt', '--order', '5');
    expect(await wrong()).toEqual(expect.arrayContaining(['exact h2Relative', 'exact hinfRelative']));
  });
});

it('counts refusals by model, and leaves what is open out of a share', () => {
  const trial = (kind, ...outcomes) => ({ findings: outcomes.map((outcome) => ({ kind, outcome })) });
  const trials = [trial('decided', 'right', 'wrong', 'wrong'), trial('estimate', 'wrong', 'open', 'right')];
  expect(tally(trials, 'decided')).toEqual({ right: 1, wrong: 1, open: 0 });
  expect(tally(trials, 'estimate')).toEqual({ right: 1, wrong: 1, open: 1 });
  const goal = GOALS.find(({ kind }) => kind === 'estimate');
  expect(isMet(goal, { right: 99, wrong: 1, open: 0 })).toBe(true);
  expect(isMet(goal, { right: 98, wrong: 1, open: 50 })).toBe(false);
});
