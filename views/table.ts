// The comparison table, as the window, the report and the terminal all show it.
import {
  type Diagnostic,
  type ErrorFigure,
  type Figure,
  type Target,
  VALID_WITHIN,
  verdictOf,
} from '../core/analysis/results.ts';
import type { Status } from '../core/methods/method.ts';
import { totalOf } from '../core/models/circuit/netlist.ts';
import type { RunRecord, RunState } from '../db/records.ts';
import { measuredText } from './facts-control.ts';
import { elementFacts } from './facts-circuit.ts';
import {
  ABSENT,
  type ErrorScale,
  formatFigure,
  formatSeconds,
  formatShare,
  formatSpan,
  type FrequencyUnit,
} from './format.ts';
import { bandAimOf, boundsOf, disputesOn, type Tone, VERDICTS } from './standing.ts';

export type { Tone };

export interface Cell {
  readonly text: string;
  /** Set where the reader should think twice. */
  readonly tone?: Tone;
  /** More than fits in the cell. */
  readonly hint?: string;
  /** What the column sorts by, where that is not the text. */
  readonly rank?: number;
}

export interface Column {
  readonly key: string;
  readonly title: string;
  readonly align: 'left' | 'right';
  /** Left out where no run has anything to put in it. */
  readonly optional?: boolean;
  cell(run: RunRecord, unit?: FrequencyUnit, scale?: ErrorScale): Cell;
}

export const TABLE_LEGEND =
  'Errors are relative to the full model, unless marked abs.   = exact   ≤ bound   ≈ estimate';

export const NORM_NAMES = { h2: 'H₂', hinf: 'H∞', dc: 'DC', rms: 'RMS' } as const;

export const NOTHING: Cell = { text: ABSENT };

const STATUS_CELLS: Readonly<Record<Status | Exclude<RunState, 'finished'>, Cell>> = {
  converged: { text: 'converged' },
  'max-iterations': { text: 'unconverged', tone: 'warning', hint: 'It reached the step limit.' },
  stalled: { text: 'stalled', tone: 'warning', hint: 'It stopped making progress before it converged.' },
  cancelled: { text: 'cancelled', tone: 'warning', hint: 'It was cancelled before its end.' },
  queued: { text: 'queued' },
  running: { text: 'running' },
  failed: { text: 'failed', tone: 'danger' },
  interrupted: { text: 'interrupted', tone: 'warning', hint: 'Ritz was closed while it ran.' },
};

const DISPUTED: Cell = {
  text: 'disputed',
  tone: 'danger',
  hint: 'A check contradicted a figure or a claim.',
};

export function statusCell(run: RunRecord): Cell {
  const { result, state, message } = run;
  if (result?.status === 'converged' && disputesOn(run).length > 0) return DISPUTED;
  // A direct method has nothing to converge.
  if (result?.status === 'converged' && result.iterations === 0) return { text: 'done' };
  const cell = STATUS_CELLS[result?.status ?? (state === 'finished' ? 'failed' : state)];
  return { ...cell, hint: message ?? cell.hint };
}

export function stabilityCell({ result }: RunRecord): Cell {
  if (!result) return NOTHING;
  const { word, tone } = VERDICTS[verdictOf(result)];
  return { text: word, ...(tone && { tone }) };
}

/** What speaks against a run's result, worst first. */
export const flagsOf = (run: RunRecord): Cell[] =>
  [stabilityCell(run), statusCell(run)].filter((cell) => cell.tone);

/** Where the full model's norm is zero or infinite, only the absolute error means anything. */
export const hasRelative = ({ value, relative }: ErrorFigure): boolean =>
  value === Infinity || value === 0 ? !Number.isNaN(relative) : relative > 0 && relative < Infinity;

function errorCell(error: ErrorFigure | undefined, scale?: ErrorScale): Cell {
  if (!error) return NOTHING;
  const absolute = formatFigure(error);
  const hint = [`Absolute error ${absolute} (${error.quality}).`, error.note].filter(Boolean).join(' ');
  if (!hasRelative(error)) return { text: `${absolute} abs.`, rank: error.value, hint };
  return { text: formatShare({ ...error, value: error.relative }, scale), rank: error.relative, hint };
}

/** A method's own figure is absolute. It is put on the scale of the errors beside it where that is known. */
export function relativeBound(bound: Figure, error: ErrorFigure | undefined): ErrorFigure {
  return { ...bound, relative: error ? (bound.value * error.relative) / error.value : NaN };
}

function boundColumn(norm: 'h2' | 'hinf'): Column {
  return {
    key: `${norm}-bound`,
    title: `${NORM_NAMES[norm]} bound`,
    align: 'right',
    optional: true,
    cell: (run, _, scale) => {
      const bound = boundsOf(run)[norm];
      return errorCell(bound && relativeBound(bound, run.errors?.[norm]), scale);
    },
  };
}

