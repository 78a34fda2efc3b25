// Kills the app, the command line or a compute process at seeded random moments. `npm run bench -- kills` does 1,000.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { seededRandom } from '../../core/linalg/random.ts';
import { Project } from '../../db/project.ts';
import { openDatabase } from '../../db/sqlite.ts';
import { distFile } from '../../native-worker/paths.ts';
import { expect, test } from '../support/app.ts';
import { computeProcessesOf, isAlive, killAlone } from '../support/processes.ts';

const MOMENTS = Number(process.env.RITZ_KILLS ?? 8);

/** So that a later run tries other moments. */
const FIRST_SEED = Number(process.env.RITZ_KILLS_SEED ?? 0);

/** Each round has a new project, so that checking it stays quick. */
const MOMENTS_PER_ROUND = 10;

/** Long enough for a few runs to finish, so that kills land in every phase of one. */
const LONGEST_WAIT_MS = 1200;

const SIZE = 60;

test.skip(process.platform !== 'linux', 'Processes are found through /proc.');

const soon = (probe) => expect.poll(probe, { intervals: [20] });

const expectEnded = (pids) => soon(() => pids.filter(isAlive)).toEqual([]);

/** Checks the file as it is now, whether or not a writer has it open, and returns its details. */
function expectWhole(path, reportedNames) {
  const db = openDatabase(path, { fileMustExist: true, timeout: 60_000 });
  const findings = [db.pragma('integrity_check', { simple: true }), db.pragma('foreign_key_check')];
  db.close();
  expect(findings).toEqual(['ok', []]);
  const project = Project.read(path);
  try {
    const runs = project.runs.list();
    const finished = runs.filter(({ state }) => state === 'finished').map(({ id }) => project.runs.whole(id));
    expect(finished.map(({ name }) => name)).toEqual(expect.arrayContaining([...reportedNames]));
    expect(runs.filter(({ state }) => !['finished', 'interrupted'].includes(state))).toEqual([]);
    for (const { reduction, options } of finished) expect(reduction.model.A.rows).toBe(options.order);
    return { runs, notes: project.info().notes };
  } finally {
    project.close();
  }
}

/** In the page: keeps the queue full and the project busy with edits, and tells the test what the app reports. */
async function keepBusy(size) {
  ritz.on('project', ({ runs }) =>
    noteFinished(runs.filter((run) => run.state === 'finished').map((run) => run.name)),
  );
  const [known] = (await ritz.startup()).project?.models ?? [];
  const { id: modelId } =
    known ?? (await ritz.addModel({ source: { type: 'example', id: 'penzl', parameters: { size } } }));
  window.busy = true;
  window.drained = (async () => {
    for (;;) {
      const { project, jobs } = await ritz.startup();
      const unfinished = project.runs.filter((run) => !run.errors);
      if (!busy && unfinished.length === 0) return;
      const stranded = unfinished.filter((run) => !jobs.some((job) => job.runId === run.id));
      for (const { id } of stranded) await ritz.resumeRun({ runId: id });
      if (busy && unfinished.length < 2) {
        const order = 2 + 2 * (project.runs.length % 4);
        await ritz.startRuns({
          modelId,
          runs: ['irka', 'bt', 'isrk'].map((method) => ({ method, options: { order } })),
        });
      }
      const edits = Number(project.info.notes) + 1;
      await ritz.setProjectInfo({ ...project.info, notes: String(edits) });
      await noteEdits(edits);
      await new Promise((resolve) => setTimeout(resolve, 40));
    }
  })();
  return (await ritz.startup()).project.path;
}

