// The long form of the kill harness: npm run bench -- kills [--moments=1000] [--seed=0]
import { parseArgs } from 'node:util';
import { PLAYWRIGHT, runNode } from '../scripts/child.ts';

const options = {
  moments: { type: 'string', default: '1000' },
  seed: { type: 'string', default: '0' },
} as const;
const { values } = parseArgs({ options, strict: false });

process.exitCode = await runNode(PLAYWRIGHT, ['test', 'test/app/kills.spec.ts'], {
  env: { ...process.env, RITZ_KILLS: String(values.moments), RITZ_KILLS_SEED: String(values.seed) },
});
