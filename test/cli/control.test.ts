import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Project } from '../../db/project.ts';
import { commandFor } from '../../views/command-line.ts';
import { scratch } from '../support/projects.ts';
import { ritz } from '../support/ritz.ts';

test('a run holds its weights, and is repeated after their file has gone', async () => {
  const file = scratch();
  const cwd = file();
  writeFileSync(file('w.json'), JSON.stringify({ A: [[-3]], B: [[1]], C: [[3]] }));
  const line = 'reduce example:fom-2 --method bt --order 3 --weight-in w.json --json';
  const [first, clash] = await Promise.all([
    ritz(`${line} --weight-out band-pass:0.1,1:order=1 --hz --project p.ritz --out r.c --step 0.1`, { cwd }),
    ritz(`${line} --out w.json`, { cwd }),
  ]);
  expect([clash.code, clash.stderr]).toEqual([2, expect.stringContaining('would overwrite w.json')]);
  expect(first.code, first.stderr).toBe(0);
  const { options, error } = first.json();
  expect(options.weightOut.corners).toEqual([0.2 * Math.PI, 2 * Math.PI]);
  expect(error.measured.error.value).toBeLessThan(error.measured.plain.value);
  expect(readFileSync(file('r.c'), 'utf8')).toMatch(/Reduced from FOM-2[^]*Weighted H∞ error: = \d/);

  rmSync(file('w.json'));
  const project = Project.read(file('p.ritz'));
  const [run] = project.runs.list();
  const command = commandFor({ projectPath: 'p.ritz', model: project.models.get(run.modelId), run }, 'posix');
  project.close();
  const again = await ritz(`${command.replace(/^ritz |'/g, '')} --json`, { cwd });
  expect(again.json().error.measured).toEqual(error.measured);
});

test('--step is the sample time of a C function, and otherwise the option of the method that has one', async () => {
  const cwd = scratch()();
  const line = 'reduce example:fom-2 --order 2 --step 0.25 --no-errors --json --method';
  const [own, forC, stray] = await Promise.all(
    ['spop --algorithm gradient --max-iter 1', 'spop --max-iter 1 --out r.c', 'bt'].map((rest) =>
      ritz(`${line} ${rest}`, { cwd }),
    ),
  );
  expect([own, forC].map((run) => run.json().options.step === 0.25)).toEqual([true, false]);
  expect(readFileSync(`${cwd}/r.c`, 'utf8')).toContain('r_SAMPLE_TIME 2.5e-1');
  expect([stray.code, stray.stderr]).toEqual([2, expect.stringContaining('--step is for a C step function')]);
});
