// What is asked of a circuit's reduction, and what each technique answers.
import type { Elements } from '../../../models/circuit/netlist.ts';
import type { Convergence } from '../../method.ts';

export interface Request {
  readonly target: number;
  /** The end of the band, in rad/s. It starts at DC. */
  readonly high: number;
  /** The most states, with the pins. With `isExact` all are used, even if fewer would meet the target. */
  readonly order?: number;
  readonly isExact?: boolean;
  readonly maxIter: number;
  elapsed(): number;
}

export interface Attempt {
  readonly technique: 'project' | 'eliminate';
  readonly elements: Elements;
  /** The largest that the technique itself has seen. */
  readonly error: number;
  /** False if it ran into a limit before it could trust that. */
  readonly isDone: boolean;
  readonly convergence?: Convergence;
}
