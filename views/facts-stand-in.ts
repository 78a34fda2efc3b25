import type { ModelAnalysis } from '../core/analysis/results.ts';
import type { Fact } from './fact.ts';
import { formatNumber, plural } from './format.ts';
import { NORM_NAMES } from './table.ts';

/** Where a large model's norms, Hankel values and curves come from. */
export function standInFacts({ standIn }: ModelAnalysis): Fact[] {
  if (!standIn) return [];
  const [h2, hinf] = [standIn.h2, standIn.hinf].map((share) => formatNumber(share, 1));
  const note = `It differs from the model by about ${h2} of the ${NORM_NAMES.h2} norm and ${hinf} of the peak.`;
  return [{ label: 'Figures from', text: `A stand-in of ${plural(standIn.states, 'state')}`, note }];
}
