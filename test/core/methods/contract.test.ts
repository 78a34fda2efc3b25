// What every registered method owes its callers.
import { describe, expect, it } from 'vitest';
import { assess } from '../../../core/judge/assess.ts';
import { Cancelled } from '../../../core/errors.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { methodInfos } from '../../../core/methods/registry.ts';
import { withMonitor } from '../../../core/progress.ts';
import { methodCase } from '../../support/method-cases.ts';

describe.each(methodInfos().map((info) => [info.id, info]))('%s', (id, info) => {
  const { model, options } = methodCase(id);

  it('explains itself and its options', () => {
    expect(info.summary).toMatch(/\w.*\.$/);
    expect(info.citations.length).toBeGreaterThan(0);
    for (const { title, description } of info.fields)
      expect(`${title}: ${description}`).toMatch(/^\S.*: \S.*\.$/);
  });

  it('reports progress, leaves the model alone, and returns plain data that can be assessed', () => {
    const [full, stages] = [model(), []];
    const monitor = { progress: (stage) => stages.push(stage), isCancelled: () => false };
    const result = withMonitor(monitor, () => reduce(full, id, options));
    expect(stages.length).toBeGreaterThan(0);
    expect(full).toEqual(model());
    expect(structuredClone(result)).toEqual(result);
    expect(assess(full, result.model, { curves: true }).h2?.value ?? 0).not.toBeNaN();
    expect(reduce(model(), id, options).model).toEqual(result.model);
  });

  it('can be cancelled, and an iteration then keeps its best model and can go on from it', () => {
    const cancelWhen = (isCancelled, hooks) =>
      withMonitor({ progress() {}, isCancelled }, () => reduce(model(), id, options, hooks));
    expect(() => cancelWhen(() => true)).toThrow(Cancelled);

    let checkpoint;
    const stopped = cancelWhen(() => checkpoint !== undefined, {
      onStep: (_, latest) => (checkpoint = latest),
    });
    if (stopped.status !== 'cancelled') return;
    expect(stopped.model).toEqual(checkpoint.outcome.model);
    expect(stopped.warnings.join()).toMatch(/Cancelled/);
    const [resumed, whole] = [{ resume: structuredClone(checkpoint) }, {}].map((hooks) =>
      reduce(model(), id, options, hooks),
    );
    expect([resumed.status, resumed.order]).toEqual([whole.status, whole.order]);
    expect(resumed.iterations).toBeGreaterThan(stopped.iterations);
  });
});
