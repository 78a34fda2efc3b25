// Which role a variable's name suggests, and which model it belongs to.
import { InputError } from '../errors.ts';
import { KINDS } from '../models/roles.ts';
import type { Item } from './types.ts';

/** What other programs call a role, by kind. A variable of such a name is taken only if its shape fits. */
export const ALIASES: Readonly<
  Partial<Record<string, Readonly<Partial<Record<string, readonly string[]>>>>>
> = {
  'second-order': {
    M: ['mass', 'MASS1', 'MASS2'],
    K: ['stiffness', 'stiff', 'STIF1', 'STIF2'],
    D: ['damping', 'damp', 'DMPV1', 'DMPV2', 'E', 'C'],
    B: ['load', 'LOAD1', 'LOAD2', 'F', 'rhs'],
    C: ['Cp'],
  },
};

export const SAMPLE_TIME = 'Ts';

/** The variables of one model, by the part of their name that tells the role: `A` for `sys.A` or `rail_A`. */
export type Family = ReadonlyMap<string, Item>;

const AS_SUFFIX = /^(.+)[._\-/ ]([A-Za-z][A-Za-z\d]*)$/;
const AS_PREFIX = /^([A-Za-z][A-Za-z\d]*)[._\- ](.+)$/;

function roleWords(): Set<string> {
  const roles = Object.values(KINDS).flatMap((kind) => kind.roles.map((role) => role.name));
  const aliases = Object.values(ALIASES).flatMap((byRole = {}) =>
    Object.values(byRole).flatMap((names = []) => names),
  );
  return new Set([...roles, ...aliases, SAMPLE_TIME].map((word) => word.toLowerCase()));
}

function splitName(name: string, words: ReadonlySet<string>): [family: string, key: string] {
  const tellsRole = (word: string): boolean =>
    [word, word.replace(/\d+$/, '')].some((w) => words.has(w.toLowerCase()));
  const [suffix, prefix] = [AS_SUFFIX.exec(name), AS_PREFIX.exec(name)];
  if (suffix && tellsRole(suffix[2])) return [suffix[1], suffix[2]];
  if (prefix && tellsRole(prefix[1])) return [prefix[2], prefix[1]];
  return ['', name];
}

/** Groups variables by what their names share. Those with plain names have the family ''. */
export function familiesOf(items: readonly Item[]): Map<string, Family> {
  const words = roleWords();
  const families = new Map([['', new Map<string, Item>()]]);
  for (const item of items) {
    const [family, key] = splitName(item.name, words);
    families.set(family, (families.get(family) ?? new Map<string, Item>()).set(key, item));
  }
  // In a set such as rail.mtx, rail_B.mtx and rail_C.mtx, the file without a letter is the main matrix.
  for (const item of items) {
    const family = item.name === '' ? undefined : families.get(item.name);
    const main = family && (lookUp(family, 'M') ? 'K' : 'A');
    if (main && !lookUp(family, main)) family.set(main, item);
  }
  return families;
}

/** The family's member of this name, in the same letter case if there is one. */
export function lookUp(family: Family, key: string): Item | undefined {
  return (
    family.get(key) ??
    family.get(key.toLowerCase()) ??
    family.get(key.toUpperCase()) ??
    family.get(capitalized(key))
  );
}

const capitalized = (word: string): string => word[0].toUpperCase() + word.slice(1).toLowerCase();

const NAMES_SHOWN = 12;

export function listNames(items: readonly { readonly name: string }[]): string {
  const shown = items.slice(0, NAMES_SHOWN).map((item) => item.name);
  const more = items.length - shown.length;
  return shown.join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** The variable that the user means by `wanted`: its name, its file's name, or the end of its name. */
export function findNamed(items: readonly Item[], wanted: string): Item {
  const lower = wanted.toLowerCase();
  const readings: ((name: string) => boolean)[] = [
    (name) => name === wanted,
    (name) => name.toLowerCase() === lower,
    (name) => AS_SUFFIX.exec(name)?.[2] === wanted,
    (name) => name === wanted.replace(/(\.\w+)(\.gz)?$/, ''),
  ];
  for (const matches of readings) {
    const found = items.filter((item) => matches(item.name));
    if (found.length === 1) return found[0];
  }
  throw new InputError(`There is no variable ${wanted}. The variables are ${listNames(items)}.`);
}
