import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { serialize } from 'node:v8';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { SweepFolder } from '../../cli/slurm/folder.ts';
import { RESOURCE_FLAGS } from '../../cli/slurm/resources.ts';
import { reading } from '../../cli/stored-model.ts';
import { methodInfos } from '../../core/methods/registry.ts';
import { contentHash } from '../../native-worker/content-hash.ts';
import { readPage } from '../../scripts/manual/pages.ts';
import { pdfText } from '../support/pdf.ts';
import { eventually, ritz } from '../support/ritz.ts';
import { CAN_START_SLURM, startSlurm } from '../support/slurm.ts';
import { readersFolder, stepsOf } from '../support/transcript.ts';

const top = mkdtempSync(join(tmpdir(), 'ritz-sweep-'));
afterAll(() => rmSync(top, { recursive: true, force: true }));

function folderNamed(name: string) {
  mkdirSync(join(top, name));
  return join(top, name);
}

const SWEEP = 'compare example:penzl:size=30 --methods irka,bt,modal --orders 6,8,10,12';

const runsIn = (path: string) =>
  reading(path, ({ runs }) =>
    Object.fromEntries(
      runs.list().map(({ id, name, errors }) => [name, [contentHash(runs.load(id)), errors.h2.relative]]),
    ),
  );

test('no method has an option with the name of a Slurm option', () => {
  const taken = methodInfos().flatMap(({ fields }) => fields.map(({ flag }) => flag));
  expect(RESOURCE_FLAGS.filter(({ name }) => taken.includes(name))).toEqual([]);
});

test.for([
  [`${SWEEP} --slurm`, '--slurm needs --project'],
  [`${SWEEP} --mem 1G`, '--mem needs --slurm'],
  [`${SWEEP} --slurm --project p.ritz`, 'has no sbatch'],
  ['collect p.ritz', 'no sweep to collect'],
])('refuses %s, and leaves nothing', async ([words, message]) => {
  const cwd = mkdtempSync(join(top, 'refused-'));
  const { code, stderr } = await ritz(words, { cwd, env: { PATH: cwd } });
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(readdirSync(cwd)).toEqual([]);
});

