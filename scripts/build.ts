import { join } from 'node:path';
import { ROOT } from '../native-worker/paths.ts';
import { bundle } from './bundle.ts';
import { refresh } from './stamps.js';

/** Bundles each source into its output. One that fails does not hold up the others. */
async function bundleAll(outputs: Readonly<Record<string, string>>): Promise<void> {
  const results = await Promise.allSettled(
    Object.entries(outputs).map(([source, output]) => bundle(source, output)),
  );
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}

/** The command line, the library and the compute process. This needs neither Vite nor Electron. */
export function buildCommandLine(): Promise<void> {
  return refresh('cli', () =>
    bundleAll({
      'cli/main.ts': 'cli.js',
      'cli/library/library.ts': 'library.js',
      'native-worker/compute-process.ts': 'compute-process.js',
      'native-worker/job-thread.ts': 'job-thread.js',
      'native-worker/pool-thread.ts': 'pool-thread.js',
    }),
  );
}

async function bundleRenderer(): Promise<void> {
  const vite = await import('vite');
  await vite.build({ configFile: join(ROOT, 'renderer', 'vite.config.ts'), logLevel: 'warn' });
  const { buildManual } = await import('./manual/build.ts');
  buildManual();
}

export async function buildApp(): Promise<void> {
  await buildCommandLine();
  await refresh('main', () =>
    bundleAll({
      'main/main.ts': 'main.js',
      'main/preload.ts': 'preload.cjs',
      'main/report-thread.ts': 'report-thread.js',
    }),
  );
  await refresh('renderer', bundleRenderer);
}
