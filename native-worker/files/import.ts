import { basename } from 'node:path';
import { type ImportedModel, modelFrom, planFrom } from '../../core/formats/mapping.ts';
import { readMatFile } from '../../core/formats/mat/read.ts';
import type { Contents, ImportChoices, ImportPlan } from '../../core/formats/types.ts';
import { withSource } from './file-source.ts';

async function readFiles(paths: readonly string[]): Promise<Contents> {
  return {
    format: 'MAT',
    items: paths.flatMap((path) => withSource({ name: basename(path), path }, readMatFile)),
  };
}

export async function planImport(paths: readonly string[], choices: ImportChoices): Promise<ImportPlan> {
  return planFrom(await readFiles(paths), choices);
}

export async function importModel(paths: readonly string[], choices: ImportChoices): Promise<ImportedModel> {
  return modelFrom(await readFiles(paths), choices);
}
