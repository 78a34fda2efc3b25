// Reads the commands that a page of the manual shows, and runs them as a reader would.
// docs/guide/development.md describes the convention.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { ROOT } from '../../native-worker/paths.ts';

export interface Command {
  readonly line: string;
  /** The output that the page shows, which begins at the page's line `at`, counted from 0. */
  readonly shown: string[];
  readonly at: number;
  /** A program that the command needs, or the test that runs it in place of the guide's. */
  readonly needs?: string;
  readonly runBy?: string;
}

export type Step = Command | { readonly file: string; readonly text: string };

const BLOCK = /^(?:<!-- (needs|run by) (\S+) -->\n+)?```(\w*) ?(\S*)\n([^]*?)^```/gm;
/** A line, with those that a backslash joins to it. */
const LINE = /(?:.*\\\n)*.*\n/g;

export function stepsOf(page: string): Step[] {
  return [...page.matchAll(BLOCK)].flatMap(
    ({ 0: block, 1: key, 2: value, 3: language, 4: file, 5: text, index }) => {
      if (file) return [{ file, text }];
      if (language !== 'console' && language !== 'sh') return [];
      const marks = key === 'needs' ? { needs: value } : { runBy: value };
      const commands: Command[] = [];
      let at = page.slice(0, index + block.length - text.length - 3).split('\n').length - 1;
      for (const [line] of text.matchAll(LINE)) {
        at += line.split('\n').length - 1;
        if (language === 'sh' ? /^[^#\n]/.test(line) : line.startsWith('$ '))
          commands.push({ line: line.replace(/^\$ /, '').trim(), shown: [], at, ...marks });
        else if (language === 'console') commands.at(-1).shown.push(line.slice(0, -1));
      }
      return commands;
    },
  );
}

/** Other processors round differently, and an iteration then stops a step sooner or later. */
const LAST_DIGITS = 0.02;
/** Figures below this are rounding errors themselves. */
const ROUNDING = 1e-10;

/** With the shared work that a table adds where that took long enough. */
const TIME = /(?:<\s)?(?:\b\d[\d.]*\s(?:ms|s|min|h)\b\s*)+(?:\+\s(?:\d[\d.]*\s(?:ms|s|min|h)\s)+shared)?/g;
const NUMBER = /[-−]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+|×10[⁻⁰¹²³⁴-⁹]+)?/;
const TOKEN = new RegExp(`${NUMBER.source}|\\p{L}+|\\S`, 'gu');

const valueOf = (token: string): number =>
  Number(token.normalize('NFKC').replace(/×10/, 'e').replaceAll('−', '-').replaceAll(',', ''));

function isSame(shown: string, printed: string): boolean {
  const [a, b] = [valueOf(shown), valueOf(printed)];
  return shown === printed || Math.abs(a - b) <= LAST_DIGITS * Math.abs(b) || Math.hypot(a, b) < ROUNDING;
}

const tokensOf = (text: string): string[] => text.replace(TIME, 'time ').match(TOKEN) ?? [];

/** Whether a command printed what the page shows, apart from spacing, times, last digits and lines left out as `...`. */
export function matches(shown: readonly string[], output: string): boolean {
  const printed = tokensOf(output);
  const pieces = shown
    .join('\n')
    .split(/^ *\.\.\.$/m)
    .map(tokensOf);
  const fitsFrom = (k: number, start: number): boolean => {
    if (!pieces[k].every((token, i) => start + i < printed.length && isSame(token, printed[start + i])))
      return false;
    const end = start + pieces[k].length;
    if (k === pieces.length - 1) return end === printed.length;
    for (let next = end; next <= printed.length; next++) if (fitsFrom(k + 1, next)) return true;
    return false;
  };
  return fitsFrom(0, 0);
}

/** An empty folder for the running test, in which `ritz` is a command and a package. */
export function readersFolder(env: object = {}) {
  const home = mkdtempSync(join(tmpdir(), 'ritz-guide-'));
  onTestFinished(() => rmSync(home, { recursive: true }));
  const [folder, bin, modules] = ['work', 'bin', 'node_modules'].map((name) => join(home, name));
  for (const each of [folder, bin, modules]) mkdirSync(each);
  symlinkSync(ROOT, join(modules, 'ritz'));
  symlinkSync(join(ROOT, 'cli', 'ritz.js'), join(bin, 'ritz'));
  const PATH = [bin, process.env.PATH].join(delimiter);
  const options = {
    cwd: folder,
    env: { ...process.env, PATH, DISPLAY: '', RITZ_THREADS: '1', ...env },
    encoding: 'utf8',
    shell: true,
    // Vitest's own limit cannot interrupt a call that waits.
    timeout: 200_000,
  } as const;
  let code = 0;
  return {
    folder,
    has: (program: string) => spawnSync(`command -v ${program}`, options).status === 0,
    write: (file: string, text: string) => writeFileSync(join(folder, file), text),
    /** Runs a line with the exit code of the last in `$?`. */
    run(line: string) {
      const { status, stdout, stderr } = spawnSync(`(exit ${code}); ${line}`, options);
      code = status ?? 1;
      return { code, stderr, output: stdout || stderr };
    },
  };
}
