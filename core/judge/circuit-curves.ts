// What the dashboard and the report draw of a reduced circuit: Z, Y and S between a few pins.
import type { CircuitError } from '../analysis/circuit/measure.ts';
import { terminatedResponse } from '../analysis/circuit/solves.ts';
import type { CircuitCurves, NetworkSamples } from '../analysis/results.ts';
import { NumericalError } from '../errors.ts';
import { complexSubtract, mapParts, toComplex } from '../linalg/complex-matrix.ts';
import { diagonal, pickColumns, pickRows, scale } from '../linalg/matrix.ts';
import { geometricSpace, linearSpace, range } from '../linalg/spacing.ts';
import type { ComplexMatrix } from '../linalg/types.ts';
import type { Parameter } from '../models/attachments.ts';
import { orderOf } from '../models/circuit/equations.ts';
import type { Netlist } from '../models/circuit/netlist.ts';
import { convertResponse, USUAL_REFERENCE } from '../models/circuit/parameters.ts';
import { progress } from '../progress.ts';

const PINS_DRAWN = 8;
/** Up to this many pins, the matrices are those of all. With more, the pins that are not drawn stay terminated. */
const MOST_CONVERTED = 128;
const POINTS = { logarithmic: 50, linear: 40 };
/** Above this order the result's curve has only the frequencies at which the original was solved. */
const MOST_SWEPT = 20_000;

const part = (H: ComplexMatrix, at: readonly number[]): ComplexMatrix =>
  mapParts(H, (M) => pickColumns(pickRows(M, at), at));

type Sample = Readonly<Record<Parameter, ComplexMatrix>>;

function packed(omega: readonly number[], samples: readonly Sample[]): NetworkSamples {
  const of = (parameter: Parameter): NetworkSamples['Z'] => ({
    re: Float64Array.from(samples.flatMap((sample) => [...sample[parameter].re.data])),
    im: Float64Array.from(samples.flatMap((sample) => [...sample[parameter].im.data])),
  });
  return { omega: Float64Array.from(omega), Z: of('Z'), Y: of('Y'), S: of('S') };
}

/** Takes the original's responses as they are solved, so that none has to be held or solved again. */
export class CircuitCurveMaker {
  private readonly netlist: Netlist;
  private readonly measured: readonly number[];
  /** As positions among the measured pins. */
  private drawn: number[] = [];
  private ports: number[] = [];
  private readonly solved: Map<number, Sample> = new Map();

  constructor(netlist: Netlist, measured: readonly number[]) {
    this.netlist = netlist;
    this.measured = measured;
  }

  /** The first error chooses the pins: its worst, the one that feels it most, and then the first ones. */
  add(omega: number, H: ComplexMatrix, { row, column }: CircuitError): void {
    if (this.solved.size === 0) {
      const all = range(this.measured.length);
      const felt = (k: number): number =>
        Math.hypot(H.re.data[k + all.length * column], H.im.data[k + all.length * column]);
      const nearest = all.toSorted((a, b) => felt(b) - felt(a)).slice(0, 2);
      this.drawn = [...new Set([column, ...nearest, row, ...all])].slice(0, PINS_DRAWN);
      this.ports = all.length <= MOST_CONVERTED ? all : this.drawn;
    }
    this.solved.set(omega, this.converted(part(H, this.ports)));
  }

  /** A matrix that does not exist, as Z of a network without ground, is NaN. */
  private converted(H: ComplexMatrix): Sample {
    const { ports, drawn, measured, netlist } = this;
    const reference = ports.map(() => USUAL_REFERENCE);
    const convert = (M: ComplexMatrix, from: Parameter, to: Parameter): ComplexMatrix => {
      try {
        return convertResponse(M, { parameter: from, reference }, { parameter: to, reference });
      } catch (error) {
        if (!(error instanceof NumericalError)) throw error;
        return toComplex(scale(M.re, NaN));
      }
    };
    const Y = complexSubtract(
      convert(H, 'Z', 'Y'),
      toComplex(diagonal(ports.map((port) => netlist.terminations[measured[port]]))),
    );
    const shown = drawn.map((pin) => ports.indexOf(pin));
    return { Z: part(convert(Y, 'Y', 'Z'), shown), Y: part(Y, shown), S: part(convert(Y, 'Y', 'S'), shown) };
  }

  finish(reduced: Netlist, omega: readonly number[], errors: readonly CircuitError[]): CircuitCurves {
    const high = omega.at(-1)!;
    const between = [
      ...geometricSpace(Math.min(omega[0], high / 1000), high, POINTS.logarithmic).slice(0, -1),
      ...linearSpace(0, high, POINTS.linear).slice(1, -1),
    ];
    const sweep = [...new Set([...omega, ...(orderOf(reduced) <= MOST_SWEPT ? between : [])])].sort(
      (a, b) => a - b,
    );
    const response = terminatedResponse(
      reduced,
      this.netlist.terminations,
      this.ports.map((port) => this.measured[port]),
    );
    const samples = sweep.map(
      (w, k) => (progress('Computing responses', k / sweep.length), this.converted(response(w))),
    );
    return {
      pins: this.drawn.map((pin) => this.netlist.kept[this.measured[pin]]),
      isWhole: this.ports.length === this.netlist.kept.length,
      full: packed(
        omega,
        omega.map((w) => this.solved.get(w)!),
      ),
      reduced: packed(sweep, samples),
      errors: Float64Array.from(errors, ({ value }) => value),
    };
  }
}
