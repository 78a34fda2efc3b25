import type { Matrices } from '../../core/models/model.ts';
import type { Item } from '../../main/api.ts';
import { ritz } from './bridge.ts';
import { whole } from './pieces.ts';

export async function fetchMatrices(item: Item): Promise<Matrices> {
  const matrices = whole(await ritz.matrices(item));
  return Object.fromEntries(Object.entries(matrices).filter(([, matrix]) => matrix));
}
