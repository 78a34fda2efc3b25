// Netlists, and the files that they include. Those are read only from the folders of the files that the user chose.
import { realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, posix, relative, resolve, sep } from 'node:path';
import { InputError } from '../../core/errors.ts';
import { readSpice } from '../../core/formats/circuit/spice/read.ts';
import type { SpiceFile } from '../../core/formats/circuit/spice/statements.ts';
import type { FailedFile, FileContents } from '../../core/formats/sets.ts';
import { explainFileErrors } from './file-errors.ts';
import { fileSource, type NamedFile } from './file-source.ts';

const OUTSIDE = 'it lies outside the folders of the chosen files. Choose it too, or copy it there';

function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

function stampOf(path: string): string {
  const state = statSync(path, { throwIfNoEntry: false });
  return [state?.ino, state?.size, state?.ctimeMs].join();
}

type Read = FileContents | FailedFile;

export interface Netlists {
  /** Whether a netlist includes the file. */
  isPart(file: NamedFile): boolean;
  /** The whole set, given what its other files hold. */
  beside(others: readonly Read[]): Read[];
}

/** `chosen` are the files that the user named, and `all` are those, or what was unpacked from them. */
export function readNetlists(
  netlists: readonly NamedFile[],
  chosen: readonly NamedFile[],
  all: readonly NamedFile[],
): Netlists {
  const real = (path: string): string =>
    explainFileErrors(`read ${basename(path)}`, () => realpathSync(path));
  const named = [...new Set(chosen.map(({ path }) => dirname(path)))];
  const folders = [...named, ...named.map(real)];
  const parts = new Map<string, string>();

  function onDisk(from: NamedFile, wanted: string): NamedFile {
    const path = resolve(dirname(from.path), wanted);
    // Before the disk is asked, so that a netlist cannot even learn what is there.
    if (wanted.startsWith('~') || !folders.some((folder) => isInside(folder, path)))
      throw new InputError(OUTSIDE);
    const target = real(path);
    if (!folders.some((folder) => isInside(folder, target))) throw new InputError(OUTSIDE);
    if (!statSync(target).isFile()) throw new InputError('it is not a file');
    return {
      name: posix.join(posix.dirname(from.name), isAbsolute(wanted) ? basename(wanted) : wanted),
      path,
    };
  }

  function inArchive(from: NamedFile, wanted: string): NamedFile {
    const name = posix.join(posix.dirname(from.name), wanted);
    const member = all.find((file) => file.name === name);
    if (!member) throw new InputError('it is not in the archive, or among the chosen files');
    return member;
  }

  const spiceFile = (file: NamedFile, isPacked: boolean, root: string): SpiceFile => ({
    source: fileSource(file),
    id: real(file.path),
    include(wanted) {
      const part = spiceFile(
        (isPacked ? inArchive : onDisk)(file, wanted.replaceAll('\\', '/')),
        isPacked,
        root,
      );
      if (part.id !== root) parts.set(part.id, isPacked ? '' : stampOf(part.id));
      return part;
    },
  });

  const isStale = (): boolean => [...parts].some(([path, stamp]) => stamp !== '' && stamp !== stampOf(path));
  const isPart = ({ path }: NamedFile): boolean => parts.has(real(path));
  const read = new Map<NamedFile, Read>();
  for (const file of netlists) {
    if (isPart(file)) continue;
    try {
      const { whole, ...contents } = readSpice(spiceFile(file, !chosen.includes(file), real(file.path)));
      read.set(file, { ...contents, fileName: file.name, whole: { ...whole!, isStale } });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      read.set(file, { fileName: file.name, error });
    }
  }
  function beside(others: readonly Read[]): Read[] {
    const roots = [...read].filter(([file]) => !isPart(file)).map(([, contents]) => contents);
    // An exported subcircuit may well lie in the folder of a model's matrices.
    if (others.flatMap((file) => ('items' in file ? file.items : [])).length > 1) {
      const passedOver = (fileName: string): InputError =>
        new InputError(`${fileName} is a netlist. Import it without the matrices.`);
      return [...others, ...roots.map(({ fileName }) => ({ fileName, error: passedOver(fileName) }))];
    }
    for (const root of roots) if ('error' in root) throw root.error;
    return [...roots, ...others];
  }
  return { isPart, beside };
}