async function killTheApp({ launch }, count, random) {
  const app = await launch({ env: { RITZ_THREADS: '1' } });
  const reported = new Set();
  let edits = 0;
  async function begin() {
    await app.page.exposeFunction('noteFinished', (names) => names.forEach((name) => reported.add(name)));
    await app.page.exposeFunction('noteEdits', (count) => void (edits = count));
    return {
      path: await app.page.evaluate(keepBusy, SIZE),
      pid: await app.electron.evaluate(() => process.pid),
    };
  }

  let { path, pid } = await begin();
  for (let moment = 0; moment < count; moment++) {
    // Half of the waits begin at a finished run, so that a slow machine also has some to lose.
    const before = reported.size;
    await soon(() => computeProcessesOf(pid).length > 0 && (moment % 4 > 1 || reported.size > before)).toBe(
      true,
    );
    await sleep(random.uniform() * LONGEST_WAIT_MS);
    const wholeApp = moment % 2 === 1;
    const computes = computeProcessesOf(pid);
    const victim = wholeApp ? pid : computes[Math.floor(random.uniform() * computes.length)];
    await expectEnded([victim, ...killAlone(victim)]);
    const acknowledged = edits;
    expect(Number(expectWhole(path, reported).notes)).toBeGreaterThanOrEqual(acknowledged);
    if (!wholeApp) continue;
    await app.restart();
    ({ path, pid } = await begin());
  }

  await app.page.evaluate(() => ((window.busy = false), window.drained));
  const computes = computeProcessesOf(pid);
  await app.quit();
  expect(computes.filter(isAlive)).toEqual([]);
  expect(expectWhole(path, reported).runs.filter(({ errors }) => !errors)).toEqual([]);
  return reported.size;
}

async function killTheCommand({ folder }, count, random) {
  const path = join(folder, 'p.ritz');
  const reported = new Set();
  const sweep = [
    'compare',
    'example:penzl',
    '--size',
    `${SIZE}`,
    '--methods',
    'irka,bt,isrk',
    '--project',
    path,
  ];
  for (let moment = 0; moment < count; moment++) {
    const wholeCommand = moment % 2 === 0;
    // A command outlives its compute process, and goes on to the end of a shorter sweep.
    const orders = wholeCommand ? '2,4,6,8,10,12,14,16' : '2,4,6';
    const env = { ...process.env, RITZ_THREADS: '1' };
    const command = spawn(process.execPath, [distFile('cli.js'), ...sweep, '--orders', orders], { env });
    const closed = once(command, 'close');
    let log = '';
    command.stdout.resume();
    command.stderr.on('data', (text) => (log += text));
    // The command turns to a run's errors once the run has finished.
    const finished = () => [...log.matchAll(/^\[\d+\/\d+\] (.*), errors$/gm)].map(([, name]) => name);
    const isUnderWay = () => (moment % 4 > 1 ? computeProcessesOf(command.pid) : finished()).length > 0;
    await soon(() => isUnderWay() || command.exitCode !== null).toBe(true);
    expect(command.exitCode ?? 0, log).toBe(0);

    await sleep((random.uniform() * LONGEST_WAIT_MS) / (wholeCommand ? 1 : 3));
    const running = command.exitCode === null ? [command.pid] : [];
    const victims = wholeCommand ? running : running.flatMap(computeProcessesOf);
    await expectEnded(victims.flatMap((victim) => [victim, ...killAlone(victim)]));
    await closed;
    for (const name of finished()) reported.add(name);
    if (reported.size > 0 || existsSync(path)) expectWhole(path, reported);
  }
  return reported.size;
}

for (let round = 0; round * MOMENTS_PER_ROUND < MOMENTS / 2; round++) {
  const count = Math.min(MOMENTS_PER_ROUND, Math.ceil(MOMENTS / 2) - round * MOMENTS_PER_ROUND);
  for (const [victim, harass] of Object.entries({ app: killTheApp, command: killTheCommand })) {
    test(`${count} kills of the ${victim} or its compute process lose no finished run (seed ${FIRST_SEED + round})`, async ({
      launch,
    }, info) => {
      const finished = await harass(
        { launch, folder: info.outputPath() },
        count,
        seededRandom(FIRST_SEED + round),
      );
      expect(finished).toBeGreaterThan(0);
      if (process.env.RITZ_KILLS) console.log(`${finished} runs were reported finished, and all were kept.`);
    });
  }
}
