// The shapes of what a model keeps of its netlist.
import * as z from 'zod';
import { type Branches, mayBeCarried, type Netlist } from '../core/models/circuit/netlist.ts';

const count = z.int().min(0);
const words = z.array(z.string());
const doubles = z.instanceof(Float64Array);

const branches = z
  .strictObject({ from: z.instanceof(Int32Array), to: z.instanceof(Int32Array), values: doubles })
  .refine(({ from, to, values }) => from.length === values.length && to.length === values.length);

/** A project may come from anyone, and these lines go into a file that a simulator runs. */
const lines = z.array(z.string().refine(mayBeCarried, 'expected an element or a definition'));

export const subcircuit = z.strictObject({
  name: z.string(),
  pins: words,
  parameters: z.array(z.string().regex(/^[^\p{Cc}]*$/u)),
  devices: count,
});

const endsBelow = ({ from, to }: Branches, limit: number): boolean =>
  [from, to].every((ends) => ends.every((end) => end >= 0 && end < limit));

export const netlist: z.ZodType<Netlist> = z
  .strictObject({
    nodes: count,
    resistors: branches,
    capacitors: branches,
    inductors: branches,
    couplings: branches,
    subcircuit,
    kept: words,
    terminations: doubles,
    supplies: branches,
    preamble: lines,
    carried: lines,
  })
  .refine(
    ({ nodes, resistors, capacitors, inductors, couplings, supplies, kept, terminations }) =>
      [resistors, capacitors, inductors, supplies].every((each) => endsBelow(each, nodes)) &&
      endsBelow(couplings, inductors.values.length) &&
      kept.length < nodes &&
      kept.length === terminations.length,
    'the parts of a netlist do not fit together',
  );

export const netlistSummary = z.object({
  resistors: count,
  capacitors: count,
  inductors: count,
  couplings: count,
  pins: count,
  innerNodes: count,
  devices: count,
});

export const circuitChoices = {
  pins: words.optional(),
  nets: words.optional(),
  subcircuit: z.string().optional(),
  termination: words.optional(),
  corner: z.enum(['min', 'typ', 'max']).optional(),
};

const parts = z.object({ re: doubles, im: doubles });
const samples = z.object({ omega: doubles, Z: parts, Y: parts, S: parts });

export const circuitCurves = z.object({
  pins: words,
  isWhole: z.boolean(),
  full: samples,
  errors: doubles,
  reduced: samples,
});
