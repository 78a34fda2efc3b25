import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { methodInfos } from '../../core/methods/registry.ts';
import { ROOT } from '../../native-worker/paths.ts';
import { readMethodPages, renewed } from '../../scripts/manual/method-pages.ts';
import { DOCS, GUIDE, listedIn, pagesIn, PARTS, readPage, slugOf } from '../../scripts/manual/pages.ts';

describe('the pages on methods', () => {
  const pages = readMethodPages();
  const pageOf = (goal) => `reference/methods/${goal}.md`;
  const method = (id) => methodInfos().find((each) => each.id === id);

  it('are one for each goal, as `npm run docs` writes them', () => {
    const fresh = renewed(pages);
    expect([...pages.keys()].sort()).toEqual([...fresh.keys()].sort());
    for (const [page, text] of fresh) expect(pages.get(page), page).toBe(text);
  });

  it('each have a folder of the same name in the code', () => {
    const folders = readdirSync(join(ROOT, 'core', 'methods')).filter((name) => !name.includes('.'));
    expect(new Set(folders)).toEqual(new Set(['common', ...methodInfos().map(({ goal }) => goal)]));
  });

  it('name every option of a method, with its unit, but describe shared ones once a page', () => {
    const section = (id) => pages.get(pageOf('balancing')).split(`method: ${id} -->`)[1].split('<!--')[0];
    for (const { flag } of method('rlrg').fields) expect(section('rlrg')).toContain(`\`--${flag}\``);
    expect(section('rlrh')).toMatch(/`--xi`.*In rad\/s/);
    expect(section('rlrg')).toMatch(/options of `rlrh`/);
    expect(section('rlrg')).not.toContain('|');
  });

  it('take in a new method unasked, move a note with its method, and lose none', () => {
    const others = methodInfos().filter(({ id }) => id !== 'rlrg');
    const changed = [
      { ...method('rlrg'), goal: 'design' },
      { ...method('bt'), id: 'new' },
    ];
    const fresh = renewed(pages, [...others, ...changed]);
    expect(fresh.get(pageOf('balancing'))).toContain('## Balanced truncation: `new`');
    expect(fresh.get(pageOf('balancing'))).not.toContain('prefer `rlrh`');
    expect(fresh.get(pageOf('design'))).toContain('prefer `rlrh`');
    expect(() => renewed(pages, others)).toThrow('a note on "rlrg"');
  });
});

const prose = (page) => readPage(page).replace(/^```[^]*?^```/gm, '');
const found = (text, pattern) => [...text.matchAll(pattern)].map(([, first]) => first);

function leadsSomewhere(page, link) {
  const [file, anchor] = link.split('#');
  const target = file ? join(dirname(page), file) : page;
  if (!existsSync(join(DOCS, target))) return false;
  return (
    !anchor ||
    found(prose(target), /^#+ (.*)/gm)
      .map((title) => slugOf(title.replace(/\]\(.*/, '')))
      .includes(anchor)
  );
}

/** A path in backticks that begins with a folder of the repository. One with a word in capitals is a pattern. */
const SOURCE_PATH =
  /`((?:bench|cli|core|db|docs|jobs|main|native-worker|renderer|report|scripts|test|views|\.ci|\.github)\/[a-z\d_./-]*(?:README\.md)?)`/g;

describe.each([GUIDE.index, ...PARTS.flatMap(pagesIn)])('%s', (page) => {
  it('has no link that misses its file or its heading', () => {
    const links = found(prose(page), /\]\((?![a-z]+:)([^)\s]+)\)/g);
    expect(links.filter((link) => !leadsSomewhere(page, link))).toEqual([]);
  });

  it('names no path that the repository lacks', () => {
    expect(found(prose(page), SOURCE_PATH).filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
  });
});

it.each(PARTS)('$index has a row for each page in $folder', (part) => {
  expect(pagesIn(part).filter((page) => !listedIn(part).includes(page))).toEqual([]);
});

it('keeps every page in a part of the manual', () => {
  const all = readdirSync(DOCS, { recursive: true }).filter((name) => name.endsWith('.md'));
  expect(all).toHaveLength(PARTS.flatMap(pagesIn).length);
});

it('holds the guide to 15,000 words, with its commands and their output', () => {
  const words = pagesIn(GUIDE).flatMap((page) => readPage(page).match(/\S*[\p{L}\p{N}]\S*/gu));
  expect(words.length).toBeLessThanOrEqual(15_000);
});
