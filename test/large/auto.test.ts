import { expect, it } from 'vitest';
import { assess } from '../../core/judge/assess.ts';
import { buildExample, exampleInfos } from '../../core/examples/registry.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { refusal } from '../../core/methods/registry.ts';
import { summarize } from '../../core/models/kinds.ts';

const TARGET = 0.1;

function expectValid(model, options) {
  const result = reduce(model, 'auto', { targetH2: TARGET, ...options });
  const found = assess(model, result.model, { curves: false });
  expect([result.status, result.stable]).toEqual(['converged', true]);
  expect(found.h2.relative).toBeLessThanOrEqual(TARGET);
  if (options.keepDc) expect(found.dc.relative).toBeLessThan(1e-8);
  if (options.keepStructure) expect(result.model.kind).toBe(model.kind);
  if (options.keepPassivity)
    expect(found.checks).toContainEqual(expect.objectContaining({ property: 'passivity', holds: true }));
}

it.for(exampleInfos().map(({ id }) => id))('gives a valid model of the example %s', (id) => {
  const model = buildExample(id);
  if (model.kind === 'time-varying') expect(refusal('auto', summarize(model))).toMatch(/time-invariant/);
  else expectValid(model, {});
});

it.each([
  ['penzl', { keepDc: true, keepPassivity: true }],
  ['oseen', { keepDc: true }],
  ['descriptor-ladder:2', { keepPassivity: true }],
  ['mass-spring', { keepStructure: true, keepPassivity: true }],
  ['rlc-ladder', { keepStructure: true, keepDc: true }],
  ['bar', { keepStructure: true, keepDc: true }],
  ['tree-network', { keepStructure: true }],
  ['lattice-network', { keepStructure: true, keepDc: true }],
])('keeps what is asked of %s: %j', (name, options) => {
  const [id, index] = name.split(':');
  expectValid(buildExample(id, index ? { index: Number(index) } : {}), options);
});
