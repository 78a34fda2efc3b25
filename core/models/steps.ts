// How the matrices of a time-varying model are named: A1, A2, … for its steps, or plain A if it is constant.
import { InputError } from '../errors.ts';
import type { Kind } from './model.ts';
import { KINDS, type Role } from './roles.ts';

/** Names the single number that ends a time-varying model after that many steps. Without it the model is periodic. */
export const HORIZON = 'Horizon';

/** Gramians and reduced matrices are kept for every step. */
export const MOST_STEPS = 20_000;

/** How samples of a continuous time-varying model become discrete steps. */
export const SAMPLING_RULES = ['euler', 'zoh'] as const;

export type SamplingRule = (typeof SAMPLING_RULES)[number];

type ByName = Readonly<Partial<Record<string, unknown>>>;

/** The names under which a role's matrices stand, in the order of time. */
export function stepNames(role: string, byName: ByName): string[] {
  const names: string[] = [];
  while (byName[`${role}${names.length + 1}`]) names.push(`${role}${names.length + 1}`);
  return names.length > 0 ? names : [role];
}

/** A role's values under their names. */
export const namedSteps = <Value>(role: string, values: readonly Value[]): Record<string, Value> =>
  Object.fromEntries(values.map((value, k) => [values.length > 1 ? `${role}${k + 1}` : role, value]));

/** The kind's roles, with one for each step of a matrix that varies. */
export function rolesIn(kind: Kind, byName: ByName): readonly Role[] {
  const { roles, stepwise } = KINDS[kind];
  if (!stepwise) return roles;
  return roles.flatMap((role) => stepNames(role.name, byName).map((name) => ({ ...role, name })));
}

/** How many steps are given. Throws if the matrices that vary disagree on it. */
export function stepCount(kind: Kind, byName: ByName): number {
  const [first, ...others] = KINDS[kind].roles
    .map(({ name }) => ({ name, count: stepNames(name, byName).length }))
    .filter(({ count }) => count > 1);
  const odd = others.find(({ count }) => count !== first.count);
  if (odd) {
    throw new InputError(
      `${first.name} has ${first.count} steps, but ${odd.name} has ${odd.count}. Give each matrix once, or for every step.`,
    );
  }
  return first?.count ?? 1;
}

export function checkStepCount(subject: string, steps: number): void {
  if (!(Number.isInteger(steps) && steps >= 1 && steps <= MOST_STEPS)) {
    throw new InputError(`${subject} must be a whole number of steps from 1 to ${MOST_STEPS}, not ${steps}.`);
  }
}
