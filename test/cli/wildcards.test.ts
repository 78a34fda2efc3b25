import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { expandWildcards } from '../../cli/wildcards.ts';
import { scratch } from '../support/projects.ts';

test.for([
  ['a/*.mtx', ['a/B.MTX', 'a/[A].mtx']],
  ['?/[A].*', ['a/[A].mtx', 'b/[A].mtx']],
  ['*/B.MTX', ['a/B.MTX']],
  ['a/*.mat', ['a/*.mat']],
  ['none/*', ['none/*']],
])('%s stands for %s', ([pattern, matches]) => {
  const file = scratch();
  for (const path of ['a/[A].mtx', 'a/B.MTX', 'a/._B.mtx', 'a/Bxmtx', 'b/[A].mtx'].map(file)) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, '');
  }
  expect(expandWildcards(file(pattern))).toEqual(matches.map(file));
});

test("an example's parameters are left alone", () => {
  expect(expandWildcards('example:penzl?size=20')).toEqual(['example:penzl?size=20']);
});
