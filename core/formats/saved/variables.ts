// From saved values to matrices and models with names.
import { complexItem, pagesOf, rowMajorPages } from '../items.ts';
import { checkNesting, checkVariableCount } from '../limits.ts';
import type { Item } from '../types.ts';
import { modelicaModel } from './modelica.ts';
import { objectItems } from './objects.ts';
import type { Subsystem } from './subsystem.ts';
import type { Value } from './values.ts';

/** A struct's fields are named as in `sys.A`; a cell's contents and an array's pages as in `A1`, `A2`. */
export function itemsOf(
  fileName: string,
  variables: readonly (readonly [name: string, value: Value])[],
  subsystem?: Subsystem,
): Item[] {
  const items: Item[] = [];
  const add = (found: readonly Item[]): void => {
    for (const item of found) items.push(item);
    checkVariableCount(fileName, items.length);
  };
  function visit(name: string, value: Value | undefined, depth: number): void {
    checkNesting(fileName, depth);
    if (value?.type === 'numbers' && value.imaginary) {
      const { dimensions, data: re, imaginary: im } = value;
      add([{ ...complexItem(name), complex: { dimensions, re, im } }]);
    } else if (value?.type === 'numbers')
      add((value.byRows ? rowMajorPages : pagesOf)(name, value.dimensions, value.data));
    else if (value?.type === 'sparse') add([{ name, matrix: value.matrix }]);
    else if (value?.type === 'complex') add([complexItem(name)]);
    else if (value?.type === 'cell') {
      for (let k = 0; k < value.elements.length; k++)
        visit(`${name}${k + 1}`, value.elements.at(k), depth + 1);
    } else if (value?.type === 'struct' && value.className === undefined) {
      for (const key of value.fields.keys()) visit(`${name}.${key}`, value.fields.get(key), depth + 1);
    } else if (value?.type === 'struct' || value?.type === 'opaque') add(objectItems(name, value, subsystem));
  }
  for (const [name, value] of variables) visit(name, value, 0);
  return [...items, ...modelicaModel(fileName, new Map(variables))];
}
