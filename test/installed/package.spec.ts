// Ritz as an npm package, installed outside the checkout.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from '@playwright/test';
import { ROOT } from '../../native-worker/paths.ts';
import { pdfText } from '../support/pdf.ts';

const COMPARE = 'compare example:penzl --methods irka,bt --orders 10 --project p.ritz --report r.pdf';

let folder: string;
test.beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'ritz package-'))));
test.afterEach(() => rmSync(folder, { recursive: true, force: true }));

// The settings of the npm that runs the tests are not a user's.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(config_(local_prefix|allow_scripts)|package|lifecycle)/.test(name),
  ),
);

const run = (program: string, args: string[], cwd = folder) =>
  execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

const SOURCES = {
  tarball: () => join(folder, run('npm', ['pack', '--silent', '--pack-destination', folder], ROOT).trim()),
  'git URL': () => `git+${pathToFileURL(ROOT)}`,
};

/** The example of the manual, and a few wrong turns. */
function expectLibraryToWork() {
  const [, example] = /```js script\.mjs\n([^]*?)```/.exec(
    readFileSync(join(ROOT, 'docs', 'guide', 'scripts.md'), 'utf8'),
  );
  const checks = `
    import { InputError } from 'ritz';
    const back = await load('small.mat', { inputs: [1], collocated: false });
    const refusals = await Promise.all([
      load('--none.mat'),
      reduce(model, 'irka', { order: -1 }),
      // @ts-expect-error A reduction is not a model.
      save(result, 'x.mat'),
    ].map((work) => work.catch((error) => error instanceof InputError)));
    const full = await analyze(model);
    console.log(JSON.stringify({ result, back, refusals, h2: [full.h2?.value, (await analyze(await load('small.mat'))).h2?.value] }));`;
  writeFileSync(join(folder, 'script.mjs'), example + checks);
  const { result, back, refusals, h2 } = JSON.parse(run('node', ['script.mjs']).trim().split('\n').at(-1));
  expect(result).toMatchObject({ status: 'converged', stable: true, model: { order: 10 } });
  expect([back.order, back.inputs, refusals]).toEqual([10, 1, [true, true, true]]);
  // At an H2 optimum the error is orthogonal to the reduced model.
  expect(Math.sqrt(h2[0] ** 2 - h2[1] ** 2) / result.error.h2.value).toBeCloseTo(1, 1);
  const typeCheck = '--noEmit --strict --allowJs --checkJs --module nodenext --target es2022 script.mjs';
  run('node', [join(ROOT, 'node_modules/typescript/bin/tsc'), ...typeCheck.split(' ')]);
}

for (const [source, locate] of Object.entries(SOURCES)) {
  for (const scripts of [false, true]) {
    const tag = source === 'tarball' && !scripts ? [] : ['@slow'];
    test(`installs from a ${source}, ${scripts ? 'with' : 'without'} scripts`, { tag }, () => {
      writeFileSync(join(folder, 'package.json'), '{}');
      run('npm', ['install', locate(), `--ignore-scripts=${!scripts}`, '--prefer-offline', '--no-audit']);
      expect(run(join(folder, 'node_modules/.bin/ritz'), COMPARE.split(' '))).toContain(
        'Wrote p.ritz and r.pdf',
      );
      expect(pdfText(readFileSync(join(folder, 'r.pdf')))).toContain('Balanced truncation 10');
      expectLibraryToWork();
    });
  }
}
