// SPRIM with the pins kept (Freund 2004): voltages and currents have bases of their own, so the result is reciprocal,
// and it is a congruence, so the result is passive.
import { gainOf, pinScales } from '../../../analysis/circuit/measure.ts';
import { blocksOf, unitCurrents, withFactor } from '../../../analysis/circuit/solves.ts';
import { complex } from '../../../linalg/complex.ts';
import { complexSubtract, mapParts, toComplex } from '../../../linalg/complex-matrix.ts';
import { inner, multiply } from '../../../linalg/dense.ts';
import { kernel, type MatrixFamily } from '../../../linalg/kernel.ts';
import {
  beside,
  block,
  blockDiagonal,
  columns,
  combineInto,
  fromBlocks,
  place,
  scale,
  scaleColumns,
  scaleRows,
  stacked,
  transpose,
  zeros,
} from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import { assemble, diagonalOf, forEachEntry } from '../../../linalg/sparse.ts';
import type { ComplexMatrix, Matrix, SparseMatrix } from '../../../linalg/types.ts';
import { type Circuit, conductances, storages, symmetricTerms } from '../../../models/circuit/equations.ts';
import { forEachBranch, Groups } from '../../../models/circuit/netlist.ts';
import { Basis } from './basis.ts';
import { Residuals } from './residuals.ts';
import { type Rest, restOf, sparseBlock } from './rest.ts';
import type { SmallCircuit } from './small-circuit.ts';

/** Inductors with k = 1 have a current that stores nothing. This share of the diagonal gives it a length. */
const LEAST_STORAGE = 1e-6;
/** Of currents at DC, against the voltages that drive them. */
const CURRENT_NOISE = 1e-13;

/** W = (G + Gᵀ)/2 + ωE. A node that only inductors join to the rest gets their admittance. */
function energyOf(
  circuit: Circuit,
  G: SparseMatrix,
  E: SparseMatrix,
  pins: number,
  omega: number,
): SparseMatrix {
  const nodes = circuit.nodes - 1;
  const anchored = new Groups(circuit.nodes, circuit.resistors, circuit.capacitors).grounding(pins);
  return assemble(G.rows, G.rows, (put) => {
    forEachEntry(G, (i, j, value) => i < nodes === j < nodes && put(i, j, value));
    forEachEntry(E, (i, j, value) => put(i, j, omega * value));
    forEachBranch(circuit.inductors, (a, b, henries, k) => {
      const ohms = omega * henries + (circuit.series?.[k] ?? 0) || 1;
      put(nodes + k, nodes + k, henries > 0 ? LEAST_STORAGE * ohms : ohms);
      for (const node of [a, b]) if (anchored.of(node) > 0) put(node - 1, node - 1, 1 / ohms);
    });
  });
}

/** An orthonormal basis, exact to rounding, of the currents at DC. */
function restCurrents({ currents }: Rest, weights: Float64Array, pins: number): Matrix {
  if (currents.rows === 0) return currents;
  const nodes = weights.length - currents.rows;
  const roots = weights.subarray(nodes).map(Math.sqrt);
  const weighted = scaleRows(currents, roots);
  const scales = range(currents.cols).map((k) => {
    const own = columns(weighted, k, k + 1);
    return 1 / Math.sqrt(inner(own, own).data[0] + (k < pins ? weights[k] : 0) || 1);
  });
  const { U, values } = kernel().svd(scaleColumns(weighted, scales));
  return scaleRows(
    columns(U, 0, values.filter((value) => value > CURRENT_NOISE).length),
    roots.map((root) => 1 / root),
  );
}

/** Whether these columns of H, from the `first` on, were expected, against the impedances of their pins. */
function isWithin(found: ComplexMatrix, expected: ComplexMatrix, first: number, share: number): boolean {
  const [scales, last] = [pinScales(expected), first + found.re.cols];
  const difference = complexSubtract(
    found,
    mapParts(expected, (part) => columns(part, first, last)),
  );
  const scaled = mapParts(difference, (part) =>
    scaleRows(scaleColumns(part, scales.subarray(first, last)), scales),
  );
  return scaled.re.data.every(Number.isFinite) && gainOf(scaled) < share;
}

