// The files of finite-element programs: how each is told, and what reads it.
import type { FileContents } from '../sets.ts';
import type { ByteSource } from '../source.ts';
import { readAbaqusDeck } from './abaqus-deck.ts';
import { isAnsysFull, readAnsysFull } from './ansys-full.ts';
import { MAPPING_HEADER, readAnsysDeck, readAnsysMapping } from './ansys-text.ts';
import { CALCULIX_MAP, CALCULIX_MATRIX, readCalculixMap, readCalculixMatrix } from './calculix.ts';
import { readNastranBulk } from './nastran-bulk.ts';
import { isOutput4Binary, isOutput4Text, readOutput4Binary, readOutput4Text } from './output4.ts';

type Reader = (source: ByteSource, stem: string) => Omit<FileContents, 'fileName' | 'format'>;

export const STRUCTURE_READERS = {
  CalculiX: (source, stem) =>
    CALCULIX_MAP.test(source.name)
      ? { items: [], layout: { dofs: readCalculixMap(source) } }
      : { items: [readCalculixMatrix(source, stem)], layout: {} },
  'Input deck': readAbaqusDeck,
  'ANSYS full': readAnsysFull,
  'ANSYS mapping': (source) => ({ items: [], layout: { dofs: readAnsysMapping(source) } }),
  'ANSYS deck': (source) => ({ items: [], layout: { mesh: readAnsysDeck(source) } }),
  'Nastran bulk data': readNastranBulk,
  OUTPUT4: (source) => ({ items: readOutput4Text(source), layout: {} }),
  'Binary OUTPUT4': (source) => ({ items: readOutput4Binary(source), layout: {} }),
} as const satisfies Record<string, Reader>;

export type StructureFormat = keyof typeof STRUCTURE_READERS;

export const binaryStructureFormat = (head: Uint8Array): StructureFormat | undefined =>
  isAnsysFull(head) ? 'ANSYS full' : isOutput4Binary(head) ? 'Binary OUTPUT4' : undefined;

/** A line that only one format has. */
const SIGNS: readonly (readonly [StructureFormat, RegExp])[] = [
  ['ANSYS mapping', MAPPING_HEADER],
  ['ANSYS deck', /^\s*(NBLOCK\s*,|\/PREP7\b)/i],
  ['Input deck', /^\s*\*(NODE\s*(,|$)|(NSET|USER ELEMENT|PART|INCLUDE)\s*,)/i],
  ['Nastran bulk data', /^(BEGIN BULK|DMIG\*?[\s,]+\w+[\s,]+\d|(GRID|EXTRN)\*?[\s,]+\d)/i],
];

export function textStructureFormat(
  sample: readonly string[],
  fileName: string,
): StructureFormat | undefined {
  const first = sample.find((line) => line.trim()) ?? '';
  if (CALCULIX_MATRIX.test(fileName) && /^\s*\d+\s+\d+\s+\S+\s*$/.test(first)) return 'CalculiX';
  if (CALCULIX_MAP.test(fileName) && /^\s*\d+\.\d\s*$/.test(first)) return 'CalculiX';
  if (isOutput4Text(sample)) return 'OUTPUT4';
  // A circuit's comments start with a star too.
  const isCircuit = sample.some((line) => /^\s*\.(subckt|ends?|model|ac|tran)\b/i.test(line));
  return isCircuit ? undefined : SIGNS.find(([, sign]) => sample.some((line) => sign.test(line)))?.[0];
}
