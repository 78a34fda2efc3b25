// The steps of a time-varying model among a file's variables: A1, A2, … or A0, A1, …
import { InputError } from '../errors.ts';
import type { Kind } from '../models/model.ts';
import { KINDS } from '../models/roles.ts';
import { HORIZON, namedSteps } from '../models/steps.ts';
import type { Assignment, Chosen } from './assignment.ts';
import { isScalar, scalarVariable } from './items.ts';
import { type Family, firstStep, lookUp } from './names.ts';
import type { ImportChoices, Item } from './types.ts';

const NUMBERED = /^(.*\D)(\d+)$/;

const horizonItem = (family: Family): Item | undefined => [family.get(HORIZON)].find(isScalar);

const hasSteps = (family: Family, role: string): boolean =>
  !lookUp(family, role) && [0, 1, 2].filter((k) => lookUp(family, `${role}${k}`)).length > 1;

/** Whether the names say that the model varies in time. The user's own choices do not. */
export const suggestsSteps = (kind: Kind, family: Family, chosen: Chosen): boolean =>
  horizonItem(family) !== undefined ||
  KINDS[kind].roles.some(
    ({ name, whenAbsent }) =>
      !chosen.has(name) && (whenAbsent === undefined || chosen.size === 0) && hasSteps(family, name),
  );

/** A variable, and those that are numbered after it if it is numbered 0 or 1. */
function stepsFrom(first: Item, family: Family, items: readonly Item[]): Item[] {
  const named = [...family.values()].includes(first)
    ? [...family]
    : items.map((item): [string, Item] => [item.name, item]);
  const [, stem, start] = NUMBERED.exec(named.find(([, item]) => item === first)![0]) ?? [];
  if (!(Number(start) <= 1)) return [first];
  const steps = named
    .map(([key, item]) => ({ item, parts: NUMBERED.exec(key) ?? [] }))
    .flatMap(({ item, parts }) =>
      parts[1] === stem ? [{ item, index: Number(parts[2]) - Number(start) }] : [],
    )
    .filter(({ index }) => index >= 0)
    .sort((a, b) => a.index - b.index);
  const gap = steps.findIndex(({ index }, k) => index !== k);
  if (gap >= 0) {
    throw new InputError(
      `${steps[gap].item.name} is not the step after ${steps[gap - 1].item.name}: number the steps without gaps.`,
    );
  }
  return steps.map(({ item }) => item);
}

/** The reading with every step under its own name, and with the horizon if there is one. */
export function withSteps(
  reading: Assignment,
  items: readonly Item[],
  { horizon }: ImportChoices,
  notes: string[],
): Assignment {
  const { family } = reading;
  const mass = firstStep(family, 'E');
  if (mass && ![...reading.roles.values()].includes(mass)) {
    throw new InputError(
      `A time-varying model has no E. Solve A and B with ${mass.name} first, and leave it out.`,
    );
  }
  const roles = new Map<string, Item>();
  for (const [role, first] of reading.roles) {
    const steps = stepsFrom(first, family, items);
    for (const [name, item] of Object.entries(namedSteps(role, steps))) roles.set(name, item);
    if (steps.length > 1) notes.push(`${first.name} to ${steps.at(-1)!.name} are the steps of ${role}.`);
  }
  const end = horizon === undefined ? horizonItem(family) : scalarVariable(HORIZON, horizon);
  if (end) roles.set(HORIZON, end);
  if (end && horizon === undefined)
    notes.push(`${end.name} is taken as the number of steps after which the model ends.`);
  if (!end)
    notes.push(
      `There is no ${HORIZON}, so the steps repeat as a period. If they end, give their number as the horizon.`,
    );
  return { ...reading, roles };
}
