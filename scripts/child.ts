import { spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { ROOT } from '../native-worker/paths.ts';

const FORWARDED_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Runs a program on this terminal, and returns its exit code. A signal to this process goes to the program. */
export async function run(
  command: string,
  args: readonly string[],
  options: SpawnOptions = {},
): Promise<number> {
  const child = spawn(command, args, { cwd: ROOT, stdio: 'inherit', ...options });
  let received: NodeJS.Signals | undefined;
  const forward = (signal: NodeJS.Signals): void => void child.kill((received = signal));
  for (const signal of FORWARDED_SIGNALS) process.on(signal, forward);
  const [code] = await once(child, 'exit');
  for (const signal of FORWARDED_SIGNALS) process.off(signal, forward);
  // The script must not go on to its next step.
  if (received) process.kill(process.pid, received);
  return code ?? 1;
}

/** Runs a JavaScript file, given relative to the root. */
export function runNode(file: string, args: readonly string[], options?: SpawnOptions): Promise<number> {
  return run(process.execPath, [join(ROOT, file), ...args], options);
}

export const PLAYWRIGHT = 'node_modules/@playwright/test/cli.js';
