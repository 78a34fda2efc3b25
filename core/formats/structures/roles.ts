// From what a finite-element program's matrices mean to the roles that they have in a model.
import { InputError } from '../../errors.ts';
import { beside } from '../../linalg/matrix.ts';
import { combineAny, toDense, transposeAny } from '../../linalg/sparse.ts';
import { TEMPERATURE } from '../../models/mesh/mesh.ts';
import { KINDS } from '../../models/roles.ts';
import { isVariable } from '../items.ts';
import { checkSize } from '../limits.ts';
import type { ImportChoices, Item, Variable } from '../types.ts';
import { meaningOf, meaningsOf, onlyOne } from './meanings.ts';
import type { Layout, Meaning } from './types.ts';

export interface Roles {
  readonly kind: 'second-order' | 'state-space';
  /** The set's items, with those that had to be made in place of their parts. */
  readonly items: readonly Item[];
  readonly map: Readonly<Record<string, string>>;
  readonly notes: readonly string[];
}

const HEAT =
  'This is heat conduction, C x′ + K x = f: E is the capacity C, and A is minus the conductivity K.';

const SENSORS = { C: 'displacement', Cv: 'velocity', Ca: 'acceleration' } as const;

function joinedLoads(loads: readonly Variable[]): Variable | undefined {
  if (loads.length < 2) return loads[0];
  const cols = loads.reduce((sum, { matrix }) => sum + matrix.cols, 0);
  checkSize('The matrix of all loads', loads[0].matrix.rows, cols);
  return {
    name: loads.map(({ name }) => name).join(' + '),
    matrix: beside(loads.map(({ matrix }) => toDense(matrix))),
  };
}

/** Undefined unless the names show a structure or heat conduction, and the user's choices agree. */
export function rolesByMeaning(
  items: readonly Item[],
  layout: Layout | undefined,
  choices: ImportChoices,
): Roles | undefined {
  const meanings = meaningsOf(items);
  if (!meanings) return undefined;
  const { stiffness, mass, damping } = meanings;
  const chosen = choices.map ?? {};
  const isDeclared = layout !== undefined || stiffness[0].meaning !== undefined;
  const isHeat = layout?.dofs
    ? layout.dofs.direction.every((direction) => direction === TEMPERATURE)
    : isDeclared && mass.length === 0 && damping.length > 0 && !chosen.M;
  const kind = isHeat ? 'state-space' : 'second-order';
  const isOwn = (role: string): boolean => KINDS[kind].roles.some(({ name }) => name === role);
  if ((choices.kind ?? kind) !== kind || !Object.keys(chosen).every(isOwn)) return undefined;
  if (!isDeclared && mass.length === 0) return undefined;

  // A damping that cannot be read must not pass for none.
  const needed = { mass: 'M', damping: isHeat ? 'E' : 'D' } as const;
  for (const item of items) {
    const meaning = meaningOf(item);
    if (isVariable(item) || (meaning !== 'mass' && meaning !== 'damping')) continue;
    const isReplaced = meaning === 'damping' && (choices.rayleigh ?? choices.dampingRatio) !== undefined;
    if (meanings[meaning].length === 0 && !(needed[meaning] in chosen) && !isReplaced)
      throw new InputError(item.reason);
  }

  const taken = new Map<string, Variable>();
  const used = new Set<Item>();
  function take(role: string, meaning: Meaning, change?: (found: Variable) => Variable): void {
    const found = meanings![meaning];
    const item =
      meaning === 'load'
        ? joinedLoads(found)
        : role in chosen && !change
          ? undefined
          : onlyOne(found, meaning, role);
    const made = item && (change?.(item) ?? item);
    // The import dialog sends back the names that it was shown.
    if (!made || (role in chosen && chosen[role] !== made.name)) return;
    taken.set(role, made);
    for (const part of found) used.add(part);
  }
  if (isHeat) {
    take('A', 'stiffness', ({ name, matrix }) => ({
      name: `−${name}`,
      matrix: combineAny(-1, matrix, 0, matrix),
    }));
    take('E', damping.length > 0 ? 'damping' : 'mass');
    if (!taken.has('E') && !('E' in chosen))
      throw new InputError(
        `${stiffness[0].name} is a conductivity. Import the heat capacity with it, which Abaqus calls DMPV and ANSYS damping.`,
      );
  } else {
    take('M', 'mass');
    if (!choices.rayleigh && choices.dampingRatio === undefined) take('D', 'damping');
    take('K', 'stiffness');
  }
  take('B', 'load');
  for (const [role, meaning] of Object.entries(SENSORS))
    if (isOwn(role)) take(role, meaning, ({ name, matrix }) => ({ name, matrix: transposeAny(matrix) }));
  const notes = [...taken]
    .filter(([role, { name }]) => !(role in chosen) && name !== role)
    .map(([role, { name }]) => {
      const meaning = KINDS[kind].roles.find((each) => each.name === role)!.meaning.toLowerCase();
      return `${name} is taken as ${role}${isHeat && role === 'E' ? '' : ` (${meaning})`}.`;
    });
  return {
    kind,
    items: [...taken.values(), ...items.filter((item) => !used.has(item))],
    map: Object.fromEntries([...taken].map(([role, { name }]) => [role, name])),
    notes: isHeat && taken.has('A') ? [HEAT, ...notes] : notes,
  };
}
