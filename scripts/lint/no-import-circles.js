import { readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { ROOT } from '../stamps.js';

const RELATIVE_IMPORT = /(?:\bfrom|\bimport\(?)\s*'(\.[^']+\.(?:ts|svelte))'/g;

/** @type {Map<string, { changed: number | undefined; targets: string[] }>} */
const known = new Map();

/** @type {(file: string) => string[]} */
function importsOf(file) {
  const changed = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  let entry = known.get(file);
  if (!entry || entry.changed !== changed) {
    const found = changed === undefined ? [] : [...readFileSync(file, 'utf8').matchAll(RELATIVE_IMPORT)];
    known.set(file, (entry = { changed, targets: found.map(([, name]) => resolve(dirname(file), name)) }));
  }
  return entry.targets;
}

/**
 * The files by which `from` leads to `to`, if it does. Those in `seen` are known not to.
 * @type {(from: string, to: string, seen: Set<string>) => string[] | undefined}
 */
function route(from, to, seen) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of importsOf(from)) {
    const rest = route(next, to, seen);
    if (rest) return [from, ...rest];
  }
}

/**
 * Imports of types count too: they tie two files together for a reader just as much.
 * @type {import('eslint').Rule.RuleModule}
 */
export const noImportCircles = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const seen = new Set();
    /** @type {(node: import('eslint').Rule.Node) => void} */
    const check = (node) => {
      const name = /** @type {{ source?: { value?: unknown } | null }} */ (node).source?.value;
      if (typeof name !== 'string' || !name.startsWith('.')) return;
      const circle = route(resolve(dirname(context.filename), name), context.filename, seen);
      const files = circle?.map((file) => relative(ROOT, file));
      if (files) context.report({ node, message: `This import closes a circle: ${files.join(' → ')}.` });
    };
    return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': check };
  },
};
