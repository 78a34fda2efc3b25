// Samples in a plain table, or in the variables of a file. These fix no units or layout, so the user is asked.
import { InputError, type Remedy } from '../../errors.ts';
import { complex } from '../../linalg/complex.ts';
import { complexTabulate } from '../../linalg/complex-matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { isSparse } from '../../linalg/sparse.ts';
import type { Complex } from '../../linalg/types.ts';
import { buildModel } from '../../models/kinds.ts';
import { SAMPLE_MATRICES } from '../../models/sampled/kind.ts';
import { isScalar, isVariable, product } from '../items.ts';
import { SAMPLE_TIME } from '../names.ts';
import type { Contents, ImportChoices, ImportedModel, Item, Variable, WholeModel } from '../types.ts';
import { AXIS_UNITS, PAIR_FORMS, type TABLE_ROLES } from './choices.ts';
import {
  checkReference,
  frequencySamples,
  declared,
  impulseSamples,
  pairValue,
  plainSamples,
  type SampledModel,
} from './samples.ts';

/** Column-major, of any rank. */
interface NumberArray {
  readonly name: string;
  readonly dimensions: readonly number[];
  readonly re: Float64Array;
  readonly im?: Float64Array;
}

const arraysOf = (items: readonly Item[]): NumberArray[] =>
  items
    .flatMap((item): NumberArray[] => {
      if (!isVariable(item))
        return 'complex' in item && item.complex ? [{ name: item.name, ...item.complex }] : [];
      const { name, matrix } = item;
      return isSparse(matrix) ? [] : [{ name, dimensions: [matrix.rows, matrix.cols], re: matrix.data }];
    })
    .filter(({ re }) => re.length > 1);

const isMonotonic = (values: Float64Array): boolean =>
  values[0] !== values.at(-1) &&
  [1, -1].some((sign) => values.every((x, k) => k === 0 || sign * (x - values[k - 1]) >= 0));

const isAxis = ({ dimensions, re, im }: NumberArray): boolean =>
  !im && dimensions.includes(re.length) && isMonotonic(re);

type Roles = Partial<Record<(typeof TABLE_ROLES)[number], NumberArray>>;

const only = <T>(list: readonly T[]): T | undefined => (list.length === 1 ? list[0] : undefined);

/** As chosen, or else where only one variable can have the role. A lone table has its axis in its first column. */
function rolesOf(arrays: readonly NumberArray[], { map = {}, axisUnit }: ImportChoices): Roles {
  const named = (role: string): NumberArray | undefined => {
    const found = arrays.find(({ name }) => name === map[role]);
    if (found || !map[role]) return found;
    throw new InputError(
      `There is no array ${map[role]}. Found: ${arrays.map(({ name }) => name).join(', ')}.`,
    );
  };
  const others = arrays.filter((array) => !isAxis(array));
  const response =
    named('response') ??
    only(arrays) ??
    only(others.filter(({ im }) => !im === (axisUnit === 's'))) ??
    only(others);
  const fitting = arrays.filter((one) => one !== response && response?.dimensions.includes(one.re.length));
  return { response, axis: named('axis') ?? only(fitting.filter(isAxis)), second: named('second') };
}

/** An array as so many samples, each of which is a list of numbers. */
interface Columns {
  readonly count: number;
  /** Where the array has three dimensions: the number of columns of a sample, whose entries then run by rows. */
  readonly inputs?: number;
  at(sample: number, column: number): Complex;
}

function columnsOf({ name, dimensions: all, re, im }: NumberArray, samples: number): Columns {
  const dimensions = all.length > 2 && all.at(-1) === 1 ? all.slice(0, -1) : all;
  // MATLAB puts the frequency last, and a table or NumPy first.
  const along = dimensions.length > 2 ? dimensions.lastIndexOf(samples) : dimensions.indexOf(samples);
  if (along < 0 || dimensions.length > 3)
    throw new InputError(
      `${name} is ${all.join(' × ')}, which does not make ${samples} samples of a matrix.`,
    );
  const strides = dimensions.map((_, axis) => product(dimensions.slice(0, axis)));
  const [rowStride = 0, columnStride = 0] = strides.toSpliced(along, 1);
  const inputs = dimensions.toSpliced(along, 1).at(1);
  return {
    count: re.length / samples,
    inputs,
    at(sample, column) {
      const [i, j] = [Math.floor(column / (inputs ?? 1)), column % (inputs ?? 1)];
      const position = sample * strides[along] + i * rowStride + j * columnStride;
      return complex(re[position], im?.[position]);
    },
  };
}

