import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT } from '../../native-worker/paths.ts';
import { run, runNode } from '../child.ts';
import { displayArguments } from '../display.ts';

const EXAMPLE = 'compare example:penzl --methods irka,bt --orders 6,10,14 --brief --quiet'.split(' ');
const EXAMPLE_REPORT = join('out', 'example-report.pdf');

async function reduceInTerminal(): Promise<number> {
  const args = [...EXAMPLE, '--report', EXAMPLE_REPORT];
  console.log('There is no display, so the window cannot open. Running an example in the terminal instead:');
  console.log(`\n  node cli/ritz.js ${args.join(' ')}\n`);
  mkdirSync(join(ROOT, dirname(EXAMPLE_REPORT)), { recursive: true });
  return runNode('cli/ritz.js', args);
}

/** `npm start [-- FILE]` */
export async function main(args: readonly string[]): Promise<number> {
  const display = displayArguments(process.env);
  if (!display) return reduceInTerminal();
  const { setUpApp } = await import('../setup.ts');
  const app = await setUpApp();
  // npm has moved to the root, and the user's paths are relative to where they were.
  return run(app.executable, [...app.args, ...display, ...args], { env: app.env, cwd: process.env.INIT_CWD });
}
