import { checkCancelled } from '../../progress.ts';
import type { Factor } from '../kernel.ts';

/** Lends `count` factors one after another: each is released when the next is taken or the loop is left. */
export function* lendInTurn(count: number, take: (index: number) => Factor): Generator<Factor, void, void> {
  for (let index = 0; index < count; index++) {
    checkCancelled();
    const factor = take(index);
    try {
      yield factor;
    } finally {
      factor.release();
    }
  }
}
