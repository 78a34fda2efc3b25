import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { distFile, ROOT } from '../../native-worker/paths.ts';
import { buildCommandLine } from '../build.ts';
import { bundle } from '../bundle.ts';
import { run } from '../child.ts';

const SUFFIX = '.bench.ts';

function chooseBenchmarks(wanted: readonly string[]): readonly string[] {
  const known = readdirSync(join(ROOT, 'bench'))
    .filter((file) => file.endsWith(SUFFIX))
    .map((file) => file.slice(0, -SUFFIX.length))
    .sort();
  const unknown = wanted.find((name) => !known.includes(name));
  if (unknown) throw new Error(`There is no benchmark "${unknown}". Choose from ${known.join(', ')}.`);
  return wanted.length > 0 ? wanted : known;
}

/** `npm run bench [-- NAME… --OPTION=VALUE…]`. A process each keeps their heaps and peak memory apart. */
export async function main(args: readonly string[]): Promise<number> {
  const options = args.filter((argument) => argument.startsWith('-'));
  const names = chooseBenchmarks(args.filter((argument) => !options.includes(argument)));
  await buildCommandLine();
  const failed: string[] = [];
  for (const name of names) {
    const output = `bench/${name}.js`;
    await bundle(`bench/${name}${SUFFIX}`, output);
    console.log(`\n== ${name} ==`);
    if ((await run(process.execPath, ['--expose-gc', distFile(output), ...options])) !== 0) failed.push(name);
  }
  if (failed.length > 0) throw new Error(`\nFailed: ${failed.join(', ')}.`);
  return 0;
}
