// What Octave's `save -hdf5` writes: each variable is a group, with the name of its type and its value.
import { Dataset, Group } from 'h5wasm/node';
import { checkArraySize, checkedSparse } from '../../core/formats/items.ts';
import { checkNesting, checkSize, checkVariableCount } from '../../core/formats/limits.ts';
import { baseType, complexValue, rangeValue, structValue } from '../../core/formats/octave/common.ts';
import { OTHER, textValue, type Value } from '../../core/formats/saved/values.ts';
import { type ByteSource, damaged } from '../../core/formats/source.ts';
import { asIndices } from '../../core/formats/cursor.ts';
import { doublesOf, memberOf, partsOf } from './hdf5-numbers.ts';

export const isOctaveVariable = (group: Group): boolean => 'OCTAVE_NEW_FORMAT' in group.attrs;

export function octaveVariable(variable: Group, source: ByteSource): Value {
  let visited = 0;
  const dataset = (group: Group, key: string): Dataset => {
    const found = memberOf(group, key);
    if (!(found instanceof Dataset)) throw damaged(source.name, `${group.path} lacks its ${key}`);
    return found;
  };

  function read(group: Group, depth: number, inObject: boolean): Value {
    checkNesting(source.name, depth);
    checkVariableCount(source.name, ++visited);
    const subject = `${group.path} in ${source.name}`;
    const type = String(dataset(group, 'type').value);
    const [base, isComplex, value] = [baseType(type), type.includes('complex'), memberOf(group, 'value')];
    if (isComplex && !(inObject && value instanceof Dataset)) return { type: 'complex' };
    const members = (parent: unknown): [string, Value][] =>
      (parent instanceof Group ? parent.keys() : []).flatMap((key): [string, Value][] => {
        const member = (parent as Group).get(key);
        return member instanceof Group && isOctaveVariable(member)
          ? [[key, read(member, depth + 1, inObject || base === 'class')]]
          : [];
      });
    if (value instanceof Dataset) {
      if ('OCTAVE_EMPTY_MATRIX' in group.attrs)
        return base.endsWith('matrix')
          ? { type: 'numbers', dimensions: [0, 0], data: new Float64Array(0) }
          : OTHER;
      if (base === 'range') {
        const [start, limit, step] = partsOf(value, source);
        return rangeValue(subject, start, limit, step);
      }
      const dimensions = value.shape?.length ? value.shape.toReversed() : [1, 1];
      checkArraySize(subject, dimensions);
      if (isComplex) return complexValue(dimensions, partsOf(value, source));
      const data = doublesOf(value, source);
      if (base !== 'string') return { type: 'numbers', dimensions, data };
      return dimensions[0] === 1
        ? { type: 'text', rows: [new TextDecoder().decode(Uint8Array.from(data))] }
        : textValue(dimensions[0], data);
    }
    if (!(value instanceof Group)) return OTHER;
    const numbers = (key: string): Float64Array => doublesOf(dataset(value, key), source);
    if (base === 'cell')
      return {
        type: 'cell',
        dimensions: [...numbers('dims')].reverse(),
        elements: members(value).map(([, member]) => member),
      };
    if (base === 'class')
      return structValue(base, members(memberOf(value, 'value')), String(dataset(value, 'classname').value));
    if (base.endsWith('struct')) return structValue(base, members(value));
    if (!base.startsWith('sparse ')) return OTHER;
    const [[rows], [cols]] = [numbers('nr'), numbers('nc')];
    checkSize(subject, rows, cols, 0);
    const [colStart, rowIndex] = [numbers('cidx'), numbers('ridx')].map(asIndices);
    return {
      type: 'sparse',
      matrix: checkedSparse(subject, { rows, cols, colStart, rowIndex, values: numbers('data') }),
    };
  }

  return read(variable, 0, false);
}
