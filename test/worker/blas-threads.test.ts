import { expect, test } from 'vitest';
import { holdBlasSerial, useBlasThreads, withBlasThreads } from '../../native-worker/native/blas-threads.ts';
import { bind } from '../../native-worker/native/libraries.ts';

const current = bind('openblas', 'openblas_get_num_threads', 'i:');

test('BLAS takes several threads only for a large operation while the pool is idle', () => {
  useBlasThreads(2);
  const [large, small] = [1e9, 1e6].map((size) => () => withBlasThreads(size, current));
  expect([large(), small(), current()]).toEqual([2, 1, 1]);
  const restore = holdBlasSerial();
  expect(large()).toBe(1);
  restore();
  expect(large()).toBe(2);
});
