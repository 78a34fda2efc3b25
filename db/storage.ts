import { InputError } from '../core/errors.ts';
import type { Connection } from './connection.ts';
import type { Documents } from './documents.ts';
import type { History } from './history.ts';
import type { Item } from './records.ts';

/** What the tables of one open project share. */
export interface Storage {
  readonly connection: Connection;
  readonly documents: Documents;
  readonly history: History;
}

/** For the runs and comparisons that are not deleted, by themselves or with their model. */
export const VISIBLE = 'NOT deleted AND model_id IN (SELECT id FROM models WHERE NOT deleted)';

/** An item has been asked for that was deleted. */
export class Gone extends InputError {}

export function gone(type: Item['type']): never {
  throw new Gone(`That ${type} is no longer in the project.`);
}

export function checkName(name: string): string {
  if (name.trim() === '') throw new InputError('A name must not be empty.');
  return name.trim();
}

/** The name itself, or else the first of "name (2)", "name (3)" and so on that is free. */
export function freeName(name: string, taken: readonly string[]): string {
  let free = name;
  for (let copy = 2; taken.includes(free); copy++) free = `${name} (${copy})`;
  return free;
}
