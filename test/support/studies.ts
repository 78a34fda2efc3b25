// Studies made without a project, for tests of what draws them.
import { analyze } from '../../core/analysis/analyze.ts';
import { withModels } from '../../core/analysis/control/measures.ts';
import { assess } from '../../core/judge/assess.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { summarize } from '../../core/models/kinds.ts';
import type { Study } from '../../db/records.ts';
import { contentHash } from '../../native-worker/content-hash.ts';

const created = '2026-01-01T00:00:00.000Z';

/** Really analyses the model, and reduces it by each [method, options]. */
export function studyOf(model, requests: [string, object][] = [], name = 'Plant'): Study {
  const runs = requests.map(([method, options], k) => {
    const { model: reduced, convergence, diagnostics, ...result } = reduce(model, method, options);
    const measure = result.measure && withModels(result.measure, result.options);
    const {
      curves,
      diagnostics: more,
      ...errors
    } = assess(model, reduced, { curves: true, claims: { measure } });
    const detail = { convergence, diagnostics: [...diagnostics, ...more], curves };
    const record = { id: k + 1, modelId: 1, name: `${method} ${result.order}`, notes: '', style: k, created };
    return { ...record, method, options, state: 'finished' as const, result, errors, detail };
  });
  const labels = { name, inputs: [], outputs: [] };
  const record = { id: 1, familyId: 1, revision: 1, labels, notes: '', created };
  return {
    model: { ...record, hash: contentHash(model), summary: summarize(model), origin: { type: 'matrices' } },
    analysis: analyze(model),
    runs,
  };
}
