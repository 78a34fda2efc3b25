import { isBuiltin } from 'node:module';
import { dirname, relative, resolve, sep } from 'node:path';
import { ROOT } from '../stamps.js';

/** The folders that each folder may import, besides itself. Tests, scripts and benchmarks may import anything. */
const BELOW = new Map([
  ['renderer', []],
  ['main', ['report', 'views', 'jobs', 'db', 'native-worker', 'core']],
  ['cli', ['report', 'views', 'jobs', 'db', 'native-worker', 'core']],
  ['report', ['views', 'db', 'native-worker', 'core']],
  ['views', ['db', 'native-worker', 'core']],
  ['jobs', ['db', 'native-worker', 'core']],
  ['db', ['native-worker', 'core']],
  ['native-worker', ['core']],
  ['core', []],
]);

/** The layers of core, lowest first. Its loose files, such as errors.ts, serve them all. */
const CORE_LAYERS = [
  ['linalg'],
  ['models'],
  ['equations'],
  ['analysis', 'stand-in', 'judge'],
  ['methods', 'examples', 'formats'],
];

/** The small, pure modules that the renderer may run. They may run only each other. */
const PURE = [
  /^core\/(options|model-options|errors|memo|counts|significant)\.ts$/,
  /^core\/linalg\/(types|complex|conjugates|matrix|sparse|spacing)\.ts$/,
  /^core\/models\/(roles|attachments|mesh\/mesh|delays|steps|patchwork|validate|port-hamiltonian\/structure|network\/(structure|graph)|circuit\/netlist)\.ts$/,
  /^core\/analysis\/results\.ts$/,
  /^core\/methods\/(method|design\/loop)\.ts$/,
  /^core\/formats\/(types\.ts$|export-formats\.ts$|measured\/choices\.ts$|text\/)/,
  /^db\/records\.ts$/,
  /^main\/api\.ts$/,
  /^views\/(?!command-line\.ts$|shell-words\.ts$)/,
];

const PLATFORM_PACKAGES = /^(electron|better-sqlite3|koffi)($|\/)/;

/** @type {(file: string) => boolean} */
const isPure = (file) => PURE.some((pattern) => pattern.test(file));
/** @type {(file: string) => string} */
const folderOf = (file) => file.split('/')[0];
/** @type {(file: string) => number} */
const layerOf = (file) => CORE_LAYERS.findIndex((names) => names.includes(file.split('/')[1]));
/** @type {(path: string) => string} */
const fromRoot = (path) => relative(ROOT, path).replaceAll(sep, '/');

/**
 * @param {string} file
 * @param {string} name
 * @returns {string | undefined}
 */
function packageObjection(file, name) {
  const folder = folderOf(file);
  const needsPlatform = isBuiltin(name) || PLATFORM_PACKAGES.test(name);
  if (needsPlatform && (folder === 'core' || folder === 'renderer' || isPure(file))) {
    return `${file} must run without Node and Electron, so it cannot import ${name}.`;
  }
  if (folderOf(name) === 'electron' && folder !== 'main') return 'Only main/ may import electron.';
}

/**
 * @param {string} file
 * @param {string} target
 * @param {boolean} typesOnly
 * @returns {string | undefined}
 */
function fileObjection(file, target, typesOnly) {
  if (target === 'package.json') return;
  const [from, to] = [folderOf(file), folderOf(target)];
  if (from === 'renderer') {
    if (to === from || typesOnly || isPure(target)) return;
    return `The renderer may import only types from ${target}: it is not one of the small pure modules.`;
  }
  if (to !== from && !BELOW.get(from)?.includes(to))
    return `Imports run one way: ${from}/ cannot import ${to}/.`;
  if (typesOnly) return;
  if (isPure(file) && !isPure(target))
    return `The renderer runs ${file}, so it may import only types from ${target}.`;
  if (from === 'core' && layerOf(file) >= 0 && layerOf(target) > layerOf(file)) {
    return `Imports run one way: ${dirname(file)}/ lies below ${dirname(target)}/.`;
  }
}

/**
 * @typedef {object} Import
 * @property {{ value?: unknown } | null} [source]
 * @property {string} [importKind]
 * @property {string} [exportKind]
 */

/** @type {import('eslint').Rule.RuleModule} */
export const oneWayImports = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const file = fromRoot(context.filename);
    if (!BELOW.has(folderOf(file))) return {};

    /** @type {(node: import('eslint').Rule.Node) => void} */
    const check = (node) => {
      const { source, importKind, exportKind } = /** @type {Import} */ (node);
      const name = source?.value;
      if (typeof name !== 'string') return;
      const typesOnly = (importKind ?? exportKind) === 'type';
      const message = name.startsWith('.')
        ? fileObjection(file, fromRoot(resolve(dirname(context.filename), name)), typesOnly)
        : packageObjection(file, name);
      if (message) context.report({ node, message });
    };
    return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': check };
  },
};
