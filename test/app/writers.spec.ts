// The window and a second writer take turns, with GTK's own file dialog between. `npm run bench -- writers` does 200 rounds.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { Project } from '../../db/project.ts';
import { openDatabase } from '../../db/sqlite.ts';
import { ROOT } from '../../native-worker/paths.ts';
import { expect, test } from '../support/app.ts';

const ROUNDS = Number(process.env.RITZ_WRITER_ROUNDS ?? 2);
const COMMAND = join(process.env.RITZ_OTHER ?? ROOT, 'cli', 'ritz.js');

/** Each test has a new project. Its first round has the real command, and the others have this process, which is quicker. */
const ROUNDS_PER_TEST = 20;

test.skip(process.platform !== 'linux', 'The dialog is answered through X11.');

const execute = (program, args, env = {}) =>
  new Promise((resolve) =>
    execFile(program, args, { env: { ...process.env, ...env } }, (error, stdout, stderr) =>
      resolve({ failed: !!error, stdout, stderr }),
    ),
  );

/** To show a file's type the dialog opens it and closes it, which drops the process's ordinary POSIX locks. */
async function cancelOpenDialog(app) {
  const xdotool = (...args) => execute('xdotool', args, app.display.env);
  let isOpen = true;
  const answer = app.page.evaluate(() => globalThis.ritz.openProject({})).finally(() => (isOpen = false));
  const { stdout: id } = await xdotool('search', '--sync', '--onlyvisible', '--name', 'Open Project');
  // GTK tells no one when it has listed the folder, or when it first takes keys.
  await app.page.waitForTimeout(500);
  const press = async () => (isOpen && (await xdotool('windowfocus', id.trim(), 'key', 'Escape')), isOpen);
  await expect.poll(press, { intervals: [100] }).toBe(false);
  expect(await answer).toBeNull();
}

/** Each adds a run, or throws. */
const WRITERS = {
  async command(path) {
    const words = 'reduce example:penzl:size=20 --method bt --order 2 --no-errors --project'.split(' ');
    const { failed, stderr } = await execute(process.execPath, [COMMAND, ...words, path]);
    if (failed) throw new Error(stderr);
  },
  async store(path) {
    const project = Project.open(path);
    project.runs.duplicate(project.runs.list()[0].id);
    project.close();
  },
};

function withSqlite(path, work) {
  const db = openDatabase(path, { timeout: 0 });
  try {
    return work(db);
  } finally {
    db.close();
  }
}

for (let done = 0; done < ROUNDS; done += ROUNDS_PER_TEST) {
  const count = Math.min(ROUNDS_PER_TEST, ROUNDS - done);
  test(`rounds ${done + 1} to ${done + count} of two writers and a file dialog lose nothing`, async ({
    app,
  }) => {
    test.setTimeout(300_000 + count * 60_000);
    const ask = (name, input) =>
      app.page.evaluate(([to, given]) => globalThis.ritz[to](given), [name, input]);
    const path = app.file('p.ritz');
    await app.dialogs.save(path);
    await ask('newProject');
    await app.dialogs.useRealOpen();
    for (let round = 0; round < count; round++) {
      const write = round === 0 ? WRITERS.command : WRITERS.store;
      await cancelOpenDialog(app);
      // SQLite's own locks are all that the first release has.
      expect(() => withSqlite(path, (db) => db.exec('BEGIN IMMEDIATE'))).toThrow('database is locked');
      await expect(write(path)).rejects.toThrow('is open in another window');
      const notes = String(round).repeat(5000);
      await ask('setProjectInfo', { title: '', author: '', notes });

      await ask('closeProject');
      await write(path);
      await ask('openProject', { path });
      const { project } = await ask('startup');
      expect(project.info.notes).toBe(notes);
      expect(project.runs.map(({ state }) => state)).toEqual(Array(round + 1).fill('finished'));
    }
    await app.quit();
    expect(withSqlite(path, (db) => db.pragma('integrity_check', { simple: true }))).toBe('ok');
  });
}
