// What a plot shows, in the units of its data. `layout.ts` turns it into a scene for the window or the report.

export type Interval = readonly [number, number];

export interface PlotAxis {
  /** With its unit. */
  readonly label: string;
  /** `symlog` is logarithmic on both sides of zero, and linear within `threshold` of it. */
  readonly scale: 'linear' | 'log' | 'symlog';
  readonly threshold?: number;
  readonly ticks?: 'integers' | 'degrees';
  /** Values that are in view whatever the data. */
  readonly include?: readonly number[];
  /** Values of a greater size have no say in the range. */
  readonly limit?: number;
  /** The range reaches no further below the largest value than this: a ratio on a logarithmic axis. */
  readonly depth?: number;
  /** The range whatever the data, until it is zoomed. */
  readonly fixed?: Interval;
  /** Ends at the data, without a margin. */
  readonly tight?: boolean;
}

export type Marker = 'circle' | 'square' | 'triangle' | 'diamond' | 'wedge' | 'cross' | 'ring' | 'plus';

/** How a series is drawn, which is also its entry in a legend. */
export interface Look {
  readonly name: string;
  /** A run's `style`, or the broad grey line of the full model. */
  readonly style: number | 'full';
  /** In grey, with the line style of `style`. */
  readonly neutral?: boolean;
  readonly line?: 'straight' | 'stairs';
  /** `own` is the one that belongs to `style`. */
  readonly marker?: Marker | 'own';
  /** A shaded area, in place of a line or a marker. */
  readonly area?: boolean;
  /** Thin and pale. */
  readonly faint?: boolean;
  readonly runId?: number;
}

/** A value that is not finite leaves a gap. */
export interface Series extends Look {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** For a curve that is not a function of x: the ascending value of the plot's `sweep` at each point. */
  readonly parameter?: ArrayLike<number>;
  /** Values of y below this are not resolved, and are not drawn. */
  readonly floor?: number;
  /** The same for each value, in place of `floor`. */
  readonly floors?: ArrayLike<number>;
  readonly unlisted?: boolean;
  /** Has no say in the axes' ranges. */
  readonly unfitted?: boolean;
}

export const floorAt = (
  { floor = -Infinity, floors }: Pick<Series, 'floor' | 'floors'>,
  index: number,
): number => floors?.[index] ?? floor;

export type Guide =
  | { readonly type: 'horizontal' | 'vertical'; readonly at: number; readonly label?: string }
  | { readonly type: 'unit-circle' }
  | { readonly type: 'smith' };

export interface Plot {
  readonly title: string;
  readonly x: PlotAxis;
  readonly y: PlotAxis;
  readonly series: readonly Series[];
  readonly guides?: readonly Guide[];
  /** A range of x that is shaded, and named in the legend. */
  readonly shaded?: Look & { readonly range: Interval };
  /** Entries of the legend beside those of the series. */
  readonly keys?: readonly Look[];
  /** The quantity that every series runs along. Plots with the same one share a cursor. */
  readonly sweep?: string;
  /** A unit is as long on both axes, so that circles are round. */
  readonly equalAspect?: boolean;
  /** What is left out or uncertain. Where there are no series, why. */
  readonly notes: readonly string[];
}

/** The part of a plot that is in view. An axis that is left out fits the data. */
export interface Viewport {
  readonly x?: Interval;
  readonly y?: Interval;
}
