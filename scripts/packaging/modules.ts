// The npm packages in an installer: those that ship as folders, and the notices of all whose code ships.
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import type { Target } from './pins.ts';

interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly license?: string;
  readonly dependencies?: Record<string, string>;
  readonly optionalDependencies?: Record<string, string>;
}

export const manifestOf = (folder: string): Manifest =>
  JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

function locate(name: string, from: string, root: string): string | undefined {
  const folder = join(from, 'node_modules', name);
  if (existsSync(folder)) return folder;
  return relative(root, from) === '' ? undefined : locate(name, dirname(from), root);
}

/** The folders of these packages, and of all that they depend on. */
export function withDependencies(names: readonly string[], root: string): string[] {
  const folders = new Set<string>();
  const visit = (name: string, from: string, optional = false): void => {
    const folder = locate(name, from, root);
    if (!folder && !optional) throw new Error(`The package ${name} is not installed.`);
    if (!folder || folders.has(folder)) return;
    folders.add(folder);
    const { dependencies, optionalDependencies = {} } = manifestOf(folder);
    for (const other of Object.keys({ ...dependencies, ...optionalDependencies }))
      visit(other, folder, other in optionalDependencies);
  };
  for (const name of names) visit(name, root);
  return [...folders].sort();
}

/** Leaves out sources for compilers, and other systems' binaries. `path` is relative to the project. */
function isNeeded(path: string, { platform, arch }: Target): boolean {
  const prebuild = /better-sqlite3\/prebuilds\/(.+)\.node$/.exec(path)?.[1];
  if (prebuild) return prebuild === `${platform}-${arch}`;
  return !/\.(map|d\.ts)$|\/(\.bin|better-sqlite3\/(deps|src)|koffi\/(doc|vendor))$/.test(path);
}

export function copyModules(names: readonly string[], root: string, app: string, target: Target): void {
  const filter = (path: string): boolean => isNeeded(relative(root, path).replaceAll(sep, '/'), target);
  for (const folder of withDependencies(names, root))
    cpSync(folder, join(app, relative(root, folder)), { recursive: true, filter });
}

export function noticeOf(folder: string): string {
  const { name, version, license = 'see below' } = manifestOf(folder);
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name))
    .map((entry) => readFileSync(join(folder, entry.name), 'utf8').trim());
  return [`===== ${name} ${version} (${license}) =====`, ...texts].join('\n\n');
}
