// Awkward structures and real exports. The values are from SciPy, or from the programs that wrote the files.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { analyze } from '../../core/analysis/analyze.ts';
import { hinfNorm } from '../../core/analysis/norms/hinf.ts';
import { stableSplit } from '../../core/analysis/stability/unstable-part.ts';
import { buildExample } from '../../core/examples/registry.ts';
import { assess } from '../../core/judge/assess.ts';
import { modulus } from '../../core/linalg/complex.ts';
import { tabulate } from '../../core/linalg/matrix.ts';
import { geometricSpace } from '../../core/linalg/spacing.ts';
import { assemble, combineAny } from '../../core/linalg/sparse.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { allPoles } from '../../core/models/dense-form.ts';
import { buildModel, firstOrder } from '../../core/models/kinds.ts';
import { expectClose } from '../support/models.ts';
import { noSamples, sample, samplePath } from '../support/samples.ts';
import { gaps } from '../support/structures.ts';

const errorsOf = (model, reduced) => assess(model, reduced, { curves: false });

/** One triangle in Matrix Market's coordinate form. */
function symmetricFile(name) {
  const [[n], ...entries] = readFileSync(samplePath(name), 'utf8')
    .split('\n')
    .filter((line) => /^\s*\d/.test(line))
    .map((line) => line.trim().split(/\s+/).map(Number));
  return assemble(n, n, (put) =>
    entries.forEach(([i, j, value]) => {
      put(i - 1, j - 1, value);
      if (i !== j) put(j - 1, i - 1, value);
    }),
  );
}

describe.skipIf(noSamples)('samples', () => {
  it('truncates massless-dof to the oscillator that it is', async () => {
    const model = await sample('faults/massless-dof.json');
    const { h2, hinf } = analyze(reduce(model, 'bt', { order: 2 }).model, ['h2', 'hinf']);
    expectClose(h2.value, 2.23607, 1e-5);
    expectClose(hinf.value, 10.0125, 1e-5);
  });

  it('finds two-free-masses free', async () => {
    const { stability, hinf } = analyze(await sample('faults/two-free-masses.json'), ['stability', 'hinf']);
    expect(stability).toMatchObject({ stable: false, verdict: 'free', rigid: 1 });
    expect(hinf.value).toBe(Infinity);
  });

  it('meets a target on free-beam-60 with elastic modes', async () => {
    const model = await sample('faults/free-beam-60.mat');
    const { model: result } = reduce(model, 'auto', { targetHinf: 1e-4 });
    const peak = hinfNorm(stableSplit(firstOrder(model)).stable).value;
    expectClose(peak, 4.8956e-3, 1e-4);
    expect(Math.max(...gaps(model, result, geometricSpace(100, 1e6, 600)))).toBeLessThan(1e-4 * peak);
  });

  it('keeps the first resonance of the free rotor from ANSYS', () => {
    const [M, K] = ['Mass', 'Stiffness'].map((name) =>
      symmetricFile(`exports/ansys/rotor/rotorAnsys${name}MatrixSparse.txt`),
    );
    const [B, C] = [tabulate(345, 1, (i) => Number(i === 1)), tabulate(1, 345, (_, j) => Number(j === 301))];
    const model = buildModel('second-order', { M, D: combineAny(2, M, 1e-5, K), K, B, C });
    expect(analyze(model, ['stability']).stability).toMatchObject({ verdict: 'free', rigid: 6 });
    const { model: result } = reduce(model, 'auto', { targetH2: 0.01 });
    const hertz = allPoles(firstOrder(result)).map((pole) => modulus(pole) / (2 * Math.PI));
    expectClose(Math.min(...hertz.filter((f) => f > 1)), 104.637011, 1e-4);
  });

  it('gives the error of four modes of fine-beam', async () => {
    const model = await sample('faults/fine-beam.mat');
    const { hinf } = errorsOf(model, reduce(model, 'modal', { order: 4 }).model);
    expectClose(hinf.value, 1.23e-4, 5e-3);
    expectClose(hinf.frequency, 2211, 1e-3);
  });

  it('warns that prbt fails on one-damper, where bt does not', async () => {
    const model = await sample('faults/one-damper.mat');
    const [poor, good] = ['prbt', 'bt'].map((id) => errorsOf(model, reduce(model, id, { order: 12 }).model));
    expectClose(poor.h2.relative, 2.11, 1e-2);
    expect(poor.warnings.join(' ')).toMatch(/no better than/);
    expect(good.h2.relative).toBeLessThan(0.03);
  });
});

describe('the steel block', () => {
  it('has an H2 error of 0.915% with the nine modes that have the most energy', () => {
    const model = buildExample('solid-block', {});
    const { model: result } = reduce(model, 'modal', { order: 9, rank: 'energy', matchDc: false });
    expectClose(errorsOf(model, result).h2.relative, 0.00915, 5e-3);
  });
});
