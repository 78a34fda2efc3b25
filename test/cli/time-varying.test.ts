import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { ritz } from '../support/ritz.ts';

const cwd = mkdtempSync(join(tmpdir(), 'ritz-steps-'));
afterAll(() => rmSync(cwd, { recursive: true }));

it('reduces a periodic model to a file, which is read again and lifted', async () => {
  const reduced = await ritz(
    'reduce example:multirate-chain:size=5 --method ltv-bt --order 8 --out r.mat --json',
    { cwd },
  );
  expect(reduced.json()).toMatchObject({
    order: 8,
    stable: true,
    model: { kind: 'time-varying', period: 6 },
  });
  expect(reduced.json().error.hinfRelative).toBeLessThan(0.2);
  const lifted = await ritz('info r.mat --lift 2 --json', { cwd });
  expect(lifted.json()).toMatchObject({ kind: 'state-space', order: 8, inputs: 12, sampleTime: 1.5 });
});
