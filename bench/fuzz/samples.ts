// Small valid inputs for each parser, which between them reach all of its parts.
import { bytesSource, type ByteSource } from '../../core/formats/source.ts';
import { detectFormat } from '../../core/formats/detect.ts';
import { readNpz } from '../../core/formats/numpy/npz.ts';
import { type PlainFormat, readPlain } from '../../core/formats/read.ts';
import { chosenPlan } from '../../core/formats/saved/choice.ts';
import { joinFiles } from '../../core/formats/sets.ts';
import { parseEdgeList } from '../../core/formats/text/edge-list.ts';
import { parsePastedMatrix } from '../../core/formats/text/paste.ts';
import { npyChunks } from '../../core/formats/writers/npz.ts';
import { DECKS, rewriteDeck, SPEF } from './circuits.ts';
import { matBuilder } from '../../test/support/mat-files.ts';
import { uffSet } from '../../test/support/uff.ts';
import type { ImportChoices } from '../../core/formats/types.ts';
import { STRUCTURE_PARSERS } from './structures.ts';
import { OCTAVE_BINARY, parseSheets, SAVED_FILES, SHEETS, LEVEL4_FILES } from './saved-samples.ts';
import { OPENFAST } from '../../test/support/saved-objects.ts';

export interface Parser {
  readonly id: string;
  readonly samples: readonly Buffer[];
  parse(bytes: Buffer): unknown;
}

const fileOf = (bytes: Uint8Array): ByteSource => bytesSource('input', bytes);

/** The reader gets the input whatever it now looks like, and what it finds goes on to the mapping. */
const reader = (
  id: string,
  format: PlainFormat,
  samples: readonly (string | Buffer)[],
  choices: ImportChoices = {},
): Parser => ({
  id,
  samples: samples.map((sample) => Buffer.from(sample)),
  parse: (bytes) => chosenPlan(joinFiles([readPlain(fileOf(bytes), format)]), choices),
});

const matFiles = [true, false].flatMap((littleEndian) => {
  const mat = matBuilder(littleEndian);
  const [A, B] = [mat.sparse('A', [2, 2], [0, 1, 1], [0, 2, 3], [-1, 2, -3]), mat.dense('B', [2, 1], [1, 2])];
  return [
    mat.file(A, B, mat.array(12, [1, 2], 'C', mat.list(5, [3, 4]))),
    mat.file(mat.compressed(A), mat.opaque('sys', 'ss')),
    mat.file(mat.struct('s', 'A', A), mat.array(1, [1, 2], 'c', A, B), mat.dense('P', [1, 1, 2], [1, 2])),
  ];
});

const npy = (type: string, shape: number[], data: ArrayBufferView): Buffer =>
  Buffer.concat(npyChunks(type, shape, data));
const integers = (...values: number[]): Buffer => npy('<i4', [values.length], Int32Array.from(values));
const doubles = (...shape: number[]): Buffer => npy('<f8', shape, Float64Array.of(1, 2, 3, 4));

/** An archive's members in one buffer, so that one mutation can reach any of them. */
const MEMBER = '\nMEMBER ';

const npz = (format: string, members: Record<string, Buffer>): Buffer =>
  Buffer.concat(
    Object.entries({
      format: npy('|S3', [], Buffer.from(format)),
      shape: integers(2, 2),
      ...members,
    }).flatMap(([name, bytes]) => [Buffer.from(`${MEMBER}${name}=`), bytes]),
  );

function parseNpz(bytes: Buffer): unknown {
  const members = bytes
    .toString('latin1')
    .split(MEMBER)
    .slice(1)
    .map((member) => {
      const [name, ...rest] = member.split('=');
      return [name, fileOf(Buffer.from(rest.join('='), 'latin1'))] as const;
    });
  return readNpz('input', 'A', new Map(members));
}

const TABLES = [
  'Title\n\nx,y\n-1.5,2e3\n"3",4\n',
  'sep=;\nA\n-1,5;0\n0;-2\n\nB\n1\n2\nC =\n1;1\n',
  ',0,1\n0,1.5,2\n1,3,4\n',
  'a\t1\t2\r\nb\t3\t4\r\n',
  '1 2.5\n3 4\n',
];

const LITERALS = [
  '% plant\nA = [-1 2; 0, ...\n -3];\nB = [1; 2]; C = [1 1]\nTs = 0.1',
  'np.array([[1., 2],\n [3, 4e-2]])',
];

const octave = (name: string, type: string, ...lines: string[]): string =>
  [`# name: ${name}`, `# type: ${type}`, ...lines, ''].join('\n');
const size = (rows: number, cols: number): string => `# rows: ${rows}\n# columns: ${cols}`;

