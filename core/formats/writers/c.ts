// A step function in C99 that needs no header and no library. Users' text appears only inside one comment.
import { plural } from '../../counts.ts';
import { InputError } from '../../errors.ts';
import { modulus } from '../../linalg/complex.ts';
import { kernel } from '../../linalg/kernel.ts';
import { add, identity, maxAbs, subtract, toRows } from '../../linalg/matrix.ts';
import type { Matrix } from '../../linalg/types.ts';
import { type Delays, delaysOf, wholeSamples } from '../../models/delays.ts';
import { holdStep } from '../../models/discretize.ts';
import type { DenseSystem } from '../../models/model.ts';
import { subjectFor } from '../export-formats.ts';
import type { ExportRequest, SignalLabel } from '../types.ts';
import { channelsOf, identifierOf, runnableSystem } from './runnable.ts';
import { oneLine } from './text.ts';

/** Nothing that ends or opens a comment, makes a trigraph, joins lines, or reorders what a reader sees. */
const commented = (text: string): string =>
  oneLine(text)
    .replace(/\p{Cf}/gu, ' ')
    .replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, '$& ')
    .replace(/\\\s*$/, '\\.');

const NUMBERS = {
  double: { type: 'double', digits: 17, suffix: '', rounded: (value: number): number => value },
  single: {
    type: 'float',
    digits: 9,
    suffix: 'f',
    // Compilers warn of constants below the least normal float.
    rounded: (value: number): number => (Math.abs(value) < 2 ** -126 ? 0 : Math.fround(value)),
  },
} as const;

type Numbers = (typeof NUMBERS)[keyof typeof NUMBERS];

/** x ← x + F x + G u. With a short step, A = I + F would round away most digits of F. */
interface Step {
  readonly F: Matrix;
  readonly G: Matrix;
  readonly C: Matrix;
  readonly D: Matrix;
}

const radius = (F: Matrix): number =>
  Math.max(
    ...kernel()
      .eigenvalues(add(identity(F.rows), F))
      .map(modulus),
  );

/** A pole this near the unit circle is on it. */
const ON_CIRCLE = 1e-12;

function stepOf(system: DenseSystem, period: number, { type, rounded }: Numbers): Step {
  const { A, B } = system.sampleTime ? system : holdStep(system, period);
  const exact = { F: subtract(A, identity(A.rows)), G: B, C: system.C, D: system.D };
  const [F, G, C, D] = Object.values(exact).map((M) => ({ ...M, data: M.data.map(rounded) }));
  if (![F, G, C, D].every((M) => Number.isFinite(maxAbs(M))))
    throw new InputError(`Within one step the model’s numbers grow beyond what a ${type} holds.`);
  if (type === 'float' && radius(exact.F) < 1 - ON_CIRCLE && radius(F) >= 1) {
    throw new InputError('Rounded to single precision, the model is no longer stable.', {
      remedies: [{ setting: 'precision', value: 'double' }],
    });
  }
  return { F, G, C, D };
}

const labelLines = (
  array: string,
  labels: readonly SignalLabel[],
  delays: readonly number[] = [],
): string[] =>
  labels.map(({ name, unit }, k) => {
    const late = delays[k] ? `, delayed by ${plural(delays[k], 'step')}` : '';
    return `  ${array}[${k}]: ${name}${unit && ` [${unit}]`}${late}`;
  });

/** Each delayed signal passes through its own part of x, which starts at `first`. */
function delayLines(name: string, array: string, counts: readonly number[], first: number): string[] {
  return counts.flatMap((count, k) => {
    const start = counts.slice(0, k).reduce((sum, each) => sum + each, first);
    return count > 0 ? [`  ${array}[${k}] = ${name}_shift(x + ${start}, ${count}, ${array}[${k}]);`] : [];
  });
}

const total = (counts: readonly number[] = []): number => counts.reduce((sum, count) => sum + count, 0);

