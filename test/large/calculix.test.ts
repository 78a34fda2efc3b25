// A cantilever from the real CalculiX. Reduced integration leaves its mass matrix 180 null directions in 900.
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { analyze } from '../../core/analysis/analyze.ts';
import { assess } from '../../core/judge/assess.ts';
import { complex, modulus } from '../../core/linalg/complex.ts';
import { complexNorm, complexSubtract } from '../../core/linalg/complex-matrix.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { modelResponse } from '../../core/models/response.ts';
import { FOR_OVERVIEW } from '../../core/stand-in/needs.ts';
import { smallModelOf, standInOf } from '../../core/stand-in/stand-in.ts';
import { calculixModel, noCalculix } from '../support/calculix.ts';
import { noSamples, samplePath } from '../support/samples.ts';

/** From CalculiX's own eigenvalue solver. */
const HERTZ = [104.8838, 156.7458, 649.9586, 958.1819];

describe.skipIf(noSamples || noCalculix)('the cantilever of CalculiX', () => {
  let ports;
  beforeAll(() => {
    const folder = mkdtempSync(join(tmpdir(), 'ritz-calculix-'));
    copyFileSync(samplePath('exports/calculix/cantilever.inp'), join(folder, 'cantilever.inp'));
    const at = (tip) =>
      calculixModel(join(folder, 'cantilever'), { loads: tip, sensors: tip, alpha: 10, beta: 2e-6 });
    ports = { alongZ: at(['318.3']), across: at(['318.2', '318.3']) };
    return () => rmSync(folder, { recursive: true });
  });

  it('is stable, with finite norms and the frequencies that CalculiX finds', () => {
    const { stability, h2, hinf, poles } = analyze(ports.across, ['stability', 'h2', 'hinf', 'poles']);
    expect(stability).toMatchObject({ stable: true, verdict: 'stable' });
    expect([h2.value, hinf.value].every(Number.isFinite)).toBe(true);
    const found = poles.values.filter(({ im }) => im > 0).map((pole) => modulus(pole) / (2 * Math.PI));
    found.sort((a, b) => a - b);
    HERTZ.forEach((hertz, k) => expect(found[k] / hertz).toBeCloseTo(1, 6));
  });

  it('has a stand-in with its response at rest and at the first resonance', () => {
    const small = smallModelOf(standInOf(ports.alongZ, FOR_OVERVIEW));
    const [rest, peak] = modelResponse(small, [complex(0), complex(0, 2 * Math.PI * HERTZ[0])]);
    expect(rest.re.data[0]).toBeCloseTo(0.00506995, 8);
    expect(peak.re.data[0]).toBeCloseTo(0.000179, 6);
    expect(peak.im.data[0]).toBeCloseTo(-0.296646, 6);
  });

  it('is reduced by the automatic method to a small stable model that meets its target', () => {
    const { model, order, states = order, stable } = reduce(ports.alongZ, 'auto', { targetH2: 0.01 });
    expect([stable, states <= 12]).toEqual([true, true]);
    expect(assess(ports.alongZ, model, { curves: false }).h2.relative).toBeLessThanOrEqual(0.01);
    const points = [0, HERTZ[0], HERTZ[2]].map((hertz) => complex(0, 2 * Math.PI * hertz));
    const [solved, own] = [ports.alongZ, model].map((each) => modelResponse(each, points));
    solved.forEach((G, k) =>
      expect(complexNorm(complexSubtract(G, own[k])) / complexNorm(G)).toBeLessThan(0.01),
    );
  });
});
