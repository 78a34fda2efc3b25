import { describe, expect, it } from 'vitest';
import { complex } from '../../../core/linalg/complex.ts';
import { complexNorm, complexSubtract, toComplex } from '../../../core/linalg/complex-matrix.ts';
import { fromRows, toRows } from '../../../core/linalg/matrix.ts';
import {
  convertResponse,
  convertSystem,
  networkPorts,
  portFormOf,
  type PortForm,
} from '../../../core/models/circuit/parameters.ts';
import { selectChannels } from '../../../core/models/kinds.ts';
import { modelResponse } from '../../../core/models/response.ts';
import { randomModel } from '../../support/models.ts';

const form = (parameter: 'Z' | 'Y' | 'S', reference = [50, 75]): PortForm => ({ parameter, reference });

describe('Z, Y and S', () => {
  it('gives the scattering matrix of a series resistor between unequal lines', () => {
    const Y = toComplex(
      fromRows([
        [0.04, -0.04],
        [-0.04, 0.04],
      ]),
    );
    const [[s11, s12], [s21, s22]] = toRows(convertResponse(Y, form('Y'), form('S')).re);
    expect(s11).toBeCloseTo((25 + 75 - 50) / 150, 14);
    expect(s22).toBeCloseTo(0, 14);
    for (const through of [s12, s21]) expect(through).toBeCloseTo((2 * Math.sqrt(50 * 75)) / 150, 14);
  });

  it.each([{ withD: true }, { withD: false }, { withE: true }])(
    'converts a system as it does its values: %o',
    (parts) => {
      const model = randomModel(3, { order: 5, inputs: 2, outputs: 2, ...parts });
      const forms = [form('Z'), form('Y'), form('S'), form('S', [1, 2])];
      const [H] = modelResponse(model, [complex(0, 0.7)]);
      for (const from of forms)
        for (const to of forms) {
          const [found] = modelResponse(convertSystem(model, from, to), [complex(0, 0.7)]);
          const wanted = convertResponse(H, from, to);
          expect(complexNorm(complexSubtract(found, wanted))).toBeLessThan(1e-11 * complexNorm(wanted));
        }
    },
  );

  it('takes a model for a network only while both sides have the same pins', () => {
    const ports = networkPorts(['a', 'b'], 'S', [50, 75]);
    const model = { ...randomModel(1, { inputs: 2, outputs: 2 }), attached: { ports } };
    expect(portFormOf(model)).toEqual(form('S'));
    expect(portFormOf(selectChannels(model, { inputs: [2], outputs: [2] }))).toEqual(form('S', [75]));
    expect(portFormOf(selectChannels(model, { inputs: [1], outputs: [2] }))).toBeUndefined();
  });
});
