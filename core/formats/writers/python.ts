// A script for python-control. Users' text appears only inside string literals.
import { LuDecomposition, Matrix as RowMatrix } from 'ml-matrix';
import { formatCount } from '../../counts.ts';
import { InputError } from '../../errors.ts';
import { toRows } from '../../linalg/matrix.ts';
import { toDense } from '../../linalg/sparse.ts';
import type { AnyMatrix } from '../../linalg/types.ts';
import type { System } from '../../models/model.ts';
import type { ModelLabels, SignalLabel } from '../types.ts';
import { joinedRows, labelsFor, oneLine } from './text.ts';

/** python-control keeps every matrix dense. */
const GREATEST_ORDER = 1000;

/** A pivot of the equilibrated E this small leaves too few digits in E⁻¹A. */
const SMALLEST_PIVOT = 1e-12;

const withUnitRows = (rows: number[][]): RowMatrix =>
  new RowMatrix(
    rows.map((row) => {
      const largest = Math.max(...row.map(Math.abs)) || 1;
      return row.map((value) => value / largest);
    }),
  );

/** Exports are written where no kernel is loaded, so this takes the portable LU. */
function isSingular(E: AnyMatrix): boolean {
  const equilibrated = withUnitRows(
    withUnitRows(toRows(toDense(E)))
      .transpose()
      .to2DArray(),
  );
  return new LuDecomposition(equilibrated).upperTriangularMatrix
    .diag()
    .some((pivot) => Math.abs(pivot) < SMALLEST_PIVOT);
}

/** python-control allows no full stop in a name. JSON's strings are Python's too. */
const literal = (text: string): string => JSON.stringify(oneLine(text).replaceAll('.', '_'));

/** It also merges channels of one name. */
function listOf(labels: readonly SignalLabel[]): string {
  const names = labels.map(({ name }) => literal(name));
  return `[${(new Set(names).size < names.length ? labels.map(({ name }, k) => literal(`${name}[${k}]`)) : names).join(', ')}]`;
}

function checkRepresentable({ A, E }: System): void {
  if (A.rows > GREATEST_ORDER) {
    throw new InputError(
      `The model has ${formatCount(A.rows)} states, and a python-control script may have ${formatCount(GREATEST_ORDER)}. ` +
        'Reduce it first, or export it as npz.',
    );
  }
  if (E && isSingular(E)) {
    throw new InputError(
      'E is singular, and python-control has no descriptor models. Export the matrices as npz or MAT.',
    );
  }
}

export function* pythonLines(system: System, labels: ModelLabels): Generator<string> {
  checkRepresentable(system);
  const { A, B, C, D, E, sampleTime } = system;
  yield* [
    '"""Written by Ritz. Defines the matrices, and the python-control model sys."""',
    '',
    'import control',
    'import numpy as np',
    '',
  ];
  for (const [name, matrix] of Object.entries({ A, B, C, D, E })) {
    if (!matrix) continue;
    yield `${name} = np.array([`;
    for (const row of joinedRows(matrix, ', ')) yield `    [${row}],`;
    yield '], dtype=float)';
  }
  yield* [
    `Ts = ${sampleTime ?? 0}`,
    '',
    'sys = control.ss(',
    `    ${E ? 'np.linalg.solve(E, A), np.linalg.solve(E, B)' : 'A, B'}, C, D, Ts,`,
    `    name=${literal(labels.name)},`,
    `    inputs=${listOf(labelsFor(labels.inputs, B.cols, 'u'))},`,
    `    outputs=${listOf(labelsFor(labels.outputs, C.rows, 'y'))},`,
    ')',
  ];
}
