// What can be said of reducing a model before any run.
import type { ModelAnalysis } from '../core/analysis/results.ts';
import { GOOD_ENOUGH } from './answer.ts';
import { formatCount, formatLimit, plural } from './format.ts';

/**
 * No model of order r has an H∞ error below the next Hankel value, and truncation has at most twice the sum of those
 * that it leaves out (Glover, 1984). Of a large model only the leading values are known.
 */
export function orderOutlook({ hankel, hinf }: ModelAnalysis): string | undefined {
  if (!hankel || hankel.byStep || !hinf || !(hinf.value > 0 && hinf.value < Infinity)) return undefined;
  const [{ values }, allowed] = [hankel, GOOD_ENOUGH * hinf.value];
  const fewest = Math.max(1, values.findLastIndex((value) => value > allowed) + 1);
  let [most, tail] = [values.length, 0];
  while (most > fewest && 2 * (tail += values[most - 1]) <= allowed) most--;
  const aim = `A worst-case error of ${formatLimit(GOOD_ENOUGH)} of the peak gain takes`;
  if (hankel.quality !== 'exact' && most === values.length)
    return `${aim} about ${plural(fewest, 'state')} or more.`;
  const about = hankel.quality === 'exact' ? '' : 'about ';
  return `${aim} ${about}${fewest < most ? `${formatCount(fewest)} to ` : ''}${plural(most, 'state')}.`;
}
