// Between what is typed in a form and the options that it stands for. An empty text leaves its option out.
import { InputError, messageOf } from '../../core/errors.ts';
import { conjugate, formatComplex } from '../../core/linalg/complex.ts';
import type { Complex } from '../../core/linalg/types.ts';
import { isGivenModel, isProjectModel, isShape, shapeText } from '../../core/model-options.ts';
import { type Field, isMatrixRows, type Options, parseFieldText } from '../../core/options.ts';

export type Texts = Record<string, string>;

/** Splits a list as MATLAB does: `[1 -2]` has two items, and `1 - 2i` one. `1±2i` is a conjugate pair. */
export const listItems = (text: string): string[] =>
  text
    .replace(/[[\]]/g, ' ')
    .replace(/\s*([-+−±])\s+/g, '$1')
    .split(/[\s,;]+/)
    .filter((item) => item !== '')
    .flatMap((item) => (item.includes('±') ? [item.replace('±', '+'), item.replace('±', '-')] : item));

/** Puts each missing conjugate after its partner, since a real model needs both. */
export function closedUnderConjugation(values: readonly Complex[]): Complex[] {
  const count = (list: readonly Complex[], { re, im }: Complex): number =>
    list.filter((other) => other.re === re && other.im === im).length;
  return values.flatMap((value, k) =>
    count(values.slice(0, k + 1), value) > count(values, conjugate(value))
      ? [value, conjugate(value)]
      : value,
  );
}

function checkRange({ type, minimum = -Infinity, maximum = Infinity }: Field, value: number): void {
  if (type === 'integer' && !Number.isInteger(value)) throw new InputError('Must be a whole number.');
  if (value < minimum) throw new InputError(`Must be at least ${minimum}.`);
  if (value > maximum) throw new InputError(`Must be at most ${maximum}.`);
}

const PREFIXES: Readonly<Record<string, number>> = { '': 1, k: 1e3, M: 1e6, G: 1e9 };

/** A field in rad/s also takes Hz, as in "20 Hz, 5 kHz". A number without a unit has that of the next one. */
function inRadians(field: Field, text: string): string {
  const parts = text.split(/([kMG]?)[Hh]z/);
  return parts
    .flatMap((part, k) => {
      if (k % 2 === 1) return [];
      const factor = k + 1 < parts.length ? 2 * Math.PI * PREFIXES[parts[k + 1]] : 1;
      return listItems(part).map(
        (item) => factor * (parseFieldText({ ...field, type: 'number' }, item) as number),
      );
    })
    .join();
}

function readValue(field: Field, typed: string): unknown {
  const text = field.unit === 'rad/s' && /hz/i.test(typed) ? inRadians(field, typed) : typed;
  const isList = field.type === 'numbers' || field.type === 'complex-list';
  const tidy = isList ? listItems(text).join(',') : text.trim();
  if (tidy === '') return undefined;
  const value = parseFieldText(field, tidy);
  if (typeof value === 'number') checkRange(field, value);
  return field.plane ? closedUnderConjugation(value as Complex[]) : value;
}

export interface Reading {
  readonly options: Options;
  /** By key: what is wrong with the text. */
  readonly errors: Readonly<Texts>;
  /** The first thing that stands in the way, with its field's title. */
  readonly problem?: string;
}

export function readForm(fields: readonly Field[], texts: Readonly<Texts>): Reading {
  const options: Record<string, unknown> = {};
  const errors: Texts = {};
  let problem: string | undefined;
  for (const field of fields) {
    try {
      const value = readValue(field, texts[field.key] ?? '');
      if (value !== undefined) options[field.key] = value;
      else if (field.required) problem ??= `Fill in “${field.title}”.`;
    } catch (error) {
      errors[field.key] = messageOf(error).replace(`${field.flag}: `, '');
      problem ??= `${field.title}: ${errors[field.key]}`;
    }
  }
  return { options, errors, problem };
}

/** The text that reads back as this value. */
export function textOf(value: unknown): string {
  if (value === undefined) return '';
  if (isShape(value)) return shapeText(value);
  if (isGivenModel(value) || isProjectModel(value)) return JSON.stringify(value);
  if (isMatrixRows(value)) return `[${value.map(textOf).join(';\n')}]`;
  if (Array.isArray(value)) return value.map(textOf).join(', ');
  if (typeof value === 'object') return formatComplex(value as Complex);
  const tiny = typeof value === 'number' && value !== 0 && Math.abs(value) < 1e-3;
  return tiny ? value.toExponential() : String(value);
}

export const textsOf = (fields: readonly Field[], options: object): Texts =>
  Object.fromEntries(fields.map(({ key }) => [key, textOf((options as Options)[key])]));
