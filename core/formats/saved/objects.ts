// The model objects of MATLAB's toolboxes and of Octave's control package.
import { InputError } from '../../errors.ts';
import { complex } from '../../linalg/complex.ts';
import { range } from '../../linalg/spacing.ts';
import { sparseIdentity, largestEntry } from '../../linalg/sparse.ts';
import type { AnyMatrix, Complex } from '../../linalg/types.ts';
import type { Sampled } from '../../models/model.ts';
import type { Ratio } from '../../models/transfer-matrix.ts';
import { product } from '../items.ts';
import type { Item } from '../types.ts';
import { type Dynamics, type Linear, savedItem, sizeOf } from './linear.ts';
import { pidRatio } from './pid.ts';
import type { Subsystem } from './subsystem.ts';
import {
  elementsOf,
  fieldOf,
  type Numbers,
  type Opaque,
  outOfCell,
  type Struct,
  textsOf,
  type Value,
} from './values.ts';

/** A model's property, under the names that it has had, wherever its release keeps it. */
type Property = (...names: string[]) => Value | undefined;

const unknownLayout = (what: string): InputError =>
  new InputError(`Ritz does not find its ${what} where MATLAB and Octave are known to keep them.`);

/** Octave wraps a polynomial in an object, and the identification toolbox every parameter. */
const unwrapped = (value: Value | undefined): Value | undefined =>
  value && (fieldOf(value, 'poly', 'Value') ?? outOfCell(value));

function numbersOf(wrapped: Value | undefined, what: string): Numbers {
  const value = unwrapped(wrapped);
  if (value?.type !== 'numbers') throw unknownLayout(what);
  return value;
}

function realsOf(value: Value | undefined, what: string): Numbers {
  const numbers = numbersOf(value, what);
  if (numbers.imaginary?.some((part) => part !== 0))
    throw new InputError(`Its ${what} are complex, and Ritz reduces real models only.`);
  return numbers;
}

const listed = (value: Value | undefined, what: string): number[] =>
  value ? [...realsOf(value, what).data] : [];

/** Undefined for an empty one. */
function matrixOf(wrapped: Value | undefined): AnyMatrix | undefined {
  const value = unwrapped(wrapped);
  if (!value) return undefined;
  if (value.type === 'sparse') return value.matrix.rows * value.matrix.cols > 0 ? value.matrix : undefined;
  const { dimensions, data } = realsOf(value, 'matrices');
  if (data.length === 0) return undefined;
  if (dimensions.length !== 2) throw unknownLayout('matrices');
  return { rows: dimensions[0], cols: dimensions[1], data };
}

function firstOrder(property: Property): Dynamics {
  if (!property('A')) throw unknownLayout('matrices');
  const [A, B, C, D, E] = [...'ABCDE'].map((name) => matrixOf(property(name)));
  return { kind: 'state-space', matrices: { A, B, C, D, E } };
}

/** M q″ + C q′ + K q = B u, y = F q + G q′ + D u. */
function secondOrder(property: Property): Dynamics {
  const [M, D, K, B, C, Cv, direct] = [...'MCKBFGD'].map((name) => matrixOf(property(name)));
  if (!K) throw unknownLayout('matrices');
  if (direct && largestEntry(direct) > 0)
    throw new InputError('It has a feedthrough D, which a second-order model of Ritz has not.');
  const none = { ...sparseIdentity(K.rows), values: new Float64Array(K.rows) };
  return { kind: 'second-order', matrices: { M: M ?? sparseIdentity(K.rows), D: D ?? none, K, B, C, Cv } };
}

/** `ratios` runs column by column, like the cell whose shape they have. */
function inGrid(shape: Value | undefined, ratios: readonly Ratio[]): Dynamics {
  const [outputs, inputs] = shape?.type === 'cell' ? shape.dimensions : [1, 1];
  if (ratios.length === 0 || ratios.length !== outputs * inputs) throw unknownLayout('transfer functions');
  return { ratios: range(outputs).map((i) => range(inputs).map((j) => ratios[i + outputs * j])) };
}

