import { afterEach, describe, expect, it, vi } from 'vitest';
import { Cancelled, InputError } from '../../core/errors.ts';
import { assemble } from '../../core/linalg/sparse.ts';
import { startCompute } from '../../native-worker/compute.ts';
import { ComputeCrash } from '../../native-worker/process-link.ts';
import { computeProcessesOf } from '../support/processes.ts';
import { ENDLESS, eventually } from '../support/ritz.ts';

let compute;
const start = (options = {}) => (compute = startCompute({ threads: 1, ...options }));
const processes = () => computeProcessesOf(process.pid);
const doctor = (control = {}) => compute.run('doctor', {}, control);

afterEach(async () => {
  vi.unstubAllEnvs();
  await compute.close();
  expect(processes()).toEqual([]);
});

/** Resolves once the iteration has made a few steps. `ending` is its result or its error. */
async function iterating() {
  const built = await start().run('build', { source: ENDLESS.source });
  const input = { model: { hash: built.hash, load: () => built.model }, ...ENDLESS.run };
  const abort = new AbortController();
  const steps = [];
  const onEvent = (event) => event.type === 'step' && steps.push(event);
  const ending = compute.run('reduce', input, { signal: abort.signal, onEvent }).catch((error) => error);
  await eventually(() => expect(steps.length).toBeGreaterThan(3));
  return { input, ending, steps, cancel: () => abort.abort(), pid: processes()[0] };
}

describe('cancel', () => {
  it('ends an iteration with its best model and every step', async () => {
    const { ending, steps, cancel } = await iterating();
    cancel();
    const result = await ending;
    expect(result).toMatchObject({ status: 'cancelled', order: 7 });
    expect(steps.slice(0, result.iterations).map(({ step }) => step)).toEqual(result.convergence.steps);
    await expect(doctor()).resolves.toHaveProperty('kernel');
  });

  it('kills a process that does not answer, and the run can go on from its checkpoint', async () => {
    const { input, ending, steps, cancel, pid } = await iterating();
    process.kill(pid, 'SIGSTOP');
    cancel();
    const result = await ending;
    expect(processes()).toEqual([]);
    expect(result).toMatchObject({ status: 'cancelled', order: 7 });
    expect(result.iterations).toBeGreaterThanOrEqual(steps.at(-1).checkpoint.outcome.iterations);

    const resume = steps.at(-1).checkpoint;
    const options = { ...input.options, maxIter: resume.outcome.iterations + 2 };
    const resumed = await compute.run('reduce', { ...input, options, resume });
    expect(resumed.convergence.steps.slice(0, -2)).toEqual(resume.outcome.convergence.steps);
  });

  it('rejects a job that has no result yet, in the queue at once', async () => {
    const { input, ending, cancel } = await iterating();
    const [waiting, starting] = [new AbortController(), new AbortController()];
    const onEvent = vi.fn();
    const queued = doctor({ signal: waiting.signal, onEvent });
    waiting.abort();
    await expect(queued).rejects.toBeInstanceOf(Cancelled);
    cancel();
    await ending;
    expect(onEvent).not.toHaveBeenCalled();

    const unsent = { hash: 'not there yet', load: () => (starting.abort(), input.model.load()) };
    const analysis = compute.run('analyze', { model: unsent }, { signal: starting.signal });
    await expect(analysis).rejects.toBeInstanceOf(Cancelled);
  });

  it('comes to every job on close', async () => {
    const { ending } = await iterating();
    const queued = doctor().catch((error) => error);
    await compute.close();
    expect(await ending).toMatchObject({ status: 'cancelled' });
    expect(await queued).toBeInstanceOf(Cancelled);
    await expect(doctor()).rejects.toBeInstanceOf(Cancelled);
  });
});

describe('one job fails, and the queue goes on,', () => {
  it.each([
    ['SIGSEGV', 'crashed (SIGSEGV)'],
    ['SIGKILL', 'memory ran out'],
  ])('when the process dies of %s', async (signal, message) => {
    const { input, ending, pid } = await iterating();
    const next = compute.run('reduce', { ...input, method: 'bt', options: { order: 2 } });
    process.kill(pid, signal);
    expect(await ending).toBeInstanceOf(ComputeCrash);
    expect((await ending).message).toContain(message);
    expect(await next).toMatchObject({ status: 'converged', order: 2 });
  });

  it('when an array cannot be allocated', async () => {
    const empty = assemble(1e6, 1e6, () => undefined);
    const source = { type: 'matrices', kind: 'state-space', matrices: { A: empty, B: empty, C: empty } };
    const failure = await start()
      .run('build', { source })
      .catch((error) => error);
    expect(failure).toBeInstanceOf(InputError);
    expect(failure.message).toContain('out of memory');
    await expect(doctor()).resolves.toHaveProperty('kernel');
  });

  it('when the heap is full', async () => {
    vi.stubEnv('NODE_OPTIONS', '--max-old-space-size=40');
    const poles = Array(1e6).fill({});
    const source = { type: 'zero-pole-gain', zeros: [], poles, gain: 1 };
    await expect(start().run('build', { source })).rejects.toThrow('out of memory');
    await expect(doctor()).resolves.toHaveProperty('kernel');
  });

  it('when its model cannot be loaded, or its listener throws', async () => {
    const fail = () => {
      throw new Error('The disk is full.');
    };
    await expect(start().run('analyze', { model: { hash: 'a', load: fail } })).rejects.toThrow(
      'disk is full',
    );
    await expect(doctor({ onEvent: fail })).rejects.toThrow('disk is full');
    await expect(doctor()).resolves.toHaveProperty('kernel');
  });

  it('when there is no such Node', async () => {
    vi.stubEnv('RITZ_NODE', '/no/such/node');
    await expect(start().run('doctor', {})).rejects.toThrow('could not be started with /no/such/node');
    vi.unstubAllEnvs();
    await expect(doctor()).resolves.toHaveProperty('kernel');
  });
});

it('has no process before the first job, nor when it has been idle', async () => {
  start({ idleSeconds: 0.05 });
  expect(processes()).toEqual([]);
  let busy;
  await doctor({ onEvent: () => (busy = processes()) });
  expect(busy).toHaveLength(1);
  await eventually(() => expect(processes()).toEqual([]));
  await expect(doctor()).resolves.toHaveProperty('kernel');
});
