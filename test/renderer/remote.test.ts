import { setImmediate as nextTurn } from 'node:timers/promises';
import { beforeEach, expect, test } from 'vitest';
import { notices } from '../../renderer/state/notices.svelte.ts';
import { RemoteCache } from '../../renderer/state/remote.svelte.ts';

const failing = () => Promise.reject(new Error('It could not be read.'));

beforeEach(() => void (notices.all = []));

test('a request that an edit overtakes shows no error, and is made again after undo', async () => {
  let exists = true;
  const cache = new RemoteCache(() => exists);
  cache.read('1', failing);
  exists = false;
  await nextTurn();
  expect(notices.all).toEqual([]);

  exists = true;
  cache.read('1', async () => 'analysis');
  await nextTurn();
  expect(cache.read('1', failing)).toBe('analysis');
});

test('a failure is shown, unless its project has been closed', async () => {
  const cache = new RemoteCache(() => true);
  cache.read('1', failing);
  cache.clear();
  await nextTurn();
  expect(notices.all).toEqual([]);
  cache.read('1', failing);
  await nextTurn();
  expect(notices.all.map(({ text }) => text)).toEqual(['It could not be read.']);
});