const READERS = [
  reader('mat', 'MAT', matFiles),
  reader('mat-objects', 'MAT', SAVED_FILES),
  reader('mat-v4', 'MAT v4', LEVEL4_FILES),
  reader('octave-binary', 'Octave binary', OCTAVE_BINARY),
  reader('openfast', 'OpenFAST', [OPENFAST]),
  {
    ...reader('edge-list', 'Edge list', [
      '1 2 0.5 # edge\n2 2\ndamping 1 0.1\ninput 1\noutput 2:1 1:-1\n',
      'sep=;\nTitle;;\n"source";"target";"weight"\n1;2;0,5\n2,0;2;"3"\n',
    ]),
    parse: (bytes: Buffer) => parseEdgeList(bytes.toString().split('\n')),
  },
  reader('npy', 'NumPy', [
    doubles(2, 2),
    doubles(2, 1, 2),
    integers(1, 2, 3),
    npy('>i8', [], BigInt64Array.of(5n)),
  ]),
  reader('matrix-market', 'Matrix Market', [
    '%%MatrixMarket matrix coordinate real symmetric\n% note\n3 3 3\n1 1 -1.5D0\n3 1 2\n2 3 4e-2\n',
    '%%MatrixMarket matrix coordinate pattern general\n2 3 2\n1 3\n2 1\n',
    '%%MatrixMarket matrix array integer skew-symmetric\n3 3\n1\n2\n3\n',
  ]),
  reader('harwell-boeing', 'Harwell-Boeing', [
    'Title\n 5 1 1 1 1\nRSA 2 2 3 0\n(3I2) (3I1) (3(1P,E9.2)) (2F4.1)\nF 1 2\n 1 3 4\n122\n 2.00E+00-1.00E+00 2.00+100\n 7.0 8.0\n',
    'Title\n 2 1 1 0\nPUA 2 1 2\n(2I3) (2I3)\n  1  3\n  1  2\n',
  ]),
  reader('abaqus', 'Abaqus', [
    '1,1, 1,1, 1.0e+36\n2,1, 1,1, -1.5\n2,1, 2,1, 2.5\n-1,2, -1,2, 4.0\n',
    '1 1 2.0\n1 2 -1.0\n2 1 -1.0\n2 2 2.0\n',
    '1,1, 1,1, 2.0\n** loads\n',
  ]),
  reader('octave', 'Octave text', [
    octave('A', 'sparse matrix', '# nnz: 2', size(2, 2), '1 1 -1', '2 2 -2') +
      octave('B', 'matrix', size(2, 1), ' 1', ' NaN') +
      octave('C', 'int8 matrix', '# ndims: 2', ' 1 2', '1', '2'),
    octave('s', 'scalar struct', '# ndims: 2', ' 1 1', '# length: 2') +
      octave('t', 'string', '# elements: 1', '# length: 3', 'a\nb') +
      octave('c', 'cell', size(1, 1)) +
      octave('<cell-element>', 'diagonal matrix', size(1, 2), '3'),
    octave('g', 'class', '# classname: frd', '# length: 2') +
      octave('H', 'complex matrix', '# ndims: 3', ' 1 1 2', '(1,2)', '(3,0)') +
      octave('w', 'matrix', size(1, 2), '1 2'),
    octave('r', 'range', '1 3 1') + octave('P', 'permutation matrix', '# size: 2', '# orient: c', '2', '1'),
  ]),
  reader('spef', 'SPEF', [SPEF]),
  reader('json', 'JSON', [
    '{"A": [[-1, 0], [2, "3"]], "B": [1, 2], "C": [[1, 1]], "Ts": 0.1}',
    '{"s": {"A": {"shape": [2, 2], "row": [0, 1], "col": [1, 1], "data": [1, 2]}, "P": [[[1]], [[2]]]}}',
  ]),
  reader('touchstone', 'Touchstone', [
    '! note\n# MHz S DB R 75\n1 -3 10 -6 20 -6 20 -3 30\n2 -3 10 -6 20 -6 20 -3 30\n1 .7 .6 69 .4\n',
    '# GHz S MA\n1 0.5 10\n! Port Impedance49 -1\n2 0.4 20\n! Port Impedance 48\n! -2\n',
    '[Version] 2.0\n# Hz H RI\n[Number of Ports] 2\n[Number of Frequencies] 1\n[Reference] 50\n25\n[Matrix Format] Lower\n' +
      '[Mixed-Mode Order] D1,2 C1,2\n[Network Data]\n1 1 0 2 0\n3 0\n[Noise Data]\n[End]\n',
  ]),
  reader('uff', 'UFF', [
    Buffer.concat(
      [1, 2].map((node) =>
        uffSet({
          points: [
            [1, -2],
            [3, 4],
          ],
          response: [node, 1],
        }),
      ),
    ),
    uffSet({
      points: [
        [1, 2, 3],
        [4, 5, 6],
      ],
      storage: 6,
      uneven: true,
      binary: { littleEndian: true },
    }),
    uffSet({ points: [[1], [2]], storage: 4, type: 1 }),
  ]),
  reader('sample-table', 'CSV', ['f,a,b\n1,2,3\n2,4,5\n', 'f =\n1\n2\nH =\n1.5,2\n3,4\n'], {
    axisUnit: 'Hz',
    pairs: 'db',
    parameter: 'S',
  }),
  reader('csv', 'CSV', TABLES),
  reader('matlab-syntax', 'MATLAB syntax', LITERALS),
];

export const PARSERS: readonly Parser[] = [
  ...READERS,
  ...STRUCTURE_PARSERS,
  { id: 'spice', samples: DECKS.map((deck) => Buffer.from(deck)), parse: rewriteDeck },
  {
    id: 'npz',
    samples: [
      npz('csr', { data: doubles(3), indices: integers(0, 1, 1), indptr: integers(0, 2, 3) }),
      npz('coo', { data: doubles(2), row: integers(0, 1), col: integers(1, 1), B: doubles(2) }),
      npz('dia', { data: doubles(2, 2), offsets: integers(0, -1) }),
      npz('bsr', { data: doubles(1, 2, 2), indices: integers(0), indptr: integers(0, 1) }),
    ],
    parse: parseNpz,
  },
  { id: 'sheets', samples: SHEETS.map((text) => Buffer.from(text)), parse: parseSheets },
  {
    id: 'paste',
    samples: [TABLES[0], TABLES[2], TABLES[3], LITERALS[1], '1 2; 3 4'].map((text) => Buffer.from(text)),
    parse: (bytes) => parsePastedMatrix(bytes.toString()),
  },
  {
    id: 'detect',
    samples: READERS.flatMap(({ samples }) => samples),
    parse: (bytes) => detectFormat(fileOf(bytes)),
  },
];