function polynomials(property: Property): Dynamics {
  const [tops, bottoms] = [property('num'), property('den')].map(elementsOf);
  const ratios = tops.map((top, k) => ({
    numerator: [...realsOf(top, 'coefficients').data],
    denominator: [...realsOf(bottoms[k], 'coefficients').data],
  }));
  return inGrid(property('num'), ratios);
}

/** In discrete time the identification toolbox counts powers of 1/z upwards. */
function identifiedPolynomials(property: Property, isDiscrete: boolean): Dynamics {
  const ratios = elementsOf(property('Structure')).map((entry) => {
    const pair = [fieldOf(entry, 'Numerator', 'num'), fieldOf(entry, 'Denominator', 'den')].map((value) => [
      ...realsOf(value, 'coefficients').data,
    ]);
    const length = Math.max(pair[0].length, pair[1].length);
    const [numerator, denominator] = isDiscrete
      ? pair.map((list) => range(length).map((k) => list[k] ?? 0))
      : pair;
    return { numerator, denominator };
  });
  return inGrid(property('Structure'), ratios);
}

function rootsOf(value: Value | undefined): Complex[] {
  const { data, imaginary } = numbersOf(value, 'zeros and poles');
  return Array.from(data, (re, k) => complex(re, imaginary?.[k]));
}

function roots(property: Property): Dynamics {
  const [zeros, poles] = [property('z'), property('p')].map(elementsOf);
  const gains = listed(property('k'), 'gains');
  return inGrid(
    property('z'),
    gains.map((gain, k) => ({ zeros: rootsOf(zeros[k]), poles: rootsOf(poles[k]), gain })),
  );
}

function controller(property: Property): Dynamics {
  const [Kp, Ki, Kd, Tf, Ti, Td, N, Ts] = ['Kp', 'Ki', 'Kd', 'Tf', 'Ti', 'Td', 'N', 'Ts'].map(
    (name) => listed(property(name), 'gains')[0],
  );
  const gains = { Kp, Ki: Ki ?? Kp / Ti, Kd: Kd ?? Kp * Td, Tf: Tf ?? Td / N };
  if (!Object.values(gains).every(Number.isFinite)) throw unknownLayout('gains');
  const [integral, derivative] = ['IFormula', 'DFormula'].map((name) => textsOf(property(name))[0]);
  return { ratios: [[pidRatio(gains, Ts, integral, derivative)]] };
}

/** Since 2011 MATLAB stores radians per unit of time, whatever unit it shows. */
function response(property: Property): Dynamics {
  const { dimensions, data, imaginary } = numbersOf(property('Response', 'ResponseData', 'H'), 'samples');
  const isHertz = /^hz$/i.test(textsOf(property('FreqUnits', 'Units'))[0] ?? '');
  const axis = realsOf(property('Frequency', 'w'), 'frequencies').data.map((w) =>
    isHertz ? 2 * Math.PI * w : w,
  );
  const [outputs, inputs] = dimensions;
  if (data.length === 0 || outputs * inputs * axis.length !== product(dimensions))
    throw unknownLayout('samples');
  const im = imaginary ?? new Float64Array(data.length);
  return {
    samples: { kind: 'sampled', domain: 'frequency', axis, inputs, outputs, re: data, im } satisfies Sampled,
  };
}

const READERS = new Map<string, (property: Property, isDiscrete: boolean) => Dynamics>([
  ...['ss', 'sparss', 'idss', 'sss', 'ssRed'].map((name) => [name, firstOrder] as const),
  ['mechss', secondOrder],
  ['tf', polynomials],
  ['idtf', identifiedPolynomials],
  ['zpk', roots],
  ['pid', controller],
  ['pidstd', controller],
  ['frd', response],
]);

/** Models that MATLAB can turn into an `ss`. */
const CONVERTIBLE = /^(genss|uss|idgrey|idpoly|idproc|idarx|pid2|pidstd2|tunable[A-Z]\w*|ltiblock\.\w+)$/;

