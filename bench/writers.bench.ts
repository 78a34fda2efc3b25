// The long form of the test of two writers: npm run bench -- writers [--rounds=200] [--other=FOLDER]
// The folder is a clone of another version of Ritz, whose command then takes the second writer's part.
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { PLAYWRIGHT, runNode } from '../scripts/child.ts';

const options = {
  rounds: { type: 'string', default: '200' },
  other: { type: 'string', default: '.' },
} as const;
const { values } = parseArgs({ options, strict: false });

process.exitCode = await runNode(PLAYWRIGHT, ['test', 'test/app/writers.spec.ts'], {
  env: {
    ...process.env,
    RITZ_WRITER_ROUNDS: String(values.rounds),
    RITZ_OTHER: resolve(String(values.other)),
  },
});
