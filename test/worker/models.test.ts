import { describe, expect, it } from 'vitest';
import { fromRows } from '../../core/linalg/matrix.ts';
import { stateSpace } from '../../core/models/state-space.ts';
import { contentHash } from '../../native-worker/content-hash.ts';
import { ModelCache } from '../../native-worker/model-cache.ts';

const model = (changes = {}) =>
  stateSpace({
    A: fromRows([
      [-1, 0],
      [0, -2],
    ]),
    B: fromRows([[1], [1]]),
    C: fromRows([[1, 1]]),
    ...changes,
  });

describe('contentHash', () => {
  it('is the one that existing projects hold', () => {
    expect(contentHash(model())).toBe('3dd6edcf986d084d31bd9c12795ad94e6733a1a2f497b4ad9ab31ae2dad1a118');
  });

  it('ignores the order of keys, absent parts and the sign of zero', () => {
    const reordered = Object.fromEntries(Object.entries({ ...model(), E: undefined }).reverse());
    expect(contentHash(reordered)).toBe(contentHash(model()));
    expect(contentHash(model({ D: fromRows([[-0]]) }))).toBe(contentHash(model()));
  });

  it('tells apart a last bit, a role and a sample time', () => {
    const models = [
      model(),
      model({ C: fromRows([[1, 1 + Number.EPSILON]]) }),
      model({ B: fromRows([[1], [1 + Number.EPSILON]]) }),
      model({ sampleTime: 0.1 }),
      model({ sampleTime: 0.2 }),
      model({
        E: fromRows([
          [2, 0],
          [0, 1],
        ]),
      }),
    ];
    expect(new Set(models.map(contentHash)).size).toBe(models.length);
  });
});

describe('ModelCache', () => {
  it('keeps the first of two equal models, since results are cached on that one', () => {
    const cache = new ModelCache(() => false);
    const first = cache.keep('a', model());
    expect(cache.keep('a', model())).toBe(first);
  });

  it('drops the model that was used longest ago', () => {
    const cache = new ModelCache(() => false);
    cache.keep('busy', model());
    for (let i = 0; i < 20; i++) {
      cache.keep(String(i), model());
      expect(cache.find('busy')).toBeDefined();
    }
    expect(cache.find('0')).toBeUndefined();
    expect(cache.find('19')).toBeDefined();
  });

  it('keeps only the model in use when memory is short', () => {
    const cache = new ModelCache(() => true);
    cache.keep('old', model());
    cache.keep('new', model());
    expect(cache.find('old')).toBeUndefined();
    expect(cache.find('new')).toBeDefined();
  });
});
