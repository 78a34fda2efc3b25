// All that the command writes goes through here, so that no name or message can carry a terminal's escapes.
import type { JobEvent } from '../native-worker/jobs.ts';
import { formatNumber } from '../views/format.ts';

/** Control characters, and those that reorder the text around them. */
const UNPRINTABLE = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

const printable = (line: string): string => line.replace(UNPRINTABLE, escaped);

const joined = (lines: readonly string[]): string => lines.map((line) => `${printable(line)}\n`).join('');

export function print(lines: readonly string[]): void {
  process.stdout.write(joined(lines));
}

/** JSON has no infinity, so one is the string "Infinity". What is absent is left out; NaN is null. */
export function jsonText(document: unknown): string {
  const plain = (_: string, value: unknown): unknown => {
    if (value === Infinity || value === -Infinity) return String(value);
    return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
  };
  return JSON.stringify(document, plain, 2);
}

export const printJson = (document: unknown): void => print(jsonText(document).split('\n'));

/** Columns two spaces apart. */
export function columns(
  rows: readonly (readonly string[])[],
  align: readonly ('left' | 'right')[] = [],
): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0]?.map((_, j) => Math.max(...cells.map((row) => row[j].length)));
  const pad = (cell: string, j: number): string =>
    align[j] === 'right' ? cell.padStart(widths[j]) : cell.padEnd(widths[j]);
  return cells.map((row) => row.map(pad).join('  ').trimEnd());
}

/** A log gets a line of progress this often at most; a terminal's one line is rewritten at once. */
const LOG_INTERVAL_MS = 2000;

const CLEAR_LINE = '\r\x1b[K';

function describe(event: JobEvent): string | undefined {
  if (event.type === 'step') {
    return `step ${event.step.iteration}, change ${formatNumber(event.step.change, 2)}`;
  }
  if (event.type !== 'progress') return undefined;
  return event.fraction === undefined ? event.stage : `${event.stage}, ${Math.round(100 * event.fraction)}%`;
}

/** Standard error: progress, notices and errors. */
export class Status {
  quiet = false;
  private readonly rewrites = process.stderr.isTTY && process.env.TERM !== 'dumb';
  private lineIsOpen = false;

  say(text: string): void {
    this.clear();
    process.stderr.write(joined(text.split('\n')));
  }

  /** Shows that a job has begun, and returns the listener for its events. */
  follow(title: string): (event: JobEvent) => void {
    let loggedAt = performance.now();
    let stepSeen = false;
    this.show(title);
    return (event) => {
      const text = describe(event);
      const isFirstStep = event.type === 'step' && !stepSeen;
      stepSeen ||= isFirstStep;
      if (!text || !(this.rewrites || isFirstStep || performance.now() - loggedAt > LOG_INTERVAL_MS)) return;
      loggedAt = performance.now();
      this.show(`${title}: ${text}`);
    };
  }

  clear(): void {
    if (this.lineIsOpen) process.stderr.write(CLEAR_LINE);
    this.lineIsOpen = false;
  }

  private show(text: string): void {
    if (this.quiet) return;
    if (!this.rewrites) return this.say(printable(text));
    process.stderr.write(CLEAR_LINE + printable(text).slice(0, (process.stderr.columns || 80) - 1));
    this.lineIsOpen = true;
  }
}
