import { EventEmitter } from 'node:events';
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../core/errors.ts';
import { ProjectError } from '../db/faults.ts';
import { checkNotInUse, Project } from '../db/project.ts';
import { explainFileErrors } from '../native-worker/files/file-errors.ts';
import type { ProjectState } from './api.ts';
import type { Recent } from './recent.ts';
import { Updates } from './updates.ts';

const UPDATE_MILLISECONDS = 30;

interface WorkspaceEvents {
  /** Something in the project has changed, or another project is open. */
  state: [ProjectState | null];
  /** The project's file is another one, or none. */
  moved: [];
  closed: [];
  warning: [string];
}

/** A project that can no longer be read may hold work, and must still be closed. */
function isBlank(project: Project): boolean {
  try {
    return project.models.list().length === 0 && Object.values(project.info()).every((text) => text === '');
  } catch {
    return false;
  }
}

/** The project that the window shows. */
export class Workspace extends EventEmitter<WorkspaceEvents> {
  readonly updates = new Updates(UPDATE_MILLISECONDS, () => this.#publish());
  readonly #recent: Recent;
  #current?: Project;
  #published = 'null';

  constructor(recent: Recent) {
    super();
    this.#recent = recent;
  }

  get current(): Project | undefined {
    return this.#current;
  }

  get project(): Project {
    if (!this.#current) throw new InputError('No project is open.');
    return this.#current;
  }

  state(): ProjectState | null {
    const project = this.#current;
    if (!project) return null;
    return {
      path: project.path,
      untitled: this.#recent.isUntitled(project.path),
      readOnly: project.readOnly,
      info: project.info(),
      models: project.models.list(),
      runs: project.runs.list(),
      comparisons: project.comparisons.list(),
      ...project.history.labels,
    };
  }

  /** The project that was open stays so if this one cannot be opened. One that cannot be changed is shown read-only. */
  open(path: string): void {
    if (resolve(path) === this.#current?.path) return;
    try {
      this.#switchTo(Project.open(path));
    } catch (error) {
      if (!(error instanceof ProjectError && ['read-only', 'full'].includes(error.fault))) throw error;
      this.#switchTo(Project.read(path));
      this.emit('warning', error.message);
    }
  }

  /** The user has agreed to replace a file that is there. */
  create(path: string): void {
    checkNotInUse(path);
    explainFileErrors(`replace ${path}`, () => rmSync(path, { force: true }));
    this.#switchTo(Project.create(path));
  }

  projectOrUntitled(): Project {
    if (!this.#current) this.#switchTo(Project.create(this.#recent.newUntitledPath()));
    return this.project;
  }

  /** An untitled project moves. A named one stays as it is now, and work goes on in the copy. */
  async saveAs(path: string): Promise<void> {
    const { project } = this;
    const old = project.path;
    await project.saveAs(path);
    this.#recent.remember(project.path);
    if (project.path !== old && this.#recent.isUntitled(old)) rmSync(old, { force: true });
    this.emit('moved');
  }

  close(): void {
    this.#switchTo(undefined);
  }

  /** Closes the file, and leaves it as the one that the next start opens. */
  release(): void {
    const project = this.#current;
    if (!project) return;
    const worthless = this.#recent.isUntitled(project.path) && isBlank(project);
    this.#current = undefined;
    // The file is closed before its jobs are stopped, so that they stay interrupted and can be resumed.
    project.close();
    this.emit('closed');
    if (worthless) rmSync(project.path, { force: true });
  }

  #switchTo(project: Project | undefined): void {
    this.release();
    this.#current = project;
    project?.watch(() => this.updates.request());
    this.#recent.remember(project?.path);
    this.#publish();
    this.emit('moved');
  }

  /** Checkpoints and analyses change the file, but nothing that is sent here. */
  #publish(): void {
    try {
      const state = this.state();
      const text = JSON.stringify(state);
      if (text !== this.#published) this.emit('state', state);
      this.#published = text;
    } catch (error) {
      if (!(error instanceof ProjectError)) throw error;
      this.emit('warning', error.message);
    }
  }
}
