import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build, type BuildOptions, type OutputFile } from 'esbuild';
import { distFile, ROOT } from '../native-worker/paths.ts';

/** Packages that load files from beside themselves. The rest are bundled, which makes threads start sooner. */
export const EXTERNAL = ['electron', 'better-sqlite3', 'koffi', 'pdfkit', 'fontkit', 'dejavu-fonts-ttf'];

/** Bundled CommonJS packages expect a `require`. */
const REQUIRE_BANNER =
  "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);";

/** A program that starts during a build sees the old file or the new one, never a part. */
function replaceFile({ path, contents }: OutputFile): void {
  mkdirSync(dirname(path), { recursive: true });
  const partial = `${path}.${process.pid}.partial`;
  writeFileSync(partial, contents);
  renameSync(partial, path);
}

/** Where the lazily loaded parts of a bundle go. */
function chunkFolder(output: string): string {
  return `chunks/${output.replace(/\.c?js$/, '')}`;
}

function removeOldChunks(output: string, current: readonly OutputFile[]): void {
  const folder = distFile(chunkFolder(output));
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    if (!current.some(({ path }) => path === join(folder, name))) rmSync(join(folder, name), { force: true });
  }
}

function formatOf(output: string): Omit<BuildOptions, 'write'> {
  if (output.endsWith('.cjs')) return { format: 'cjs', outExtension: { '.js': '.cjs' } };
  return {
    format: 'esm',
    splitting: true,
    chunkNames: `${chunkFolder(output)}/[name]-[hash]`,
    banner: { js: REQUIRE_BANNER },
  };
}

/** Bundles a source file for Node into dist/`output`, with a source map. */
export async function bundle(source: string, output: string): Promise<void> {
  const { outputFiles } = await build({
    absWorkingDir: ROOT,
    entryPoints: [{ in: source, out: output.replace(/\.c?js$/, '') }],
    outdir: distFile(''),
    bundle: true,
    platform: 'node',
    target: 'node20',
    external: EXTERNAL,
    sourcemap: true,
    write: false,
    logLevel: 'silent',
    ...formatOf(output),
  });
  // The entry goes last, so that its chunks are there when it is.
  const isEntry = (file: OutputFile): number => Number(file.path === distFile(output));
  outputFiles.toSorted((a, b) => isEntry(a) - isEntry(b)).forEach(replaceFile);
  removeOldChunks(output, outputFiles);
}
