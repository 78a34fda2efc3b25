import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

function enclosingPackage(directory: string): string {
  if (existsSync(join(directory, 'package.json'))) return directory;
  if (dirname(directory) === directory) throw new Error('Ritz cannot find its own package.json.');
  return enclosingPackage(dirname(directory));
}

/** The folder of package.json, whether this code runs from source or from a bundle under dist/. */
export const ROOT: string = enclosingPackage(dirname(fileURLToPath(import.meta.url)));

/** A built file, such as `job-thread.js` or `renderer/index.html`. */
export function distFile(name: string): string {
  return join(ROOT, 'dist', name);
}

/** The folder, beside package.json, of what an installer brings: Node, native libraries and the command. */
export const RUNTIME_FOLDER = 'runtime';

export const nodeFileName = (platform: NodeJS.Platform): string =>
  platform === 'win32' ? 'node.exe' : 'node';

/** A file or folder that came with the installer, if it did. */
export function bundled(name: string): string | undefined {
  const path = join(ROOT, RUNTIME_FOLDER, name);
  return existsSync(path) ? path : undefined;
}

/** Where this user's provisioned libraries and runtimes are kept. It may not exist yet, and is safe to delete. */
export function cacheDirectory(): string {
  const { RITZ_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (RITZ_CACHE) return resolve(RITZ_CACHE);
  switch (process.platform) {
    case 'darwin':
      return join(homedir(), 'Library', 'Caches', 'ritz');
    case 'win32':
      return join(LOCALAPPDATA || join(homedir(), 'AppData', 'Local'), 'ritz', 'Cache');
    default:
      return join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'ritz');
  }
}
