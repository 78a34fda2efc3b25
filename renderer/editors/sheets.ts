// A model's matrices under edit, of whatever kind: their roles tell how they must fit together.
import { InputError } from '../../core/errors.ts';
import { sparseIdentity } from '../../core/linalg/sparse.ts';
import type { AnyMatrix } from '../../core/linalg/types.ts';
import type { Kind, Matrices } from '../../core/models/model.ts';
import { checkNetwork } from '../../core/models/network/structure.ts';
import type { MatrixEdit } from '../../core/models/patchwork.ts';
import { checkEntries } from '../../core/models/port-hamiltonian/structure.ts';
import { type Dimension, KINDS, type Role } from '../../core/models/roles.ts';
import { rolesIn, stepNames } from '../../core/models/steps.ts';
import { checkRoles } from '../../core/models/validate.ts';
import { matrixOf, resized, type Sheet, sheetOf, type Size, zeroSheet } from './grid/sheet.ts';

/** By role. An optional matrix that is left out has none. */
export type Sheets = Readonly<Partial<Record<string, Sheet>>>;

export type Sizes = ReadonlyMap<Dimension, number>;

function mapPresent<From, To>(
  byRole: Readonly<Partial<Record<string, From>>>,
  convert: (value: From) => To,
): Record<string, To> {
  return Object.fromEntries(
    Object.entries(byRole).flatMap(([name, value]) => (value ? [[name, convert(value)]] : [])),
  );
}

export const sheetsOf = (matrices: Matrices): Sheets => mapPresent(matrices, sheetOf);

export const matricesOf = (sheets: Sheets): Matrices => mapPresent(sheets, matrixOf);

/** The sheets' patches, in which a stored matrix is only named. */
export function patchesOver(stored: Matrices, sheets: Sheets): MatrixEdit['matrices'] {
  const names = new Map(Object.entries(stored).map(([name, matrix]) => [matrix, name]));
  return mapPresent(sheets, ({ rows, cols, patches }) => ({
    rows,
    cols,
    patches: patches.map(({ matrix, ...region }) => ({
      ...region,
      matrix: matrix && (names.get(matrix) ?? matrix),
    })),
  }));
}

/** Each dimension's size, as the first matrix that has it says. */
export function sizesOf(kind: Kind, sheets: Sheets): Sizes {
  const sizes = new Map<Dimension, number>();
  for (const { name, shape } of rolesIn(kind, sheets)) {
    const sheet = sheets[name];
    if (!sheet) continue;
    if (!sizes.has(shape[0])) sizes.set(shape[0], sheet.rows);
    if (!sizes.has(shape[1])) sizes.set(shape[1], sheet.cols);
  }
  return sizes;
}

const sizeFor = ({ shape }: Role, sizes: Sizes): Size => ({
  rows: sizes.get(shape[0]) ?? 1,
  cols: sizes.get(shape[1]) ?? 1,
});

/** Crops or pads every matrix to these sizes. */
export const fitted = (kind: Kind, sheets: Sheets, sizes: Sizes): Sheets => ({
  ...sheets,
  ...Object.fromEntries(
    rolesIn(kind, sheets).flatMap((role) => {
      const sheet = sheets[role.name];
      return sheet ? [[role.name, resized(sheet, sizeFor(role, sizes))]] : [];
    }),
  ),
});

/** Starts as what its absence stood for, so that adding it does not yet change the model. */
export function startingSheet(role: Role, sizes: Sizes): Sheet {
  const size = sizeFor(role, sizes);
  return role.whenAbsent?.includes('identity') ? sheetOf(sparseIdentity(size.rows)) : zeroSheet(size);
}

/** Keeps the matrices that have the same name and shape in both kinds, and starts the others that are required. */
export function convertedSheets(from: Kind, to: Kind, sheets: Sheets): Sheets {
  const sizes = sizesOf(from, sheets);
  const sheetFor = (role: Role): Sheet | undefined => {
    const shared = KINDS[from].roles.some(
      ({ name, shape }) => name === role.name && `${shape}` === `${role.shape}`,
    );
    const first = sheets[stepNames(role.name, sheets)[0]];
    if (shared && first) return first;
    return role.whenAbsent === undefined ? startingSheet(role, sizes) : undefined;
  };
  return Object.fromEntries(KINDS[to].roles.map((role) => [role.name, sheetFor(role)]));
}

/** Checks how the matrices fit without their entries, which may be millions. */
export function checkShapes(kind: Kind, sheets: Sheets): void {
  const outline = ({ rows, cols }: Sheet): AnyMatrix => ({ rows, cols, data: new Float64Array(0) });
  checkRoles(kind, mapPresent(sheets, outline));
}

/** Larger models would make typing lag, and are checked only when they are applied. */
const CHECKED_WHILE_TYPING = 500;

/** What can be said of a kind's own structure without factoring anything, for sheets that fit together. */
export function checkStructure(kind: Kind, sheets: Sheets): void {
  if (sizesOf(kind, sheets).get('order')! > CHECKED_WHILE_TYPING) return;
  if (kind === 'port-hamiltonian') checkEntries(matricesOf(sheets));
  if (kind === 'network') checkNetwork(matrixOf(sheets.K!), matrixOf(sheets.D!));
}

export function checkCells(sheets: Sheets): void {
  for (const [name, sheet] of Object.entries(sheets)) {
    const fault = sheet?.faults.at(0);
    if (!fault) continue;
    const found = fault.text ? `“${fault.text}”, which is not a finite number` : 'empty: write 0 for zero';
    throw new InputError(`${name}(${fault.row + 1}, ${fault.col + 1}) is ${found}.`);
  }
}
