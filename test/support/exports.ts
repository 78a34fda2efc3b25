// One chain of three masses along z, at the nodes 10, 20 and 30, as each finite-element program would write it.

export const CHAIN = {
  K: [
    [2000, -1000, 0],
    [-1000, 2000, -1000],
    [0, -1000, 1000],
  ],
  M: [
    [1, 0, 0],
    [0, 2.5, 0],
    [0, 0, 3],
  ],
  nodes: [10, 20, 30],
};

export type Files = Record<string, string | Buffer>;

const text = (...lines: string[]): string => `${lines.join('\n')}\n`;

const fixed = (width: number, ...fields: (string | number)[]): string =>
  fields.map((field) => String(field).padStart(width)).join('');

const DECK = text(
  '*Heading',
  '** a chain',
  '*Node, nset=All',
  '1, 0., 0., 0.',
  '10, 0, 0, 1',
  '20, , , 2.0D0',
  '*NODE, SYSTEM=C',
  '30, 0, 90, 3',
  '*Element, type=SPRINGA',
  '1, 1, 10',
  '*NSET,',
  ' NSET=Inner, GENERATE',
  '10, 20, 10',
  '*Nset, nset="Moving"',
  'Inner, 30,',
);

const boeing = (title: string, pointers: number[], rows: number[], values: number[]): string =>
  text(
    `${title} matrix from ANSYS FULL file dumped into Harwell-Boeing format`,
    fixed(14, 20, 4, rows.length, rows.length, 3),
    `RSA           ${fixed(14, 3, 3, rows.length, 0)}`,
    '(I14)           (I14)           (d25.15)            (d25.15)',
    `F             ${fixed(14, 1, 3)}`,
    ...[...pointers, ...rows].map((index) => fixed(14, index)),
    ...[...values, 0, 0, 0].map((value) => fixed(25, value.toExponential(15).replace('e', 'D'))),
  );

const ANSYS_DECK = text(
  '/PREP7',
  'NBLOCK,6,SOLID,        30,         4',
  '(3i9,6e21.13e3)',
  ...[1, 10, 20, 30].map(
    (node, k) => fixed(9, node, 0, 0) + fixed(21, '0.0E+000', '0.0E+000', `${k}.0E+000`),
  ),
  'N,R5.3,LOC,       -1,',
  'CMBLOCK,MOVING  ,NODE,       3  ! users node component definition',
  '(8i10)',
  fixed(10, 10, -20, 30),
);

const integers = (...values: number[]): Buffer => Buffer.from(Int32Array.from(values).buffer);
const doubles = (...values: number[]): Buffer => Buffer.from(Float64Array.from(values).buffer);

const [INTEGER, MASKED, WINDOWED] = [1 << 31, 1 << 27, 1 << 28];

/** With a held or a tied node before the others, and each kind of record. `header` changes its items, from 1. */
export function ansysFull(header: Record<number, number> = {}): Buffer {
  const record = (flags: number, ...data: Buffer[]): Buffer => {
    const words = Buffer.concat(data).length / 4;
    return Buffer.concat([integers(words, flags), ...data, integers(words)]);
  };
  const list = (...values: number[]): Buffer => record(INTEGER, integers(...values));
  const padded = (items: Record<number, number>, length: number): Buffer =>
    list(...Array.from({ length }, (_, k) => items[k + 1] ?? 0));
  const parts = [
    [list(3), list(1, 10, 20, 30)],
    [list(1), record(0, doubles(1)), list(3, 2), record(0, doubles(-1000, 2000))].concat(
      [list(4, 3), record(MASKED, integers(2, 0b11), doubles(-1000, 2000))],
      [list(4), record(0, doubles(1000))],
    ),
    [record(INTEGER | WINDOWED, integers(4, 1, 0, -4, 1)), list(header[21] ? 3 : -3, 3, 3, 3)],
    [record(WINDOWED, integers(4, 2, -1, 2), doubles(1, 2.5), integers(3), doubles(3))],
    [list(1)],
  ].map((records) => Buffer.concat(records));
  const start = (k: number): number => 103 + 43 + Buffer.concat(parts.slice(0, k)).length / 4;
  const items = {
    1: -4,
    2: 4,
    9: 6,
    11: 1,
    19: start(1),
    27: start(3),
    31: start(4),
    33: 4,
    36: start(2),
    ...header,
  };
  return Buffer.concat([padded({ 1: 4 }, 100), padded(items, 40), ...parts]);
}