function checkConfirmed({ axisUnit, pairs, sampleTime }: ImportChoices, { response }: Roles): void {
  const lacksUnit = !axisUnit && sampleTime === undefined;
  const lacksPairs = !pairs && !response?.im && axisUnit !== 's' && sampleTime === undefined;
  if (!lacksUnit && !lacksPairs) return;
  const questions: [string, Remedy][] = [];
  if (lacksUnit)
    questions.push([
      'which unit its frequencies have, or s for an impulse response',
      { setting: 'axisUnit', value: 'Hz' },
    ]);
  if (lacksPairs)
    questions.push([
      `whether its pairs of numbers are ${Object.values(PAIR_FORMS).join(', or ')}`,
      { setting: 'pairs', value: 'ri' },
    ]);
  throw new InputError(
    `This is taken as a table of samples, which does not say what they are. Say ${questions.map(([text]) => text).join('; and ')}.`,
    { remedies: questions.map(([, remedy]) => remedy) },
  );
}

/** The axis in the file's unit, and the complex entries at each of its points. */
function entriesOf(roles: Roles, choices: ImportChoices): { axis: Float64Array; entries: Columns } {
  const { axisUnit, pairs, sampleTime } = choices;
  const response = roles.response!;
  const samples =
    roles.axis?.re.length ?? (axisUnit ? response.dimensions[0] : Math.max(...response.dimensions));
  const columns = columnsOf(response, samples);
  const skipped = !roles.axis && axisUnit ? 1 : 0;
  const axis =
    roles.axis?.re ??
    new Float64Array(samples).map((_, k) => (skipped ? columns.at(k, 0).re : k * sampleTime!));
  const number = (k: number, column: number): number => columns.at(k, skipped + column).re;
  const count = columns.count - skipped;
  if (count === 0)
    throw new InputError(`${response.name} has no axis beside it.`, {
      remedies: [{ setting: 'map', value: 'axis=NAME' }],
    });
  if (response.im || !axisUnit || axisUnit === 's')
    return { axis, entries: { ...columns, count, at: (k, column) => columns.at(k, skipped + column) } };
  if (roles.second) {
    const second = columnsOf(roles.second, samples);
    if (second.count !== count)
      throw new InputError(`${roles.second.name} and ${response.name} differ in size.`);
    return {
      axis,
      entries: { count, at: (k, column) => pairValue(pairs!, number(k, column), second.at(k, column).re) },
    };
  }
  if (count % 2 === 1)
    throw new InputError(
      `Complex values take two columns each, but ${response.name} has ${count} beside the frequencies.`,
    );
  return {
    axis,
    entries: {
      count: count / 2,
      at: (k, column) => pairValue(pairs!, number(k, 2 * column), number(k, 2 * column + 1)),
    },
  };
}

