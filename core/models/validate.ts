import { InputError } from '../errors.ts';
import { forEachEntry, storedValues } from '../linalg/sparse.ts';
import type { AnyMatrix } from '../linalg/types.ts';
import type { Kind, Matrices } from './model.ts';
import { type Dimension, KINDS, orderUnit } from './roles.ts';
import { rolesIn, stepCount } from './steps.ts';

/** `every` takes several times as long, which the window would feel when a large model is read. */
function areFinite(values: Float64Array): boolean {
  for (let k = 0; k < values.length; k++) if (!Number.isFinite(values[k])) return false;
  return true;
}

function checkFinite(name: string, matrix: AnyMatrix): void {
  if (areFinite(storedValues(matrix))) return;
  forEachEntry(matrix, (i, j, value) => {
    if (!Number.isFinite(value)) {
      throw new InputError(`${name}(${i + 1}, ${j + 1}) is ${value}: every entry must be a finite number.`);
    }
  });
}

export function checkSampleTime(sampleTime: number | undefined): void {
  if (sampleTime !== undefined && !(sampleTime > 0 && Number.isFinite(sampleTime))) {
    throw new InputError(`The sample time must be a positive number of seconds, not ${sampleTime}.`);
  }
}

/** Checks that the kind's required matrices are there, fit together and are finite. */
export function checkRoles(kind: Kind, matrices: Matrices): void {
  const counted: Record<Dimension, string> = { order: orderUnit(kind), inputs: 'input', outputs: 'output' };
  const known = new Map<Dimension, { size: number; source: string }>();
  if (KINDS[kind].stepwise) stepCount(kind, matrices);
  for (const { name, meaning, shape, whenAbsent } of rolesIn(kind, matrices)) {
    const matrix = matrices[name];
    if (!matrix) {
      if (whenAbsent === undefined) throw new InputError(`${name} (${meaning.toLowerCase()}) is missing.`);
      continue;
    }
    const found = `${name} is ${matrix.rows} × ${matrix.cols}`;
    if (matrix.rows * matrix.cols === 0) throw new InputError(`${found}, but must not be empty.`);
    if (shape[0] === shape[1] && matrix.rows !== matrix.cols)
      throw new InputError(`${found}, but must be square.`);
    [matrix.rows, matrix.cols].forEach((size, axis) => {
      const expected = known.get(shape[axis]) ?? { size, source: found };
      known.set(shape[axis], expected);
      if (size !== expected.size) {
        const needed = `${expected.size} ${axis === 0 ? 'row' : 'column'}${expected.size === 1 ? '' : 's'}`;
        throw new InputError(
          `${found}, but needs ${needed}, one per ${counted[shape[axis]]}: ${expected.source}.`,
        );
      }
    });
    checkFinite(name, matrix);
  }
}
