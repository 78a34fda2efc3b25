// The three ways to describe a network at its ports, and the changes between them. Currents flow into the ports, and
// the waves at a port of real reference impedance R are a = (v + Ri)/(2√R) and b = (v − Ri)/(2√R).
import { InputError } from '../../errors.ts';
import { complexTranspose } from '../../linalg/complex-matrix.ts';
import { inverse, multiply } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import {
  add,
  beside,
  diagonal,
  identity,
  scale,
  scaleRows,
  stacked,
  subtract,
  zeros,
} from '../../linalg/matrix.ts';
import { isSparse, sparseFromBlocks } from '../../linalg/sparse.ts';
import type { ComplexMatrix, Matrix } from '../../linalg/types.ts';
import { massMatrix } from '../algebra.ts';
import type { Parameter, Port, Ports } from '../attachments.ts';
import type { Descriptor, Model, StateSpace, System } from '../model.ts';
import { bestStorage, stateSpace } from '../state-space.ts';

/** In ohms. */
export const USUAL_REFERENCE = 50;

/** What a square response means. */
export interface PortForm {
  readonly parameter: Parameter;
  /** One impedance for each port, in ohms. It matters only for S. */
  readonly reference: readonly number[];
}

const UNITS: Readonly<Record<Parameter, readonly [input: string, output: string]>> = {
  Z: ['A', 'V'],
  Y: ['V', 'A'],
  S: ['', ''],
};

/** The ports of a network with these pins, each taken against ground. */
export function networkPorts(
  pins: readonly string[],
  parameter: Parameter,
  reference?: readonly number[],
): Ports {
  const side = (unit: string): Port[] =>
    pins.map((pin, k) => ({
      name: pin,
      unit,
      pin,
      parameter,
      ...(reference && { reference: reference[k] }),
    }));
  return { inputs: side(UNITS[parameter][0]), outputs: side(UNITS[parameter][1]) };
}

/** Undefined unless the model's ports say that it is a whole Z, Y or S: the same pins, in order, on both sides. */
export function portFormOf({ attached }: Pick<Model, 'attached'>): PortForm | undefined {
  const { inputs = [], outputs = [] } = attached?.ports ?? {};
  const parameter = inputs[0]?.parameter;
  const isPaired = (port: Port, k: number): boolean =>
    port.parameter === parameter && outputs[k].parameter === parameter && port.pin === outputs[k].pin;
  if (!parameter || inputs.length !== outputs.length || !inputs.every(isPaired)) return undefined;
  if (new Set(inputs.map(({ pin }, k) => pin ?? k)).size < inputs.length) return undefined;
  return { parameter, reference: inputs.map(({ reference = USUAL_REFERENCE }) => reference) };
}

/** The rows (input, output) in terms of (v, i), at one port. */
function signalsOf({ parameter, reference }: PortForm, k: number): readonly number[] {
  if (parameter !== 'S') return parameter === 'Y' ? [1, 0, 0, 1] : [0, 1, 1, 0];
  const root = Math.sqrt(reference[k]);
  return [0.5 / root, 0.5 * root, 0.5 / root, -0.5 * root];
}

/** The diagonals of u′ = αu + βy and y′ = γu + δy. */
function mixing(from: PortForm, to: PortForm, count: number): Record<'α' | 'β' | 'γ' | 'δ', number[]> {
  const rows = Array.from({ length: count }, (_, k) => {
    const [[a, b, c, d], [p, q, r, s]] = [signalsOf(from, k), signalsOf(to, k)];
    return [p * d - q * c, q * a - p * b, r * d - s * c, s * a - r * b].map((x) => x / (a * d - b * c));
  });
  const [α, β, γ, δ] = [0, 1, 2, 3].map((entry) => rows.map((row) => row[entry]));
  return { α, β, γ, δ };
}

export function checkSquare({ rows, cols }: Matrix): void {
  if (rows !== cols)
    throw new InputError(
      `A network has one input and one output at each port, but this model has ${cols} and ${rows}.`,
    );
}

/** diag(a) + diag(b)·M. */
const mixed = (a: readonly number[], b: readonly number[], M: Matrix): Matrix =>
  add(diagonal(a), scaleRows(M, b));

/** One value of a response in another form. Throws `NumericalError` where that does not exist, as Z of an open end. */
export function convertResponse(H: ComplexMatrix, from: PortForm, to: PortForm): ComplexMatrix {
  checkSquare(H.re);
  const { α, β, γ, δ } = mixing(from, to, H.re.rows);
  const side = (a: number[], b: number[]): ComplexMatrix => ({
    re: mixed(a, b, H.re),
    im: scaleRows(H.im, b),
  });
  const factor = kernel().complexLu(side(α, β));
  try {
    return complexTranspose(factor.solve(complexTranspose(side(γ, δ)), true));
  } finally {
    factor.release();
  }
}

/** A feedthrough that is this near to singular, against the impedance level or itself, is not inverted. */
const LEAST_FEEDTHROUGH = 1e-8;

/**
 * A system in another form. A dense one without E keeps its states where the feedthrough allows that. Otherwise the old
 * inputs join the states, which inverts nothing and gives a descriptor model.
 */
export function convertSystem(system: System, from: PortForm, to: PortForm): StateSpace | Descriptor {
  const { A, B, C, D, sampleTime } = system;
  checkSquare(D);
  const [n, m] = [A.rows, D.rows];
  const { α, β, γ, δ } = mixing(from, to, m);
  const [M, N, βC, δC] = [mixed(α, β, D), mixed(γ, δ, D), scaleRows(C, β), scaleRows(C, δ)];
  const values = kernel().singularValues(M);
  if (
    !system.E &&
    !isSparse(A) &&
    values[m - 1] > LEAST_FEEDTHROUGH * Math.max(values[0], ...α.map(Math.abs))
  ) {
    const inverted = inverse(M);
    const [input, through] = [multiply(B, inverted), multiply(N, inverted)];
    return stateSpace({
      A: subtract(A, multiply(input, βC)),
      B: input,
      C: subtract(δC, multiply(through, βC)),
      D: through,
      sampleTime,
    });
  }
  const bordered = sparseFromBlocks(n + m, n + m, [
    [A, 0, 0],
    [B, 0, n],
    [beside([βC, M]), n, 0],
  ]);
  return {
    kind: 'descriptor',
    E: bestStorage(sparseFromBlocks(n + m, n + m, [[massMatrix(system), 0, 0]])),
    A: bestStorage(bordered),
    B: stacked([zeros(n, m), scale(identity(m), -1)]),
    C: beside([δC, N]),
    D: zeros(m, m),
    ...(sampleTime !== undefined && { sampleTime }),
  };
}
