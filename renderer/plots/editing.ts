import type { Frame } from '../../views/plots/layout.ts';

/** A point that the user can move. */
export interface Handle {
  /** Handles with one id move together, and only the first of them takes the focus. */
  readonly id: number;
  readonly label: string;
  readonly x: number;
  /** Without it, the handle is a vertical line. */
  readonly y?: number;
}

/** A place on a plot, in the units of its data. */
export interface Place {
  readonly x: number;
  readonly y: number;
}

/** What makes a plot an input. */
export interface Editing {
  readonly handles?: readonly Handle[];
  pick?(place: Place): void;
  move?(id: number, place: Place): void;
  remove?(id: number): void;
}

/** Within this many pixels of y = 0, a point is taken to be on it. */
export const SNAP = 5;

/** The place under a pixel, kept inside the plot. */
export function placeAt({ box, x, y }: Frame, left: number, top: number): Place {
  const within = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));
  return {
    x: x.invert(within(left, box.left, box.right)),
    y: Math.abs(top - y(0)) < SNAP ? 0 : y.invert(within(top, box.top, box.bottom)),
  };
}

/** Unit steps across and up. */
export const ARROWS: Readonly<Partial<Record<string, readonly [number, number]>>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
