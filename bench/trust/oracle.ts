// The Python process that draws the models and judges the answers.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { ROOT } from '../../native-worker/paths.ts';

/** Debian's SciPy belongs to the system's Python, which need not be the first on the path. */
const SYSTEM_PYTHON = '/usr/bin/python3';

const PYTHON = process.env.PYTHON ?? (existsSync(SYSTEM_PYTHON) ? SYSTEM_PYTHON : 'python3');

export const hasSciPy = (): boolean => spawnSync(PYTHON, ['-c', 'import scipy']).status === 0;

export type Kind =
  'exact' | 'bound' | 'verdict' | 'target' | 'ended' | 'decided' | 'estimate' | 'withheld' | 'rounding';

export interface Finding {
  readonly kind: Kind;
  readonly what: string;
  /** It is open where the oracle cannot decide. */
  readonly outcome: 'right' | 'wrong' | 'open';
  readonly text: string;
}

export interface Drawn {
  readonly states: number;
  readonly verdict: string;
  /** Each without the model's file, which follows the first word. */
  readonly commands: readonly (readonly string[])[];
}

interface Requests {
  families: [object, string[]];
  draw: [{ seed: number; index: number; family: string; large: number; path: string }, Drawn];
  /** Of the model that was drawn last. */
  judge: [{ printed: unknown; code: number; exported?: string }, Finding[]];
  crossCheck: [{ path: string }, Record<'differences' | 'noise' | 'gains' | 'h2' | 'hankel', number[]>];
}

export interface Oracle {
  ask<Name extends keyof Requests>(name: Name, request: Requests[Name][0]): Promise<Requests[Name][1]>;
  close(): void;
}

export function startOracle(): Oracle {
  const child = spawn(PYTHON, ['-B', join(ROOT, 'bench/trust/oracle.py')], {
    stdio: ['pipe', 'pipe', 'inherit'],
    env: { ...process.env, OPENBLAS_NUM_THREADS: '1' },
  });
  // Either ends the output too, which `ask` reports.
  child.on('error', () => undefined).stdin.on('error', () => undefined);
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    async ask(name, request) {
      child.stdin.write(`${JSON.stringify([name, request])}\n`);
      const line = await lines.next();
      if (line.done) throw new Error(`The oracle has ended. It needs ${PYTHON} with SciPy.`);
      const { answer, error } = JSON.parse(line.value) as { answer: never; error?: string };
      if (error) throw new Error(`The oracle failed at "${name}". ${error}`);
      return answer;
    },
    close: () => void child.stdin.end(),
  };
}
