// The real `ritz` command, and work that lasts long enough to be interrupted.
import { spawn } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { ROOT } from '../../native-worker/paths.ts';

const RITZ = join(ROOT, 'cli', 'ritz.js');

/** An iteration of quick steps whose tolerance is far below its rounding errors, so it ends only when stopped. */
export const ENDLESS = {
  source: { type: 'example', id: 'mass-spring', parameters: {}, choices: { inputs: [1], outputs: [1] } },
  run: { method: 'irka', options: { order: 7, tol: 1e-300, maxIter: 100_000 } },
  words: 'example:mass-spring --input 1 --output 1 --tol 1e-300 --max-iter 100000'.split(' '),
} as const;

export const eventually = <T>(check: () => T) => vi.waitFor(check, { timeout: 120_000, interval: 50 });

/** Starts `ritz` with no display, in a process group of its own as a shell would. */
export function startRitz(words: string | readonly string[], { cwd = tmpdir(), env = {} } = {}) {
  const args = typeof words === 'string' ? words.split(' ').filter(Boolean) : words;
  const child = spawn(process.execPath, [RITZ, ...args], {
    cwd,
    env: { ...process.env, DISPLAY: '', RITZ_THREADS: '1', ...env },
    detached: process.platform !== 'win32',
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const ended = new Promise((resolve) => child.on('close', resolve)).then((code) => ({
    code,
    ...output,
    json: () => JSON.parse(output.stdout),
  }));
  const said = (text: string) =>
    eventually(() => {
      if (!output.stderr.includes(text)) throw new Error(`"${text}" is not in: ${output.stderr}`);
    });
  return { pid: child.pid!, ended, said };
}

export const ritz = (...args: Parameters<typeof startRitz>) => startRitz(...args).ended;