const DMIG = text(
  '$ large, small and free fields',
  'DMIG    KAAX           0       6       2       0                       3',
  `DMIG*   KAAX            ${fixed(16, 10, 3)}`,
  `*       ${fixed(16, 10, 3, '2.000000000D+03')}`,
  `*       ${fixed(16, 20, 3, '-1.000000000D+03')}`,
  `DMIG    KAAX    ${fixed(8, 20, 3, '', 20, 3, '2.+3', '')}+A`,
  `+A      ${fixed(8, 30, 3, '-1.+3')}`,
  'DMIG,KAAX,30,3,,30,3,1000.',
  'dmig,MAAX,0,6,1',
  'DMIG\tMAAX\t10\t3\t\t10\t3\t1.',
  'DMIG,MAAX,20,3,,20,3,2.5 $ a remark',
  'DMIG,MAAX,30,3,,,,,,',
  ',30,3,3.',
  'GRID,1,,0.,0.,0.',
  'GRID    10              0.      0.      1.',
  `GRID*   ${fixed(16, 20, '', '0.', '0.')}`,
  `*       ${fixed(16, '.2+1')}`,
  'GRID,30,0,0.,0.,3.',
  'SET1,7,10,THRU,20,30',
  'ENDDATA',
);

const reals = (...values: number[]): string =>
  fixed(16, ...values.map((value) => value.toExponential(9).toUpperCase()));

/** K in whole columns, and M in runs of either kind. */
const OUTPUT4 = text(
  `${fixed(8, 3, 3, 6, 2)}KXX     1P,5E16.9`,
  ...[fixed(8, 1, 1, 2), reals(2000, -1000), fixed(8, 2, 1, 3), reals(-1000, 2000, -1000)],
  ...[fixed(8, 3, 2, 2), reals(-1000, 1000), fixed(8, 4, 1, 1), reals(1)],
  `${fixed(8, 3, 3, 6, 2)}MXX     1P,5E16.9`,
  ...[1, 2.5, 3].flatMap((mass, j) => [fixed(8, j + 1, 0, 3), fixed(8, 3 * 65536 + j + 1), reals(mass)]),
  ...[fixed(8, 4, 1, 1), reals(1)],
);

const fortran = (...data: Buffer[]): Buffer => {
  const { length } = Buffer.concat(data);
  return Buffer.concat([integers(length), ...data, integers(length)]);
};

const BINARY_OUTPUT4 = Buffer.concat([
  fortran(integers(3, 3, 6, 2), Buffer.from('KXX     ')),
  ...CHAIN.K.map((column, j) => fortran(integers(j + 1, 1, 6), doubles(...column))),
  fortran(integers(4, 1, 2), doubles(1)),
  fortran(integers(3, -3, 6, 1), Buffer.from('MXX     ')),
  ...[1, 2.5, 3].map((mass, j) =>
    fortran(integers(j + 1, 0, 3, 2, j + 1), Buffer.from(Float32Array.of(mass).buffer)),
  ),
  fortran(integers(4, 1, 1, 0)),
]);

const BOUNDARY = text('BEGIN BULK', `EXTRN   ${fixed(8, 10, 3, 20, 3, 30, 3)}`);

const market = (kind: string, ...lines: string[]): string => text(`%%MatrixMarket matrix ${kind}`, ...lines);

