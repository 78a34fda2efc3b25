// What the command line says of where a result holds, and of a result that the judge disputes.
import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { runJson, sweepExitCode, sweepLines } from '../../cli/run-output.ts';
import { assess } from '../../core/judge/assess.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { renderReport } from '../../report/report.ts';
import { expectClose, randomModel } from '../support/models.ts';
import { pdfPages } from '../support/pdf.ts';
import { scratch } from '../support/projects.ts';
import { ritz } from '../support/ritz.ts';
import { studyOf } from '../support/studies.ts';

function folderWith(model: object) {
  const file = scratch();
  writeFileSync(file('model.json'), JSON.stringify(model));
  return { cwd: file() };
}

describe('response', () => {
  it('gives each output and input at each frequency, here in Hz', async () => {
    // 1/(s + 1) and 2/(s + 1) + 3, to one output.
    const folder = folderWith({ A: [[-1]], B: [[1, 2]], C: [[1]], D: [[0, 3]] });
    const hz = 1 / (2 * Math.PI);
    const { code, json } = await ritz(`response model.json --at 0,${hz} --hz --json`, folder);
    const near = (re: number, im: number) => ({ re: expect.closeTo(re, 12), im: expect.closeTo(im, 12) });
    expect(code).toBe(0);
    expect(json()).toMatchObject({
      frequencies: [0, hz],
      response: [[[near(1, 0), near(5, 0)]], [[near(0.5, -0.5), near(4, -1)]]],
    });
  });

  it('refuses a pole and a negative frequency', async () => {
    const folder = folderWith({ A: [[0]], B: [[1]], C: [[1]] });
    const [pole, negative] = await Promise.all(
      ['1,0', '-1'].map((at) => ritz(`response model.json --at=${at}`, folder)),
    );
    expect([pole.code, negative.code]).toEqual([2, 2]);
    expect(pole.stderr).toContain('at 0 rad/s is infinite');
    expect(negative.stderr).toContain('-1 is no frequency');
  });
});

it('calls a free structure free, reduces it with exit code 0, and reads a band in Hz', async () => {
  const K = [
    [1, -1, 0, 0],
    [-1, 3, -2, 0],
    [0, -2, 5, -3],
    [0, 0, -3, 3],
  ];
  const M = K.map((row, i) => row.map((_, j) => Number(i === j)));
  const D = K.map((row) => row.map((value) => 0.05 * value));
  const folder = folderWith({ M, D, K, B: [[1], [0], [0], [0]], C: [[1, 0, 0, 0]] });
  const [analysis, run] = await Promise.all([
    ritz('analyze model.json --json', folder),
    ritz('reduce model.json --method modal --order 3 --band 0,1 --hz --json', folder),
  ]);
  expect(analysis.json()).toMatchObject({ stable: false, verdict: 'free', rigid: 1 });
  expect(run.json()).toMatchObject({
    verdict: 'free',
    warnings: [],
    error: { worstChannel: { input: 1, output: 1 } },
  });
  expectClose(run.json().options.band[1], 2 * Math.PI, 1e-12);
  expect(run.json().error.validBand[1]).toBeGreaterThan(1);
  expect(run.code).toBe(0);
});

it('shows a dispute in the JSON, the table, the exit code and the report', async () => {
  const model = randomModel(3, { inputs: 2, outputs: 2 });
  const study = studyOf(model, [['bt', { order: 8 }]]);
  const [sound] = study.runs;
  const bounds = { hinf: { value: 1e-6, quality: 'bound' } } as const;
  const errors = assess(model, reduce(model, 'bt', { order: 8 }).model, {
    curves: false,
    claims: { bounds },
  });
  const disputed = { ...sound, result: { ...sound.result, bounds }, errors };
  const sweepOf = (record) => ({
    model: { built: { model }, labels: { name: 'Plant' } },
    runs: [{ record, detail: record.detail }],
  });

  expect([sound, disputed].map((run) => sweepExitCode(sweepOf(run), false))).toEqual([0, 3]);
  const json = runJson(sweepOf(disputed).runs[0], false);
  expect([json.bounds, json.warnings[0]]).toEqual([{}, expect.stringContaining('does not hold')]);
  expect(sweepLines(sweepOf(disputed), [], 'Hz').join('\n')).toMatch(/disputed \(!\).* Hz[^]*worst channel/);
  const content = {
    info: { title: '', author: '', notes: '' },
    studies: [{ ...study, runs: [disputed] }],
    version: '1',
  };
  expect(pdfPages(await renderReport(content, { sections: ['model'] }))[0]).toContain('does not hold');
});
