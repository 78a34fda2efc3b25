import type * as z from 'zod';
import type { Model } from '../models/model.ts';
import type { Field } from '../options.ts';

interface ExampleText {
  readonly id: string;
  readonly title: string;
  /** One or two sentences: what it models, and where the formulas were published. */
  readonly summary: string;
  /** A reduced order that makes a good first try at the default parameters. */
  readonly suggestedOrder: number;
}

export interface ExampleInfo extends ExampleText {
  readonly fields: readonly Field[];
}

/** A model generated from formulas. Every parameter has a default; the one that scales it is called `size`. */
export interface Example<Schema extends z.ZodObject = z.ZodObject> extends ExampleText {
  readonly parameters: Schema;
  build(parameters: z.output<Schema>): Model;
}

export const defineExample = <Schema extends z.ZodObject>(example: Example<Schema>): Example<Schema> =>
  example;
