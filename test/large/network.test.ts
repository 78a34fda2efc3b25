import { expect, it } from 'vitest';
import { assess } from '../../core/judge/assess.ts';
import { buildExample } from '../../core/examples/registry.ts';
import { reduce } from '../../core/methods/reduce.ts';

it.each([1, 0])('reduces a large sparse network with a tie of %i, without the SDP', (ground) => {
  const model = buildExample('tree-network', { size: 800, ground });
  const result = reduce(model, 'network-h2', { order: 14 });
  expect([result.model.kind, result.status]).toEqual(['network', 'converged']);
  expect(result.notes.join()).toMatch(/SDP is left out/);
  expect(result.diagnostics[0].graphs.map(({ nodes }) => nodes.length)).toEqual([200, 14]);
  expect(assess(model, result.model, { curves: false }).h2.relative).toBeLessThan(0.01);
});
