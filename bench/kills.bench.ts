// The long form of the kill harness: npm run bench -- kills [--moments=200]
import { parseArgs } from 'node:util';
import { PLAYWRIGHT, runNode } from '../scripts/child.ts';

const { values } = parseArgs({ options: { moments: { type: 'string', default: '200' } }, strict: false });

process.exitCode = await runNode(PLAYWRIGHT, ['test', 'test/app/kills.spec.ts'], {
  env: { ...process.env, RITZ_KILLS: String(values.moments) },
});