function tableModel(arrays: readonly NumberArray[], choices: ImportChoices): ImportedModel {
  const roles = rolesOf(arrays, choices);
  const { axisUnit, sampleTime, parameter } = choices;
  if (!roles.response) {
    throw new InputError(
      `Choose the samples among these arrays: ${arrays.map(({ name }) => name).join(', ') || 'none'}.`,
      {
        remedies: [{ setting: 'map', value: 'axis=NAME,response=NAME' }],
      },
    );
  }
  checkConfirmed(choices, roles);
  checkReference(choices);
  const isImpulse = !axisUnit || axisUnit === 's';
  if (isImpulse ? roles.response.im : sampleTime !== undefined)
    throw new InputError('An impulse response is real, and only it takes a sample time.');
  const { axis, entries } = entriesOf(roles, choices);
  const inputs =
    choices.inputCount ?? entries.inputs ?? (parameter ? Math.round(Math.sqrt(entries.count)) : 1);
  const outputs = entries.count / inputs;
  if (!(inputs >= 1 && Number.isInteger(inputs) && Number.isInteger(outputs)))
    throw new InputError(`The ${entries.count} entries of a sample make no matrix of ${inputs} inputs.`);
  const values = range(axis.length).map((k) =>
    complexTabulate(outputs, inputs, (i, j) => entries.at(k, j + i * inputs)),
  );
  const notes = roles.axis
    ? [`${roles.response.name} is taken as the response, over ${roles.axis.name}.`]
    : [];
  if (!isMonotonic(axis) && axis.length > 1)
    notes.push('The axis neither rises nor falls throughout. Check that its column is the right one.');
  const omega = axis.map((x) => x * AXIS_UNITS[axisUnit ?? 's']);
  const model = isImpulse
    ? impulseSamples(axis, values, notes, sampleTime)
    : frequencySamples(omega, values, notes);
  return declared({ model, notes }, choices);
}

/** Samples that Ritz has exported, whose names say what they are. */
function ownSamples(items: readonly Item[]): WholeModel | undefined {
  const { frequency, time, re, im } = SAMPLE_MATRICES;
  const clock = items.find((item): item is Variable => item.name === SAMPLE_TIME && isScalar(item));
  const variables = items.filter(isVariable).filter((item) => item !== clock);
  const names = variables.map(({ name }) => name).sort();
  if (![[im, re, frequency].join(), [re, time].join()].includes(names.join())) return undefined;
  const matrices = Object.fromEntries(variables.map(({ name, matrix }) => [name, matrix]));
  const sampleTime = clock && !isSparse(clock.matrix) ? clock.matrix.data[0] : undefined;
  return plainSamples(() => ({
    model: buildModel('sampled', matrices, sampleTime) as SampledModel,
    notes: [],
  }));
}

/** Fewer rows than this are likelier a matrix than a sweep. */
const FEWEST_SAMPLES = 8;

function looksSampled(arrays: readonly NumberArray[]): boolean {
  const isLong = ({ length }: Float64Array): boolean => length >= FEWEST_SAMPLES;
  const table = only(arrays);
  if (table && !table.im) {
    const [rows, cols] = table.dimensions;
    return cols > 1 && rows > cols && rows >= FEWEST_SAMPLES && isMonotonic(table.re.subarray(0, rows));
  }
  const lengths = new Set(
    arrays.filter((array) => isLong(array.re) && isAxis(array)).map(({ re }) => re.length),
  );
  const isSquare = ([rows, cols, ...pages]: readonly number[]): boolean =>
    rows === cols && pages.length === 0;
  return arrays.some(
    ({ im, dimensions }) => im && !isSquare(dimensions) && dimensions.some((size) => lengths.has(size)),
  );
}

function sampleTable(items: readonly Item[], choices: ImportChoices): WholeModel | undefined {
  const { kind, axisUnit, pairs, map = {} } = choices;
  if (kind && kind !== 'sampled') return undefined;
  const own = axisUnit ? undefined : ownSamples(items);
  const arrays = arraysOf(items);
  const isMeant = kind ?? axisUnit ?? pairs ?? map.response;
  const mayBeModel =
    Object.keys(map).length > 0 || items.some(({ name }) => /(^|\W)[AKJ]$/.test(name) && items.length > 1);
  if (own || !(isMeant || (!mayBeModel && looksSampled(arrays)))) return own;
  return {
    kind: 'sampled',
    build: (given) => tableModel(arrays, given),
    describe(given) {
      const roles = rolesOf(arrays, given);
      return {
        map: Object.fromEntries(
          Object.entries(roles).flatMap(([role, array]) => (array ? [[role, array.name]] : [])),
        ),
        samples: { source: 'table', names: arrays.map(({ name }) => name), hasPairs: !roles.response?.im },
      };
    },
  };
}

/** The variables as samples: where the choices say so, or where they can hardly be the matrices of a model. */
export function withSampleTable(contents: Contents, choices: ImportChoices): Contents {
  return contents.whole ? contents : { ...contents, whole: sampleTable(contents.items, choices) };
}
