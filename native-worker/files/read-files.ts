// From paths to variables: listing, unpacking, and reading each file by its content.
import { InputError } from '../../core/errors.ts';
import { detectFormat, type Format, type Packing } from '../../core/formats/detect.ts';
import { WORKBOOK_ENTRY } from '../../core/formats/foreign.ts';
import { checkNesting, LIMITS } from '../../core/formats/limits.ts';
import { readNpz } from '../../core/formats/numpy/npz.ts';
import { readPlain } from '../../core/formats/read.ts';
import { type FailedFile, type FileContents, joinFiles, stemOf } from '../../core/formats/sets.ts';
import { readSheets } from '../../core/formats/sheets.ts';
import type { ByteSource } from '../../core/formats/source.ts';
import { commaEvidence } from '../../core/formats/table-file.ts';
import type { Separator } from '../../core/formats/text/separator.ts';
import type { Contents } from '../../core/formats/types.ts';
import { fileSource, type NamedFile } from './file-source.ts';
import { Scratch } from './scratch.ts';

/** A file that is ready to be read. */
type Leaf =
  | {
      readonly format: Exclude<Format, Packing | 'SPICE'>;
      readonly file: NamedFile;
      readonly source: ByteSource;
    }
  | { readonly format: 'SPICE'; readonly file: NamedFile }
  | { readonly format: 'npz' | 'Excel'; readonly file: NamedFile; readonly members: readonly NamedFile[] };

async function orFailure<T>({ name }: NamedFile, work: () => Promise<T>): Promise<T | FailedFile> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof InputError) return { fileName: name, error };
    throw error;
  }
}

/** Drops the folder that all of an archive's files lie in. */
function withoutCommonFolder(files: readonly NamedFile[]): readonly NamedFile[] {
  const folder = /^[^/]+\//.exec(files[0].name)?.[0];
  if (!folder || !files.every(({ name }) => name.startsWith(folder))) return files;
  return withoutCommonFolder(files.map((file) => ({ ...file, name: file.name.slice(folder.length) })));
}

async function leavesOf(
  file: NamedFile,
  isAlone: boolean,
  scratch: Scratch,
  depth: number,
): Promise<(Leaf | FailedFile)[]> {
  const source = fileSource(file);
  const format = detectFormat(source);
  if (format === 'SPICE') return [{ format, file }];
  if (format !== 'gzip' && format !== 'zip' && format !== 'tar') return [{ format, file, source }];
  checkNesting(file.name, depth + 1, LIMITS.archiveNesting);
  const members = await (await import('./archives.ts')).unpack(file, format, scratch);
  if (members.length === 0) throw new InputError(`${file.name} holds no files.`);
  if (format === 'gzip') return leavesOf(members[0], isAlone, scratch, depth + 1);
  if (members.every(({ name }) => /^[^/]*\.npy$/.test(name))) return [{ format: 'npz', file, members }];
  if (members.some(({ name }) => name === WORKBOOK_ENTRY)) return [{ format: 'Excel', file, members }];
  const prefix = isAlone ? '' : `${stemOf(file.name)}/`;
  const named = withoutCommonFolder(members).map(({ name, path }) => ({ name: prefix + name, path }));
  return leavesOfAll(named, scratch, depth + 1);
}

async function leavesOfAll(
  files: readonly NamedFile[],
  scratch: Scratch,
  depth: number,
): Promise<(Leaf | FailedFile)[]> {
  const found: ((Leaf | FailedFile)[] | FailedFile)[] = [];
  for (const file of files)
    found.push(await orFailure(file, () => leavesOf(file, files.length === 1, scratch, depth)));
  return found.flat();
}

async function readLeaf(
  leaf: Exclude<Leaf, { format: 'SPICE' }>,
  commas: Separator | undefined,
): Promise<FileContents> {
  const { name: fileName, path } = leaf.file;
  if (leaf.format === 'Excel') {
    const sheets = await (await import('./workbook.ts')).readWorkbook(fileName, leaf.members.map(fileSource));
    return { fileName, format: 'Excel', ...readSheets(fileName, stemOf(fileName), sheets) };
  }
  if ('members' in leaf) {
    const members = leaf.members.map(
      ({ name, path }) =>
        [name.replace(/\.npy$/, ''), fileSource({ name: `${name} in ${fileName}`, path })] as const,
    );
    return { fileName, format: 'NumPy', items: readNpz(fileName, stemOf(fileName), new Map(members)) };
  }
  const { format, source } = leaf;
  if (format !== 'HDF5' && format !== 'MAT v7.3') return readPlain(source, format, commas);
  const { readHdf5 } = await import('./hdf5.ts');
  return { fileName, format, items: await readHdf5(path, source, format === 'MAT v7.3') };
}

/** What the set's tables agree on about commas. */
function sharedCommas(leaves: readonly (Leaf | FailedFile)[]): Separator | undefined {
  const tables = leaves.flatMap((leaf) => ('source' in leaf && leaf.format === 'CSV' ? [leaf.source] : []));
  const [first, second] = new Set(tables.flatMap((source) => commaEvidence(source) ?? []));
  return second ? undefined : first;
}

export async function readFiles(files: readonly NamedFile[], totalBytes: number): Promise<Contents> {
  const scratch = new Scratch(totalBytes);
  try {
    const leaves = await leavesOfAll(files, scratch, 0);
    const commas = sharedCommas(leaves);
    const read: (FileContents | FailedFile)[] = [];
    const found = leaves.flatMap((leaf) => ('error' in leaf ? [] : [leaf]));
    const decks = found.filter(({ format }) => format === 'SPICE').map(({ file }) => file);
    const netlists =
      decks.length > 0
        ? (await import('./netlists.ts')).readNetlists(
            decks,
            files,
            found.map(({ file }) => file),
          )
        : undefined;
    for (const leaf of leaves) {
      if ('error' in leaf) read.push(leaf);
      else if (leaf.format !== 'SPICE' && !netlists?.isPart(leaf.file))
        read.push(await orFailure(leaf.file, () => readLeaf(leaf, commas)));
    }
    return joinFiles(netlists?.beside(read) ?? read);
  } finally {
    scratch.remove();
  }
}
