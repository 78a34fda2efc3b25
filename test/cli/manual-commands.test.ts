// Runs `npm start` and every command of the reference on the command line, through a shell. test/guide runs the guide.
import { exec } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { buildExample } from '../../core/examples/registry.ts';
import { ROOT } from '../../native-worker/paths.ts';
import { writeMat } from '../support/mat.ts';

/** What a reader would put for the words in capitals. */
const PLACEHOLDERS = {
  'FILE.ritz': 'penzl.ritz',
  'FILE.pdf': 'again.pdf',
  'ID,ID': 'irka,bt',
  'R,R': '6,8',
  'W,W': '0,10',
  MODEL: 'rail.mat',
  COMMAND: 'reduce',
  METHOD: 'bt',
  ID: 'bt',
  R: '6',
  N: '4',
  FILE: 'rail.npz',
};

function commandsOn(page: string) {
  const parts = readFileSync(join(ROOT, 'docs', page), 'utf8').split('```');
  const shown = parts.flatMap((part, i) =>
    i % 2 ? part.split('\n') : [...part.matchAll(/`([^`]+)`/g)].map(([, code]) => code),
  );
  return shown.filter((line) => /^(ritz|npm|node) /.test(line));
}

const shown = [...new Set(commandsOn('reference/command-line.md'))];

/** These only name a command, whose whole line is elsewhere on the page. */
const isName = (line: string) =>
  line === 'node cli/ritz.js' || shown.some((other) => other.startsWith(`${line} `));

const folder = mkdtempSync(join(tmpdir(), 'ritz-manual-'));
const PATH = [join(folder, 'bin'), process.env.PATH].join(delimiter);
const env = {
  ...process.env,
  PATH,
  npm_config_prefix: folder,
  DISPLAY: '',
  WAYLAND_DISPLAY: '',
  RITZ_THREADS: '1',
};
const shell = (line: string) => promisify(exec)(line, { cwd: line.startsWith('ritz') ? folder : ROOT, env });

beforeAll(() => {
  const { A, B, C } = buildExample('penzl', { size: 300 });
  const variables = Object.entries({ A, B, C }).map(([name, matrix]) => ({ name, matrix }));
  writeFileSync(join(folder, 'rail.mat'), writeMat(variables));
});

afterAll(() => rmSync(folder, { recursive: true }));

test('the page shows the commands that a new user needs, `npm link` first', () => {
  expect(shown.filter((line) => !isName(line))[0]).toBe('npm link');
  expect(shown.length).toBeGreaterThan(12);
});

test('npm start without a display ends in a short table and a verdict', async () => {
  const { stdout } = await shell('npm start --silent');
  expect(stdout).toMatch(
    /H₂ error[^]*Wrote out.example-report\.pdf\.\n\nUse .* 10\. Of 6 runs[^]* within 0\.01, and the\smost accurate of its order\.\n$/,
  );
  expect(stdout).not.toMatch(/Restarted/);
  expect(stdout.split('\n').length).toBeLessThan(30);
});

test.for(shown.filter((line) => !isName(line)))('%s', async (line) => {
  const { stdout } = await shell(
    line
      .replace('modes MODEL', 'modes example:solid-block:size=8')
      .replace(/\S+/g, (word) => PLACEHOLDERS[word] ?? word),
  );
  expect(stdout).not.toBe('');
});
