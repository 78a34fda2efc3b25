// Windows' shells leave it to a program to expand * and ?.
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** The question mark of a long path's prefix, \\?\, is none. */
const hasWildcard = (path: string): boolean => /[*?]/.test(path.replace(/^[\\/]{2}\?[\\/]/, ''));

function namesIn(folder: string, pattern: string): string[] {
  const source = pattern
    .replace(/[$()+.[\\\]^{|}]/g, '\\$&')
    .replaceAll('?', '.')
    .replace(/\*+/g, '.*');
  const matches = new RegExp(`^${source}$`, 'isu');
  try {
    // As in other shells, which also passes over the ._ files that macOS leaves.
    return readdirSync(folder).filter(
      (name) => matches.test(name) && (name[0] !== '.' || pattern[0] === '.'),
    );
  } catch {
    return [];
  }
}

function matching(pattern: string): string[] {
  if (!hasWildcard(pattern) || dirname(pattern) === pattern) return existsSync(pattern) ? [pattern] : [];
  return matching(dirname(pattern)).flatMap((folder) =>
    hasWildcard(basename(pattern))
      ? namesIn(folder, basename(pattern))
          .sort()
          .map((name) => join(folder, name))
      : matching(join(folder, basename(pattern))),
  );
}

/** The paths that match, in order of name. A word that matches nothing stays as it is. */
export function expandWildcards(word: string): string[] {
  const paths = hasWildcard(word) ? matching(word) : [];
  return paths.length > 0 ? paths : [word];
}
