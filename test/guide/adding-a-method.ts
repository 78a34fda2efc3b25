// The page is followed in a copy of the sources, so that its throw-away method never touches this clone.
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { ROOT } from '../../native-worker/paths.ts';
import { readPage } from '../../scripts/manual/pages.ts';

/** What is installed, built or written by tests. Without the lock file, the copy installs nothing. */
const LEFT_OUT = /^(\..*|node_modules|dist|release|out|test-results|playwright-report|package-lock\.json)$/;

export function prepare(folder: string) {
  for (const name of readdirSync(ROOT).filter((name) => !LEFT_OUT.test(name)))
    cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  // One link for each package, because stamps and caches are written beside them.
  mkdirSync(join(folder, 'node_modules'));
  for (const name of readdirSync(join(ROOT, 'node_modules')).filter((name) => /^(?!\.)|^\.bin$/.test(name)))
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));

  const registry = join(folder, 'core', 'methods', 'registry.ts');
  const [, diff] = /```diff\n([^]*?)```/.exec(readPage('guide/adding-a-method.md'));
  for (const [, before, added] of diff.matchAll(/^ (.*\n)\+(.*\n)/gm)) {
    const text = readFileSync(registry, 'utf8');
    expect(text).toContain(before);
    writeFileSync(registry, text.replace(before, before + added));
  }
}