export const EXPORTS: Record<string, Files> = {
  CalculiX: {
    'job.sti': text(
      '1 1  2.0e+03',
      '1 2 -1.0e+03',
      '2 2  2.0e+03',
      '1 3  0.0e+00',
      '2 3 -1.0e+03',
      '3 3  1.0e+03',
    ),
    'job.mas': text('1 1  1.0e+00', '2 2  2.5e+00', '3 3  3.0e+00'),
    'job.dof': text('10.3', '20.3', '30.3'),
    'job.inp': DECK,
    'job.sta': 'SUMMARY OF JOB INFORMATION\n',
  },
  Abaqus: {
    'mass_springSTIF1.mtx': text(
      '1,3, 1,3, 1e36',
      '10,3, 10,3, 2000',
      '20,3, 10,3, -1000',
      '20,3, 20,3, 2000',
      '30,3, 20,3, -1000',
      '30,3, 30,3, 1000',
    ),
    'mass_springMASS1.mtx': text('1,3, 1,3, 5', '10,3, 10,3, 1', '20,3, 20,3, 2.5', '30,3, 30,3, 3'),
    'job.inp': DECK,
  },
  'an Abaqus substructure': {
    'part.mtx': text(
      '*USER ELEMENT, NODES=         3, LINEAR',
      '** ELEMENT NODES',
      '**         10,        20,',
      '**         30',
      '         3',
      '*MATRIX,TYPE=STIFFNESS',
      ...[' 2000.,', '-1000., 2000.', ' 0., -1000., 1000.'],
      '*MATRIX,TYPE=MASS',
      ...[' 1.,', '0., 2.5', ' 0., 0., 3.'],
    ),
  },
  'an Abaqus matrix input': {
    'part.inp': text(
      '*NSET, NSET=MOVING',
      '10, 20, 30',
      '*MATRIX INPUT, NAME=ONE, SCALE FACTOR=1000',
      ...['10,3,10,3,2', '20,3,10,3,-1', '20,3,20,3,2', '30,3,20,3,-1', '30,3,30,3,1'],
      '*MATRIX INPUT, NAME=TWO',
      ...['10,3,10,3,1', '20,3,20,3,2.5', '30,3,30,3,3'],
      '*MATRIX ASSEMBLE, STIFFNESS=ONE, MASS=TWO',
      '** RITZ load 1 of 1: 30, 3, 1',
    ),
  },
  HBMAT: {
    'first.matrix': boeing('Stiffness', [1, 3, 5, 6], [1, 2, 2, 3, 3], [2000, -1000, 2000, -1000, 1000]),
    'second.matrix': boeing('Mass', [1, 2, 3, 4], [1, 2, 3], [1, 2.5, 3]),
    'first.mapping': text(
      '    Matrix Eqn          Node    DOF',
      ...CHAIN.nodes.map((node, k) => `${fixed(14, k + 1, node)}    UZ`),
    ),
    'model.cdb': ANSYS_DECK,
  },
  'Matrix Market with a table of rows': {
    'beamStiffnessMatrixSparse.txt': market(
      'coordinate real symmetric',
      '3 3 5',
      '1 1 2000',
      '2 1 -1000',
      '2 2 2000',
      '3 2 -1000',
      '3 3 1000',
    ),
    'MMatrix.txt': market('coordinate real symmetric', '3 3 3', '1 1 1', '2 2 2.5', '3 3 3'),
    'dofs.txt': text('10 3', '20 3', '30 3'),
  },
  'ANSYS full': { 'file.full': ansysFull() },
  'ANSYS full with a constraint equation': { 'file.full': ansysFull({ 12: 3, 21: 1 }) },
  DMIG: { 'model.pch': DMIG },
  OUTPUT4: { 'model.op4': OUTPUT4, 'model.pch': BOUNDARY },
  'binary OUTPUT4': { 'model.op4': BINARY_OUTPUT4, 'model.pch': BOUNDARY },
};
