import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readMethodPages, renewed } from '../manual/method-pages.ts';
import { DOCS } from '../manual/pages.ts';

/** `npm run docs`: rewrites the pages on methods from the registry. */
export function main(): number {
  for (const [page, text] of renewed(readMethodPages())) writeFileSync(join(DOCS, page), text);
  return 0;
}