test.skipIf(process.platform === 'win32')(
  'asks the cluster that took the job, and waits for a result that shows late',
  async () => {
    const cwd = folderNamed('stand-ins');
    const standIn = (name, script) =>
      writeFileSync(join(cwd, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    standIn('sbatch', 'echo submitted >> submissions; echo "7;$SBATCH_CLUSTERS"');
    standIn(
      'squeue',
      `case "$*" in *--clusters=far*) printf 'CLUSTER: far\\n7_1 RUNNING\\n7_2 COMPLETED\\n7_3 TIMEOUT\\n';; esac`,
    );
    const env = { PATH: `${cwd}:${process.env.PATH}` };
    const sweep = 'compare example:penzl:size=30 --methods bt --orders 2,4,6 --project p.ritz --slurm';
    expect((await ritz(sweep, { cwd, env: { ...env, SBATCH_CLUSTERS: 'far' } })).code).toBe(0);
    const { tasks } = (await ritz('collect p.ritz --json --resubmit', { cwd, env })).json();
    expect(tasks.map(({ state }) => state)).toEqual(['waiting', 'waiting', 'resubmitted']);
  },
);

describe("a sweep's file", () => {
  const folder = new SweepFolder(folderNamed('files'));

  // Above 2 GiB this takes as long as the rest of the file.
  const length = process.env.RITZ_HUGE_FILES ? 2 ** 28 : 2 ** 21;

  test(`holds a matrix of ${length + 2} entries, and tells when it is cut short`, () => {
    const data = new Float64Array(length + 2);
    data.set([-0, NaN], length);
    folder.write('model', { data });
    expect(folder.read('model').data.subarray(length)).toEqual(Float64Array.of(-0, NaN));
    truncateSync(join(folder.path, 'model.bin'), 1000);
    expect(() => folder.read('model')).toThrow(/cut short/);
  });

  test('is read as the first release wrote it', () => {
    writeFileSync(join(folder.path, 'sweep.bin'), serialize({ format: 1, contents: { jobs: { 1: '7' } } }));
    expect(folder.read('sweep')).toEqual({ jobs: { 1: '7' } });
  });
});

describe.runIf(CAN_START_SLURM)('on a real Slurm', () => {
  let slurm: Awaited<ReturnType<typeof startSlurm>>;
  beforeAll(async () => void (slurm = await startSlurm()));
  afterAll(() => slurm?.stop());

  test("passes on Slurm's refusal", async () => {
    const cwd = folderNamed('no-partition');
    const { code, stderr } = await ritz(`${SWEEP} --project p.ritz --slurm --partition none`, {
      cwd,
      env: slurm.env,
    });
    expect([code, stderr]).toEqual([2, expect.stringMatching(/invalid partition/i)]);
    expect(readdirSync(cwd)).toEqual([]);
  });

  test('runs the commands that the guide shows', async () => {
    const reader = readersFolder(slurm.env);
    for (const { line } of stepsOf(readPage('guide/scripts.md')).filter(({ runBy }) => runBy)) {
      const { code, output } = reader.run(line);
      expect(code, output).toBe(0);
      await slurm.idle();
    }
    expect(pdfText(readFileSync(join(reader.folder, 'sweep.pdf')))).toContain('Balanced truncation 20');
  });

  test('12 runs give the models of a local sweep, although one task is killed', async () => {
    const cwd = folderNamed(`it's a "sweep"; $(echo x) #1 100%a`);
    const options = { cwd, env: slurm.env };
    const collect = async (flags = '') => (await ritz(`collect p.ritz --json ${flags}`, options)).json();
    const open = ({ tasks }) =>
      tasks.filter(({ state }) => state !== 'done').map(({ task, state }) => [task, state]);

    // The compute process of task 5 never answers, so the task is sure to be running when it is killed.
    const RITZ_NODE = join(top, 'node');
    const stall = `[ "$SLURM_ARRAY_TASK_ID" = 5 ] && touch '${top}/stalled' && exec sleep 280`;
    writeFileSync(RITZ_NODE, `#!/bin/sh\n${stall}\nexec '${process.execPath}' "$@"\n`, { mode: 0o755 });
    const submission = await ritz(
      `${SWEEP} --project p.ritz --slurm --partition short --time 20 --mem 500M --json`,
      {
        cwd,
        env: { ...slurm.env, RITZ_NODE },
      },
    );
    expect(submission.code, submission.stderr).toBe(0);
    const { job, folder } = submission.json();
    await ritz(`${SWEEP} --project local.ritz`, options);
    await eventually(() => expect(existsSync(join(top, 'stalled'))).toBe(true));
    expect(slurm.run('squeue', '--noheader', `--jobs=${job}_5`, '--format=%P %l %m')).toBe(
      'short 20:00 500M',
    );

    // These would hide the running task from a plain squeue.
    const hiding = { ...slurm.env, SQUEUE_PARTITION: 'main', SQUEUE_USERS: 'nobody' };
    const early = (await ritz('collect p.ritz --json --resubmit', { cwd, env: hiding })).json();
    expect(open(early)).toContainEqual([5, 'waiting']);
    slurm.run('scancel', `${job}_5`);
    await slurm.idle();

    const listed = await ritz('collect p.ritz', options);
    expect([listed.code, listed.stdout]).toEqual([
      3,
      expect.stringMatching(/11 of 12[^]*Task 5 .* failed +CANCELLED/),
    ]);
    expect(readFileSync(join(folder, 'task-1.log'), 'utf8')).toContain('Task 1 is done.');

    const again = await collect('--resubmit --mem 600M');
    expect([again.added, open(again)]).toEqual([0, [[5, 'resubmitted']]]);
    const second = [
      '--noheader',
      '--array',
      '--states=all',
      `--jobs=${again.tasks[4].job}`,
      '--format=%K %P %m',
    ];
    expect(slurm.run('squeue', ...second)).toBe('5 short 600M');
    await slurm.idle();
    expect(await collect('--report r.pdf')).toMatchObject({ added: 1, complete: true });
    expect(pdfText(readFileSync(join(cwd, 'r.pdf')))).toContain('IRKA 12');

    const local = runsIn(join(cwd, 'local.ritz'));
    expect(Object.keys(local)).toHaveLength(12);
    expect(runsIn(join(cwd, 'p.ritz'))).toEqual(local);
    expect(reading(join(cwd, 'p.ritz'), ({ models }) => models.missingAnalysis(models.list()[0].id))).toEqual(
      [],
    );

    // A damaged result is listed, and costs the project nothing.
    const before = readFileSync(join(cwd, 'p.ritz'));
    writeFileSync(join(folder, 'task-2.bin'), 'cut short');
    expect(open(await collect())).toEqual([[2, 'failed']]);
    expect(readFileSync(join(cwd, 'p.ritz')).equals(before)).toBe(true);
  });
});
