// Which role a variable's name suggests, and which model it belongs to.
import { InputError } from '../errors.ts';
import { KINDS, MATRIX_KINDS } from '../models/roles.ts';
import { HORIZON } from '../models/steps.ts';
import { isScalar, RIGHT_HAND_SIDE } from './items.ts';
import { stemOf } from './sets.ts';
import type { Item } from './types.ts';

/** What other programs call a role, by kind. A variable of such a name is taken only if its shape fits. */
export const ALIASES: Readonly<
  Partial<Record<string, Readonly<Partial<Record<string, readonly string[]>>>>>
> = {
  'second-order': {
    M: ['mass'],
    K: ['stiffness', 'stiff', 'STIF'],
    D: ['damping', 'damp', 'DMPV', 'E', 'C'],
    B: ['load', 'F', 'rhs'],
    C: ['Cp'],
  },
  network: { B: ['F'], C: ['H'] },
};

export const SAMPLE_TIME = 'Ts';

/** The variables of one model, by the part of their name that tells the role: `A` for `sys.A` or `rail_A`. */
export type Family = ReadonlyMap<string, Item>;

const AS_SUFFIX = /^(.+)[._\-/ ]([A-Za-z][A-Za-z\d]*)$/;
const AS_PREFIX = /^(.*\/)?([A-Za-z][A-Za-z\d]*)([._\- ][^/]+)$/;

function roleWords(): Set<string> {
  const roles = Object.values(KINDS).flatMap((kind) => kind.roles.map((role) => role.name));
  const aliases = Object.values(ALIASES).flatMap((byRole = {}) =>
    Object.values(byRole).flatMap((names = []) => names),
  );
  return new Set([...roles, ...aliases, SAMPLE_TIME, HORIZON].map((word) => word.toLowerCase()));
}

export const isRoleWord = (word: string): boolean => roleWords().has(withoutNumber(word).toLowerCase());

const withoutNumber = (word: string): string => word.replace(/(?<!\d)\d+$/, '');

/** Each way to read a name as a family and a key. A_c may be the A of the family c, or the c of the family A. */
function splitName(name: string, words: ReadonlySet<string>): [family: string, key: string][] {
  if (name.endsWith(RIGHT_HAND_SIDE)) {
    return splitName(name.slice(0, -RIGHT_HAND_SIDE.length), words).map(([family]) => [family, 'rhs']);
  }
  const tellsRole = (word: string = ''): boolean => words.has(withoutNumber(word).toLowerCase());
  const [suffix, prefix] = [AS_SUFFIX.exec(name), AS_PREFIX.exec(name)];
  const readings: [string, string][] = [];
  if (suffix && tellsRole(suffix[2])) readings.push([suffix[1], suffix[2]]);
  if (prefix && tellsRole(prefix[2])) readings.push([`${prefix[1] ?? ''}*${prefix[3]}`, prefix[2]]);
  return readings.length > 0 ? readings : [['', name]];
}

/** No file's name is longer. */
const LONGEST_NAME = 255;

/** The words of a name, by its separators and its capitals: K and Matrix, or rotor and STIF1. */
const WORD = /[A-Z](?=mat(rix)?(?![a-z]))|[A-Z]+(?![a-z])\d*|[A-Z]?[a-z]+\d*/g;

/** The readings in which a word from anywhere in the name tells the role, and the rest is the family. */
function splitWithin(name: string, words: ReadonlySet<string>): [family: string, key: string][] {
  if (name.endsWith(RIGHT_HAND_SIDE))
    return splitWithin(name.slice(0, -RIGHT_HAND_SIDE.length), words).map(([family]) => [family, 'rhs']);
  return [...name.slice(0, LONGEST_NAME).matchAll(WORD)]
    .filter(({ 0: word }) => word !== name && words.has(withoutNumber(word).toLowerCase()))
    .map(({ 0: word, index }) => [`${name.slice(0, index)}*${name.slice(index + word.length)}`, word]);
}

/** Whether the family has the matrix that some kind of model starts with, such as A or M. */
const hasLeader = (family: Family): boolean =>
  MATRIX_KINDS.some((kind) => {
    const leader = KINDS[kind].roles[0].name;
    return [leader, ...(ALIASES[kind]?.[leader] ?? [])].some((name) => lookUp(family, name));
  });

/** Groups variables by what their names share. Those with plain names have the family ''. */
export function familiesOf(items: readonly Item[]): Map<string, Family> {
  const words = roleWords();
  const plain = new Map<string, Item>();
  const families = new Map([['', plain]]);
  const group = (split: typeof splitName): void => {
    for (const item of items) {
      for (const [family, key] of split(item.name, words)) {
        families.set(family, (families.get(family) ?? new Map<string, Item>()).set(key, item));
      }
    }
  };
  group(splitName);
  // In a set such as rail.mtx, rail_B.mtx and rail_C.mtx, the file without a letter is the main matrix.
  for (const item of items) {
    const family = words.has(item.name.toLowerCase()) ? undefined : families.get(item.name);
    const main = family && (lookUp(family, 'M') ? 'K' : 'A');
    if (main && !lookUp(family, main)) family.set(main, item);
  }
  // Words from within a name count only where no plainer name starts a model.
  if (![...families.values()].some(hasLeader)) group(splitWithin);
  // B.csv and C.csv, which are no model by themselves, go with beam_M.mtx and beam_K.mtx.
  const loose = hasLeader(plain)
    ? []
    : [...plain].filter(([key, item]) => words.has(key.toLowerCase()) && !isScalar(item));
  for (const family of loose.length > 0 ? [...families.values()].filter(hasLeader) : []) {
    for (const [key, item] of loose) if (!lookUp(family, key)) family.set(key, item);
  }
  return families;
}

/** A name this long is a word, which Abaqus follows with the number of the step, as in STIF2. */
const SHORTEST_WORD = 4;

/** The family's member of this name, in the same letter case if there is one. */
export function lookUp(family: Family, key: string): Item | undefined {
  const spellings = [
    key,
    key.toLowerCase(),
    key.toUpperCase(),
    key[0].toUpperCase() + key.slice(1).toLowerCase(),
  ];
  const spelling = spellings.find((name) => family.has(name));
  if (spelling !== undefined || key.length < SHORTEST_WORD) return family.get(spelling ?? key);
  const numbered = [...family].filter(([name]) => spellings.includes(withoutNumber(name)));
  return numbered.length === 1 ? numbered[0][1] : undefined;
}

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
    (name) => name === stemOf(wanted),
  ];
  for (const matches of readings) {
    const found = items.filter((item) => matches(item.name));
    if (found.length === 1) return found[0];
  }
  throw new InputError(`There is no variable ${wanted}. The variables are ${listNames(items)}.`);
}

/** The variable that stands for a role: the one of its name, or its first step. */
export const firstStep = (family: Family, role: string): Item | undefined =>
  lookUp(family, role) ?? lookUp(family, `${role}0`) ?? lookUp(family, `${role}1`);
