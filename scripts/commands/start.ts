import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT } from '../../native-worker/paths.ts';
import { run, runNode } from '../child.ts';
import { displayArguments } from '../display.ts';

const EXAMPLE = 'compare example:penzl --methods irka,isrk,mm-h2-gradient,bt --orders 6,10'.split(' ');
const EXAMPLE_REPORT = join('out', 'example-report.pdf');
/** The command line wrote its results, and its table flags those that are unconverged or unstable. */
const EXIT_FLAGGED = 3;

async function compareInTerminal(): Promise<number> {
  const args = [...EXAMPLE, '--report', EXAMPLE_REPORT];
  console.log('There is no display, so the window cannot open. Running an example in the terminal instead:');
  console.log(`\n  node cli/ritz.js ${args.join(' ')}\n`);
  mkdirSync(join(ROOT, dirname(EXAMPLE_REPORT)), { recursive: true });
  const code = await runNode('cli/ritz.js', args);
  return code === EXIT_FLAGGED ? 0 : code;
}

/** `npm start [-- FILE]` */
export async function main(args: readonly string[]): Promise<number> {
  const display = displayArguments(process.env);
  if (!display) return compareInTerminal();
  const { setUpApp } = await import('../setup.ts');
  const app = await setUpApp();
  // npm has moved to the root, and the user's paths are relative to where they were.
  return run(app.executable, [...app.args, ...display, ...args], { env: app.env, cwd: process.env.INIT_CWD });
}
