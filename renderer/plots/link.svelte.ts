import type { Interval } from '../../views/plots/plot.ts';

export interface SweepCursor {
  readonly sweep: string;
  readonly value: number;
  /** The run that the pointer is nearest to. */
  readonly runId?: number;
}

/** What the plots of one view share. */
export class PlotLink {
  cursor = $state.raw<SweepCursor>();
  /** The zoomed range of each quantity that plots run along. */
  ranges = $state.raw<Readonly<Record<string, Interval | undefined>>>({});
  /** The run that stands out. */
  highlighted = $state<number>();
}
