import { ESLint } from 'eslint';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../../native-worker/paths.ts';

const eslint = new ESLint({ cwd: ROOT });

async function objections(filePath, code, rule = 'ritz/one-way-imports') {
  const [{ messages, fatalErrorCount }] = await eslint.lintText(code, { filePath });
  expect(fatalErrorCount).toBe(0);
  return messages.filter(({ ruleId }) => ruleId === rule).map(({ message }) => message);
}

describe("the project's lint configuration", () => {
  it.each([
    ['core/methods/x.ts', "import '../../db/project.ts';", 'core/ cannot import db/'],
    ['core/x.ts', "import type { A } from '../db/records.ts';", 'core/ cannot import db/'],
    ['db/x.ts', "export * from '../main/main.ts';", 'db/ cannot import main/'],
    ['cli/x.ts', "await import('../main/main.ts');", 'cli/ cannot import main/'],
    ['core/linalg/x.ts', "export { a } from '../models/kinds.ts';", 'core/linalg/ lies below core/models/'],
    ['core/analysis/x.ts', "import '../methods/irka.ts';", 'core/analysis/ lies below core/methods/'],
    ['core/formats/x.ts', "import 'node:fs';", 'cannot import node:fs'],
    ['renderer/x.ts', "import 'electron';", 'cannot import electron'],
    ['report/x.ts', "import 'electron';", 'Only main/'],
    ['renderer/x.ts', "import '../core/linalg/dense.ts';", 'only types from core/linalg/dense.ts'],
    ['renderer/X.svelte', `<script lang="ts">import '../db/project.ts';</script>`, 'only types from db/'],
    ['views/plots/x.ts', "import '../../core/linalg/dense.ts';", 'The renderer runs views/plots/x.ts'],
  ])('stops %s at %s', async (file, code, message) => {
    expect(await objections(file, code)).toEqual([expect.stringContaining(message)]);
  });

  it.each([
    ['core/methods/x.ts', "import '../linalg/dense.ts'; import '../errors.ts'; import 'zod';"],
    ['main/x.ts', "import 'electron'; import 'node:fs'; import '../db/project.ts';"],
    ['renderer/x.ts', "import type { A } from '../db/project.ts'; import '../core/options.ts';"],
    ['cli/x.ts', "import '../package.json';"],
    ['test/x.ts', "import '../main/main.ts';"],
  ])('lets %s have %s', async (file, code) => {
    expect(await objections(file, code)).toEqual([]);
  });

  it('refuses a circle of imports, also of types, and names it', async () => {
    const [file, rule] = ['core/linalg/types.ts', 'ritz/no-import-circles'];
    expect(await objections(file, "export type { A } from './matrix.ts';", rule)).toEqual([
      expect.stringMatching(/matrix\.ts → .*types\.ts/),
    ]);
    expect(await objections(file, "import '../errors.ts';", rule)).toEqual([]);
  });

  it('lets only a few files ask whether a model is large', async () => {
    const [code, rule] = ["export { hasStandIn } from '../models/size.ts';", 'no-restricted-imports'];
    expect(await objections('core/judge/x.ts', code, rule)).toHaveLength(1);
    expect(await objections('core/stand-in/stand-in.ts', code, rule)).toEqual([]);
  });
});
