import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fillTables, METHOD_PAGES, readMethodPages } from '../manual/method-pages.ts';

/** `npm run docs`: rewrites the method reference's tables from the registry. */
export function main(): number {
  const pages = readMethodPages();
  for (const [name, text] of pages) writeFileSync(join(METHOD_PAGES, name), fillTables(text, pages));
  return 0;
}
