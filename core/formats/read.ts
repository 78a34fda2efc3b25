import { readSpef } from './circuit/spef/read.ts';
import type { Format, Packing } from './detect.ts';
import { readEdgeList } from './edge-file.ts';
import { readJson } from './json.ts';
import { readMat4 } from './mat/level4.ts';
import { readMatFile } from './mat/read.ts';
import { readTouchstone } from './measured/touchstone.ts';
import { readUff } from './measured/uff.ts';
import { readNpy } from './numpy/npy.ts';
import { readOctaveBinary } from './octave/binary.ts';
import { readOctaveText } from './octave/text.ts';
import { readOpenFast } from './openfast.ts';
import { type FileContents, stemOf } from './sets.ts';
import type { ByteSource } from './source.ts';
import { readAbaqus } from './sparse-text/abaqus.ts';
import { readHarwellBoeing } from './sparse-text/harwell-boeing.ts';
import { readMatrixMarket } from './sparse-text/matrix-market.ts';
import { STRUCTURE_READERS } from './structures/formats.ts';
import { readLiterals, readTable } from './table-file.ts';
import type { Separator } from './text/separator.ts';

/** The formats that need nothing but their bytes. */
export type PlainFormat = Exclude<Format, Packing | 'SPICE' | 'MAT v7.3' | 'HDF5'>;

/** `commas` is what the other files of a set have shown: see `commaEvidence`. */
type Reader = (
  source: ByteSource,
  stem: string,
  commas?: Separator,
) => Omit<FileContents, 'fileName' | 'format'>;

const READERS: Readonly<Record<PlainFormat, Reader>> = {
  ...STRUCTURE_READERS,
  MAT: (source) => ({ items: readMatFile(source) }),
  'MAT v4': (source) => ({ items: readMat4(source) }),
  'Octave binary': (source) => ({ items: readOctaveBinary(source) }),
  OpenFAST: (source, stem) => ({ items: readOpenFast(source, stem) }),
  NumPy: (source, stem) => ({ items: readNpy(source, stem) }),
  'Octave text': (source) => ({ items: readOctaveText(source) }),
  'Matrix Market': (source, stem) => ({ items: [readMatrixMarket(source, stem)] }),
  'Harwell-Boeing': (source, stem) => ({ items: readHarwellBoeing(source, stem) }),
  Abaqus: (source, stem) => ({ items: [], labelled: [readAbaqus(source, stem)] }),
  JSON: (source, stem) => ({ items: readJson(source, stem) }),
  'MATLAB syntax': (source, stem) => ({ items: readLiterals(source, stem) }),
  SPEF: readSpef,
  'Edge list': readEdgeList,
  Touchstone: readTouchstone,
  UFF: readUff,
  CSV: readTable,
};

/** A matrix that has no name of its own takes its file's. */
export const readPlain = (source: ByteSource, format: PlainFormat, commas?: Separator): FileContents => ({
  ...READERS[format](source, stemOf(source.name), commas),
  fileName: source.name,
  format,
});
