import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { Relay } from '../../native-worker/relay.ts';
import { reporter } from '../../native-worker/reporter.ts';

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
