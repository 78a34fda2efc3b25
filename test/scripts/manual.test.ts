import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { methodInfos } from '../../core/methods/registry.ts';
import { ROOT } from '../../native-worker/paths.ts';
import { fillTables, methodsOn, readMethodPages } from '../../scripts/manual/method-pages.ts';

describe('the method reference', () => {
  const pages = readMethodPages();

  it('lists the options of every method once', () => {
    const ids = methodInfos().map(({ id }) => id);
    expect([...pages.values()].flatMap(methodsOn).sort()).toEqual(ids.sort());
  });

  it('names every option of a method, with its unit, but describes shared ones once a page', () => {
    const block = (id) => `<!-- options: ${id} --><!-- /options -->`;
    const [first, second] = fillTables(block('rlrh') + block('rlrg'), pages).split('<!-- /options -->');
    for (const { flag } of methodInfos().find(({ id }) => id === 'rlrg').fields)
      expect(second).toContain(`\`--${flag}\``);
    expect(first).toMatch(/`--xi`.*In rad\/s/);
    expect(second).toMatch(/options of `rlrh`/);
    expect(second).not.toContain('|');
  });

  it.each([...pages.keys()])('has in %s what `npm run docs` writes', (name) => {
    expect(pages.get(name)).toBe(fillTables(pages.get(name), pages));
  });
});

const prose = (path) => readFileSync(path, 'utf8').replace(/^```[\s\S]*?^```/gm, '');

/** The anchors that GitHub gives a page's headings. */
const anchorsOf = (path) =>
  [...prose(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

function leadsSomewhere(page, link) {
  const [file, anchor] = link.split('#');
  const target = file ? join(dirname(page), file) : page;
  return existsSync(target) && (!anchor || !target.endsWith('.md') || anchorsOf(target).includes(anchor));
}

const manual = [
  ...readdirSync(ROOT),
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => join('docs', name)),
].filter((name) => name.endsWith('.md'));

it.each(manual)('every relative link in %s leads to a file, and to its heading', (name) => {
  const page = join(ROOT, name);
  const links = [...prose(page).matchAll(/\]\((?![a-z]+:)([^)\s]+)\)/g)].map(([, link]) => link);
  expect(links.filter((link) => !leadsSomewhere(page, link))).toEqual([]);
});
