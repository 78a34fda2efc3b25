// LAPACK's own query is the witness: it needs no matrix, so sizes that would take gigabytes cost nothing.
import { expect, test } from 'vitest';
import { canDivideAndConquer, lapack, lapackWithWork, WORK } from '../../native-worker/native/fortran.ts';

function asked(query) {
  const work = new Float64Array(1);
  query(work, new Int32Array(1));
  return work[0];
}

const largest = (name) =>
  Array.from({ length: 50_000 }, (_, n) => canDivideAndConquer(name, n)).lastIndexOf(true);

test.for([1, 2])(
  'dgesdd is used only while it can count its workspace, with %d rows to a column',
  (ratio) => {
    const workFor = (n, m = ratio * n) =>
      asked((work, integers) =>
        lapack('dgesdd', 'S', m, n, null, m, null, null, m, null, n, work, -1, integers),
      );
    const n = largest('dgesdd');
    expect(workFor(n)).toBeGreaterThan((2 + ratio) * n * n);
    expect(workFor(26_800)).toBeLessThan(3 * 26_800 ** 2);
    expect(n).toBeGreaterThan(23_000);
  },
);

test('dsyevd is used only while it can count its workspace', () => {
  const workFor = (n) =>
    asked((work, integers) => lapack('dsyevd', 'V', 'L', n, null, n, null, work, -1, integers, -1));
  const n = largest('dsyevd');
  expect(workFor(n)).toBeGreaterThan(2 * n * n);
  expect(workFor(n + 1)).toBeLessThan(2 * n * n);
});

test('a matrix with more entries than LAPACK counts is refused', () => {
  const n = 46_341;
  const unallocated = Object.create(Float64Array.prototype, { length: { value: n * n } });
  expect(() => lapackWithWork('dsyev', 'V', 'L', n, unallocated, n, null, WORK)).toThrow(/too many entries/);
});
