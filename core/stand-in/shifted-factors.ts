// The factors of σE − A that a dissipative model's route holds, each reused for the frequencies that it serves.
import { InputError, NumericalError } from '../errors.ts';
import { complex, distance, modulus } from '../linalg/complex.ts';
import { matrixFamily } from '../linalg/family.ts';
import type { Factor, MatrixFamily } from '../linalg/kernel.ts';
import { largestEntry } from '../linalg/sparse.ts';
import type { AnyMatrix, Complex } from '../linalg/types.ts';
import { CLEARANCES, typicalRatio } from './null-modes.ts';

/** A real shift serves the frequencies within this factor of it, and an imaginary one those within this share. */
export const REACH = { real: 8, imaginary: 0.2 };
/** The factors that are kept for reuse have at most this many rows in all. */
const KEPT_ROWS = 1_500_000;
const MOST_KEPT = 6;

export interface Shifted {
  /** Where it is of most use: its shift, or for the one at rest the slowest rate. */
  readonly centre: Complex;
  readonly factor: Factor;
}

export class ShiftedFactors {
  private readonly family: MatrixFamily;
  private readonly rate: number;
  private readonly most: number;
  private slowest: number = 0;
  /** The one used longest ago comes first. */
  private kept: Shifted[] = [];

  constructor(E: AnyMatrix, A: AnyMatrix) {
    this.family = matrixFamily([E, A]);
    this.rate = typicalRatio(A, E) || largestEntry(A) / largestEntry(E);
    this.most = Math.max(1, Math.min(MOST_KEPT, Math.floor(KEPT_ROWS / A.rows)));
  }

  /** At zero, or as near to it as the model allows. */
  atRest(): { factor: Factor; shift: number } {
    for (const shift of [0, ...CLEARANCES.map((clearance) => clearance * this.rate)]) {
      try {
        return { factor: this.family.factor([complex(shift), complex(-1)]), shift };
      } catch (error) {
        if (!(error instanceof NumericalError)) throw error;
      }
    }
    throw new InputError('sE − A is singular for every s, so the model has no transfer function.');
  }

  /** Lets the factor at rest serve everything up to the slowest rate, and a little beyond. */
  keep(factor: Factor, slowest: number): void {
    this.slowest = slowest;
    this.kept.push({ centre: complex(slowest), factor });
  }

  /** A factor that serves this frequency, by an imaginary shift if the model `rings` there. */
  find(omega: number, rings: boolean, mayFactor: boolean): Shifted | undefined {
    const away = ({ centre }: Shifted): number =>
      rings
        ? distance(centre, complex(0, omega)) / (REACH.imaginary * omega)
        : Math.abs(Math.log(modulus(centre) / Math.max(omega, this.slowest))) / Math.log(REACH.real);
    let [nearest] = this.kept.toSorted((a, b) => away(a) - away(b));
    if (!(away(nearest) <= 1)) {
      if (!mayFactor) return undefined;
      while (this.kept.length >= this.most) this.kept.shift()!.factor.release();
      const centre = rings
        ? complex(0.1 * REACH.imaginary * omega, omega)
        : complex(Math.max(omega, this.slowest));
      nearest = { centre, factor: this.family.factor([centre, complex(-1)]) };
    }
    this.kept = [...this.kept.filter((other) => other !== nearest), nearest];
    return nearest;
  }

  release(): void {
    for (const { factor } of this.kept.splice(0)) factor.release();
  }
}
