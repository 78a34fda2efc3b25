import { once } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Cancelled } from '../../core/errors.ts';
import { Jobs } from '../../main/jobs.ts';
import { secondsLeftInIteration, secondsLeftInStage } from '../../main/time-left.ts';

/** A job list whose jobs go on until they are told to end. `started` has the process that each got. */
function jobList(publish = () => {}) {
  let processes = 0;
  const rested = [];
  const compute = (number) => ({ number, rest: () => rested.push(number) });
  const jobs = new Jobs(() => compute(processes++), publish);
  const started = {};
  const start = (urgency, title, modelId?) => {
    let end;
    const ended = new Promise((resolve) => (end = resolve));
    void jobs.start(urgency, { title, modelId }, async (compute, job) => {
      if (job.control.signal.aborted) return;
      started[title] = compute.number;
      await ended;
    });
    return end;
  };
  return { jobs, started, start, rested };
}

test('runs wait for each other, but neither overviews nor prompt work wait for anything else', async () => {
  const { started, start } = jobList();
  const endFirst = start('run', 'first');
  start('run', 'second');
  const endImport = start('prompt', 'import');
  await turn();
  endImport();
  await turn();
  start('overview', 'overview');
  start('prompt', 'edit');
  await turn();
  expect(started).toEqual({ first: 0, import: 1, overview: 1, edit: 2 });
  endFirst();
  await turn();
  expect(started.second).toBe(0);
});

test('a job that is cancelled while it waits leaves at once, and lets no other jump the queue', async () => {
  const { jobs, started, start } = jobList();
  for (const title of ['first', 'second', 'third']) start('run', title);
  jobs.cancel(({ title }) => title === 'second');
  await turn();
  expect(jobs.list().map(({ title }) => title)).toEqual(['first', 'third']);
  expect(Object.keys(started)).toEqual(['first']);
});

/** An overview of a large model that goes on until it is stopped. `turns` has the process of each of its turns. */
function heavyOverview(jobs, modelId?) {
  const turns = [];
  let report;
  const ended = jobs.start(
    'overview',
    { title: 'overview', heavy: true, modelId },
    async (compute, { control }) => {
      if (!control.signal.aborted) {
        turns.push(compute.number);
        report = control.onEvent;
        await once(control.signal, 'abort');
      }
      throw new Cancelled();
    },
  );
  return { turns, ended, found: (part) => report({ type: 'analysis', part }) };
}

test('the overview of a large model shares the process of the runs, and lets them go first', async () => {
  const { jobs, started, start } = jobList();
  const { turns } = heavyOverview(jobs);
  await turn();
  const endFirst = start('run', 'first');
  await turn();
  const endSecond = start('run', 'second');
  await turn();
  endFirst();
  await turn();
  expect([started, turns]).toEqual([{ first: 0, second: 0 }, [0]]);
  expect(jobs.list('overview')).toMatchObject([{ running: false, stage: undefined }]);
  endSecond();
  await turn();
  expect(turns).toEqual([0, 0]);
});

test('an overview finishes its stand-in for a run of its model, but not for one of another', async () => {
  const [same, other] = [jobList(), jobList()];
  const { found } = heavyOverview(same.jobs, 1);
  heavyOverview(other.jobs, 1);
  await turn();
  same.start('run', 'run', 1);
  other.start('run', 'run', 2);
  found({ sparsity: [] });
  await turn();
  expect([same.started, other.started]).toEqual([{}, { run: 0 }]);
  found({ stability: { stable: true, note: '' } });
  await turn();
  expect(same.started).toEqual({ run: 0 });
});

test('heavy work ends the other processes that are idle', () => {
  const { jobs, start, rested } = jobList();
  start('overview', 'small');
  expect(rested).toEqual([]);
  heavyOverview(jobs);
  expect(rested).toEqual([2]);
});

test.each(['before', 'after'])(
  'an overview that is cancelled just %s a run starts stays so',
  async (when) => {
    const { jobs, start } = jobList();
    const { ended } = heavyOverview(jobs);
    await turn();
    const acts = [() => jobs.cancel(({ title }) => title === 'overview'), () => start('run', 'run')];
    for (const act of when === 'before' ? acts : acts.reverse()) act();
    await expect(ended).rejects.toThrow(Cancelled);
  },
);

test('a flood of progress reaches the window as a trickle that ends with the latest', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const publish = vi.fn();
  await jobList(publish).jobs.start('run', { title: 'Run' }, async (_, { control }) => {
    for (let tick = 1; tick <= 1000; tick++) {
      control.onEvent({ type: 'progress', stage: 'Solving', fraction: tick / 4000 });
      vi.advanceTimersByTime(1);
    }
  });
  expect(publish).toHaveBeenCalledTimes(10);
  expect(publish.mock.lastCall[0]).toMatchObject([{ fraction: 0.25, secondsLeft: expect.closeTo(3) }]);
});

test('time left follows the rate of convergence, and never passes the step limit', () => {
  const steps = (...changes) => changes.map((change, k) => ({ iteration: k + 1, change, seconds: 2 * k }));
  expect(secondsLeftInIteration(steps(1, 0.1, 0.01), 2e-6, 100)).toBe(8);
  expect(secondsLeftInIteration(steps(1, 0.1, 0.01), 2e-6, 4)).toBe(2);
  expect(secondsLeftInIteration(steps(1, 2, 1), 1e-6, 10)).toBe(14);
  expect(secondsLeftInIteration(steps(1), 1e-6, 10)).toBeUndefined();
  expect(secondsLeftInStage({ seconds: 5, fraction: 0.5 }, { seconds: 9, fraction: 0.5 })).toBeUndefined();
});
