// A linearisation as Dymola and the Modelica libraries save it: ABCD = [A B; C D], with the number of states in nx.
import { block } from '../../linalg/matrix.ts';
import type { Matrix } from '../../linalg/types.ts';
import type { Item } from '../types.ts';
import { savedItem } from './linear.ts';
import { textsOf, type Value } from './values.ts';

const NAME = 'ABCD';

const scalarOf = (value: Value | undefined): number | undefined =>
  value?.type === 'numbers' && value.data.length === 1 ? value.data[0] : undefined;

/** The model takes the place of the matrix of its name. */
export function modelicaModel(fileName: string, variables: ReadonlyMap<string, Value>): Item[] {
  if (variables.has('Aclass') && variables.has('dataInfo')) {
    const reason = `${fileName} holds the results of a Modelica simulation, and no model. Linearise the model, and import its dslin.mat.`;
    return [{ name: 'dataInfo', reason }];
  }
  const [joined, n] = [variables.get(NAME), scalarOf(variables.get('nx'))];
  if (joined?.type !== 'numbers' || joined.dimensions.length !== 2 || joined.byRows || n === undefined)
    return [];
  const [rows, cols] = joined.dimensions;
  if (!(Number.isInteger(n) && n >= 1 && n <= Math.min(rows, cols)))
    return [
      { name: NAME, reason: `${NAME} is ${rows} × ${cols}, so it cannot hold a model of nx = ${n} states.` },
    ];
  const [inputs, outputs] = [cols - n, rows - n];
  const part = (top: number, left: number, height: number, width: number): Matrix | undefined =>
    height * width > 0 ? block({ rows, cols, data: joined.data }, top, left, height, width) : undefined;
  const matrices = {
    A: part(0, 0, n, n),
    B: part(0, n, n, inputs),
    C: part(n, 0, outputs, n),
    D: part(n, n, outputs, inputs),
  };
  const given = textsOf(variables.get('xuyName'));
  const names = given.length === n + inputs + outputs ? given : [];
  return [
    savedItem(NAME, 'a Modelica linearisation', {
      dynamics: { kind: 'state-space', matrices },
      sampleTime: scalarOf(variables.get('Ts')) ?? 0,
      states: names.slice(0, n),
      inputs: { names: names.slice(n, n + inputs) },
      outputs: { names: names.slice(n + inputs) },
    }),
  ];
}