function body(name: string, { type }: Numbers, n: number, lags: Delays | undefined): string[] {
  const [m, p] = [`${name}_INPUTS`, `${name}_OUTPUTS`];
  return [
    `  ${type} v[${m}], change[${n}];`,
    '  int i, j;',
    `  for (j = 0; j < ${m}; j++) v[j] = u[j];`,
    ...delayLines(name, 'v', lags?.inputs ?? [], n),
    `  for (i = 0; i < ${p}; i++) {`,
    '    y[i] = 0;',
    `    for (j = 0; j < ${n}; j++) y[i] += ${name}_C[i][j] * x[j];`,
    `    for (j = 0; j < ${m}; j++) y[i] += ${name}_D[i][j] * v[j];`,
    '  }',
    ...delayLines(name, 'y', lags?.outputs ?? [], n + total(lags?.inputs)),
    `  for (i = 0; i < ${n}; i++) {`,
    '    change[i] = 0;',
    `    for (j = 0; j < ${n}; j++) change[i] += ${name}_F[i][j] * x[j];`,
    `    for (j = 0; j < ${m}; j++) change[i] += ${name}_G[i][j] * v[j];`,
    '  }',
    `  for (i = 0; i < ${n}; i++) x[i] += change[i];`,
  ];
}

const shiftFunction = (name: string, { type }: Numbers): string[] => [
  '/* Puts a value into a line of this length, and returns the oldest. */',
  `static ${type} ${name}_shift(${type} line[], long length, ${type} value) {`,
  `  const ${type} oldest = line[length - 1];`,
  '  while (--length > 0) line[length] = line[length - 1];',
  '  line[0] = value;',
  '  return oldest;',
  '}',
  '',
];

export function* cLines(request: ExportRequest): Generator<string> {
  const { model, labels, provenance = [] } = request;
  const system = runnableSystem(request);
  const [period, numbers] = [request.step ?? system.sampleTime!, NUMBERS[request.precision ?? 'double']];
  const step = stepOf(system, period, numbers);
  const delays = delaysOf(model);
  const lags = delays && wholeSamples(delays, period, subjectFor('c'));
  const [name, n, { type }] = [identifierOf(request.stem ?? labels.name), system.A.rows, numbers];
  const { inputs, outputs } = channelsOf(request);
  const about = [
    `Written by Ritz: ${labels.name}`,
    ...provenance,
    '',
    `Set x to zero, and call ${name}_step every ${period} s. It gives y for this instant, and then advances x:`,
    '  y = C x + D u,  x = x + F x + G u',
    ...(system.sampleTime ? [] : ['That is exact while u stays constant from one call to the next.']),
    '',
    ...labelLines('u', inputs, lags?.inputs),
    ...labelLines('y', outputs, lags?.outputs),
  ];
  yield* ['/*', ...about.map((line) => ` * ${commented(line)}`.trimEnd()), ' */', ''];
  yield `#define ${name}_STATES ${n + total(lags?.inputs) + total(lags?.outputs)}`;
  yield `#define ${name}_INPUTS ${inputs.length}`;
  yield `#define ${name}_OUTPUTS ${outputs.length}`;
  yield `#define ${name}_SAMPLE_TIME ${period.toExponential()}`;
  const signature = `void ${name}_step(${type} x[${name}_STATES], const ${type} u[${name}_INPUTS], ${type} y[${name}_OUTPUTS])`;
  yield* ['', `${signature};`, ''];
  const literal = (value: number): string => value.toExponential(numbers.digits - 1) + numbers.suffix;
  for (const [role, M] of Object.entries(step) as [string, Matrix][]) {
    yield `static const ${type} ${name}_${role}[${M.rows}][${M.cols}] = {`;
    // C99 promises lines of only 4095 characters.
    for (const row of toRows(M))
      yield `  {${row.map((value, j) => (j > 0 && j % 4 === 0 ? '\n   ' : j > 0 ? ' ' : '') + literal(value)).join(',')}},`;
    yield* ['};', ''];
  }
  if (lags) yield* shiftFunction(name, numbers);
  yield* [`${signature} {`, ...body(name, numbers, n, lags), '}'];
}
