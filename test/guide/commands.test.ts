// Runs each page of the guide from top to bottom, and compares what its commands print with what it shows.
import { existsSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../../native-worker/paths.ts';
import { DOCS, GUIDE, pagesIn, readPage } from '../../scripts/manual/pages.ts';
import { matches, readersFolder, stepsOf } from '../support/transcript.ts';

const pages = [GUIDE.index, ...pagesIn(GUIDE)].filter((page) => stepsOf(readPage(page)).length > 0);

/** A page that shows only the first lines of an output goes on doing so. */
function renewed(shown: string[], output: string) {
  const lines = output.trimEnd().split('\n');
  return shown.indexOf('...') === shown.length - 1 ? [...lines.slice(0, shown.length - 1), '...'] : lines;
}

test.for(pages)('%s', async (page, { skip }) => {
  const steps = stepsOf(readPage(page));
  const reader = readersFolder();
  const preparation = join(import.meta.dirname, `${basename(page, '.md')}.ts`);
  if (existsSync(preparation)) await (await import(preparation)).prepare(reader.folder);

  const lines = readPage(page).split('\n');
  const length = lines.length;
  const missing = new Set();
  for (const [k, step] of steps.entries()) {
    if ('file' in step) reader.write(step.file, step.text);
    else if (step.runBy) expect(existsSync(join(ROOT, step.runBy)), step.runBy).toBe(true);
    else if (step.needs && !reader.has(step.needs)) missing.add(step.needs);
    else {
      const { code, output, stderr } = reader.run(step.line);
      if (steps[k + 1]?.line !== 'echo $?') expect(code, `${step.line}\n${stderr}`).toBe(0);
      if (step.shown.join('') === '' || matches(step.shown, output)) continue;
      if (!process.env.RITZ_RENEW_GUIDE) expect.soft(output, step.line).toBe(`${step.shown.join('\n')}\n`);
      else {
        lines.splice(step.at + lines.length - length, step.shown.length, ...renewed(step.shown, output));
        writeFileSync(join(DOCS, page), lines.join('\n'));
      }
    }
  }
  skip(missing.size > 0, `Not run without ${[...missing].join(' and ')}`);
});

describe('the reading of a page', () => {
  test('finds files, commands, their output and their marks', () => {
    const page = [
      '```js a.mjs\n1\n```',
      '```console\n$ one \\\n  two\nout\n$ three\n```',
      '```ts\nno command\n```',
      '<!-- needs ngspice -->\n\n```sh\n# a comment\nfour\n```',
    ].join('\n');
    expect(stepsOf(page)).toEqual([
      { file: 'a.mjs', text: '1\n' },
      { line: 'one \\\n  two', shown: ['out'], at: 6 },
      { line: 'three', shown: [], at: 8 },
      { line: 'four', shown: [], at: 17, needs: 'ngspice' },
    ]);
  });

  const printed = 'Run  Order  Error  DC  Time\nbt  10  = 2.91×10⁻³  ≈ 3×10⁻¹⁶  12 ms\nWrote a.mat.\n';
  test.for([
    [true, 'Run Order Error DC Time\nbt 10 = 2.92×10⁻³ ≈ 0 1.5 s\nWrote a.mat.'],
    [true, '...\nbt 10 = 0.00291\n...'],
    [false, '...\nbt 11 = 0.00291\n...'],
    [false, '...\nbt 10 ≈ 0.00291\n...'],
    [false, '...\nbt 10 = 2.91×10⁻⁴\n...'],
    [false, 'Run Order Error DC Time'],
    [false, '...\nWrote a.mat.\n...\nbt'],
  ])('is %s of %j', ([same, shown]) => {
    expect(matches(shown.split('\n'), printed)).toBe(same);
  });
});
