import { statSync } from 'node:fs';
import { chosenModel, chosenPlan } from '../../core/formats/saved/choice.ts';
import type { Contents, ImportChoices, ImportedModel, ImportPlan } from '../../core/formats/types.ts';
import { listFiles } from './listing.ts';

/** The dialog plans anew at every choice and then imports, so the files last planned stay in memory until then. */
let planned: { readonly stamp: string; readonly contents: Contents } | undefined;

async function contentsOf(paths: readonly string[], keep: boolean): Promise<Contents> {
  const files = listFiles(paths);
  const states = files.map(({ path }) => statSync(path, { throwIfNoEntry: false }));
  const stamp = JSON.stringify([files, states.map((state) => [state?.ino, state?.size, state?.ctimeMs])]);
  let contents =
    planned?.stamp === stamp && !planned.contents.whole?.isStale?.() ? planned.contents : undefined;
  planned = undefined;
  const totalBytes = states.reduce((sum, state) => sum + (state?.size ?? 0), 0);
  contents ??= await (await import('./read-files.ts')).readFiles(files, totalBytes);
  if (keep) planned = { stamp, contents };
  return contents;
}

export const fileContents = (paths: readonly string[]): Promise<Contents> => contentsOf(paths, false);

/** Rejects if the files cannot be read. A fault in the choices, or in the model, is the plan's `problem`. */
export async function planImport(paths: readonly string[], choices: ImportChoices): Promise<ImportPlan> {
  return chosenPlan(await contentsOf(paths, true), choices);
}

export async function importModel(paths: readonly string[], choices: ImportChoices): Promise<ImportedModel> {
  return chosenModel(await fileContents(paths), choices);
}
