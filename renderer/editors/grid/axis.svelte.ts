/** Browsers cannot lay out much more than this many pixels, so a longer axis scrolls in smaller steps. */
const LONGEST_SCROLL = 8_000_000;

/** The rows, or the columns, of a virtualised grid: which of them are in view at the present scroll position. */
export class Axis {
  /** Pixels. */
  scroll = $state(0);
  viewport = $state(0);
  readonly #count: () => number;
  readonly #cellSize: number;
  readonly #headerSize: number;

  constructor(count: () => number, cellSize: number, headerSize: number) {
    this.#count = count;
    this.#cellSize = cellSize;
    this.#headerSize = headerSize;
  }

  /** How many cells fit whole. */
  get page(): number {
    return Math.max(1, Math.floor((this.viewport - this.#headerSize) / this.#cellSize));
  }

  get #hidden(): number {
    return Math.max(0, this.#count() - this.page);
  }

  get #step(): number {
    return Math.min(this.#cellSize, LONGEST_SCROLL / this.#hidden);
  }

  /** How far the axis can be scrolled, in pixels. */
  get overflow(): number {
    return this.#hidden * this.#step;
  }

  get first(): number {
    return Math.min(this.#hidden, Math.round(this.scroll / this.#step));
  }

  get visible(): number[] {
    const length = Math.min(this.page + 1, this.#count() - this.first);
    return Array.from({ length }, (_, k) => this.first + k);
  }

  /** Scrolls no further than it must to show this cell whole. */
  reveal(index: number): void {
    this.scroll = Math.min(index, Math.max(this.first, index - this.page + 1)) * this.#step;
  }
}
