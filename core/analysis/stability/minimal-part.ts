// The part of a model that does not decay, without the states that no input reaches or no output sees.
import { lyapunovFactor } from '../../equations/dense.ts';
import { complex, distance, modulus, plus, polar } from '../../linalg/complex.ts';
import { complexAt } from '../../linalg/complex-matrix.ts';
import { multiply } from '../../linalg/dense.ts';
import { combine, identity, maxAbs, scaleColumns, scaleRows, transpose, zeros } from '../../linalg/matrix.ts';
import { directSum, type Framed, schurParts } from '../../linalg/schur-parts.ts';
import { shiftedProducts } from '../../linalg/shifted-products.ts';
import { range } from '../../linalg/spacing.ts';
import type { Complex, ComplexMatrix } from '../../linalg/types.ts';
import type { ReducedModel } from '../../models/algebra.ts';
import { soundness } from '../../models/dense-form.ts';
import { quasiTriangularForm } from '../../models/modal-form.ts';
import type { System } from '../../models/model.ts';
import { projected } from '../../models/refinement/boundary.ts';
import { growth } from '../../models/refinement/clusters.ts';
import { framed, modelOf } from '../../models/separate.ts';
import { isDiscrete, stateSpace } from '../../models/state-space.ts';
import { balance } from '../gramians/balancing.ts';

/** A state is redundant if, right beside its pole, it adds less than this share to the response of every channel. */
const REDUNDANT = 1e-10;
/** Poles are taken together if they are within these shares of their growth rate, or of their frequency. */
const SAME_POLE = { growth: 1e-3, frequency: 1e-9 };

/** Copies of one pole, and a distance from them at which they still shape the response. */
interface Group {
  readonly pole: Complex;
  readonly members: ReadonlySet<Complex>;
  readonly reach: number;
}

function groupsOf(poles: readonly Complex[], whole: System): Group[] {
  const groups: Group[] = [];
  const taken = new Set<Complex>();
  const { T, values } = quasiTriangularForm(whole);
  for (const pole of poles) {
    if (pole.im < 0 || taken.has(pole)) continue;
    const rate = growth(pole, isDiscrete(whole));
    const width = SAME_POLE.growth * Math.abs(rate) + SAME_POLE.frequency * pole.im;
    const members = new Set(
      poles.filter(
        (other) => !taken.has(other) && distance(complex(other.re, Math.abs(other.im)), pole) <= width,
      ),
    );
    members.forEach((member) => taken.add(member));
    const gaps = values.map((other) => distance(other, pole)).filter((gap) => gap > width);
    const reach = Math.min(...gaps, rate > SAME_POLE.frequency * modulus(pole) ? rate : Infinity);
    // Rounding parts the copies of a real pole into complex pairs.
    const centre = pole.im <= width ? complex(pole.re) : pole;
    groups.push({ pole: centre, members, reach: Number.isFinite(reach) ? reach / 2 : maxAbs(T) || 1 });
  }
  return groups;
}

/** Factors for the outputs and the inputs that bring the largest entry of each row and column of G to one. */
function channelWeights(G: ComplexMatrix): { outputs: number[]; inputs: number[] } {
  const [rows, cols] = [range(G.re.rows), range(G.re.cols)];
  const size = (i: number, j: number): number => modulus(complexAt(G, i, j));
  const outputs = rows.map((i) => 1 / (Math.max(...cols.map((j) => size(i, j))) || 1));
  return {
    outputs,
    inputs: cols.map((j) => 1 / (Math.max(...rows.map((i) => outputs[i] * size(i, j))) || 1)),
  };
}

/** Moved to the left, the part has Hankel values, and balanced truncation finds the states that count. */
function essential(part: Framed, { pole, reach }: Group, G: ComplexMatrix, discrete: boolean): Framed {
  const { outputs, inputs } = channelWeights(G);
  const shift = Math.max(...part.values.map(({ re }) => re));
  const A = combine(1, combine(1, part.T, -shift, identity(part.T.rows)), -reach, identity(part.T.rows));
  const [B, C] = [scaleColumns(transpose(part.left), inputs), scaleRows(part.right, outputs)];
  const gramians = { R: lyapunovFactor(A, B), L: lyapunovFactor(transpose(A), transpose(C)), residual: 0 };
  const { values, bases } = balance(stateSpace({ A, B, C }), gramians);
  const order = values.filter((value) => value > REDUNDANT).length;
  if (order >= part.T.rows || (pole.im > 0 && order % 2 === 1)) return part;
  if (order > 0) return projected(part, bases(order), pole, discrete);
  const none = zeros(part.T.rows, 0);
  return { T: zeros(0, 0), values: [], right: multiply(part.right, none), left: multiply(part.left, none) };
}

/** `part` is what has been separated from `whole`. It may come back without any state. */
export function minimalPart(part: ReducedModel, whole: System): ReducedModel {
  const form = framed(part);
  const groups = groupsOf(form.values, whole);
  if (groups.length === 0) return part;
  const responses = shiftedProducts(quasiTriangularForm(whole))(
    groups.map(({ pole, reach }) => plus(pole, polar(reach, 1))),
  );
  const kept = groups.map((group, k) =>
    essential(
      schurParts(
        form,
        form.values.map((pole) => group.members.has(pole)),
      ).chosen,
      group,
      responses[k],
      isDiscrete(part),
    ),
  );
  const lean = directSum(kept);
  return lean.T.rows < part.A.rows ? modelOf(lean, part, soundness(part).doubts) : part;
}
