import { randomLcg, randomNormal } from 'd3-random';
import { tabulate } from './matrix.ts';
import type { Matrix } from './types.ts';

/** Seeded random numbers, so that a run can be repeated. */
export interface Random {
  /** In [0, 1). */
  uniform(): number;
  normal(): number;
  /** Standard normal entries. */
  matrix(rows: number, cols: number): Matrix;
}

export function seededRandom(seed: number): Random {
  // Neighbouring seeds would start the generator at neighbouring values, so they are spread first.
  const uniform = randomLcg((Math.imul(seed + 1, 0x9e3779b1) >>> 0) / 2 ** 32);
  const normal = randomNormal.source(uniform)();
  return { uniform, normal, matrix: (rows, cols) => tabulate(rows, cols, () => normal()) };
}
