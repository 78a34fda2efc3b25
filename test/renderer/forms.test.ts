import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { complex } from '../../core/linalg/complex.ts';
import { transferFunctionTex, zeroPoleGainTex } from '../../renderer/editors/tex.ts';
import { formField } from '../../renderer/forms/fields.ts';
import { listItems, readForm, textsOf, closedUnderConjugation } from '../../renderer/forms/values.ts';
import { firstChoice, groupByGoal, parseOrders, runsFor } from '../../renderer/setup/sweep.ts';

const field = (key, type, more = {}) => formField({ key, type, title: key, description: '', ...more });
const method = (id, fields, goal = 'h2-optimal') => ({
  id,
  title: id,
  goal,
  summary: '',
  citations: [`By ${id}son`],
  fields,
});

describe('a form', () => {
  it('splits lists as MATLAB does', () => {
    expect(listItems('[1 -2, 3e-4; 1 - 2i]')).toEqual(['1', '-2', '3e-4', '1-2i']);
    expect(listItems('-1 ± 2i')).toEqual(['-1+2i', '-1-2i']);
  });

  it('adds each missing conjugate once', () => {
    const [up, down] = [complex(1, 2), complex(1, -2)];
    expect(closedUnderConjugation([up, complex(3)])).toEqual([up, down, complex(3)]);
    expect(closedUnderConjugation([up, down])).toEqual([up, down]);
    expect(closedUnderConjugation([up, up, down])).toEqual([up, up, down, down]);
  });

  it('reads back the values that it shows', () => {
    const fields = [field('tol', 'number'), field('weights', 'numbers'), field('shifts', 'complex-list')];
    const real = fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0);
    const list = (item) => fc.array(item, { minLength: 1, maxLength: 4 });
    const values = fc.record({
      tol: real,
      weights: list(real),
      shifts: list(fc.record({ re: real, im: real })),
    });
    fc.assert(
      fc.property(values, (options) => {
        expect(readForm(fields, textsOf(fields, options)).options).toEqual(options);
      }),
      { seed: 1 },
    );
  });

  it('leaves out what is empty, and says what is wrong', () => {
    const fields = [field('maxIter', 'integer', { minimum: 1, default: 100 }), field('tol', 'number')];
    expect(readForm(fields, { maxIter: ' ' })).toEqual({ options: {}, errors: {} });
    expect(readForm(fields, { maxIter: '0', tol: 'x' }).errors).toEqual({
      maxIter: 'Must be at least 1.',
      tol: '"x" is not a number.',
    });
    expect(readForm(fields, { maxIter: '1.5' }).problem).toBe('maxIter: Must be a whole number.');
  });
});

describe('a sweep', () => {
  const shifts = field('shifts', 'complex-list', { plane: 'shifts' });
  const flexible = method('flexible', [field('order', 'integer'), shifts]);
  const orders = (target, chosen) =>
    runsFor(target, { texts: {}, ...chosen }, [2, 4]).map(({ options }) => options.order);

  it('takes lists and ranges of orders', () => {
    expect(parseOrders('12, 2:2:7 4, 20 : 21')).toEqual([2, 4, 6, 12, 20, 21]);
    for (const text of ['0', '2.5', '8:2', '1:1000000000', 'four'])
      expect(() => parseOrders(text)).toThrow(/order/);
  });

  it('runs a method once where its settings fix the order', () => {
    expect(orders(flexible)).toEqual([2, 4]);
    expect(orders(flexible, { texts: { shifts: '1 2' } })).toEqual([undefined]);
    expect(orders(flexible, { texts: { shifts: '1 2' }, ownOrder: false })).toEqual([2, 4]);
    expect(orders(method('orderless', [shifts]))).toEqual([undefined]);
    expect(
      orders(method('strict', [field('order', 'integer', { required: true }), shifts]), {
        texts: { shifts: '1' },
      }),
    ).toEqual([2, 4]);
  });

  it('first suggests methods that need only an order, and finds others by author', () => {
    const demanding = method('demanding', [field('order', 'integer'), { ...shifts, required: true }]);
    const balanced = method('balanced', [field('order', 'integer')], 'balancing');
    const all = [balanced, demanding, flexible];
    expect(firstChoice(all)).toEqual([flexible, balanced]);
    expect(groupByGoal(all, 'H2 demandingson')).toEqual([
      { title: 'Smallest H2 error', methods: [demanding] },
    ]);
  });
});

it('typesets transfer functions', () => {
  expect(transferFunctionTex({ numerator: [-1, 0, 1], denominator: [2.5e-7, 1, 0, -3] })).toBe(
    String.raw`G(s)=\frac{-s^{2}+1}{2.5\times 10^{-7}s^{3}+s^{2}-3}`,
  );
  const poles = [complex(0), complex(0.5), complex(0.5), complex(-1, 2), complex(-1, -2)];
  expect(zeroPoleGainTex({ zeros: [], poles, gain: -2, sampleTime: 0.1 })).toBe(
    String.raw`G(z)=-2\,\frac{1}{z(z-0.5)^{2}(z^{2}+2z+5)}`,
  );
});
