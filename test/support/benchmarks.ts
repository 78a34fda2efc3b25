// The public benchmark models stay outside the repository, and are found through RITZ_BENCHMARKS.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { modelFrom } from '../../core/formats/mapping.ts';
import type { ImportChoices } from '../../core/formats/types.ts';
import { toDense } from '../../core/linalg/sparse.ts';
import { readMat } from './mat.ts';

/** For `describe.skipIf`. Where the variable is set, a missing file is a failure. */
export const noBenchmarks = !process.env.RITZ_BENCHMARKS;

export const benchmarkPath = (name: string) => join(process.env.RITZ_BENCHMARKS!, `${name}.mat`);

const variables = (name: string) => readMat(readFileSync(benchmarkPath(name)));

/** One of a file's matrices, such as the publishers' `hsv`. */
export const benchmarkVariable = (name: string, variable: string) =>
  toDense(variables(name).find((item) => item.name === variable)!.matrix);

const loaded = new Map();

/** The same object each time, so that tests in one file share its Gramians. */
export function benchmark(name: string, choices: ImportChoices = {}) {
  const key = JSON.stringify([name, choices]);
  if (!loaded.has(key)) loaded.set(key, modelFrom({ format: 'MAT', items: variables(name) }, choices).model);
  return loaded.get(key);
}
