import { describe, expect, it } from 'vitest';
import { answerOf, bestTradeOffs } from '../../views/answer.ts';
import { errorFacts } from '../../views/facts.ts';
import { orderOutlook } from '../../views/outlook.ts';
import { comparisonTable } from '../../views/table.ts';

const error = (relative) => ({ value: relative, relative, quality: 'exact' });

let count = 0;

function run(name, order, hinf, { h2 = hinf, errors = {}, options = {}, ...result } = {}) {
  return {
    id: ++count,
    name,
    method: 'bt',
    options,
    state: 'finished',
    result: {
      order,
      status: 'converged',
      iterations: 0,
      stable: true,
      seconds: 0.002,
      preserved: [],
      warnings: [],
      ...result,
    },
    errors: { h2: error(h2), hinf: error(hinf), checks: [], notes: [], ...errors },
  };
}

const names = (runs) => runs.map(({ name }) => name);

describe('the run to use', () => {
  it('is the smallest within 1%, and of that order the most accurate', () => {
    const runs = [
      run('a', 4, 0.02),
      run('b', 6, 0.009),
      run('c', 6, 0.004, { h2: Infinity }),
      run('d', 8, 1e-5),
    ];
    expect(answerOf(runs)).toMatchObject({
      headline: 'Use c',
      reason: expect.stringMatching(/^Of 4 runs.*H∞ error within 1%, and the most/),
    });
  });

  it.each([
    ['unstable', { stable: false }],
    ['unconverged', { status: 'stalled' }],
    ['disputed', { errors: { disputes: ['No.'] } }],
  ])('is not a smaller one that is %s', (_, fault) => {
    expect(answerOf([run('small', 2, 0.001, fault), run('sound', 9, 0.005)]).run.name).toBe('sound');
  });

  it('says what it has lost', () => {
    const lossy = run('a', 4, 0.001, { errors: { checks: [{ property: 'passivity', holds: false }] } });
    expect(answerOf([lossy])).toMatchObject({
      reason: expect.stringMatching(/But it loses passivity\.$/),
      tone: 'warning',
    });
  });

  it('may be unstable where the model is', () => {
    expect(answerOf([run('a', 4, 0.001, { stable: false, preserved: ['unstable poles'] })]).run.name).toBe(
      'a',
    );
  });

  it('meets the latest target, and what else was asked for with it', () => {
    const target = (value) => ({ norm: 'h2', value });
    const runs = [
      run('loose', 2, 0.04, { target: target(0.05) }),
      run('tight', 9, 9e-4, { target: target(1e-3) }),
      run('by hand', 8, 0.1, { h2: 1e-3 }),
    ];
    expect(answerOf(runs)).toMatchObject({
      headline: 'Use by hand',
      reason: expect.stringContaining('within 0.1% of the H₂ norm'),
    });
    runs[1].options = { keepPassivity: true };
    expect(answerOf(runs).run.name).toBe('tight');
  });

  it('goes by the measure that the user gave a run, and never opens a loop', () => {
    const inLoop = (relative, stable) => ({
      errors: { measured: { name: 'Loop error', error: error(relative), loop: { after: { stable } } } },
    });
    const runs = [
      run('plain', 2, 0.001),
      run('opens', 3, 0.5, inLoop(0.001, false)),
      run('holds', 4, 0.5, inLoop(0.005, true)),
    ];
    expect(answerOf(runs)).toMatchObject({
      headline: 'Use holds',
      reason: expect.stringContaining('a loop error within'),
    });
  });

  it.each([
    ['shape', 'weightIn', (corner) => ({ shape: 'low-pass', corners: [corner] })],
    ['plant', 'plant', (pole) => ({ name: `file ${++count}`, A: [[-pole]], B: [[1]], C: [[1]] })],
    ['scale', 'scaleOut', (factor) => [1, factor]],
  ])('is not one that was measured with another %s', (_, option, valueOf) => {
    const aimed = (name, order, value, relative) =>
      run(name, order, 0.5, {
        options: { [option]: valueOf(value) },
        errors: { measured: { name: 'Own error', error: error(relative) } },
      });
    const runs = [aimed('other', 2, 5, 0.001), aimed('same', 6, 300, 0.009), aimed('latest', 8, 300, 0.001)];
    expect(answerOf(runs)).toMatchObject({
      headline: 'Use same',
      reason: expect.stringMatching(/^Of 2 runs/),
    });
  });

  it('meets the latest target, with or without a weight, at the least order', () => {
    const weighted = (relative) => ({ measured: { name: 'Weighted H∞ error', error: error(relative) } });
    const runs = [
      run('asked', 6, 0.9, { measure: { type: 'weighted', target: 0.05 }, errors: weighted(0.01) }),
      run('by hand', 4, 0.9, { measure: { type: 'weighted' }, errors: weighted(0.04) }),
    ];
    expect(answerOf(runs).run.name).toBe('by hand');
    runs.push(run('plain', 9, 0.01, { target: { norm: 'hinf', value: 0.02 } }));
    expect(answerOf(runs).run.name).toBe('plain');
  });

  it('meets a fit’s RMS target', () => {
    const fits = [
      run('asked', 8, 0.2, { rmsTarget: 0.02, errors: { rms: error(0.019) } }),
      run('smaller', 6, 0.001, { errors: { rms: error(0.03) } }),
    ];
    expect(answerOf(fits)).toMatchObject({
      headline: 'Use asked',
      reason: expect.stringContaining('RMS error within 0.02'),
    });
  });

  it('comes with a warning where none is good enough, and is absent where none is of use', () => {
    expect(answerOf([run('a', 2, 0.3), run('b', 4, 0.05)])).toMatchObject({
      headline: 'Best so far: b',
      tone: 'warning',
    });
    for (const runs of [[], [run('a', 2, 1.2)], [run('a', 2, Infinity, { stable: false })]])
      expect(answerOf(runs).run).toBeUndefined();
  });
});

