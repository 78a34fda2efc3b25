// Any Z, Y or S as a subcircuit, with ngspice as the judge.
import { expect, test } from 'vitest';
import { complex } from '../../core/linalg/complex.ts';
import { complexAdd, complexNorm, complexSubtract, toComplex } from '../../core/linalg/complex-matrix.ts';
import { diagonal, fromRows, scale, transpose } from '../../core/linalg/matrix.ts';
import { convertResponse, convertSystem, networkPorts } from '../../core/models/circuit/parameters.ts';
import { modelResponse } from '../../core/models/response.ts';
import { stateSpace } from '../../core/models/state-space.ts';
import { randomModel } from '../support/models.ts';
import { simulate, spiceText, terminatedResponse } from '../support/ngspice.ts';

const reference = [50, 75];
const [Z, Y] = (['Z', 'Y'] as const).map((parameter) => ({ parameter, reference }));

/** Passive and not reciprocal, with its poles near 1e9 rad/s. */
function gyrating(D: number[][]) {
  const { A, B } = randomModel(4, { order: 6, inputs: 2, outputs: 2 });
  return stateSpace({ A: scale(A, 1e9), B: scale(B, 1e5), C: scale(transpose(B), 1e5), D: fromRows(D) });
}

const cases = (['Z', 'Y', 'S'] as const).flatMap((parameter) => [
  {
    parameter,
    D: [
      [20, 7],
      [-7, 30],
    ],
  },
  {
    parameter,
    D: [
      [0, 0],
      [0, 0],
    ],
  },
]);

test.for(cases)(
  'a $parameter with the feedthrough $D draws the currents of its network',
  ({ parameter, D }, context) => {
    const impedance = gyrating(D);
    const ports = networkPorts(['x1', 'zs1'], parameter, reference);
    const text = spiceText({ ...convertSystem(impedance, Z, { parameter, reference }), attached: { ports } });
    expect(text).toContain('.subckt part x1 zs1\n');
    for (const { hz, H } of terminatedResponse(context, text, [10, 100], 'dec 2 1e6 1e10')) {
      const [open] = modelResponse(impedance, [complex(0, 2 * Math.PI * hz)]);
      const wanted = convertResponse(
        complexAdd(convertResponse(open, Z, Y), toComplex(diagonal([0.1, 0.01]))),
        Y,
        Z,
      );
      expect(complexNorm(complexSubtract(H, wanted))).toBeLessThan(1e-9 * complexNorm(wanted));
    }
    const bench = '.include part.sp\nX1 a b part\nV1 in 0 pulse(0 1 0 0.1n)\nR1 in a 10\nR2 b 0 100';
    const [steps] = simulate(context, { 'part.sp': text }, bench, ['tran 0.05n 200n'], ['a']);
    const [{ H }] = terminatedResponse(context, text, [10, 100], 'lin 1 1 1');
    expect(steps.at(-1)![1]).toBeCloseTo(H.re.data[0] / 10, 4);
  },
);

test('a model is a signal block until its user says that it is a network', (context) => {
  const model = stateSpace({ A: fromRows([[-1]]), B: fromRows([[1]]), C: fromRows([[4]]) });
  expect(spiceText(model)).toContain('.subckt part u1 y1 ref');
  const atRest = (form: 'impedance' | 'admittance') =>
    terminatedResponse(context, spiceText(model, form), [Infinity], 'lin 1 1e-9 1e-9')[0].H.re.data[0];
  expect([atRest('impedance'), atRest('admittance')]).toEqual([
    expect.closeTo(4, 9),
    expect.closeTo(0.25, 9),
  ]);
  expect(() => spiceText(randomModel(1, { inputs: 2 }), 'impedance')).toThrow(
    /one input and one output at each port/,
  );
});

test('names stay names', () => {
  const ports = networkPorts(['a\n.control', 'gnd'], 'Z');
  const text = spiceText({
    ...gyrating([
      [1, 0],
      [0, 1],
    ]),
    attached: { ports },
  });
  expect(text).toContain('.subckt part a_.control gnd_2\n');
  expect(text).not.toMatch(/^\.control/m);
});
