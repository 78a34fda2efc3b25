// The files that a command writes. Their paths are checked before any work is done.
import { statSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { InputError } from '../core/errors.ts';
import { checkHoldsMatrices, exportFormatOf } from '../core/formats/export-formats.ts';
import type { ExportFormat } from '../core/formats/types.ts';
import { checkWritable, writeAtomically } from '../native-worker/files/atomic.ts';
import type { Arguments, Flag } from './arguments.ts';
import { version } from './version.ts';
import type { ProjectInfo, Study } from '../db/records.ts';
import type { ReportOptions } from '../views/options.ts';

function isSameFile(a: string, b: string): boolean {
  const [first, second] = [a, b].map((path) => {
    try {
      return statSync(path, { bigint: true });
    } catch {
      return undefined;
    }
  });
  return first && second ? first.dev === second.dev && first.ino === second.ino : resolve(a) === resolve(b);
}

/** `keep` lists the files that the command reads, or writes for another flag. */
export function checkOutput(flag: string, path: string, keep: readonly string[], extension?: string): void {
  if (extension && extname(path).toLowerCase() !== extension) {
    throw new InputError(`--${flag}: the name ${path} must end in ${extension}.`);
  }
  checkWritable(path);
  if (keep.some((other) => isSameFile(path, other))) {
    throw new InputError(
      `--${flag} would overwrite ${path}, which this command also uses. Choose another name.`,
    );
  }
}

export const GRAMIANS_FLAG: Flag = {
  name: 'gramian-factors',
  value: 'FILE',
  help: "Write R and L, the factors of the full model's Gramians, in a data format such as .mat.",
};

export const BASIS_FLAG: Flag = {
  name: 'basis-out',
  value: 'FILE',
  help: "Write V, which takes the result's own states to the full model's, in a data format such as .mat.",
};

/** Where a flag asks for matrices that are no model. */
export function matricesFile(
  { name }: Flag,
  args: Arguments,
  read: readonly string[],
): { path: string; format: ExportFormat } | undefined {
  const path = args.text(name);
  if (!path) return undefined;
  const others = ['out', 'controller', 'report', 'project', GRAMIANS_FLAG.name, BASIS_FLAG.name]
    .filter((flag) => flag !== name)
    .flatMap((flag) => args.text(flag) ?? []);
  checkOutput(name, path, [...read, ...others]);
  const format = exportFormatOf(path);
  checkHoldsMatrices(format);
  return { path, format };
}

export async function writeReport(
  path: string,
  contents: { info: ProjectInfo; studies: Study[] },
  options: ReportOptions = {},
): Promise<void> {
  // PDFKit takes longer to load than most commands take to run.
  const { renderReport } = await import('../report/report.ts');
  writeAtomically(path, await renderReport({ ...contents, version }, options));
}
