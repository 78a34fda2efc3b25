// What only Windows does. `npm run test:windows` runs these under Wine.
import { spawnSync } from 'node:child_process';
import { closeSync, mkdirSync, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { constants, getPriority } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { commandFor } from '../../views/command-line.ts';
import { writeAtomically } from '../../native-worker/files/atomic.ts';
import { distFile, ROOT } from '../../native-worker/paths.ts';
import { ProcessLink } from '../../native-worker/process-link.ts';
import { scratch } from '../support/projects.ts';
import { ritz } from '../support/ritz.ts';

function holdOpen(path) {
  writeFileSync(path, 'old');
  const descriptor = openSync(path, 'r');
  onTestFinished(() => closeSync(descriptor));
}

describe.runIf(process.platform === 'win32')('on Windows', () => {
  test('a copied command reads a path that cmd.exe would take for commands', () => {
    const file = scratch();
    const path = file('R&mkdir,injected&%OS%^D.json');
    writeFileSync(
      path,
      JSON.stringify({
        A: [
          [-1, 0],
          [0, -2],
        ],
        B: [[1], [1]],
        C: [[1, 1]],
      }),
    );
    const model = { id: 1, origin: { type: 'files', paths: [path] } };
    const line = commandFor({ projectPath: '', model, run: { method: 'bt', options: { order: 1 } } });
    // The installer's batch file, pointed at this Node.
    const batch = readFileSync(join(ROOT, 'scripts/packaging/resources/ritz.cmd'), 'utf8');
    const [node, cli] = [process.execPath, distFile('cli.js')];
    writeFileSync(
      file('ritz.cmd'),
      batch.replace(/%~dp0[^"]*node\.exe/, node).replace(/%~dp0[^"]*cli\.js/, cli),
    );
    // PowerShell takes off its quotes, and adds none to a word without a space.
    const { stdout, stderr } = spawnSync(`${line.replaceAll("'", '')} --json`, {
      cwd: file(),
      shell: true,
      encoding: 'utf8',
    });
    expect(readdirSync(file()), stderr).toHaveLength(2);
    expect(JSON.parse(stdout)).toMatchObject({ order: 1 });
  });

  test('an output that is open elsewhere is refused before any work', async () => {
    const file = scratch();
    holdOpen(file('r.mat'));
    const { code, stderr } = await ritz('reduce example:penzl --method bt --order 2 --out r.mat', {
      cwd: file(),
    });
    expect([code, stderr.trim()]).toEqual([2, 'ritz: Cannot write r.mat: another program is using it.']);
  });

  test('a result whose file has been opened since is kept under another name', () => {
    const file = scratch();
    holdOpen(file('r.mat'));
    expect(() => writeAtomically(file('r.mat'), Buffer.from('new'))).toThrow(/another program.*r-2\.mat/);
    expect(
      readdirSync(file())
        .sort()
        .map((name) => readFileSync(file(name), 'utf8')),
    ).toEqual(['new', 'old']);
  });

  test('*.mtx names the matrices of a model', async () => {
    const file = scratch();
    mkdirSync(file('é'));
    for (const [name, value] of Object.entries({ A: -1, B: 1, C: 2 }))
      writeFileSync(file(`é/${name}.mtx`), `%%MatrixMarket matrix array real general\n1 1\n${value}\n`);
    const { code, stderr } = await ritz('info é\\*.mtx', { cwd: file() });
    expect(code, stderr).toBe(0);
  });

  test("the window's compute process runs below normal priority", async () => {
    const link = new ProcessLink({ background: true, threads: 1 });
    const priority = getPriority(link.child.pid);
    link.kill();
    await link.ended;
    expect(priority).toBe(constants.priority.PRIORITY_BELOW_NORMAL);
  });
});