/** An error over all frequencies that is infinite says nothing of a sound result that aimed at a band. */
export function whyBesideThePoint(run: RunRecord, norm: keyof typeof NORM_NAMES): string | undefined {
  const error = run.errors?.[norm];
  if (!bandAimOf(run) || error?.value !== Infinity || stabilityCell(run).tone) return undefined;
  return `The run aimed at a band. Over all frequencies this error is infinite. ${error.note ?? ''}`.trim();
}

function errorColumn(norm: keyof typeof NORM_NAMES): Column {
  const cell: Column['cell'] = (run, _, scale) => {
    const hint = whyBesideThePoint(run, norm);
    return hint ? { text: 'n/a', rank: Infinity, hint } : errorCell(run.errors?.[norm], scale);
  };
  return { key: norm, title: `${NORM_NAMES[norm]} error`, align: 'right', cell };
}

/** Such as "of the response at every frequency from 0 to 55 rad/s", to follow a share. */
export function describeMeasure({ norm, band }: Target, unit: FrequencyUnit = 'rad/s'): string {
  const where = band ? ` from ${formatSpan([band.low, band.high], unit)}` : '';
  return norm === 'relative'
    ? `of the response at every frequency${where}`
    : `of the ${NORM_NAMES[norm]} norm${where}`;
}

function aimCell(run: RunRecord, unit?: FrequencyUnit, scale?: ErrorScale): Cell {
  const aim = bandAimOf(run);
  return aim
    ? { text: formatShare(aim, scale), rank: aim.value, hint: `As a share ${describeMeasure(aim, unit)}.` }
    : NOTHING;
}

function measuredColumn(key: string, title: string, which: 'error' | 'plain'): Column {
  const cell: Column['cell'] = ({ errors }, _, scale) => {
    const error = errors?.measured?.[which];
    return error
      ? { text: measuredText(error, scale), rank: error.relative, hint: errors.measured.name }
      : NOTHING;
  };
  return { key, title, align: 'right', optional: true, cell };
}

export const VALID_MEANS = `The error is within ${100 * VALID_WITHIN}% of the response.`;

function bandCell({ errors }: RunRecord, unit: FrequencyUnit = 'rad/s'): Cell {
  const band = errors?.validBand;
  if (band === undefined) return NOTHING;
  return band
    ? { text: formatSpan(band, unit), rank: band[1], hint: VALID_MEANS }
    : { text: 'nowhere', rank: 0 };
}

/** What the method keeps by construction, overruled by what was checked on the result. */
function structureCell({ result, errors }: RunRecord): Cell {
  const checks = errors?.checks ?? [];
  const claimed = (result?.preserved ?? []).filter((name) => checks.every((c) => c.property !== name));
  const held = checks.filter(({ holds }) => holds);
  if (claimed.length + held.length === 0) return NOTHING;
  const text = [...held.map(({ property }) => `${property} ✓`), ...claimed].join(', ');
  return { text, hint: [text, ...held.flatMap((check) => check.note ?? [])].join('\n') };
}

/** In a column of their own, so that the warning is not taken for one about what is kept. */
function lossCell({ errors }: RunRecord): Cell {
  const failed = errors?.checks.filter(({ holds }) => !holds) ?? [];
  if (failed.length === 0) return NOTHING;
  const text = failed.map(({ property }) => `${property} ✗`).join(', ');
  return { text, tone: 'warning', hint: [text, ...failed.flatMap((check) => check.note ?? [])].join('\n') };
}

/** What results of different kinds are compared by: a second-order one has two states for each coordinate. */
export const statesOf = ({ order, states = order }: NonNullable<RunRecord['result']>): number => states;

function orderCell({ result, options }: RunRecord): Cell {
  if (result && statesOf(result) !== result.order) {
    return { text: `${result.order} (${statesOf(result)} states)`, rank: statesOf(result) };
  }
  const order = result?.order ?? options.order;
  return typeof order === 'number' ? { text: String(order), rank: order } : NOTHING;
}

function elementsCell(run: RunRecord): Cell {
  const [{ circuit } = {}, [elements]] = [run.errors, elementFacts(run)];
  return circuit ? { text: elements.text!, hint: elements.note, rank: totalOf(circuit.after) } : NOTHING;
}

/** Shared work is not worth a mention below this share of a run's own time, or below this many seconds. */
const NEGLIGIBLE_WORK = { share: 0.1, seconds: 0.01 };

/** About what a run would have taken with nothing computed before it. */
export const secondsAlone = ({ seconds, sharedSeconds = 0 }: NonNullable<RunRecord['result']>): number =>
  seconds + sharedSeconds;

