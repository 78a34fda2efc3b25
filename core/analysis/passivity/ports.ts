// Passivity of a network, whichever of S, Y and Z its response is: Grivet-Talocia and Gustavsen (2016), chapter 9.
import { complexSpectralNorm } from '../../linalg/complex-matrix.ts';
import { inner, inverse, multiply, outer } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import {
  add,
  combine,
  fromBlocks,
  identity,
  scale,
  subtract,
  symmetricPart,
  transpose,
} from '../../linalg/matrix.ts';
import type { ComplexMatrix, Matrix } from '../../linalg/types.ts';
import { requireMemory } from '../../memory.ts';
import type { DenseSystem, Model } from '../../models/model.ts';
import { portFormOf } from '../../models/circuit/parameters.ts';
import { ascending } from '../response/frequency.ts';

/** What passivity asks: of S that no singular value exceeds 1, and of Y or Z that H + Hᴴ is semidefinite. */
export type Law = 'bounded' | 'positive';

/** Undefined where the ports do not say that the model is a network. Any part of a passive S is bounded too. */
export function lawOf(model: Pick<Model, 'attached'>): Law | undefined {
  const { inputs = [], outputs = [] } = model.attached?.ports ?? {};
  if (inputs.length > 0 && [...inputs, ...outputs].every(({ parameter }) => parameter === 'S'))
    return 'bounded';
  return portFormOf(model) && 'positive';
}

const hermitianPart = ({ re, im }: ComplexMatrix): ComplexMatrix => ({
  re: symmetricPart(re),
  im: combine(0.5, im, -0.5, transpose(im)),
});

/** σ_max − 1, or −λ_min(H + Hᴴ)/2. It is positive where the value is not passive. */
export function violationOf(law: Law, H: ComplexMatrix): number {
  if (law === 'bounded') return complexSpectralNorm(H) - 1;
  return H.re.rows === 1 ? -H.re.data[0] : -kernel().hermitianEigenvalues(hermitianPart(H))[0];
}

/** The blocks of [F, G; W, −Fᵀ], whose imaginary eigenvalues are where the violation equals `level`. */
function hamiltonian({ A, B, C, D }: DenseSystem, law: Law, level: number): Record<'F' | 'G' | 'W', Matrix> {
  if (law === 'positive') {
    const T = inverse(combine(2, symmetricPart(D), 2 * level, identity(D.rows)));
    const BT = multiply(B, T);
    return { F: subtract(A, multiply(BT, C)), G: outer(scale(BT, -1), B), W: inner(C, multiply(T, C)) };
  }
  const [c, d] = [C, D].map((M) => scale(M, 1 / (1 + level)));
  const BT = multiply(B, inverse(subtract(identity(d.cols), inner(d, d))));
  const S = inverse(subtract(outer(d, d), identity(d.rows)));
  return { F: add(A, multiply(BT, inner(d, c))), G: outer(BT, B), W: inner(c, multiply(S, c)) };
}

/** The Hamiltonian matrix, the copy that is reduced, and its blocks. */
const HAMILTONIAN_COPIES = 3;

/**
 * One frequency within each stretch over which the violation does not cross `level`, which it must be below at
 * infinity. All eigenvalues count as crossings, since rounding takes the true ones off the axis.
 */
export function decisiveFrequencies(system: DenseSystem, law: Law, level: number): number[] {
  requireMemory(
    HAMILTONIAN_COPIES * Float64Array.BYTES_PER_ELEMENT * (2 * system.A.rows) ** 2,
    'The test of passivity',
    'Ask for a larger error, or keep fewer ports.',
  );
  const { F, G, W } = hamiltonian(system, law, level);
  const matrix = fromBlocks([
    [F, G],
    [W, scale(transpose(F), -1)],
  ]);
  const crossings = ascending([
    0,
    ...kernel()
      .eigenvalues(matrix)
      .map(({ im }) => Math.abs(im)),
  ]);
  return [0, ...crossings.map((omega, k) => (omega + (crossings[k + 1] ?? 3 * omega)) / 2)];
}
