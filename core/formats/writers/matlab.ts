// A script for MATLAB and Octave. Users' text appears only inside string literals.
import type { Delays } from '../../models/delays.ts';
import type { System } from '../../models/model.ts';
import { delayVariables } from '../delay-variables.ts';
import type { ModelLabels, SignalLabel, Variable } from '../types.ts';
import { entriesOf, joinedRows, labelsFor, oneLine, staysSparse } from './text.ts';

const literal = (text: string): string => `'${oneLine(text).replaceAll("'", "''")}'`;

const cellOf = (labels: readonly SignalLabel[], part: keyof SignalLabel): string =>
  `{${labels.map((label) => literal(label[part])).join('; ')}}`;

function* assignment({ name, matrix }: Variable): Generator<string> {
  if (!staysSparse(matrix)) {
    yield `${name} = [`;
    for (const row of joinedRows(matrix, ', ')) yield `  ${row}`;
    yield '];';
    return;
  }
  yield `${name} = [zeros(0, 3)`;
  for (const [i, j, value] of entriesOf(matrix)) yield `  ${i + 1}, ${j + 1}, ${value}`;
  yield '];';
  yield `${name} = sparse(${name}(:, 1), ${name}(:, 2), ${name}(:, 3), ${matrix.rows}, ${matrix.cols});`;
}

function construction({ A, E }: System): string[] {
  const dense = E ? 'dss(full(A), B, C, D, full(E), Ts)' : 'ss(full(A), B, C, D, Ts)';
  if (!staysSparse(A)) return [`  sys = ${dense};`];
  return [
    "  if exist('sparss')",
    `    sys = sparss(A, B, C, D, ${E ? 'E' : '[]'}, Ts);`,
    '  else',
    `    sys = ${dense};`,
    '  end',
  ];
}

const DELAY_LINES = [
  '    sys.InputDelay = InputDelay;',
  '    sys.OutputDelay = OutputDelay;',
  '  else',
  "    warning('Octave has no delays, so sys lacks InputDelay and OutputDelay.');",
];

export function* matlabLines(system: System, labels: ModelLabels, delays?: Delays): Generator<string> {
  const { A, B, C, D, E, sampleTime } = system;
  const [inputs, outputs] = [labelsFor(labels.inputs, B.cols, 'u'), labelsFor(labels.outputs, C.rows, 'y')];
  const equation = `${E ? 'E ' : ''}${sampleTime === undefined ? 'dx/dt' : 'x[k+1]'} = A x + B u, y = C x + D u`;
  yield `% Written by Ritz: ${equation}.`;
  yield '% Defines the matrices and, with the Control System Toolbox or the control package of Octave, the model sys.';
  yield '';
  for (const [name, matrix] of Object.entries({ A, B, C, D, E }))
    if (matrix) yield* assignment({ name, matrix });
  for (const variable of delayVariables({ delays, sampleTime })) yield* assignment(variable);
  yield* [
    `Ts = ${sampleTime ?? 0};`,
    '',
    "if exist('OCTAVE_VERSION', 'builtin') && ~isempty(pkg('list', 'control'))",
    "  pkg('load', 'control');",
    'end',
    "if exist('dss')",
    ...construction(system),
    `  sys.Name = ${literal(labels.name)};`,
    `  sys.InputName = ${cellOf(inputs, 'name')};`,
    `  sys.OutputName = ${cellOf(outputs, 'name')};`,
    "  if ~exist('OCTAVE_VERSION', 'builtin')",
    `    sys.InputUnit = ${cellOf(inputs, 'unit')};`,
    `    sys.OutputUnit = ${cellOf(outputs, 'unit')};`,
    ...(delays ? DELAY_LINES : []),
    '  end',
    'end',
  ];
}
