import { afterAll, describe, expect, test, vi } from 'vitest';
import { Cancelled, InputError, NumericalError } from '../../core/errors.ts';
import { Documents } from '../../db/documents.ts';
import { reduce } from '../../core/methods/reduce.ts';
import {
  addModel,
  executeAnalysis,
  executeAssessment,
  executeReduction,
  queueRuns,
} from '../../jobs/execute.ts';
import { Project } from '../../db/project.ts';
import { startCompute } from '../../native-worker/compute.ts';
import { ComputeCrash } from '../../native-worker/process-link.ts';
import {
  checkpointAfter,
  ASSESSMENT,
  diagonalModel,
  newModel,
  reductionOf,
  scratch,
  stepOf,
} from '../support/projects.ts';

/** A compute whose every job does what `script` says. */
const scripted = (script) => ({ run: vi.fn(async (_, input, control) => script(input, control.onEvent)) });

const failing = (error) => scripted(() => Promise.reject(error));

const stepEvent = (iteration) => ({
  type: 'step',
  step: stepOf(iteration),
  checkpoint: { outcome: reductionOf(2, { status: 'cancelled' }), state: iteration },
});

function queued(project = Project.inMemory()) {
  const model = project.models.add(newModel()).id;
  const [run] = queueRuns(project, model, [{ method: 'irka', options: { order: 2 } }]);
  return { project, model, run };
}

test('one bad request keeps all of them out of the queue', () => {
  const { project, model } = queued();
  const requests = [2, 400].map((order) => ({ method: 'bt', options: { order } }));
  expect(() => queueRuns(project, model, requests)).toThrow(InputError);
  expect(project.runs.list()).toMatchObject([{ method: 'irka', state: 'queued' }]);
});

test('a run that its job refuses is removed', async () => {
  const { project, run } = queued();
  await expect(executeReduction(project, failing(new InputError('Unstable.')), run)).rejects.toThrow(
    'Unstable.',
  );
  expect(project.runs.list()).toEqual([]);
});

test.each([
  [new Cancelled(), { state: 'cancelled' }],
  [new NumericalError('Singular.'), { state: 'failed', message: 'Singular.' }],
  [new ComputeCrash('Killed.'), { state: 'interrupted', message: 'Killed.' }],
])('a run that ends with %s says so', async (error, record) => {
  const { project, run } = queued();
  await expect(executeReduction(project, failing(error), run)).rejects.toBe(error);
  expect(project.runs.get(run)).toMatchObject(record);
});

test('a result is in the file before its errors are sought, and stays if they are not found', async () => {
  const { project, run } = queued(Project.create(scratch()('p.ritz')));
  await executeReduction(
    project,
    scripted(() => reductionOf(2)),
    run,
  );
  expect(Project.read(project.path).runs.reduction(run)).toEqual(reductionOf(2));

  await expect(executeAssessment(project, failing(new ComputeCrash('Killed.')), run, {})).rejects.toThrow(
    'Killed.',
  );
  expect(project.runs.get(run)).toMatchObject({
    state: 'finished',
    message: expect.stringContaining('Killed.'),
  });
  const assessed = await executeAssessment(
    project,
    scripted(() => ASSESSMENT),
    run,
    { curves: true },
  );
  expect([assessed.errors.hinf, assessed.message]).toEqual([ASSESSMENT.hinf, undefined]);
});

test('checkpoints are stored at most once a second, and outlast a refused resumption', async () => {
  const { project, run } = queued();
  const stored = [];
  vi.useFakeTimers({ toFake: ['performance'] });
  const iteration = scripted((_, emit) => {
    for (let step = 1; step <= 7; step++) {
      emit(stepEvent(step));
      stored.push(project.runs.checkpoint(run).state);
      vi.advanceTimersByTime(400);
    }
    throw new ComputeCrash('Killed.');
  });
  await executeReduction(project, iteration, run).catch(() => vi.useRealTimers());
  expect(stored).toEqual([1, 1, 1, 4, 4, 4, 7]);

  const refusing = failing(new InputError('Not enough memory.'));
  await expect(executeReduction(project, refusing, run)).rejects.toThrow(InputError);
  expect(refusing.run.mock.calls[0][1].resume.state).toBe(7);
  expect([project.runs.get(run).state, project.runs.checkpoint(run).state]).toEqual(['failed', 7]);
});

test('a checkpoint writes only its latest steps, and is read back with them all', () => {
  const { project, run } = queued();
  const steps = Array.from({ length: 1250 }, (_, k) => ({
    iteration: k + 1,
    change: 1 / (k + 1),
    seconds: k,
  }));
  const put = vi.spyOn(Documents.prototype, 'put');
  const written = [1195, 1250, 30].map((count) => {
    put.mockClear();
    project.runs.saveCheckpoint(run, checkpointAfter(steps.slice(0, count)));
    expect(project.runs.checkpoint(run)).toEqual(checkpointAfter(steps.slice(0, count)));
    return JSON.stringify(put.mock.calls.map(([, , value]) => value)).match(/"iteration"/g).length;
  });
  put.mockRestore();
  expect(written).toEqual([1195, 150, 30]);
});

