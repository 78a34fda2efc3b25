// Options that are models, such as a weight or a plant. They are plain data, so a run holds all that it needs.
import * as z from 'zod';
import { InputError } from './errors.ts';

const rows = z.array(z.array(z.number()));
const times = z.array(z.number().min(0));

/** The matrices of a small model, by their rows. */
export const givenModel = z.strictObject(
  {
    name: z.string().optional(),
    A: rows,
    B: rows,
    C: rows,
    D: rows.optional(),
    sampleTime: z.number().positive().optional(),
    delays: z.object({ inputs: times, outputs: times }).optional(),
    /** Where it stands for a larger model: how far it may be from that, in the H∞ norm. */
    distance: z.number().min(0).optional(),
  },
  { error: 'it must be a model, with the matrices A, B and C' },
);

export type GivenModel = z.output<typeof givenModel>;

export const SHAPES = ['low-pass', 'high-pass', 'band-pass'] as const;

export const SHAPE_ORDERS = { usual: 2, most: 8 };

/** A Butterworth filter on every channel. Its corners are in rad/s, and a band-pass has two. */
const weightShape = z.strictObject({
  shape: z.enum(SHAPES),
  corners: z.array(z.number()),
  order: z.int().min(1).max(SHAPE_ORDERS.most).optional(),
});

export type WeightShape = z.output<typeof weightShape>;

export const givenWeight = z.union([weightShape, givenModel], {
  error: 'it must be a model, or a low-pass, high-pass or band-pass shape',
});

export type GivenWeight = z.output<typeof givenWeight>;

/** What the window sends for a model of the project. It is replaced by that model before a run is stored. */
export interface ProjectModel {
  readonly modelId: number;
}

const hasKey = (value: unknown, key: string): boolean => value instanceof Object && key in value;

export const isShape = (value: unknown): value is WeightShape => hasKey(value, 'shape');
export const isGivenModel = (value: unknown): value is GivenModel => hasKey(value, 'A');
export const isProjectModel = (value: unknown): value is ProjectModel => hasKey(value, 'modelId');

export const shapeText = ({ shape, corners, order }: WeightShape): string =>
  `${shape}:${corners.join(',')}${order === undefined ? '' : `:order=${order}`}`;

export function checkShape({ shape, corners, order = SHAPE_ORDERS.usual }: WeightShape): void {
  const isBand = shape === 'band-pass';
  const isSound = corners.every((corner, k) => corner > (corners[k - 1] ?? 0) && corner < Infinity);
  if (corners.length !== (isBand ? 2 : 1) || !isSound) {
    const wanted = isBand
      ? 'two corner frequencies above zero, the lower first'
      : 'one corner frequency above zero';
    throw new InputError(`A ${shape} weight has ${wanted}, as in ${shape}:${isBand ? '10,100' : '10'}.`);
  }
  if (!Number.isInteger(order) || order < 1 || order > SHAPE_ORDERS.most)
    throw new InputError(`The order of a ${shape} weight must be from 1 to ${SHAPE_ORDERS.most}.`);
}

/** Reads what `shapeText` writes, or JSON. Nothing for any other text, such as a file's name. */
export function parseModelText(text: string): unknown {
  if (text.trimStart().startsWith('{')) {
    try {
      return JSON.parse(text);
    } catch {
      throw new InputError('A model that starts with { must be valid JSON.');
    }
  }
  const [, name, corners = '', order] = /^([a-z-]+)(?::(.*?))?(?::order=(.*))?$/.exec(text.trim()) ?? [];
  const shape = SHAPES.find((known) => known === name);
  if (!shape) return undefined;
  const found = { shape, corners: corners.split(',').map(Number), ...(order && { order: Number(order) }) };
  checkShape(found);
  return found;
}
