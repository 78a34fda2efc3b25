import { describe, expect, it } from 'vitest';
import { formatFigure, formatNumber, formatSeconds, formatValue } from '../../views/format.ts';
import { comparisonTable, sortRuns } from '../../views/table.ts';

const error = (relative, quality = 'exact', value = 10 * relative) => ({ value, relative, quality });

function run(name, result = {}, errors = {}) {
  const defaults = {
    order: 4,
    status: 'converged',
    iterations: 3,
    stable: true,
    seconds: 0.25,
    preserved: [],
  };
  return {
    name,
    method: 'irka',
    options: { order: 4 },
    state: 'finished',
    result: { ...defaults, ...result },
    errors: { checks: [], notes: [], ...errors },
  };
}

function cells(one) {
  const { header, rows } = comparisonTable([one]);
  return Object.fromEntries(header.map((title, k) => [title, rows[0][k]]));
}

describe('numbers', () => {
  it.each([
    [0, '0'],
    [-1.5, '−1.5'],
    [12345.6, '12350'],
    [0.00025, '2.5×10⁻⁴'],
    [3e12, '3×10¹²'],
    [9.99996e-7, '1×10⁻⁶'],
    [Infinity, '∞'],
    [NaN, '–'],
  ])('%d reads %s', (value, text) => expect(formatNumber(value)).toBe(text));

  it.each([
    [0.0001, '< 1 ms'],
    [0.25, '250 ms'],
    [0.9999, '1.00 s'],
    [59.99, '1 min 0 s'],
    [7199, '2 h 0 min'],
  ])('%d seconds read %s', (seconds, text) => expect(formatSeconds(seconds)).toBe(text));

  it('rounds a bound up, and anything else to the nearest', () => {
    expect(formatFigure({ value: 1.2341e-3, quality: 'bound' })).toBe('≤ 1.24×10⁻³');
    expect(formatFigure({ value: 9.991, quality: 'bound' })).toBe('≤ 1.00×10¹');
    expect(formatFigure({ value: 1.2341e-3, quality: 'estimate' })).toBe('≈ 1.23×10⁻³');
  });

  it('writes lists of complex values, and whole numbers in full', () => {
    expect(formatValue([{ re: -1, im: -0.5 }, 1234567, null])).toBe('−1 − 0.5i, 1234567, –');
  });
});

describe('the comparison table', () => {
  it('marks each error as exact, a bound or an estimate', () => {
    const errors = { h2: error(0.5), hinf: error(0.02, 'estimate'), dc: error(1e-9, 'bound') };
    expect(cells(run('a', {}, errors))).toMatchObject({
      'H₂ error': '= 5.00×10⁻¹',
      'H∞ error': '≈ 2.00×10⁻²',
      'DC error': '≤ 1.00×10⁻⁹',
    });
  });

  it('gives the absolute error where the full model has no finite norm', () => {
    expect(cells(run('a', {}, { h2: error(0, 'exact', 3) }))['H₂ error']).toBe('= 3.00 abs.');
  });

  it('puts a method’s bound on the scale of the errors, or says that it is absolute', () => {
    const bounds = { hinf: { value: 0.5, quality: 'bound' } };
    expect(cells(run('a', { bounds }, { hinf: error(0.25) }))['H∞ bound']).toBe('≤ 5.00×10⁻²');
    expect(cells(run('a', { bounds }))['H∞ bound']).toBe('≤ 5.00×10⁻¹ abs.');
    expect(cells(run('a'))).not.toHaveProperty('H∞ bound');
  });

  it('flags what is unconverged, unstable or fails a check, even one that the method promised', () => {
    const result = { status: 'max-iterations', stable: false, preserved: ['passivity', 'DC gain'] };
    expect(cells(run('a', result, { checks: [{ property: 'passivity', holds: false }] }))).toMatchObject({
      Status: 'unconverged (!)',
      Stability: 'unstable (!)',
      Keeps: 'DC gain',
      Loses: 'passivity ✗ (!)',
    });
  });

  it('sorts by value, with runs that have none last', () => {
    const runs = [
      run('run 10', {}, { h2: error(Infinity) }),
      run('run 9'),
      run('run 11', {}, { h2: error(9e-3) }),
      run('run 2', {}, { h2: error(1e-2) }),
    ];
    const order = (key, descending) =>
      sortRuns(runs, key, descending).map(({ name }) => Number(name.slice(4)));
    expect(order('h2', false)).toEqual([11, 2, 10, 9]);
    expect(order('h2', true)).toEqual([10, 2, 11, 9]);
    expect(order('name', false)).toEqual([2, 9, 10, 11]);
  });
});
