import { readdirSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { pack } from 'tar-stream';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Cancelled } from '../../core/errors.ts';
import { LIMITS } from '../../core/formats/limits.ts';
import { npyChunks } from '../../core/formats/writers/npz.ts';
import { withMonitorAsync } from '../../core/progress.ts';
import { importModel, planImport } from '../../native-worker/files/import.ts';
import { type Files, folderWith, imported, rowsOf } from './support.ts';

const scalar = (value: number) => `%%MatrixMarket matrix array real general\n1 1\n${value}\n`;
const SET = { 'rail.A': scalar(-1), 'rail.B': scalar(2), 'rail.C': scalar(3) };
const MODEL = { A: [[-1]], B: [[2]], C: [[3]], D: [[0]] };

const zip = (files: Files, level: 0 | 6 = 6) =>
  Buffer.from(
    zipSync(
      Object.fromEntries(Object.entries(files).map(([name, content]) => [name, Buffer.from(content)])),
      { level },
    ),
  );

function tar(files: Files, link?: string) {
  const archive = pack();
  for (const [name, content] of Object.entries(files)) archive.entry({ name }, Buffer.from(content));
  if (link) archive.entry({ name: link, type: 'symlink', linkname: 'rail.A' });
  archive.finalize();
  return buffer(archive);
}

afterEach(() => void vi.unstubAllEnvs());

test('a folder, a selection, a zip and a tar.gz give one model', async () => {
  const files = {
    ...SET,
    'README.txt': 'A model.',
    'rail.C.names': 'top',
    '._rail.A': '\0',
    '__MACOSX/rail.E': scalar(9),
  };
  const folder = folderWith(files);
  const archives = folderWith({ 'set.bin': zip(files), 'set.tgz': gzipSync(await tar(files)) });
  for (const paths of [
    [folder],
    Object.keys(SET).map((name) => join(folder, name)),
    [join(archives, 'set.bin')],
    [join(archives, 'set.tgz')],
  ]) {
    expect(rowsOf((await importModel(paths, {})).model)).toEqual(MODEL);
  }
});

test.each([
  ['a damaged optional matrix', { ...SET, 'rail.E': scalar(NaN) }, 'rail.E, line 3'],
  ['an empty file', { ...SET, 'rail.E': '' }, 'rail.E is empty'],
  ['a complex matrix', { ...SET, 'rail.A': scalar(1).replace('real', 'complex') }, 'rail.A is complex'],
  ['one file of a set', { 'A.mtx': scalar(1) }, "Import all of the model's files together"],
  ['one matrix twice', { 'A.mtx': scalar(1), 'A.csv': '2' }, 'A.csv and A.mtx both hold A'],
  ['an office document', { 'A.docx': zip({ '[Content_Types].xml': '<Types/>' }) }, 'Save each matrix as CSV'],
  ['a binary file', { 'file.full': Buffer.alloc(100, 1) }, 'in no format that Ritz reads'],
  ['an empty folder', {}, 'holds no files'],
])('%s is named', (_, files, cause) => expect(imported(files)).rejects.toThrow(cause));

test('a missing file is named', () =>
  expect(importModel([join(folderWith(), 'absent.mat')], {})).rejects.toThrow(
    /absent\.mat: there is no such file/,
  ));

test('a file that changes after it was planned is read again', async () => {
  const folder = folderWith(SET);
  await planImport([folder], {});
  writeFileSync(join(folder, 'rail.A'), scalar(-50));
  expect(rowsOf((await importModel([folder], {})).model).A).toEqual([[-50]]);
});

describe('limits', () => {
  const stored = zip(SET, 0);

  /** The archive, with every entry claiming this size in the central directory. */
  function claiming(archive: Buffer, bytes: number) {
    for (let at = 0; (at = archive.indexOf('PK\x01\x02', at + 1)) > 0;) archive.writeUInt32LE(bytes, at + 24);
    return archive;
  }

  const blanks = gzipSync(Buffer.alloc(2 ** 24, ' '));

  test.each([
    ['a zip entry outside its folder', async () => zip({ ...SET, '../x': '1' }), 'invalid relative path'],
    ['a tar entry outside its folder', () => tar({ ...SET, '../x': '1' }), 'leads out of its folder'],
    ['a link', () => tar(SET, 'rail.E'), 'links are not followed'],
    [
      'a changed byte',
      async () => Buffer.from(stored.toString('latin1').replace('\n-1', '\n-7'), 'latin1'),
      'rail.A fails its checksum',
    ],
    ['a cut zip', async () => stored.subarray(0, -30), 'cannot be unpacked'],
    ['a cut tar', async () => (await tar(SET)).subarray(0, 1550), 'cannot be unpacked'],
    ['a cut gzip', async () => gzipSync(scalar(1)).subarray(0, -9), 'cannot be unpacked'],
    ['a claim of 20 GB', async () => claiming(zip({ ...SET, x: '1', y: '2' }), 4e9), 'the limit of 16 GiB'],
    ['a false size', async () => claiming(zip(SET), 5), 'too many bytes'],
    ['a bomb', async () => Buffer.concat(new Array(30).fill(blanks)), '200 times its size'],
    ['five layers', async () => [1, 2, 3, 4].reduce((inner) => gzipSync(inner), stored), 'limit of 4 levels'],
    [
      'an array that is not there',
      async () => zip({ 'A.npy': Buffer.concat(npyChunks('<f8', [20000, 20000], new Uint8Array(8))) }),
      'promises more',
    ],
  ])('%s is refused, and nothing is left behind', async (_, make, cause) => {
    const [files, scratch] = [{ archive: await make() }, folderWith()];
    vi.stubEnv('TMPDIR', scratch);
    await expect(imported(files)).rejects.toThrow(cause);
    expect(readdirSync(scratch)).toEqual([]);
  });

  test('what a killed import left is removed a day later', async () => {
    const scratch = folderWith({ 'ritz-import-old/0': '1', 'ritz-import-new/0': '1' });
    utimesSync(join(scratch, 'ritz-import-old'), 0, 0);
    vi.stubEnv('TMPDIR', scratch);
    await imported({ 'set.zip': stored });
    expect(readdirSync(scratch)).toEqual(['ritz-import-new']);
  });

  test('a file above the limit is refused unread', async () => {
    const path = join(folderWith({ 'A.mtx': scalar(1) }), 'A.mtx');
    truncateSync(path, LIMITS.fileBytes + 1);
    await expect(importModel([path], {})).rejects.toThrow('the limit of 8 GiB');
  });
});

describe('a large file', () => {
  const count = 200_000;
  const text = `%%MatrixMarket matrix array real general\n${count} 1\n${'0.125\n'.repeat(count)}`;
  const planWith = (monitor) =>
    withMonitorAsync(monitor, () => planImport([folderWith({ 'B.mtx.gz': gzipSync(text) })], {}));

  test('reports its progress', async () => {
    const progress = vi.fn();
    await planWith({ progress, isCancelled: () => false });
    const fractions = progress.mock.calls
      .filter(([stage]) => stage === 'Reading B.mtx.gz')
      .map(([, fraction]) => fraction);
    expect(progress).toHaveBeenCalledWith('Unpacking B.mtx.gz', 1);
    expect(fractions.length).toBeGreaterThan(3);
    expect(fractions.at(-1)).toBeGreaterThan(0.8);
  });

  test.each(['Unpacking', 'Reading'])('can be cancelled while %s', async (word) => {
    let stage = '';
    const monitor = {
      progress: (current: string) => (stage = current),
      isCancelled: () => stage.startsWith(word),
    };
    await expect(planWith(monitor)).rejects.toThrow(Cancelled);
  });
});
