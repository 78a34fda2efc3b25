import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Project } from '../../db/project.ts';
import { ROOT } from '../../native-worker/paths.ts';
import { computeProcessesOf, isAlive } from '../support/processes.ts';
import { scratch } from '../support/projects.ts';
import { ENDLESS, eventually, startRitz } from '../support/ritz.ts';

const REDUCE = ['reduce', ...ENDLESS.words, '--method', 'irka', '--order', '7'];

/** A terminal sends it to the whole process group. */
const pressCtrlC = (pid) => process.kill(-pid, 'SIGINT');

it('keeps the best model on Ctrl-C', async () => {
  const file = scratch();
  const cwd = file();
  const { pid, said, ended } = startRitz([...REDUCE, '--out', 'r.mat', '--project', 'p.ritz', '--json'], {
    cwd,
  });
  await said('step 1');
  pressCtrlC(pid);
  const { code, json } = await ended;
  expect([code, json().status, json().order]).toEqual([3, 'cancelled', 7]);
  expect(readdirSync(cwd).sort()).toEqual(['p.ritz', 'r.mat']);
  const project = Project.read(file('p.ritz'));
  expect(project.runs.list()).toMatchObject([{ state: 'finished', result: { status: 'cancelled' } }]);
  project.close();
});

/** The job thread enters a native call that outlasts the test, as it would in a huge factorisation. */
async function stuckInNativeCall(words, cwd) {
  const file = scratch();
  writeFileSync(
    file('stick.cjs'),
    `if (require('node:worker_threads').workerData?.cancelledJob) {
      const libc = require(${JSON.stringify(join(ROOT, 'node_modules', 'koffi'))}).load('libc.so.6');
      const sleep = libc.func('unsigned int sleep(unsigned int)');
      require('node:fs').writeFileSync(${JSON.stringify(file('stuck'))}, '');
      sleep(600);
    }`,
  );
  const command = startRitz(words, { cwd, env: { NODE_OPTIONS: `--require "${file('stick.cjs')}"` } });
  await eventually(() => expect(existsSync(file('stuck'))).toBe(true));
  const [child] = computeProcessesOf(command.pid);
  expect(isAlive(child)).toBe(true);
  return { ...command, child };
}

it('exits with 130, and leaves no project, on Ctrl-C before there is a result', async () => {
  const cwd = scratch()();
  const { pid, child, ended } = await stuckInNativeCall([...REDUCE, '--project', 'p.ritz'], cwd);
  pressCtrlC(pid);
  expect(await ended).toMatchObject({ code: 130, stdout: '' });
  expect(readdirSync(cwd)).toEqual([]);
  expect(isAlive(child)).toBe(false);
});

it('leaves no process behind when it is killed during a long native call', async () => {
  const { pid, child } = await stuckInNativeCall(REDUCE, scratch()());
  process.kill(pid, 'SIGKILL');
  await eventually(() => expect(isAlive(child)).toBe(false));
});

it('exits with 1 and a message when the compute process crashes', async () => {
  const { pid, said, ended } = startRitz(REDUCE);
  await said('step 1');
  process.kill(computeProcessesOf(pid)[0], 'SIGSEGV');
  const { code, stderr } = await ended;
  expect(code).toBe(1);
  expect(stderr).toMatch(/crashed \(SIGSEGV\)\.\n$/);
});
