// Models from the real CalculiX, beside its own modes and responses.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { analyze } from '../../core/analysis/analyze.ts';
import { modeTable } from '../../core/analysis/modes/table.ts';
import { assess } from '../../core/judge/assess.ts';
import { complex, distance, modulus } from '../../core/linalg/complex.ts';
import { complexAt, complexNorm, complexSubtract } from '../../core/linalg/complex-matrix.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { modelResponse } from '../../core/models/response.ts';
import { FOR_OVERVIEW } from '../../core/stand-in/needs.ts';
import { smallModelOf, standInOf } from '../../core/stand-in/stand-in.ts';
import { importModel } from '../../native-worker/files/import.ts';
import {
  barDeck,
  MATRIX_STEP,
  matrixFiles,
  noCalculix,
  printedFrequencies,
  runCalculix,
} from '../support/calculix.ts';
import { noSamples, samplePath } from '../support/samples.ts';

const folder = mkdtempSync(join(tmpdir(), 'ritz-calculix-'));
afterAll(() => rmSync(folder, { recursive: true }));

describe.skipIf(noCalculix)('a bar with 2% modal damping', () => {
  const [ELEMENTS, MODES, TARGET] = [[30, 2, 2], 40, 0.01];
  const SWEEP = [
    `*STEP\n*FREQUENCY, STORAGE=YES\n${MODES}\n*END STEP`,
    `*STEP\n*STEADY STATE DYNAMICS\n10, 3000, 5\n*MODAL DAMPING\n1, ${MODES}, 0.02`,
    '*CLOAD\nTIP, 3, 1\n*NODE PRINT, NSET=TIP\nU\n*END STEP',
  ].join('\n');
  let [model, printed] = [];
  beforeAll(async () => {
    printed = runCalculix(join(folder, 'sweep'), barDeck(ELEMENTS, SWEEP));
    runCalculix(join(folder, 'bar'), barDeck(ELEMENTS, MATRIX_STEP));
    ({ model } = await importModel(matrixFiles(join(folder, 'bar')), {
      load: ['TIP:z'],
      dampingRatio: 0.02,
    }));
  });

  it('has the frequencies that CalculiX finds', () => {
    const [{ modes, complete }, hertz] = [modeTable(model, { count: MODES }), printedFrequencies(printed)];
    expect([complete, hertz.length]).toEqual([true, MODES]);
    hertz.forEach((value, j) => expect(modes[j].omega / (2 * Math.PI * value)).toBeCloseTo(1, 6));
  });

  it('is reduced to a model with the steady-state response that CalculiX finds', () => {
    // Each frequency has a line for the real part, and one for the imaginary part.
    const lines = [...printed.matchAll(/for set TIP and time\s+(\S+)\s+\d+\s+\S+\s+\S+\s+(\S+)/g)];
    const sweep = lines.flatMap(([, hertz, re], k) =>
      k % 2 === 0
        ? [{ s: complex(0, 2 * Math.PI * hertz), value: complex(Number(re), Number(lines[k + 1][2])) }]
        : [],
    );
    expect(sweep.length).toBeGreaterThan(20);
    const { model: reduced } = reduce(model, 'auto', { targetHinf: TARGET });
    const peak = Math.max(...sweep.map(({ value }) => modulus(value)));
    modelResponse(
      reduced,
      sweep.map(({ s }) => s),
    ).forEach((G, k) => expect(distance(complexAt(G, 0, 0), sweep[k].value)).toBeLessThan(TARGET * peak));
  });
});

/** From CalculiX's own eigenvalue solver. */
const HERTZ = [104.8838, 156.7458, 649.9586, 958.1819];

// Reduced integration leaves its mass matrix 180 null directions in 900.
describe.skipIf(noSamples || noCalculix)('the cantilever of CalculiX', () => {
  let ports;
  beforeAll(async () => {
    const job = join(folder, 'cantilever');
    runCalculix(job, readFileSync(samplePath('exports/calculix/cantilever.inp'), 'latin1'));
    const at = async (load) =>
      (await importModel(matrixFiles(job), { load, rayleigh: { alpha: 10, beta: 2e-6 } })).model;
    ports = { alongZ: await at(['318:z']), across: await at(['TIP:y', 'TIP:z']) };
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