export function timeCell({ result }: RunRecord): Cell {
  if (!result) return NOTHING;
  const { seconds, sharedSeconds = 0 } = result;
  const own = { text: formatSeconds(seconds), rank: secondsAlone(result) };
  if (sharedSeconds < Math.max(NEGLIGIBLE_WORK.seconds, NEGLIGIBLE_WORK.share * seconds)) return own;
  const hint = 'The shared part is earlier work on the model that this run used again, such as its Gramians.';
  return { ...own, text: `${own.text} + ${formatSeconds(sharedSeconds)} shared`, hint };
}

const COLUMNS: readonly Column[] = [
  { key: 'name', title: 'Run', align: 'left', cell: (run) => ({ text: run.name }) },
  { key: 'method', title: 'Method', align: 'left', cell: (run) => ({ text: run.method }) },
  { key: 'order', title: 'Order', align: 'right', cell: orderCell },
  { key: 'elements', title: 'Elements', align: 'right', optional: true, cell: elementsCell },
  { key: 'aim', title: 'Error in band', align: 'right', optional: true, cell: aimCell },
  { ...errorColumn('rms'), optional: true },
  {
    key: 'unseen',
    title: 'Unseen samples',
    align: 'right',
    optional: true,
    cell: ({ result }, _, scale) =>
      errorCell(result?.fit?.heldOut && { ...result.fit.heldOut, quality: 'estimate' }, scale),
  },
  measuredColumn('measured', 'Own measure', 'error'),
  measuredColumn('measured-plain', 'Plain BT in it', 'plain'),
  errorColumn('h2'),
  errorColumn('hinf'),
  errorColumn('dc'),
  { key: 'stability', title: 'Stability', align: 'left', cell: stabilityCell },
  { key: 'status', title: 'Status', align: 'left', cell: statusCell },
  { key: 'time', title: 'Time', align: 'right', cell: timeCell },
  { key: 'band', title: 'Valid band', align: 'left', optional: true, cell: bandCell },
  { key: 'structure', title: 'Keeps', align: 'left', optional: true, cell: structureCell },
  { key: 'losses', title: 'Loses', align: 'left', optional: true, cell: lossCell },
  boundColumn('h2'),
  boundColumn('hinf'),
];

export function columnsFor(runs: readonly RunRecord[]): Column[] {
  // A reduced netlist has no norms.
  const lacksNorms = runs.some(({ errors }) => errors?.circuit);
  const isOptional = ({ key, optional }: Column): boolean =>
    optional ?? (lacksNorms && (key === 'h2' || key === 'hinf'));
  return (
    COLUMNS.filter((column) => !isOptional(column) || runs.some((run) => column.cell(run) !== NOTHING))
      // Samples have no steady state to compare with.
      .filter(({ key }) => key !== 'dc' || !runs.some(({ errors }) => errors?.rms))
  );
}

const collator = new Intl.Collator('en', { numeric: true });

/** Runs without a value come last, in either direction. */
export function sortRuns<Run extends RunRecord>(
  runs: readonly Run[],
  key: string,
  descending: boolean,
): Run[] {
  const column = COLUMNS.find((candidate) => candidate.key === key);
  if (!column) return [...runs];
  const compare = (a: Cell, b: Cell): number => {
    if (a === NOTHING || b === NOTHING) return Number(a === NOTHING) - Number(b === NOTHING);
    const order =
      a.rank === undefined || b.rank === undefined
        ? collator.compare(a.text, b.text)
        : Number(a.rank > b.rank) - Number(a.rank < b.rank);
    return descending ? -order : order;
  };
  const rows = runs.map((run) => ({ run, cell: column.cell(run) }));
  return rows.sort((a, b) => compare(a.cell, b.cell)).map(({ run }) => run);
}

export interface TextTable {
  readonly header: string[];
  readonly align: Column['align'][];
  readonly rows: string[][];
  readonly legend: string;
}

/** For a terminal, where a flag cannot rely on colour. */
export function comparisonTable(runs: readonly RunRecord[], unit?: FrequencyUnit): TextTable {
  const columns = columnsFor(runs);
  const flagged = ({ text, tone }: Cell): string => (tone ? `${text} (!)` : text);
  return {
    header: columns.map((column) => column.title),
    align: columns.map((column) => column.align),
    rows: runs.map((run) => columns.map((column) => flagged(column.cell(run, unit, 'fraction')))),
    legend: TABLE_LEGEND,
  };
}

/** A diagnostic's columns of numbers are set to the right. */
export const alignmentOf = ({ columns, rows }: Diagnostic & { type: 'table' }): Column['align'][] =>
  columns.map((_, k) => (rows.some((row) => typeof row[k] === 'string') ? 'left' : 'right'));
