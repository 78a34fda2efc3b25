// Telling a format by its content.
import { InputError } from '../errors.ts';
import { refuseForeign } from './foreign.ts';
import { isSpef, isSpice } from './circuit/detect.ts';
import { isJson } from './json.ts';
import { sampleLines } from './lines.ts';
import { isMat4 } from './mat/level4.ts';
import { isMat } from './mat/read.ts';
import { isTouchstone } from './measured/touchstone.ts';
import { isUff } from './measured/uff.ts';
import { isNpy } from './numpy/npy.ts';
import { isOctaveBinary } from './octave/binary.ts';
import { isOctaveText } from './octave/text.ts';
import { isOpenFast } from './openfast.ts';
import { type ByteSource, latin1 } from './source.ts';
import { isAbaqus } from './sparse-text/abaqus.ts';
import { isHarwellBoeing } from './sparse-text/harwell-boeing.ts';
import { isMatrixMarket } from './sparse-text/matrix-market.ts';
import { binaryStructureFormat, type StructureFormat, textStructureFormat } from './structures/formats.ts';
import { isEdgeList } from './text/edge-list.ts';
import { holdsLiteral } from './text/literal.ts';

export type Packing = 'gzip' | 'zip' | 'tar';

export type Format =
  | Packing
  | StructureFormat
  | 'MAT'
  | 'MAT v4'
  | 'MAT v7.3'
  | 'HDF5'
  | 'NumPy'
  | 'Octave text'
  | 'Octave binary'
  | 'OpenFAST'
  | 'Matrix Market'
  | 'Harwell-Boeing'
  | 'Abaqus'
  | 'JSON'
  | 'SPICE'
  | 'SPEF'
  | 'Edge list'
  | 'Touchstone'
  | 'UFF'
  | 'MATLAB syntax'
  | 'CSV';

const HEAD_BYTES = 520;
const HDF5 = '\x89HDF\r\n\x1a\n';

function binaryFormat(source: ByteSource): Format | undefined {
  const bytes = source.read(0, HEAD_BYTES);
  const head = latin1(bytes);
  if (head.startsWith('\x1f\x8b')) return 'gzip';
  if (head.startsWith('PK\x03\x04') || head.startsWith('PK\x05\x06')) return 'zip';
  if (isNpy(bytes)) return 'NumPy';
  const exported = binaryStructureFormat(bytes);
  if (exported) return exported;
  if (head.startsWith('ustar', 257)) return 'tar';
  // MATLAB keeps the first 512 bytes of an HDF5 file for its own header.
  if (head.startsWith(HDF5) || head.startsWith(HDF5, 512))
    return head.startsWith('MATLAB') ? 'MAT v7.3' : 'HDF5';
  if (isMat(bytes)) return 'MAT';
  if (isMat4(bytes)) return 'MAT v4';
  if (isOctaveBinary(head)) return 'Octave binary';
  if (/^MATLAB \d\.\d MAT-file/.test(head))
    throw new InputError(`${source.name} is damaged or incomplete: it has only the start of a MAT file.`);
  refuseForeign(source.name, head, false);
  return undefined;
}

/** Text may have a stray control character, but not this share of them. */
const BINARY_FROM = 0.05;

function textFormat(source: ByteSource): Format {
  const sample = sampleLines(source);
  // Its data may be binary.
  if (isUff(sample)) return 'UFF';
  const text = sample.join('\n');
  if ((text.match(/[^\P{Cc}\s]/gu)?.length ?? 0) > BINARY_FROM * text.length) {
    refuseForeign(source.name, '', true);
    throw new InputError(
      `${source.name} is in no format that Ritz reads. Export its matrices as MAT, Matrix Market, NumPy or CSV, or see the manual's list of formats.`,
    );
  }
  const exported = textStructureFormat(sample, source.name);
  if (exported) return exported;
  if (isTouchstone(sample, source.name)) return 'Touchstone';
  if (isJson(sample)) return 'JSON';
  if (isOctaveText(sample)) return 'Octave text';
  if (isOpenFast(sample)) return 'OpenFAST';
  if (isMatrixMarket(sample)) return 'Matrix Market';
  if (isSpef(sample)) return 'SPEF';
  if (isSpice(sample, source.name)) return 'SPICE';
  if (isEdgeList(sample, source.name)) return 'Edge list';
  if (isHarwellBoeing(sample)) return 'Harwell-Boeing';
  if (isAbaqus(sample, source.name)) return 'Abaqus';
  return holdsLiteral(text) ? 'MATLAB syntax' : 'CSV';
}

export function detectFormat(source: ByteSource): Format {
  if (source.size === 0) throw new InputError(`${source.name} is empty.`);
  return binaryFormat(source) ?? textFormat(source);
}
