// Which pages the manual has, and in which order. A page is named by its path within docs/.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { ROOT } from '../../native-worker/paths.ts';

export const DOCS = join(ROOT, 'docs');

export interface Part {
  readonly title: string;
  readonly folder: string;
  /** The page whose table links to each page of the folder. */
  readonly index: string;
}

export const GUIDE: Part = { title: 'Guide', folder: 'guide', index: '../README.md' };
export const METHODS: Part = {
  title: 'Methods',
  folder: 'reference/methods',
  index: 'reference/methods/README.md',
};
export const PARTS: readonly Part[] = [
  GUIDE,
  METHODS,
  { title: 'Reference', folder: 'reference', index: 'reference/README.md' },
];

export const readPage = (page: string): string => readFileSync(join(DOCS, page), 'utf8');

/** As GitHub makes them, since the links between pages are written for it. */
export const slugOf = (heading: string): string =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');

/** The index, and then the pages that begin the rows of its tables or stand in its headings. */
export function listedIn({ index }: Part): string[] {
  const links = [...readPage(index).matchAll(/^(?:\||#+) \[.*?\]\(([^)#]+)\)/gm)];
  return [index, ...links.map(([, link]) => posix.relative('/docs', posix.join('/docs', index, '..', link)))];
}

/** Every page of the folder, in the order of its index. Pages that the index lacks come last. */
export function pagesIn(part: Part): string[] {
  const pages = readdirSync(join(DOCS, part.folder))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `${part.folder}/${name}`)
    .sort();
  return [...new Set([...listedIn(part).filter((page) => pages.includes(page)), ...pages])];
}
