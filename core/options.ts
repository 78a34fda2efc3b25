// Options of methods and parameters of examples are zod objects. Forms, flags and docs are made from them.
import * as z from 'zod';
import { InputError } from './errors.ts';
import { parsePastedMatrix } from './formats/text/paste.ts';
import { parseComplex } from './linalg/complex.ts';
import { toRows } from './linalg/matrix.ts';
import { parseModelText } from './model-options.ts';

/** What a list of complex values stands for, which decides where the app lets users place them. */
export type PointRole = 'shifts' | 'points' | 'poles' | 'zeros';

export interface FieldMeta {
  readonly title: string;
  /** One sentence of help. It also says what happens where an optional field is left out. */
  readonly description: string;
  /** Folded away in forms until asked for. */
  readonly advanced?: boolean;
  readonly unit?: string;
  /** Set on lists of complex values. */
  readonly plane?: PointRole;
  /** Set on an option that is a model. A weight may be a shape instead. */
  readonly model?: 'weight' | 'plant';
  /** Once it is given, the method finds the order itself. */
  readonly fixesOrder?: boolean;
}

/** One option, as a form or a flag needs to know it. */
export interface Field extends FieldMeta {
  readonly key: string;
  /** Without the dashes: `maxIter` is `max-iter`. */
  readonly flag: string;
  readonly type:
    'integer' | 'number' | 'boolean' | 'choice' | 'text' | 'numbers' | 'complex-list' | 'matrix' | 'model';
  readonly required: boolean;
  readonly default?: unknown;
  readonly choices?: readonly string[];
  readonly minimum?: number;
  readonly maximum?: number;
}

export type Options = Readonly<Record<string, unknown>>;

/** Attaches a title and help. Call it last, after `optional` or `default`. */
export const field = <T extends z.ZodType>(schema: T, meta: FieldMeta): T => schema.meta({ ...meta });

export const complexList = (): z.ZodArray<z.ZodObject<{ re: z.ZodNumber; im: z.ZodNumber }>> =>
  z.array(z.object({ re: z.number(), im: z.number() })).min(1);

/** A matrix is held as its rows, so that a run's options stay plain data. */
export const matrixRows = (): z.ZodArray<z.ZodArray<z.ZodNumber>> =>
  z
    .array(z.array(z.number()).min(1))
    .min(1)
    .refine((rows) => rows.every((row) => row.length === rows[0].length), 'its rows differ in length');

export const isMatrixRows = (value: unknown): value is readonly (readonly number[])[] =>
  Array.isArray(value) && Array.isArray(value[0]);

export const flagOf = (key: string): string => key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

interface Property extends FieldMeta {
  readonly type: string;
  readonly enum?: string[];
  readonly items?: { type: string };
  readonly default?: unknown;
  readonly minimum?: number;
  readonly maximum?: number;
}

function typeOf({ type, items, enum: choices, model }: Property): Field['type'] {
  if (model) return 'model';
  if (choices) return 'choice';
  if (items?.type === 'array') return 'matrix';
  if (type === 'array') return items?.type === 'object' ? 'complex-list' : 'numbers';
  return type === 'integer' || type === 'number' || type === 'boolean' ? type : 'text';
}

export function fieldsOf(schema: z.ZodObject): Field[] {
  const { properties = {}, required = [] } = z.toJSONSchema(schema, { io: 'input' });
  const bounded = (limit?: number): number | undefined =>
    Math.abs(limit ?? 0) < Number.MAX_SAFE_INTEGER ? limit : undefined;
  return Object.entries(properties as unknown as Record<string, Property>).map(([key, property]) => ({
    key,
    flag: flagOf(key),
    type: typeOf(property),
    title: property.title,
    description: property.description,
    required: required.includes(key),
    default: property.default,
    choices: property.enum,
    minimum: bounded(property.minimum),
    maximum: bounded(property.maximum),
    advanced: property.advanced,
    unit: property.unit,
    plane: property.plane,
    model: property.model,
    fixesOrder: property.fixesOrder,
  }));
}

/** Reads a field's value as typed in a form or after a flag. Lists are separated by commas. */
export function parseFieldText(target: Pick<Field, 'type' | 'flag'>, text: string): unknown {
  const refuse = (item: string, wanted: string): never => {
    throw new InputError(`${target.flag}: "${item.trim()}" is not ${wanted}.`);
  };
  const real = (item: string): number => {
    const value = /[ij]/i.test(item) ? undefined : parseComplex(item);
    return value ? value.re : refuse(item, 'a number');
  };
  switch (target.type) {
    case 'integer':
    case 'number':
      return real(text);
    case 'numbers':
      return text.split(',').map(real);
    case 'complex-list':
      return text
        .split(',')
        .map((item) => parseComplex(item) ?? refuse(item, 'a number such as 2 or 0.5+3i'));
    case 'matrix':
      try {
        return toRows(parsePastedMatrix(text));
      } catch (error) {
        throw error instanceof InputError ? new InputError(`${target.flag}: ${error.message}`) : error;
      }
    case 'model':
      return parseModelText(text) ?? refuse(text, 'a model');
    case 'boolean':
      return text === 'true' || text === 'false' ? text === 'true' : refuse(text, 'true or false');
    default:
      return text;
  }
}

function complaint(issue: z.core.$ZodIssue): string {
  if (issue.code === 'unrecognized_keys') return `there is no option ${issue.keys.map(flagOf).join(', ')}`;
  const name = flagOf(String(issue.path[0] ?? 'options'));
  const given = typeof issue.input === 'object' ? '' : `, not ${JSON.stringify(issue.input)}`;
  if (issue.input === undefined) return `${name} is required`;
  if (issue.code === 'invalid_value') return `${name} must be one of ${issue.values.join(', ')}${given}`;
  if (issue.code === 'invalid_type' && issue.expected !== 'object') {
    return `${name} must be a ${issue.expected === 'int' ? 'whole number' : issue.expected}${given}`;
  }
  const unit = Array.isArray(issue.input) ? ' values long' : '';
  if (issue.code === 'too_small') {
    return `${name} must be ${issue.inclusive ? 'at least' : 'above'} ${issue.minimum}${unit}${given}`;
  }
  if (issue.code === 'too_big') {
    return `${name} must be ${issue.inclusive ? 'at most' : 'below'} ${issue.maximum}${unit}${given}`;
  }
  return `${name}: ${issue.message}`;
}

/** Checks options and fills in their defaults. `owner` names the method or example in the message. */
export function parseOptions<T extends z.ZodObject>(owner: string, schema: T, given: unknown): z.output<T> {
  const result = schema.strict().safeParse(given, { reportInput: true });
  if (!result.success) throw new InputError(`${owner}: ${result.error.issues.map(complaint).join('; ')}.`);
  return result.data as z.output<T>;
}
