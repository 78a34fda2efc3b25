// A finished drawing: paths and text at their places, with y downwards. SVG and PDF painters only copy it.

export interface PathShape {
  readonly type: 'path';
  /** In the syntax of SVG. */
  readonly path: string;
  readonly stroke?: string;
  readonly fill?: string;
  readonly width?: number;
  readonly dash?: readonly number[];
  readonly opacity?: number;
  readonly runId?: number;
}

export interface TextShape {
  readonly type: 'text';
  readonly text: string;
  readonly x: number;
  /** Of the baseline. */
  readonly y: number;
  readonly size: number;
  readonly fill: string;
  readonly anchor: 'start' | 'middle' | 'end';
  /** Reads from bottom to top. */
  readonly upright?: boolean;
}

export type Shape = PathShape | TextShape;

export interface Scene {
  readonly width: number;
  readonly height: number;
  readonly shapes: readonly Shape[];
}

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

/** The size of a scene's text. Lengths are CSS pixels; the report scales whole scenes. */
export const FONT_SIZE = 11;

/** The width of a text of that size. */
export type Measure = (text: string) => number;

/** Cuts a text short, with an ellipsis, where it is too wide. */
export function fitText(text: string, width: number, measure: Measure): string {
  if (measure(text) <= width) return text;
  const letters = [...text];
  let count = Math.ceil((letters.length * width) / measure(text));
  const cut = (): string => `${letters.slice(0, count).join('').trimEnd()}…`;
  while (count > 1 && measure(cut()) > width) count--;
  return cut();
}
