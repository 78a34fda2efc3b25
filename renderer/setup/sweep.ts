// From the chosen methods and orders to the runs that they stand for.
import { InputError } from '../../core/errors.ts';
import type { Advice } from '../../core/methods/advice.ts';
import { GOALS, type MethodInfo } from '../../core/methods/method.ts';
import type { Field } from '../../core/options.ts';
import type { RunRequest } from '../../main/api.ts';
import { listItems, readForm, type Texts } from '../forms/values.ts';

/** More orders than this in one sweep are taken for a slip of the keyboard. */
const MOST_ORDERS = 100;

export interface ChosenMethod {
  readonly id: string;
  readonly texts: Readonly<Texts>;
  /** Whether the method's own settings fix its order. Unless the user has said, placed points do. */
  readonly ownOrder?: boolean;
}

function expandRange(item: string): number[] {
  if (!/^[1-9]\d*(:[1-9]\d*){0,2}$/.test(item)) {
    throw new InputError(`“${item}” is not an order such as 8, or a range such as 2:2:10.`);
  }
  const parts = item.split(':').map(Number);
  const [first, step, last] = [parts[0], parts.length === 3 ? parts[1] : 1, parts[parts.length - 1]];
  if (last < first) throw new InputError(`The range ${item} is empty: put the smaller order first.`);
  const length = Math.min(Math.floor((last - first) / step) + 1, MOST_ORDERS + 1);
  return Array.from({ length }, (_, k) => first + k * step);
}

/** Reads `4, 8` or `2:2:10`, into ascending orders. */
export function parseOrders(text: string): number[] {
  const orders = [...new Set(listItems(text.replace(/\s*:\s*/g, ':')).flatMap(expandRange))];
  if (orders.length > MOST_ORDERS) throw new InputError(`Sweep at most ${MOST_ORDERS} orders at once.`);
  return orders.sort((a, b) => a - b);
}

export const orderField = (method: MethodInfo): Field | undefined =>
  method.fields.find(({ key }) => key === 'order');

export const settingsOf = (method: MethodInfo): Field[] => method.fields.filter(({ key }) => key !== 'order');

/** Whether the method runs once for each order, rather than once in all. */
export function isSwept(method: MethodInfo, { texts, ownOrder }: ChosenMethod): boolean {
  const order = orderField(method);
  if (!order || order.required) return order !== undefined;
  const placed = method.fields.some(
    ({ key, plane, fixesOrder }) => (plane || fixesOrder) && texts[key]?.trim(),
  );
  return !(ownOrder ?? placed);
}

export function runsFor(method: MethodInfo, chosen: ChosenMethod, orders: readonly number[]): RunRequest[] {
  const { options, problem } = readForm(settingsOf(method), chosen.texts);
  if (problem) throw new InputError(`${method.title}. ${problem}`);
  if (!isSwept(method, chosen)) return [{ method: method.id, options }];
  if (orders.length === 0) throw new InputError('Type an order, or click the Hankel plot.');
  return orders.map((order) => ({ method: method.id, options: { order, ...options } }));
}

export interface MethodGroup {
  readonly title: string;
  readonly methods: readonly MethodInfo[];
}

/** The methods that match every word of a search, by goal. */
export function groupByGoal(methods: readonly MethodInfo[], search: string = ''): MethodGroup[] {
  const words = search.toLowerCase().split(/\s+/);
  const matches = ({ id, title, goal, summary, citations }: MethodInfo): boolean => {
    const text = [id, title, GOALS[goal], summary, ...citations].join(' ').toLowerCase();
    return words.every((word) => text.includes(word));
  };
  return Object.entries(GOALS)
    .map(([goal, title]) => ({
      title,
      methods: methods.filter((method) => method.goal === goal && matches(method)),
    }))
    .filter((group) => group.methods.length > 0);
}

export const SUITED = 'Suited to this model';

/** The same, with those that suit the model taken out and put first. */
export function groupsFor(
  methods: readonly MethodInfo[],
  suggestions: Advice['suggestions'],
  search: string,
): MethodGroup[] {
  const matching = groupByGoal(methods, search).flatMap((group) => group.methods);
  const suited = suggestions.flatMap(({ id }) => matching.find((method) => method.id === id) ?? []);
  const others = groupByGoal(matching.filter((method) => !suited.includes(method)));
  return suited.length > 0 ? [{ title: SUITED, methods: suited }, ...others] : others;
}

/** A first comparison: from each of the first two goals, the first method that needs only an order. */
export const firstChoice = (applicable: readonly MethodInfo[]): MethodInfo[] =>
  groupByGoal(
    applicable.filter((method) => orderField(method) && !settingsOf(method).some((field) => field.required)),
  )
    .map((group) => group.methods[0])
    // It would only repeat the result of the method that it picks.
    .filter(({ goal }) => goal !== 'automatic')
    .slice(0, 2);
