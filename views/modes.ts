// The table of modes in words and cells, for the terminal and the window.
import type { Mode, ModeTable } from '../core/analysis/modes/table.ts';
import { formatCount, formatNumber } from './format.ts';

const DIGITS = 7;

export const hertz = (omega: number): number => omega / (2 * Math.PI);

const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;

const counted = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

interface Column {
  readonly title: string;
  cell(mode: Mode): string;
  /** The sum of the column. */
  readonly total?: string;
}

function columnsOf({ isHeat, modes, mass }: ModeTable): Column[] {
  const frequency = (omega: number): string =>
    `${formatNumber(hertz(Math.abs(omega)), DIGITS)}${omega < 0 ? 'i' : ''}`;
  const own: Column[] = isHeat
    ? [
        { title: 'Pole (1/s)', cell: ({ omega }) => formatNumber(-omega, DIGITS) },
        { title: 'Time constant (s)', cell: ({ omega }) => formatNumber(1 / omega, DIGITS) },
      ]
    : [{ title: 'Frequency (Hz)', cell: ({ omega }) => frequency(omega) }];
  const damping: Column = { title: 'Damping', cell: ({ dampingRatio = 0 }) => percent(dampingRatio) };
  const masses = ['x', 'y', 'z'].flatMap((name, axis): Column[] => {
    const whole = mass?.total[axis];
    if (!whole) return [];
    const sum = modes.reduce((so, { effectiveMass }) => so + effectiveMass![axis], mass.rigid[axis]);
    return [
      {
        title: `Mass ${name}`,
        cell: (mode) => percent(mode.effectiveMass![axis] / whole),
        total: percent(sum / whole),
      },
    ];
  });
  const share: Column = { title: 'Response', cell: (mode) => percent(mode.share!) };
  return [
    ...own,
    ...(modes.some(({ dampingRatio }) => dampingRatio) ? [damping] : []),
    ...masses,
    ...(modes[0]?.share === undefined ? [] : [share]),
  ];
}

/** `sums` is absent where no column has one. */
export function modeCells(table: ModeTable): { header: string[]; rows: string[][]; sums?: string[] } {
  const columns = columnsOf(table);
  return {
    header: ['Mode', ...columns.map(({ title }) => title)],
    rows: table.modes.map((mode, j) => [String(j + 1), ...columns.map((column) => column.cell(mode))]),
    sums: columns.some(({ total }) => total) ? ['Sum', ...columns.map(({ total = '' }) => total)] : undefined,
  };
}

function completeness({ isHeat, complete, proof }: ModeTable): string {
  if (!proof) {
    return complete
      ? 'The list is complete: every mode of the model was computed.'
      : 'Ritz could not prove the list complete, so modes may be missing.';
  }
  const limit = isHeat
    ? `the rate ${formatNumber(proof.below, 5)}/s`
    : `${formatNumber(hertz(proof.below), 5)} Hz`;
  const count = `a factorisation counts ${counted(proof.count, 'mode')} below ${limit}`;
  return complete
    ? `The list is complete: ${count}.`
    : `The list is NOT complete: ${count}, and Ritz found another number.`;
}

export function modeRemarks(table: ModeTable): string[] {
  const { isHeat, rigid, blur, mass, modes } = table;
  const totals = mass?.total.map((value) => formatNumber(value, 5)).join(', ');
  const loose = isHeat
    ? `${counted(rigid, 'mode')} that never ${rigid === 1 ? 'decays' : 'decay'}`
    : counted(rigid, 'rigid-body mode');
  return [
    completeness(table),
    ...(rigid > 0
      ? [`The model also has ${loose}, which ${mass ? 'only the sums include' : 'the list leaves out'}.`]
      : []),
    ...(blur
      ? [
          `They are taken as rigid since they lie far below the rest, up to ${formatNumber(hertz(blur), 2)} Hz. A reduction takes them as the matrices have them.`,
        ]
      : []),
    ...(modes.some(({ omega }) => omega < 0)
      ? ['A mode with a negative stiffness grows: the model is unstable.']
      : []),
    ...(totals ? [`Effective masses are shares of the mass that can move along x, y and z: ${totals}.`] : []),
  ];
}
