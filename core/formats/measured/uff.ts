// The frequency responses of a Universal File, as one matrix with a row for each sensor and a column for each force.
import { plural } from '../../counts.ts';
import { InputError } from '../../errors.ts';
import { complex } from '../../linalg/complex.ts';
import { complexTabulate } from '../../linalg/complex-matrix.ts';
import { range } from '../../linalg/spacing.ts';
import type { Port } from '../../models/attachments.ts';
import type { ByteSource } from '../source.ts';
import type { Contents } from '../types.ts';
import { AXIS_UNITS } from './choices.ts';
import { frequencySamples, type ImportedSamples, impulseSamples, plainSamples } from './samples.ts';
import { type Place, type Quantity, readUffFunctions, type UffFunction } from './uff-sets.ts';

/** Every data set stands between two lines of -1, and starts with its number. */
export function isUff(sample: readonly string[]): boolean {
  const [first = '', second = ''] = sample.filter((line) => line.trim() !== '');
  if (!/^ {0,5}-1\s*$/.test(first) || !/^ {0,5}\d{1,5}(b\s.*|\s*)$/i.test(second)) return false;
  // A column of whole numbers may start so too, but has nothing else.
  return sample.some((line) => !/^\s*[-\d.eE+]*\s*$/.test(line));
}

const FUNCTIONS = { general: 0, time: 1, frequencyResponse: 4, transmissibility: 5, impulseResponse: 29 };

const QUANTITIES: Readonly<Record<number, string>> = {
  2: 'stress',
  3: 'strain',
  8: 'displacement',
  9: 'reaction force',
  11: 'velocity',
  12: 'acceleration',
  13: 'force',
  15: 'pressure',
};

/** The kinds of function that can be a response, of which the first that the file has is taken. */
const CANDIDATES: readonly { readonly suits: (one: UffFunction) => boolean; readonly note?: string }[] = [
  { suits: ({ type, im }) => type === FUNCTIONS.frequencyResponse && !!im },
  { suits: ({ type, im }) => type === FUNCTIONS.transmissibility && !!im },
  { suits: ({ type, im }) => type === FUNCTIONS.impulseResponse && !im },
  {
    suits: ({ type, im }) => type === FUNCTIONS.general && !!im,
    note: 'The file does not say what its complex functions are. They are taken as frequency responses.',
  },
  {
    suits: ({ type, im }) => type === FUNCTIONS.time && !im,
    note: 'The file holds responses in time. They are taken as impulse responses, which is right only for a free decay.',
  },
];

function nameOf({ name, node, direction }: Place): string {
  const axis = ['x', 'y', 'z', 'rx', 'ry', 'rz'][Math.abs(direction) - 1];
  return `${node || name || 0}${axis ? `:${direction < 0 ? '-' : ''}${axis}` : ''}`;
}

const portOf = (place: Place, { unit }: Quantity): Port => ({ name: nameOf(place), unit });

/** The functions by row and column. Unless each sensor has one for each force, they are the rows of one column. */
function arranged(functions: readonly UffFunction[], notes: string[]): UffFunction[][] {
  const [outputs, inputs] = (['response', 'reference'] as const).map((side) => [
    ...new Set(functions.map((one) => nameOf(one[side]))),
  ]);
  const byEnds = new Map(functions.map((one) => [`${nameOf(one.response)} ${nameOf(one.reference)}`, one]));
  if (byEnds.size === functions.length && byEnds.size === outputs.length * inputs.length)
    return outputs.map((output) => inputs.map((input) => byEnds.get(`${output} ${input}`)!));
  notes.push(
    'The functions do not fill a matrix of sensors and forces, so each is taken as an output of one input.',
  );
  return functions.map((one) => [one]);
}

function modelOf(all: readonly UffFunction[], fileName: string): ImportedSamples {
  const kind = CANDIDATES.find(({ suits }) => all.some(suits));
  if (!kind) {
    throw new InputError(
      `${fileName} holds no complex frequency response, and no response in time, as a data set 58.`,
    );
  }
  const first = all.find(kind.suits)!;
  const { axis, abscissa, numerator, denominator } = first;
  const hasAxis = (one: UffFunction): boolean =>
    one.axis.length === axis.length && one.axis.every((x, k) => Object.is(x, axis[k]));
  const used = all.filter((one) => kind.suits(one) && hasAxis(one));
  const [over, under] = [numerator, denominator].map(({ type }) => QUANTITIES[type]);
  const notes = [
    ...(kind.note ? [kind.note] : []),
    ...(over && under ? [`The file gives ${over} over ${under}, which is kept as it is.`] : []),
    ...(used.length < all.length
      ? [`Left out: ${plural(all.length - used.length, 'function')} of another kind, or with other samples.`]
      : []),
  ];
  const grid = arranged(used, notes);
  const values = range(axis.length).map((k) =>
    complexTabulate(grid.length, grid[0].length, (i, j) => complex(grid[i][j].re[k], grid[i][j].im?.[k])),
  );
  const unit = /^rad\/s/i.test(abscissa.unit) ? 1 : AXIS_UNITS.Hz;
  const omega = axis.map((x) => x * unit);
  const samples = first.im ? frequencySamples(omega, values, notes) : impulseSamples(axis, values, notes);
  const ports = {
    inputs: grid[0].map((one) => portOf(one.reference, one.denominator)),
    outputs: grid.map(([one]) => portOf(one.response, one.numerator)),
  };
  return { model: { ...samples, attached: { ports } }, notes };
}

export function readUff(source: ByteSource): Omit<Contents, 'format'> {
  const functions = readUffFunctions(source);
  return { items: [], whole: plainSamples(() => modelOf(functions, source.name)) };
}
