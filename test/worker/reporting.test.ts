import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { kernel } from '../../core/linalg/kernel.ts';
import { zeros } from '../../core/linalg/matrix.ts';
import { sparseIdentity } from '../../core/linalg/sparse.ts';
import { countingKernel } from '../../native-worker/counting-kernel.ts';
import { pack, unpack } from '../../native-worker/packing.ts';
import { Relay } from '../../native-worker/relay.ts';
import { reporter } from '../../native-worker/reporter.ts';
import { workOnModel } from '../../native-worker/work.ts';
import { checkpointAfter } from '../support/projects.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** A thousand steps of a millisecond each, where sending a checkpoint takes as long as a step. */
function quickIteration() {
  const events = [];
  const sent = [];
  const relay = new Relay((event) => events.push(event));
  const reports = reporter((report) => {
    if (report.type === 'checkpoint') vi.advanceTimersByTime(1);
    sent.push(report.type);
    relay.take(report);
  });
  for (let iteration = 1; iteration <= 1000; iteration++) {
    vi.advanceTimersByTime(1);
    reports.progress(iteration % 2 ? 'Solving' : 'Projecting', iteration / 1000);
    reports.step({ iteration }, { state: iteration });
  }
  return { events, sent, relay, reports };
}

it('loses no step, but sends few checkpoints and little progress', () => {
  const { events, sent, relay, reports } = quickIteration();
  reports.flush();
  relay.end();
  const steps = events.filter(({ type }) => type === 'step');
  expect(steps.map(({ step }) => step.iteration)).toEqual(Array.from({ length: 1000 }, (_, i) => i + 1));
  expect(steps.at(-1).checkpoint.state).toBe(1000);
  expect(new Set(steps.map(({ checkpoint }) => checkpoint)).size).toBeLessThan(15);
  expect(sent.filter((type) => type === 'checkpoint').length).toBeLessThan(60);
  expect(events.filter(({ type }) => type === 'progress').length).toBeLessThan(15);
});

it('hands on the last steps even if the job then falls silent', () => {
  const { events } = quickIteration();
  vi.advanceTimersByTime(200);
  expect(events.findLast(({ type }) => type === 'step').step.iteration).toBe(1000);
  expect(vi.getTimerCount()).toBe(0);
});

it('sends each step of the history once, and hands on whole checkpoints', () => {
  const relay = new Relay(() => {});
  const sizes = [];
  const reports = reporter((report) => {
    const packed = pack(report);
    if (report.type === 'checkpoint') sizes.push(packed.text.length);
    relay.take(unpack(packed));
  });
  const steps = Array.from({ length: 300 }, (_, k) => ({ iteration: 100 + k }));
  const growing = steps.map((_, k) => steps.slice(0, k + 1));
  for (const history of [...growing, [steps[0], { iteration: 0 }], []]) {
    reports.step({}, checkpointAfter(history));
    expect(relay.checkpoint).toEqual(checkpointAfter(history));
  }
  expect(sizes[299] - sizes[0]).toBeLessThan(5);
});

it('counts every factorisation, and tells of them once a second', () => {
  const counts = [];
  const relay = new Relay((event) => counts.push(event.count));
  const reports = reporter((report) => relay.take(report));
  const family = countingKernel(kernel(), reports).sparseFamily([sparseIdentity(2)]);
  const members = [1, 2, 3, 4, 5].map((re) => [{ re, im: 0 }]);
  family.factor(members[0]).release();
  const loop = family.factorEach(members);
  while (!loop.next().done) vi.advanceTimersByTime(600);
  expect(counts).toEqual([4, 6]);
});

it('counts the work on the model, with tests of definiteness and singular members, and none on small ones', () => {
  const reports = reporter(() => {});
  const counting = countingKernel(kernel(), reports);
  for (const order of [100, 10]) {
    const family = counting.sparseFamily([sparseIdentity(order)]);
    for (const factor of family.factorEach([[{ re: 1, im: 0 }]])) {
      factor.solveReal(zeros(order, 3));
      factor.solveSides(zeros(order, 1), zeros(order, 2));
    }
    expect(() => family.factor([{ re: 0, im: 0 }])).toThrow(/singular/);
    counting
      .choleskyFamily([sparseIdentity(order)])
      .factor([1])
      .whiten(zeros(order, 2));
  }
  expect(workOnModel(reports.work, 100)).toEqual({ factorisations: 3, solves: 7 });
});