it('marks the runs that no other of their size or less beats', () => {
  const runs = [
    run('a', 2, 0.1),
    run('a2', 2, 0.10001),
    run('b', 2, 0.2),
    run('c', 4, 0.1),
    run('d', 6, 0.01),
    run('e', 1, 0.001, { stable: false }),
  ];
  expect(names(bestTradeOffs(runs, 'hinf'))).toEqual(['a', 'a2', 'd']);
});

describe('the table', () => {
  function cells(one) {
    const { header, rows } = comparisonTable([one]);
    return Object.fromEntries(header.map((title, k) => [title, rows[0][k]]));
  }

  it('gives a run with a relative target its own measure, and not an infinite H₂ error', () => {
    const target = { norm: 'relative', value: 0.01, band: { low: 0, high: 55 } };
    const aimed = run('a', 4, 0.3, { h2: Infinity, target, achieved: { ...target, value: 0.00924 } });
    expect(cells(aimed)).toMatchObject({ 'Error in band': '≈ 9.24×10⁻³', 'H₂ error': 'n/a' });
    expect(errorFacts(aimed).map(({ text }) => text)).toEqual(['≈ 0.924%', 'Does not apply', '= 30.0%']);
    expect(answerOf([aimed]).reason).toContain('1% of the response at every frequency from 0 to 55 rad/s');
  });

  it('shows shared work as such', () => {
    expect(cells(run('a', 4, 0.1, { sharedSeconds: 0.31 })).Time).toBe('2 ms + 310 ms shared');
  });
});

it('brackets the order that 1% takes by the next Hankel value and by twice their tail', () => {
  const hankel = { values: Float64Array.of(1, 0.1, 0.009, 0.004, 0.0005, 0.0001), quality: 'exact' };
  expect(orderOutlook({ hankel, hinf: { value: 1, quality: 'exact' } })).toMatch(/takes 2 to 3 states/);
});
