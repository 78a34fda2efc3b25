// Formats that users bring and Ritz does not read: what each is, and what to export instead.
import { InputError } from '../errors.ts';

const REPACK = 'an archive of a kind that Ritz cannot open. Unpack it first, or pack it as zip or tar.gz';
const FROM_NASTRAN = 'Export the matrices as DMIG, with PARAM,EXTOUT,DMIGPCH, or as OUTPUT4';
const FROM_ABAQUS = 'Export the matrices with *MATRIX GENERATE and *MATRIX OUTPUT, and import the .mtx files';
const FROM_ANSYS = "Import the job's .full file, or export the matrices with HBMAT and its mapping";
const FROM_SIMULINK = 'Linearise it, as in sys = linearize(model), and save sys in a MAT file';
const FROM_SHEET = 'Save it as .xlsx, or each matrix as CSV';

interface Foreign {
  /** Completes "FILE is …". */
  readonly what: string;
  /** How its first bytes read, one character each. */
  readonly start?: RegExp;
  /** These count only for a file that is neither text nor in a format that Ritz reads. */
  readonly extensions?: string;
  /** An entry by which a zip is known. */
  readonly entry?: RegExp;
}

/** The first that fits is taken, so the general ones come last. */
const FOREIGN: readonly Foreign[] = [
  { what: `a Nastran OP2 file. ${FROM_NASTRAN}`, start: /^[^]{0,64}NASTRAN FORT TAPE/, extensions: 'op2' },
  { what: `a Nastran database. ${FROM_NASTRAN}`, extensions: 'xdb dball master' },
  {
    what: `a Nastran listing. ${FROM_NASTRAN}`,
    start: /^1\s{2}[^]*(N A S T R A N|(MSC|NX|Simcenter)[ .]Nastran)/i,
  },
  { what: `an Abaqus output database (ODB). ${FROM_ABAQUS}`, extensions: 'odb' },
  { what: `one of Abaqus's own databases (CAE or SIM). ${FROM_ABAQUS}`, extensions: 'cae sim' },
  { what: `an ANSYS result file (RST). ${FROM_ANSYS}`, extensions: 'rst rth rmg rfrq' },
  {
    what: `one of ANSYS's own databases. ${FROM_ANSYS}`,
    extensions: 'emat esav mode sub db mechdb mechdat wbpz',
  },
  {
    what: 'a CalculiX result file (FRD). Run a *FREQUENCY step with SOLVER=MATRIXSTORAGE, and import the .sti, .mas and .dof files',
    start: /^ {4}1C[^]*\n {4}1U/,
  },
  {
    what: 'a COMSOL model (MPH). Export its matrices with a System Matrices node, or with mphstate or mphmatrix to a MAT file',
    extensions: 'mph mphbin',
  },
  {
    what: `a Simulink model (SLX). ${FROM_SIMULINK}`,
    extensions: 'slx',
    entry: /^simulink\/blockdiagram\.xml$/,
  },
  {
    what: `a Simulink model (MDL). ${FROM_SIMULINK}`,
    start: /^(Model|Library) \{\s+Name\s|^# MathWorks OPC Text Package/,
  },
  {
    what: 'a MATLAB live script, and scripts are not run. Run it, and save the model in a MAT file',
    extensions: 'mlx',
  },
  {
    what: 'an FMU, which holds code and no matrices. Linearise it in your simulator, and save A, B, C and D',
    extensions: 'fmu',
    entry: /^modelDescription\.xml$/,
  },
  {
    what: 'an Adams flexible body (MNF). Export the matrices from the finite-element program that made it',
    extensions: 'mnf',
  },
  {
    what: 'an LS-DYNA result file. Export the matrices with *CONTROL_IMPLICIT_SOLVER, as Harwell-Boeing files',
    extensions: 'd3plot d3eigv',
  },
  { what: `an Excel 97–2003 workbook (XLS). ${FROM_SHEET}`, extensions: 'xls' },
  { what: `a binary Excel workbook (XLSB). ${FROM_SHEET}`, entry: /^xl\/workbook\.bin$/ },
  {
    what: `an OpenDocument file, such as an ODS workbook. ${FROM_SHEET}`,
    entry: /^META-INF\/manifest\.xml$/,
  },
  {
    what: 'an older Excel workbook (XLS), one with a password, or another Office document. Save it as .xlsx without a password, or each matrix as CSV',
    start: /^\xd0\xcf\p{Cc}\xe0/u,
  },
  {
    what: 'an office document, but no workbook. Save each matrix as CSV, or copy and paste its cells',
    entry: /^\[Content_Types\]\.xml$/,
  },
  { what: 'a PDF document. Copy its matrices, and paste them into a new model', start: /^%PDF-/ },
  {
    what: 'a Python pickle, which is not loaded since that could run code. Save plain arrays with numpy.savez',
    start: /^\x80/,
  },
  { what: 'text in UTF-32. Save it as UTF-8', start: /^\xff\xfe\0\0/ },
  { what: REPACK, start: /^(BZh|\xfd7zXZ|7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd)/ },
];

const DATABASE = 'a database. If it is a Ritz project, open it instead of importing it';

function refuseIf(fileName: string, fits: (format: Foreign) => boolean | undefined): void {
  const format = FOREIGN.find(fits);
  if (format) throw new InputError(`${fileName} is ${format.what}.`);
}

/** `isBinary` is false for text, which is read for what it holds, whatever it is called. */
export function refuseForeign(fileName: string, head: string, isBinary: boolean): void {
  if (head.startsWith('SQLite format 3') && !/\.mph$/i.test(fileName))
    throw new InputError(`${fileName} is ${DATABASE}.`);
  const extension = fileName.toLowerCase().split(/[./]/).at(-1)!;
  refuseIf(
    fileName,
    ({ start, extensions }) => start?.test(head) || (isBinary && extensions?.split(' ').includes(extension)),
  );
}

export const WORKBOOK_ENTRY = 'xl/workbook.xml';

/** Many programs' own files are zips. Each is known before anything is unpacked. */
export function refuseForeignZip(fileName: string, entries: readonly string[]): void {
  if (entries.includes(WORKBOOK_ENTRY)) return;
  refuseForeign(fileName, '', true);
  refuseIf(fileName, ({ entry }) => entry && entries.some((name) => entry.test(name)));
}
