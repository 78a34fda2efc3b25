import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../core/errors.ts';
import { checkNesting, checkVariableCount } from '../../core/formats/limits.ts';
import { explainFileErrors } from './file-errors.ts';
import type { NamedFile } from './file-source.ts';

/** What file managers and archivers leave beside the user's files. */
export const isClutter = (name: string): boolean =>
  /(^|\/)(\.[^./][^/]*|__MACOSX|Thumbs\.db|desktop\.ini)(\/|$)/.test(name);

/** Links to files count as files. Links to folders are not followed, and pipes and devices are passed over. */
function listFolder(folder: string, prefix: string, depth: number, found: NamedFile[]): void {
  checkNesting(folder, depth);
  const entries = readdirSync(folder, { withFileTypes: true }).filter((entry) => !isClutter(entry.name));
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const [path, name] = [join(folder, entry.name), prefix + entry.name];
    if (entry.isDirectory()) listFolder(path, `${name}/`, depth + 1, found);
    else if (statSync(path, { throwIfNoEntry: false })?.isFile() ?? true) found.push({ name, path });
    checkVariableCount(folder, found.length, 'files');
  }
}

/** The files that these paths stand for. Those of a single folder are named from inside it. */
export function listFiles(paths: readonly string[]): NamedFile[] {
  const distinct = [...new Set(paths.map((path) => resolve(path)))];
  const namesClash = new Set(distinct.map((path) => basename(path))).size < distinct.length;
  const found: NamedFile[] = [];
  for (const path of distinct) {
    const name = namesClash ? `${basename(dirname(path))}/${basename(path)}` : basename(path);
    explainFileErrors(`read ${path}`, () => {
      const status = statSync(path);
      if (status.isDirectory()) listFolder(path, distinct.length > 1 ? `${name}/` : '', 0, found);
      else if (status.isFile()) found.push({ name, path });
      else throw new InputError(`${path} is neither a file nor a folder. Save the data to a file first.`);
    });
  }
  if (found.length === 0 && paths.length > 0) throw new InputError(`The folder ${paths[0]} holds no files.`);
  return found;
}
