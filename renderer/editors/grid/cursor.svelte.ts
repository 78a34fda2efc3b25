import { type Cell, ORIGIN, type Region, regionBetween, type Size } from './sheet.ts';

const clamp = (index: number, count: number): number => Math.max(0, Math.min(count - 1, index));

/** The active cell of a grid, and the selection that reaches from its anchor to it. */
export class Cursor {
  #active = $state.raw(ORIGIN);
  #anchor = $state.raw(ORIGIN);
  readonly #size: () => Size;

  constructor(size: () => Size) {
    this.#size = size;
  }

  get active(): Cell {
    return this.#inside(this.#active);
  }

  get region(): Region {
    return regionBetween(this.#inside(this.#anchor), this.active);
  }

  get coversAll(): boolean {
    return this.region.rows === this.#size().rows && this.region.cols === this.#size().cols;
  }

  moveTo(cell: Cell, extend: boolean = false): void {
    this.#active = this.#inside(cell);
    if (!extend) this.#anchor = this.#active;
  }

  selectAll(): void {
    this.moveTo({ row: Infinity, col: Infinity });
    this.moveTo(ORIGIN, true);
  }

  /** Where a key leads, as in a spreadsheet. With Ctrl it leads to the edge. */
  targetOf({ key, ctrlKey, metaKey }: KeyboardEvent, page: number): Cell | undefined {
    const { row, col } = this.active;
    const far = ctrlKey || metaKey;
    const stride = far ? Infinity : 1;
    const targets: Record<string, Cell | undefined> = {
      ArrowUp: { row: row - stride, col },
      ArrowDown: { row: row + stride, col },
      ArrowLeft: { row, col: col - stride },
      ArrowRight: { row, col: col + stride },
      PageUp: { row: row - page, col },
      PageDown: { row: row + page, col },
      Home: { row: far ? 0 : row, col: 0 },
      End: { row: far ? Infinity : row, col: Infinity },
    };
    return targets[key];
  }

  #inside({ row, col }: Cell): Cell {
    return { row: clamp(row, this.#size().rows), col: clamp(col, this.#size().cols) };
  }
}