export const isModelClass = (className: string): boolean => READERS.has(className);

function adviceOn(name: string, className: string): string {
  const saving = (call: string, ...names: string[]): string =>
    `Save plain matrices: ${call}; save('-v7', 'model.mat', '${names.join("', '")}')`;
  if (className === 'mechss')
    return saving(`[M, D, K, B, C, Cv] = mechssdata(${name})`, 'M', 'D', 'K', 'B', 'C', 'Cv');
  if (className.endsWith('frd')) return `Save frd(${name}) from a recent release, or its samples as a table.`;
  if (CONVERTIBLE.test(className)) return `Save ss(${name}) instead.`;
  if (!isModelClass(className)) return 'Save it as a plain matrix of doubles.';
  const call = `[A, B, C, D, E, Ts] = ${className === 'sparss' ? 'sparssdata' : 'dssdata'}(${name})`;
  return saving(call, 'A', 'B', 'C', 'D', 'E', 'Ts');
}

/** Octave and old releases of MATLAB keep a parent class's properties in a field of its name. */
function propertiesOf(...objects: (Value | undefined)[]): Property {
  const [parent] = objects.flatMap((object) => fieldOf(object, 'lti') ?? []);
  const places = [...objects, parent, fieldOf(parent, 'dynamicsys')];
  return (...names) =>
    places.reduce<Value | undefined>((found, place) => found ?? fieldOf(place, ...names), undefined);
}

function delaysOf(property: Property): Linear['delays'] {
  const delay = (part: string, ...older: string[]): number[] =>
    listed(fieldOf(property('Delay'), part) ?? property(...older), 'delays');
  const identified = elementsOf(property('Structure')).flatMap((entry) =>
    listed(fieldOf(entry, 'IODelay'), 'delays'),
  );
  return {
    inputs: delay('Input', 'InputDelay', 'Td'),
    outputs: delay('Output', 'OutputDelay'),
    entries: identified.length > 0 ? identified : delay('IO', 'ioDelay', 'ioDelayMatrix'),
    internal: delay('Internal', 'InternalDelay'),
  };
}

function modelItem(name: string, className: string, property: Property): Item {
  const [sampleTime = 0] = listed(property('Ts', 'tsam'), 'sample time');
  const dynamics = READERS.get(className)!(property, sampleTime !== 0);
  const texts = (...names: string[]): readonly string[] => textsOf(property(...names));
  const linear: Linear = {
    dynamics,
    sampleTime,
    timeUnit: texts('TimeUnit')[0],
    inputs: { names: texts('InputName', 'inname', 'u'), units: texts('InputUnit') },
    outputs: { names: texts('OutputName', 'outname', 'y'), units: texts('OutputUnit') },
    states: texts('StateName', 'stname'),
    delays: delaysOf(property),
  };
  if (sizeOf(dynamics).order === 0)
    return { name, reason: `${name} is a saved ${className} object that is a plain gain, with no states.` };
  return savedItem(name, `a saved ${className} object`, linear);
}

/** An array of models is numbered like a cell. An object that cannot be decoded says why, and what to save instead. */
export function objectItems(name: string, saved: Struct | Opaque, subsystem?: Subsystem): Item[] {
  const className = saved.className!;
  const refusal = (why: string): Item[] => [
    { name, reason: `${name} is a saved ${className} object${why} ${adviceOn(name, className)}` },
  ];
  if (!isModelClass(className)) return refusal(', which Ritz does not read.');
  const open = (value: Value | undefined): Value | undefined =>
    value?.type === 'opaque' ? subsystem?.open(value) : value;
  try {
    const object = open(saved);
    const members = elementsOf(open(propertiesOf(object)('Data')));
    return (members.length > 0 ? members : [undefined]).map((data, k) =>
      modelItem(
        members.length > 1 ? `${name}${k + 1}` : name,
        className,
        propertiesOf(data, fieldOf(data, 'Structure'), object),
      ),
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return refusal(` that cannot be imported. ${error.message}`);
  }
}
