// A saved model's delays, as delays of its inputs and outputs.
import { InputError } from '../../errors.ts';
import { range } from '../../linalg/spacing.ts';
import type { Sampled } from '../../models/model.ts';

/** In the model's unit of time or, if it is discrete, in samples. An empty list means none. */
export interface Delays {
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
  /** One for each pair of an output and an input, column by column. */
  readonly entries: readonly number[];
  readonly internal: readonly number[];
}

/** Sums of typed delays differ by rounding. */
const SAME_DELAY = 1e-12;

/** Delays of the outputs and the inputs whose sums are those of the entries that count, if there are such. */
function separated(
  outputs: number,
  inputs: number,
  delayOf: (i: number, j: number) => number | undefined,
): { rows: number[]; cols: number[] } | undefined {
  const [rows, cols] = [new Array<number>(outputs).fill(NaN), new Array<number>(inputs).fill(NaN)];
  for (const start of range(inputs)) {
    if (!Number.isNaN(cols[start])) continue;
    cols[start] = 0;
    // One delay fixes all that are linked to it by entries.
    const [linkedRows, linkedCols] = [[] as number[], [start]];
    for (const j of linkedCols) {
      for (const i of range(outputs).filter(
        (row) => delayOf(row, j) !== undefined && Number.isNaN(rows[row]),
      )) {
        rows[i] = delayOf(i, j)! - cols[j];
        linkedRows.push(i);
        for (const k of range(inputs).filter(
          (col) => delayOf(i, col) !== undefined && Number.isNaN(cols[col]),
        )) {
          cols[k] = delayOf(i, k)! - rows[i];
          linkedCols.push(k);
        }
      }
    }
    const least = linkedRows.reduce((low, i) => Math.min(low, rows[i]), linkedRows.length > 0 ? Infinity : 0);
    for (const i of linkedRows) rows[i] -= least;
    for (const j of linkedCols) cols[j] += least;
  }
  const slack = SAME_DELAY * [...rows, ...cols].reduce((most, delay) => Math.max(most, delay || 0), 0);
  const fits = rows.every((row, i) =>
    cols.every((col, j) => delayOf(i, j) === undefined || Math.abs(row + col - delayOf(i, j)!) <= slack),
  );
  const tidy = (delay: number): number => (delay > slack ? delay : 0);
  return fits && cols.every((col) => col >= -slack)
    ? { rows: rows.map(tidy), cols: cols.map(tidy) }
    : undefined;
}

/** `counts` says whether an entry is kept and is not zero. `remedy` is the MATLAB call that turns delays into states. */
export function portDelays(
  { inputs: own, outputs: seen, entries, internal }: Delays,
  { outputs, inputs }: { outputs: number; inputs: number },
  counts: (i: number, j: number) => boolean,
  remedy: string,
): { inputs: number[]; outputs: number[] } {
  const advice = `Ritz keeps only delays of inputs and of outputs. Save ${remedy}, which turns delays into states`;
  if (internal.length > 0) throw new InputError(`The model has internal delays. ${advice}.`);
  const lists = [
    [own, inputs],
    [seen, outputs],
    [entries, outputs * inputs],
  ] as const;
  for (const [list, count] of lists) {
    if (
      !list.every((delay) => delay >= 0 && delay < Infinity) ||
      (list.length !== count && list.some(Boolean))
    )
      throw new InputError('The delays must be one for each input or output, finite, and not negative.');
  }
  const shared = entries.some(Boolean)
    ? separated(outputs, inputs, (i, j) => (counts(i, j) ? entries[i + outputs * j] : undefined))
    : { rows: [], cols: [] };
  if (!shared) {
    throw new InputError(
      `Each pair of an input and an output has a delay of its own. ${advice}, or keep a single input.`,
      {
        remedies: [{ setting: 'inputs', value: 'I' }],
      },
    );
  }
  return {
    inputs: range(inputs).map((j) => (own[j] ?? 0) + (shared.cols[j] ?? 0)),
    outputs: range(outputs).map((i) => (seen[i] ?? 0) + (shared.rows[i] ?? 0)),
  };
}

/** Samples have no matrices to stand outside, so any delay becomes their phase. `step` is a delay's unit in seconds. */
export function delayedSamples(samples: Sampled, delays: Delays, step: number): Sampled {
  const { axis, inputs, outputs, re, im } = samples;
  const angles = re.map((_, at) => {
    const entry = at % (inputs * outputs);
    const parts = [
      delays.inputs[Math.floor(entry / outputs)],
      delays.outputs[entry % outputs],
      delays.entries[entry],
    ];
    return axis[Math.floor(at / (inputs * outputs))] * step * parts.reduce((sum, part = 0) => sum + part, 0);
  });
  return {
    ...samples,
    re: angles.map((angle, at) => re[at] * Math.cos(angle) + im[at] * Math.sin(angle)),
    im: angles.map((angle, at) => im[at] * Math.cos(angle) - re[at] * Math.sin(angle)),
  };
}
