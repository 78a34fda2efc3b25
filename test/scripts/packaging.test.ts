// The logic of every system's installer, on fixtures. test/installed/ runs this system's.
import { execFileSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { nodeFileName } from '../../native-worker/paths.ts';
import { manualHtml } from '../../scripts/manual/build.ts';
import { completeApp } from '../../scripts/packaging/contents.ts';
import { checkLibrary, pinsOf } from '../../scripts/packaging/pins.ts';

test.for([
  ['win32', 'x64', 'node.exe', 'ritz.cmd'],
  ['darwin', 'arm64', 'node', 'ritz'],
  ['darwin', 'x64', 'node', 'ritz'],
] as const)(
  "an app for %s-%s gets its own command and SQLite, and keeps its libraries' links",
  ([platform, arch, node, command]) => {
    const folder = mkdtempSync(join(tmpdir(), 'ritz packaging-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const [app, pinned] = [join(folder, 'app'), join(folder, 'pinned')];
    mkdirSync(join(pinned, 'licences'), { recursive: true });
    writeFileSync(join(pinned, nodeFileName(platform)), '#!/bin/sh\nprintf "%s\\n" "$@"\n', { mode: 0o755 });
    mkdirSync(join(pinned, 'lib'));
    symlinkSync('libopenblas.0.dylib', join(pinned, 'lib/libblas.3.dylib'));
    completeApp(app, { platform, arch }, pinned);

    expect(readdirSync(join(app, 'runtime'))).toEqual(['bin', 'fmu', 'lib', 'licences', node]);
    expect(readdirSync(join(app, 'node_modules/better-sqlite3/prebuilds'))).toEqual([
      `${platform}-${arch}.node`,
    ]);
    expect(existsSync(join(app, 'node_modules/esbuild'))).toBe(false);
    expect(readlinkSync(join(app, 'runtime/lib/libblas.3.dylib'))).toBe('libopenblas.0.dylib');
    expect(readdirSync(join(app, 'runtime/bin'))).toEqual([command]);
    if (platform === 'win32') return;
    symlinkSync('app/runtime/bin/ritz', join(folder, 'link'));
    const [script, ...args] = execFileSync(join(folder, 'link'), ['a b', '$HOME'], { encoding: 'utf8' })
      .trim()
      .split('\n');
    expect([join(script), ...args]).toEqual([join(app, 'dist/cli.js'), 'a b', '$HOME']);
  },
);

test('a system with no pins is refused, and so is a package with another hash', () => {
  expect(() => pinsOf({ platform: 'linux', arch: 'arm64' })).toThrow('Nothing is pinned for linux-arm64');
  const [pin] = pinsOf({ platform: 'linux', arch: 'x64' }).libraries.packages;
  expect(() => checkLibrary(pin, Buffer.from('other'))).toThrow('is not the pinned package');
});

test('every link within the manual has a target', () => {
  const html = manualHtml();
  const all = (pattern: RegExp) => [...html.matchAll(pattern)].map(([, found]) => found);
  const [links, anchors] = [all(/<a href="#([^"]*)"/g), all(/ id="([^"]*)"/g)];
  expect(links).toContain('reference-command-line');
  expect(links.filter((link) => !anchors.includes(link))).toEqual([]);
});
