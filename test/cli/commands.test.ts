import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { reading } from '../../cli/stored-model.ts';
import { diagonal, fromRows } from '../../core/linalg/matrix.ts';
import { methodInfos } from '../../core/methods/registry.ts';
import { Project } from '../../db/project.ts';
import { readMat, writeMat } from '../support/mat.ts';
import { scratch } from '../support/projects.ts';
import { ritz } from '../support/ritz.ts';

const matFile = (matrices) => writeMat(Object.entries(matrices).map(([name, matrix]) => ({ name, matrix })));

/** 1/(s + 1) + 1/(s + 2) from the first input to the first output. */
const TWO_POLES = {
  A: diagonal([-1, -2]),
  B: fromRows([
    [1, 2],
    [1, 3],
  ]),
  C: fromRows([[1, 1]]),
};

function folderWith(name, matrices) {
  const file = scratch();
  const cwd = file();
  writeFileSync(file(name), matFile(matrices));
  return cwd;
}

it('lists methods and examples', async () => {
  const methods = (await ritz('methods --json')).json();
  expect(methods).toMatchObject(methodInfos().map(({ id, title, kinds }) => ({ id, title, kinds })));
  expect((await ritz('examples')).stdout).toMatch(/example:convection-diffusion.*\n[^]*? size /);
});

describe('doctor', () => {
  it('names the kernel', async () => {
    expect((await ritz('doctor --json')).json()).toMatchObject({
      kernel: process.env.RITZ_KERNEL,
      threads: 1,
    });
  });

  it('announces a fall back to the portable kernel', async () => {
    const { code, json, stderr } = await ritz('doctor --json', {
      env: { RITZ_KERNEL: '', NODE_OPTIONS: '--no-addons' },
    });
    expect([code, json().kernel]).toEqual([0, 'portable']);
    expect(stderr).toContain('portable kernel');
  });
});

