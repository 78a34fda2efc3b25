// A sweep's files, on the shared file system. Tasks never open the project: SQLite's locks are unsafe over NFS.
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { ModelAnalysis } from '../../core/analysis/results.ts';
import { InputError, messageOf } from '../../core/errors.ts';
import type { NewRun, WholeRun } from '../../db/runs.ts';
import { explainFileErrors } from '../../native-worker/files/file-errors.ts';
import type { LoadedModel } from '../loaded-model.ts';
import { readData, writeData } from './data-file.ts';
import type { Resources } from './resources.ts';

export interface SlurmSweep {
  /** Task k, counted from 1, carries out the k-th. */
  readonly runs: readonly NewRun[];
  readonly wantsErrors: boolean;
  readonly resources: Resources;
  /** The job array in which each task was last submitted. */
  readonly jobs: Readonly<Record<number, string>>;
  /** The cluster of each task that sbatch sent to a named one. */
  readonly clusters?: Readonly<Record<number, string | undefined>>;
}

export interface TaskResult {
  readonly run: WholeRun;
  /** Why the run has no errors, although they were wanted. */
  readonly message?: string;
  /** Of the full model. The first task finds it. */
  readonly analysis?: ModelAnalysis;
}

interface Files {
  sweep: SlurmSweep;
  model: LoadedModel;
  [task: `task-${number}`]: TaskResult;
}

const sweepsOf = (project: string): string => `${resolve(project)}.slurm`;

function sweepNumbers(project: string): number[] {
  const names = existsSync(sweepsOf(project)) ? readdirSync(sweepsOf(project)) : [];
  return names
    .filter((name) => /^[1-9]\d*$/.test(name))
    .map(Number)
    .sort((a, b) => a - b);
}

export class SweepFolder {
  readonly path: string;

  constructor(path: string) {
    this.path = resolve(path);
  }

  static create(project: string): SweepFolder {
    return explainFileErrors(`write ${sweepsOf(project)}`, () => {
      mkdirSync(sweepsOf(project), { recursive: true });
      const path = join(sweepsOf(project), String((sweepNumbers(project).at(-1) ?? 0) + 1));
      mkdirSync(path);
      return new SweepFolder(path);
    });
  }

  /** The project's sweeps, oldest first. */
  static all(project: string): SweepFolder[] {
    return sweepNumbers(project)
      .map((number) => new SweepFolder(join(sweepsOf(project), String(number))))
      .filter((folder) => folder.has('sweep'));
  }

  /** NFS remembers for up to a minute that a name was missing. Listing the folder makes it ask the server. */
  has(name: keyof Files): boolean {
    return existsSync(this.#file(name)) || this.#list().includes(`${name}.bin`);
  }

  write<Name extends keyof Files>(name: Name, contents: Files[Name]): void {
    writeData(this.#file(name), contents);
  }

  read<Name extends keyof Files>(name: Name): Files[Name] {
    try {
      return readData(this.#file(name)) as Files[Name];
    } catch (error) {
      throw new InputError(`Cannot read ${this.#file(name)}: ${messageOf(error)}`, { cause: error });
    }
  }

  /** The last line that the task, or Slurm, wrote to its log. */
  lastWords(task: number): string | undefined {
    const log = join(this.path, `task-${task}.log`);
    return (existsSync(log) && readFileSync(log, 'utf8').trim().split('\n').at(-1)) || undefined;
  }

  #list(): string[] {
    try {
      return readdirSync(this.path);
    } catch {
      return [];
    }
  }

  #file(name: string): string {
    return join(this.path, `${name}.bin`);
  }
}
