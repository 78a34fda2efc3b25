import { existsSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { type BrowserWindow, dialog, type FileFilter, type OpenDialogOptions } from 'electron';
import { InputError } from '../core/errors.ts';
import type { Recent } from './recent.ts';
import type { Settings } from './settings.ts';

export const PROJECT_FILES: FileFilter = { name: 'Ritz project', extensions: ['ritz'] };

/** Leaves room for an extension within the 255 bytes of a file name, in any script. */
const LONGEST_STEM = 60;

const fileStem = (name: string): string =>
  [...name.replace(/[\p{Cc}/\\:*?"<>|]+/gu, ' ')]
    .slice(0, LONGEST_STEM)
    .join('')
    .replace(/^[\s.]+|[\s.]+$/g, '') || 'Untitled';

/** The file dialogs, and the paths that the window may name: those that the user chose, dropped or had open lately. */
export class UserPaths {
  readonly #granted = new Set<string>();
  readonly #window: BrowserWindow;
  readonly #settings: Settings;
  readonly #recent: Recent;

  constructor(window: BrowserWindow, settings: Settings, recent: Recent) {
    this.#window = window;
    this.#settings = settings;
    this.#recent = recent;
  }

  grant(paths: readonly string[]): void {
    for (const path of paths) this.#granted.add(path);
  }

  check(paths: readonly string[]): void {
    const isRecent = (path: string): boolean => this.#recent.list().some((project) => project.path === path);
    const unknown = paths.find((path) => !this.#granted.has(path) && !isRecent(path));
    if (unknown !== undefined) {
      throw new InputError(
        `Choose "${unknown}" in a file dialog, or drop it on the window, to let Ritz read it.`,
      );
    }
  }

  async chooseToOpen(options: OpenDialogOptions): Promise<string[] | null> {
    const defaultPath = this.#settings.values.folder;
    const { canceled, filePaths } = await dialog.showOpenDialog(this.#window, { defaultPath, ...options });
    if (canceled || filePaths.length === 0) return null;
    this.grant(filePaths);
    this.#settings.update({ folder: dirname(filePaths[0]) });
    return filePaths;
  }

  async chooseProject(title: string): Promise<string | null> {
    const paths = await this.chooseToOpen({ title, filters: [PROJECT_FILES], properties: ['openFile'] });
    return paths && paths[0];
  }

  /** The path always has one of the filter's extensions. The user has agreed to replace a file that is there. */
  async chooseToSave(title: string, name: string, filter: FileFilter): Promise<string | null> {
    const [extension] = filter.extensions;
    const { canceled, filePath } = await dialog.showSaveDialog(this.#window, {
      title,
      defaultPath: join(this.#settings.values.folder ?? '', `${fileStem(name)}.${extension}`),
      filters: [filter],
      properties: ['createDirectory', 'showOverwriteConfirmation'],
    });
    if (canceled || !filePath) return null;
    this.#settings.update({ folder: dirname(filePath) });
    if (filter.extensions.includes(extname(filePath).slice(1).toLowerCase())) return filePath;
    const completed = `${filePath}.${extension}`;
    if (existsSync(completed)) {
      throw new InputError(`"${completed}" already exists. To replace it, give its name in full.`);
    }
    return completed;
  }
}
