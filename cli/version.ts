import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../native-worker/paths.ts';

export const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')) as {
  version: string;
};
