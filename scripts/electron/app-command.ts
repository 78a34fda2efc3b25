import { compiledBinding } from '../../db/sqlite-binding.ts';
import { ROOT } from '../../native-worker/paths.ts';
import { electronRuntime } from './runtime.ts';
import { ensureLibraries, type Environment, isRoot } from './system.ts';

export interface AppCommand {
  readonly executable: string;
  /** The app's own arguments follow these. */
  readonly args: readonly string[];
  readonly env: Environment;
}

/** Provisions everything that the window needs, and says how to start it. */
export async function appCommand(): Promise<AppCommand> {
  const { executable, pinned } = await electronRuntime();
  const libraries = ensureLibraries(executable);
  // Compiled now, or the window would freeze over its first project.
  if (pinned) compiledBinding();
  // Editors built on Electron leave this variable set in their terminals, and it would start Node instead.
  const { ELECTRON_RUN_AS_NODE, ...inherited } = process.env as Environment;
  return {
    executable,
    // Chromium refuses to run its sandbox as root.
    args: [ROOT, ...(isRoot() ? ['--no-sandbox'] : [])],
    env: { ...inherited, ...libraries, RITZ_NODE: process.execPath },
  };
}
