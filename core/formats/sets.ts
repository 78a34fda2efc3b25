// One list of variables from the files of a set.
import { InputError } from '../errors.ts';
import { checkVariableCount } from './limits.ts';
import type { LabelledMatrix } from './structures/labelled.ts';
import { joinLabelled } from './structures/labelled-set.ts';
import { joinLayouts, withoutByProducts } from './structures/layout.ts';
import type { Contents, Item } from './types.ts';

export interface FileContents extends Contents {
  /** With its folders inside the set. */
  readonly fileName: string;
  readonly labelled?: readonly LabelledMatrix[];
}

/** A file that could not be read. In a set that matters only if the model needs it. */
export interface FailedFile {
  readonly fileName: string;
  readonly error: InputError;
}

/** Any other ending may name a role, as in rail.A and beam.M. */
const EXTENSION =
  /(\.(mtx|mm|mat|lin|xls[xm]|h5|hdf5|np[yz]|csv|tsv|txt|dat|asc|json|hb|rb|[rip][suzr]a|zip|tar|tgz|gz))+$/i;

export const stemOf = (fileName: string): string => fileName.replace(EXTENSION, '') || fileName;

const hasFailed = (file: FileContents | FailedFile): file is FailedFile => 'error' in file;

const NOTES_SHOWN = 12;

/** Of variables that one file defines twice, MATLAB and Octave keep the last. */
const lastOfEachName = (items: readonly Item[]): Item[] => [
  ...new Map(items.map((item) => [item.name, item])).values(),
];

function countNames(items: readonly Item[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { name } of items) counts.set(name, (counts.get(name) ?? 0) + 1);
  return counts;
}

/** Where two files use one name, their variables are told apart by their files' names. */
function distinctItems(files: readonly { fileName: string; items: readonly Item[] }[]): Item[] {
  const counts = countNames(files.flatMap((file) => file.items));
  const renamed = files.flatMap(({ fileName, items }) => {
    if (items.every(({ name }) => counts.get(name) === 1)) return items.map((item) => ({ item, fileName }));
    const stem = stemOf(fileName);
    return items.map((item) => ({
      item: { ...item, name: items.length === 1 ? stem : `${stem}.${item.name}` },
      fileName,
    }));
  });
  const owners = new Map<string, string>();
  for (const { item, fileName } of renamed) {
    const other = owners.get(item.name);
    if (other)
      throw new InputError(`${other} and ${fileName} both hold ${item.name}. Import only one of them.`);
    owners.set(item.name, fileName);
  }
  return renamed.map(({ item }) => item);
}

export function joinFiles(given: readonly (FileContents | FailedFile)[]): Contents {
  const files = withoutByProducts(given);
  const failed = files.filter(hasFailed);
  const read = files.filter((file): file is FileContents => !hasFailed(file));
  if (read.length === 0) throw failed[0]?.error ?? new InputError('There are no files to import.');
  const [single, rival] = read.filter(({ whole }) => whole);
  if (rival) {
    throw new InputError(
      `${single.fileName} and ${rival.fileName} each hold a model. Import only one of them.`,
    );
  }
  const own = distinctItems(read.map(({ fileName, items }) => ({ fileName, items: lastOfEachName(items) })));
  const parts = read.flatMap(({ labelled }) => labelled ?? []);
  const joined = parts.length > 0 ? joinLabelled(parts, own) : undefined;
  const items = joined?.items ?? own;
  checkVariableCount('The set', items.length);
  const names = countNames(items);
  const unread = failed.map(({ fileName, error }) => ({ name: stemOf(fileName), reason: error.message }));
  const notes = [
    ...(joined?.notes ?? []),
    ...read.flatMap((file) => file.notes ?? []),
    ...unread.map(({ reason }) => `Not read: ${reason}`),
  ];
  const layout = joinLayouts(read, joined, notes);
  return {
    layout,
    format: [...new Set(read.map((file) => file.format))].join(', '),
    items: [...items, ...unread.filter(({ name }) => !names.has(name))],
    whole: single?.whole,
    notes:
      notes.length > NOTES_SHOWN
        ? [...notes.slice(0, NOTES_SHOWN), `And ${notes.length - NOTES_SHOWN} more notes.`]
        : notes,
  };
}
