// Tells by content whether something built is up to date. It runs before every command, so it loads very little.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { acquireLock } from '../native-worker/file-lock.js';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** An installed package has no lock file: npm has installed what it needs. */
const IS_CHECKOUT = existsSync(join(ROOT, 'package-lock.json'));

const SHARED_SOURCES = ['package.json', 'tsconfig.json', 'core', 'views', 'report', 'jobs', 'db'];

/** What each product is made from, and the file that records what it was last made from. */
const PRODUCTS = {
  packages: { stamp: 'node_modules/.ritz-stamp', sources: [] },
  cli: { stamp: 'dist/cli.stamp', sources: [...SHARED_SOURCES, 'native-worker', 'cli', 'scripts'] },
  main: {
    stamp: 'dist/main.stamp',
    sources: [...SHARED_SOURCES, 'native-worker', 'main', 'scripts'],
  },
  renderer: {
    stamp: 'dist/renderer.stamp',
    sources: [...SHARED_SOURCES, 'main', 'renderer', 'docs', 'README.md', 'scripts/manual'],
  },
};

/** @typedef {keyof typeof PRODUCTS} Product */

/**
 * @param {string} path a file or a folder, relative to the root
 * @returns {string[]}
 */
function filesOf(path) {
  if (!existsSync(join(ROOT, path))) return [];
  if (path.includes('.')) return [path];
  return readdirSync(join(ROOT, path), { withFileTypes: true }).flatMap((entry) => {
    const child = `${path}/${entry.name}`;
    if (entry.isDirectory()) return filesOf(child);
    return entry.isFile() && !entry.name.endsWith('.tsbuildinfo') ? [child] : [];
  });
}

/**
 * @param {string[]} sources
 * @returns {string}
 */
function hashOf(sources) {
  const hash = createHash('sha1');
  for (const file of sources.flatMap(filesOf).sort()) {
    hash.update(`${file}\0`).update(readFileSync(join(ROOT, file)));
  }
  return hash.digest('hex');
}

/**
 * The lock file's hash comes last, so that a stamp from a checkout still holds in the package made from it.
 * @param {Product} product
 * @returns {string}
 */
function fingerprint(product) {
  return hashOf(PRODUCTS[product].sources) + (IS_CHECKOUT ? hashOf(['package-lock.json']) : '');
}

/**
 * @param {Product} product
 * @returns {boolean}
 */
export function isFresh(product) {
  const stamp = join(ROOT, PRODUCTS[product].stamp);
  if (product === 'packages' && !IS_CHECKOUT) return true;
  return existsSync(stamp) && readFileSync(stamp, 'utf8').startsWith(fingerprint(product));
}

/**
 * Runs `make` unless the product is up to date. Of several processes that ask at once, one makes it and the others wait.
 * @param {Product} product
 * @param {() => void | Promise<void>} make
 * @returns {Promise<void>}
 */
export async function refresh(product, make) {
  if (isFresh(product)) return;
  const release = acquireLock(join(ROOT, 'dist', `${product}.lock`));
  try {
    if (isFresh(product)) return;
    const stamp = join(ROOT, PRODUCTS[product].stamp);
    // Taken first, so that a file edited during the build leaves the product stale.
    const sources = fingerprint(product);
    rmSync(stamp, { force: true });
    await make();
    writeFileSync(stamp, sources);
  } finally {
    release();
  }
}