export class Projector {
  readonly rest: Rest;
  /** The coordinates of the pins' currents at DC, which lie in the first directions of the currents. */
  readonly restCurrents: Matrix;
  readonly residuals: Residuals;
  private readonly terminations: Float64Array;
  private readonly family: MatrixFamily;
  private readonly incidence: SparseMatrix;
  private readonly voltages: Basis;
  private readonly currents: Basis;
  /** The incidence between the two bases. */
  private joined: Matrix = zeros(0, 0);

  constructor(circuit: Circuit, terminations: Float64Array, omega: number) {
    const [G, E, pins] = [conductances(circuit), storages(circuit), terminations.length];
    const [W, loaded] = [energyOf(circuit, G, E, pins, omega), conductances(circuit, terminations)];
    const [upper, lower] = [
      [0, circuit.nodes - 1],
      [circuit.nodes - 1, G.rows],
    ];
    [this.voltages, this.currents] = [upper, lower].map(
      (span) =>
        new Basis({
          G: sparseBlock(G, span, span),
          E: sparseBlock(E, span, span),
          W: sparseBlock(W, span, span),
        }),
    );
    this.terminations = terminations;
    this.incidence = sparseBlock(G, upper, lower);
    this.family = kernel().sparseFamily(symmetricTerms(circuit, [loaded, E]));
    this.rest = restOf(circuit, G, E, pins);
    const weights = diagonalOf(W);
    this.residuals = new Residuals(
      loaded,
      E,
      weights.map((weight, k) => weight + (terminations[k] ?? 0)),
      circuit.nodes - 1,
      pins,
    );
    this.voltages.append(this.rest.voltages);
    this.addedVoltages(this.rest.voltages);
    const start = restCurrents(this.rest, weights, pins);
    if (start.cols > 0) this.addedCurrents(this.currents.extend([start], 0));
    this.restCurrents =
      start.cols > 0 ? this.currents.coordinatesOf(columns(this.rest.currents, 0, pins)) : zeros(0, pins);
  }

  get small(): SmallCircuit {
    const { voltages, currents, joined, terminations } = this;
    return {
      G: fromBlocks([
        [voltages.G, joined],
        [transpose(joined), scale(currents.G, -1)],
      ]),
      E: blockDiagonal([voltages.E, scale(currents.E, -1)]),
      terminations,
      currents: currents.size,
    };
  }

  get size(): number {
    return this.voltages.size + this.currents.size;
  }

  private addedVoltages(V: Matrix): void {
    if (V.cols === 0) return;
    const across =
      this.currents.size > 0 ? transpose(this.currents.inner(inner(this.incidence, V))) : zeros(V.cols, 0);
    this.joined = stacked([this.joined, across]);
    this.residuals.add('voltages', V);
  }

  private addedCurrents(V: Matrix): void {
    if (V.cols === 0) return;
    this.joined = beside([this.joined, this.voltages.inner(multiply(this.incidence, V))]);
    this.residuals.add('currents', V);
  }

  /**
   * Solves the whole circuit at one frequency, and takes in what has more than the energy `least`. Returns H. Solutions
   * whose voltages at the pins were `expected` to within that have nothing to add.
   */
  absorb(omega: number, least: number, expected?: ComplexMatrix): ComplexMatrix {
    const [{ rows: nodes, cols: inductors }, pins] = [this.incidence, this.terminations.length];
    const H = toComplex(zeros(pins, pins));
    withFactor(
      () => this.family.factor([complex(1), complex(0, omega)]),
      (factor) => {
        for (const [first, length] of blocksOf(nodes + inductors, pins)) {
          const X = factor.solve(
            unitCurrents(
              nodes + inductors,
              range(length).map((k) => first + k),
            ),
          );
          const scales = pinScales(X, first);
          const atPins = mapParts(X, (part) => block(part, 0, 0, pins, length));
          for (const part of ['re', 'im'] as const) place(H[part], atPins[part], 0, first);
          if (expected && isWithin(atPins, expected, first, least)) continue;
          const parts = (['re', 'im'] as const).map((part) => {
            const voltages = block(X[part], 0, 0, nodes, length);
            combineInto(voltages, 1, voltages, -1, multiply(this.rest.voltages, atPins[part]));
            return [voltages, block(X[part], nodes, 0, inductors, length)].map((S) =>
              scaleColumns(S, scales),
            );
          });
          this.addedVoltages(
            this.voltages.extend(
              parts.map(([S]) => S),
              least,
            ),
          );
          this.addedCurrents(
            this.currents.extend(
              parts.map(([, S]) => S),
              least,
            ),
          );
        }
      },
    );
    return H;
  }
}
