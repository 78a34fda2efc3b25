import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isProjectPath } from '../db/project-path.ts';
import type { RecentProject } from './api.ts';
import type { Settings } from './settings.ts';

const RECENT_COUNT = 10;

export const projectName = (path: string): string => basename(path).replace(/\.ritz$/i, '');

/** The projects that are offered for opening: the latest ones, and every untitled one, which has no other way back. */
export class Recent {
  readonly #settings: Settings;
  readonly #untitledFolder: string;

  constructor(settings: Settings, untitledFolder: string) {
    this.#settings = settings;
    this.#untitledFolder = untitledFolder;
    mkdirSync(untitledFolder, { recursive: true });
  }

  list(): RecentProject[] {
    const names = existsSync(this.#untitledFolder) ? readdirSync(this.#untitledFolder) : [];
    const untitled = names.filter(isProjectPath).map((name) => join(this.#untitledFolder, name));
    const paths = new Set([...this.#settings.values.recent.filter(existsSync), ...untitled]);
    return [...paths].map((path) => ({ path, name: projectName(path) }));
  }

  /** Notes which project is open, if any, so that the next start finds it. */
  remember(path: string | undefined): void {
    const recent = [...new Set([...(path ? [path] : []), ...this.#settings.values.recent])];
    this.#settings.update({ lastProject: path, recent: recent.slice(0, RECENT_COUNT) });
  }

  isUntitled(path: string): boolean {
    return dirname(path) === this.#untitledFolder;
  }

  newUntitledPath(): string {
    let path = join(this.#untitledFolder, 'Untitled.ritz');
    for (let number = 2; existsSync(path); number++)
      path = join(this.#untitledFolder, `Untitled ${number}.ritz`);
    return path;
  }
}
