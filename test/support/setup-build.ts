import { buildCommandLine } from '../../scripts/build.ts';

/** Threads and child processes run from dist/. Tests that start neither can run while that does not compile. */
export async function setup() {
  await buildCommandLine().catch((error) => console.error(`dist/ could not be built. ${error.message}`));
}