describe('info and analyze', () => {
  it('take the model options', async () => {
    const cwd = folderWith('m.mat', { F: TWO_POLES.A, G: TWO_POLES.B });
    const { json, stderr } = await ritz('info m.mat --map A=F,B=G --collocated --output 2 --dt 0.1 --json', {
      cwd,
    });
    expect(json()).toMatchObject({ kind: 'state-space', order: 2, inputs: 2, outputs: 1, sampleTime: 0.1 });
    expect(stderr).toContain('Bᵀ');
  });

  it('give the norms of a closed form', async () => {
    const { code, json, stderr } = await ritz('analyze m.mat --input 1 --json', {
      cwd: folderWith('m.mat', TWO_POLES),
    });
    const { stable, h2, hinf, hsv, quality } = json();
    expect([code, stable, quality.h2]).toEqual([0, true, 'exact']);
    expect(h2).toBeCloseTo(Math.sqrt(17 / 12), 12);
    expect(hinf).toBeCloseTo(1.5, 8);
    expect(hsv[0] + hsv[1]).toBeCloseTo(0.75, 12);
    expect(stderr).toContain('Analysing');
  });

  it('write an infinite norm as a string', async () => {
    const cwd = folderWith('m.mat', { ...TWO_POLES, D: fromRows([[1, 0]]) });
    expect((await ritz('analyze m.mat --json', { cwd })).json().h2).toBe('Infinity');
  });

  it('flag an unstable model, and print no escape that is in its name', async () => {
    // Windows allows no ESC in a name.
    const [escape, shown] = process.platform === 'win32' ? ['', ''] : ['\x1b', String.raw`\u001b`];
    const name = `a${escape}[2Jb\x9b.mat`;
    const cwd = folderWith(name, { ...TWO_POLES, A: diagonal([1, -2]) });
    const { stdout, stderr } = await ritz(['analyze', name], { cwd });
    expect(stdout).toContain('Not stable (!)');
    expect(stdout).toContain(String.raw`a${shown}[2Jb\u009b`);
    expect((stdout + stderr).replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  });
});

describe('reduce', () => {
  it("reproduces Gugercin, Antoulas and Beattie's Table 5.1, and writes the model", async () => {
    const file = scratch();
    const cwd = file();
    const { code, json, stderr } = await ritz(
      'reduce example:fom-1 --method irka --order 2 --out r.mat --json',
      { cwd },
    );
    const run = json();
    expect(code).toBe(0);
    expect(run).toMatchObject({ method: 'irka', order: 2, status: 'converged', stable: true, warnings: [] });
    expect(run.error.h2Relative).toBeCloseTo(3.929e-2, 5);
    expect(run.error.hinfRelative).toBeGreaterThan(0);
    expect(run.seconds).toBeGreaterThan(0);
    expect(run.history).toHaveLength(run.iterations);
    expect(stderr).toContain('step 1');

    expect(readdirSync(cwd)).toEqual(['r.mat']);
    const written = readMat(readFileSync(file('r.mat')));
    expect(written.map(({ name }) => name)).toEqual(['A', 'B', 'C', 'D']);
    const [a, , , d] = written[0].matrix.data;
    expect(a + d).toBeCloseTo(run.poles[0].re + run.poles[1].re, 10);
  });

  it('takes its order from a list, and exits with 3 when it has not converged', async () => {
    const file = scratch();
    const cwd = file();
    const words = 'reduce example:fom-2 --method irka --shifts 1,0.5+3i,0.5-3i --max-iter 1 --no-errors';
    const { code, json, stderr } = await ritz(
      `${words} --out r.dat --format mat --form structured --json --quiet`,
      { cwd },
    );
    expect([code, stderr]).toEqual([3, '']);
    expect(json()).toMatchObject({
      order: 3,
      status: 'max-iterations',
      error: { h2Relative: null, hinfRelative: null },
    });
    expect(json().warnings.join()).toContain('Not converged');
    expect(readdirSync(cwd)).toEqual(['r.dat']);
  });
});

describe('compare', () => {
  it('fills a project, from which the report and the models can be had again', async () => {
    const file = scratch();
    const cwd = file();
    const words = 'compare example:fom-2 --methods irka,bt --orders 3,4 --max-iter 2';
    const { code, stdout } = await ritz(`${words} --project p.ritz --report first.pdf`, { cwd });
    expect(code).toBe(3);
    expect(stdout).toMatch(/irka +3 .* unconverged \(!\)/);
    expect(stdout).toMatch(/bt +4 += \d/);

    const again = await ritz('reduce p.ritz --method bt --order 2 --seed 1 --project p.ritz --json', { cwd });
    expect([again.code, again.json().runId]).toEqual([0, 5]);
    expect(again.stderr).toContain('--seed is ignored');
    expect((await ritz('info p.ritz --run 5 --json', { cwd })).json().order).toBe(2);

    const report = await ritz('report p.ritz --out second.pdf --runs 1,5,1 --paper letter --json', { cwd });
    expect(report.json()).toMatchObject({ models: 1, runs: 2 });
    expect(readdirSync(cwd).sort()).toEqual(['first.pdf', 'p.ritz', 'second.pdf']);
    expect(readFileSync(file('first.pdf'), 'latin1')).toMatch(/^%PDF-/);
    expect(readFileSync(file('second.pdf'), 'latin1')).toContain('/MediaBox [0 0 612 792]');

    const project = Project.read(file('p.ritz'));
    const [model, ...others] = project.models.list();
    const { analysis, runs } = project.study(model.id);
    project.close();
    expect(others).toEqual([]);
    expect(analysis.response).toBeDefined();
    expect(runs.map((run) => Boolean(run.errors && run.detail.curves))).toEqual(Array(5).fill(true));
  });

  it('keeps the other runs when one fails', async () => {
    const cwd = folderWith('m.mat', TWO_POLES);
    const words = 'compare m.mat --input 1 --methods irka,bt --orders 1 --shifts=-1 --report r.pdf --json';
    const { code, json } = await ritz(words, { cwd });
    const [failed, done] = json().runs;
    expect(code).toBe(3);
    expect(failed).toMatchObject({
      method: 'irka',
      status: 'failed',
      failure: expect.stringContaining('pole'),
    });
    expect(done).toMatchObject({ method: 'bt', status: 'converged', failure: null });
    expect(Object.keys(failed)).toEqual(Object.keys(done));
  });
});

// Only the native kernel predicts the memory of a factorisation.
it.runIf(process.env.RITZ_KERNEL === 'native')(
  'analyses again what an earlier command lacked the memory for',
  async () => {
    const file = scratch();
    const words =
      'reduce example:convection-diffusion --size 40 --method krylov --shifts 10,100 --solver gmres --project p.ritz';
    async function storedAfter(env) {
      const { stdout, stderr } = await ritz(words, { cwd: file(), env });
      const analysis = reading(file('p.ritz'), ({ models }) => models.analysis(models.list()[0].id));
      return { said: stdout + stderr, ...analysis };
    }
    const short = await storedAfter({ RITZ_MEMORY: '0.00025' });
    expect(short.said).toMatch(/One sparse factorisation would need/);
    expect([short.h2, short.dissipativity.holds]).toEqual([undefined, true]);
    const ample = await storedAfter({});
    expect([ample.h2?.quality, ample.unavailable?.h2]).toEqual(['exact', undefined]);
  },
);