test('each part of an analysis is stored as it comes, and is never computed again', async () => {
  const { project, model } = queued();
  const h2 = { value: 3, quality: 'exact' };
  const parts = ['h2', 'zeros', 'hinf'];
  const cutShort = scripted((_, emit) => {
    emit({ type: 'analysis', part: { h2 } });
    emit({ type: 'analysis', part: { unavailable: { zeros: 'Too large.' } } });
    throw new Cancelled();
  });
  await expect(executeAnalysis(project, cutShort, model, { parts })).rejects.toThrow(Cancelled);

  const rest = scripted(() => ({ hinf: h2 }));
  const copy = project.duplicate({ type: 'model', id: model });
  for (const id of [model, model, copy]) {
    const analysis = await executeAnalysis(project, rest, id, { parts });
    expect(analysis).toEqual({ h2, hinf: h2, unavailable: { zeros: 'Too large.' } });
  }
  expect(rest.run.mock.calls.map(([, input]) => input.parts)).toEqual([['hinf']]);
});

test('a passing reason is shown, and not tried again, only while the project is open', async () => {
  const path = scratch()('p.ritz');
  const { project, model } = queued(Project.create(path));
  const parts = ['h2', 'zeros'];
  const unavailable = { h2: 'Too little memory.', zeros: 'Too large.' };
  const short = scripted(() => ({ unavailable, passing: ['h2'] }));
  expect(await executeAnalysis(project, short, model, { parts })).toEqual({ unavailable });
  expect(project.models.missingAnalysis(model, parts)).toEqual([]);
  project.close();

  const reopened = Project.open(path);
  expect(reopened.models.missingAnalysis(model, parts)).toEqual(['h2']);
  reopened.close();
});

test.each([
  [['/data/iss.mat'], 'iss'],
  [['/data/rail.tar.gz'], 'rail'],
  [['/data/grid.edges'], 'grid'],
  [['/data/rail.A.mtx', '/data/rail.B.mtx'], 'rail'],
  [['/data/beam/A.mtx', '/data/beam/B.mtx'], 'beam'],
])('a model from %j is named %s', async (paths, name) => {
  const project = Project.inMemory();
  const add = (reuse) =>
    addModel(project, { ...newModel(), notes: [] }, { source: { type: 'files', paths, choices: {} }, reuse });
  const names = [await add(true), await add(true), await add(false)].map(({ labels }) => labels.name);
  expect(names).toEqual([name, name, `${name} (2)`]);
});

describe('on a real compute process', () => {
  const compute = startCompute({ threads: 1 });
  afterAll(() => compute.close());

  test('an interrupted iteration goes on from its checkpoint, to the result of an unbroken one', async () => {
    const path = scratch()('p.ritz');
    let project = Project.create(path);
    const model = project.models.add(newModel(diagonalModel(60))).id;
    const request = { method: 'irka', options: { order: 4, tol: 1e-9 } };
    const [unbroken, broken] = queueRuns(project, model, [request, request]);
    const expected = await executeReduction(project, compute, unbroken);
    // On this thread, so that the project is closed at the first step, however fast the others are.
    const cutShort = scripted(({ method, options }, emit) => {
      const onStep = (step, checkpoint) => {
        emit({ type: 'step', step, checkpoint });
        project.close();
      };
      return reduce(diagonalModel(60), method, options, { onStep });
    });
    await expect(executeReduction(project, cutShort, broken)).rejects.toThrow(/closed/);

    project = Project.open(path);
    expect(project.runs.get(broken).state).toBe('interrupted');
    const steps = [];
    const { result } = await executeReduction(project, compute, broken, {
      onEvent: ({ step }) => step && steps.push(step.iteration),
    });
    expect(steps[0]).toBe(2);
    expect(result).toMatchObject({ status: 'converged', iterations: expected.result.iterations });
    result.shifts.forEach(({ re }, k) => expect(re / expected.result.shifts[k].re).toBeCloseTo(1, 7));
    expect(project.runs.checkpoint(broken)).toBeUndefined();
    project.close();
  });

  test('an unstable model is refused in the job, and leaves no run', async () => {
    const project = Project.inMemory();
    const unstable = diagonalModel(40);
    unstable.A.values[0] = 1;
    const [run] = queueRuns(project, project.models.add(newModel(unstable)).id, [
      { method: 'irka', options: { order: 2 } },
    ]);
    await expect(executeReduction(project, compute, run)).rejects.toThrow(/stable/);
    expect(project.runs.list()).toEqual([]);
  });
});
