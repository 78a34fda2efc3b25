// Block-diagonal Gramians of the error system: Necoara and Ionescu (2022), Theorem A1.
import { gramians } from '../../../analysis/gramians/gramians.ts';
import { h2Scale } from '../../../analysis/norms/h2.ts';
import { stability } from '../../../analysis/stability/stability.ts';
import { lyapunov } from '../../../equations/dense.ts';
import { inner, leastSquares, multiply, outer } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { add, norm, scale, symmetricPart, transpose } from '../../../linalg/matrix.ts';
import type { Matrix } from '../../../linalg/types.ts';
import { denseForm } from '../../../models/dense-form.ts';
import type { DenseSystem, System } from '../../../models/model.ts';
import type { Outcome } from '../../method.ts';

/** Beyond this order the full model's block is not formed. */
const FORMED_UP_TO = 500;
/** An inequality holds if it is violated by less than this share of its terms, which is rounding. */
const HOLDS = 1e-8;

/** The least trace that a block-diagonal Gramian of the error system has: tr(P₁ + P₂ + 2(P₁P₂)^½), with P = C W Cᵀ. */
export function relaxedObjective(system: System, reduced: System): number {
  const [full, own] = [system, reduced].map(
    (each) => kernel().qr(transpose(multiply(each.C, gramians(each).R))).R,
  );
  const overlap = kernel().singularValues(outer(full, own));
  return h2Scale(system) ** 2 + h2Scale(reduced) ** 2 + 2 * overlap.reduce((sum, value) => sum + value, 0);
}

/** The largest eigenvalue of AᵀM + MA + CᵀC + `coupling`, relative to its terms, for M a multiple of the Gramian. */
function violation({ A, C }: DenseSystem, multiple: number, coupling: Matrix): number {
  const output = inner(C, C);
  const drift = scale(symmetricPart(inner(A, lyapunov(transpose(A), output))), 2 * multiple);
  const source = add(output, coupling);
  return kernel().symmetricEigen(add(drift, source)).values.at(-1)! / norm(source);
}

/** With t = ‖K‖/‖Kr‖, the Gramians times 1 + 1/t and 1 + t satisfy (A2) for P = t HᵀH. */
export function gramianCertificate(system: System, reduced: System): Partial<Outcome> {
  const stable = stability(reduced).stable && stability(system).stable !== false;
  const t = stable ? h2Scale(system) / h2Scale(reduced) : NaN;
  if (!(t > 0 && t < Infinity))
    return { notes: ['There is no Gramian certificate: it needs two stable models that are not zero.'] };
  const own = denseForm(reduced);
  const full = system.A.rows <= FORMED_UP_TO ? denseForm(system) : undefined;
  // H P⁺ Hᵀ is 1/t times the projector on the range of H, which is found without squaring H.
  const coupling = ({ C }: DenseSystem): Matrix =>
    scale(inner(C, multiply(own.C, leastSquares(own.C, C))), 1 / t);
  const blocks = [
    {
      name: 'M₁₁, full model',
      multiple: 1 + 1 / t,
      excess: full && violation(full, 1 + 1 / t, coupling(full)),
    },
    {
      name: 'M₂₂, reduced model',
      multiple: 1 + t,
      excess: violation(own, 1 + t, scale(inner(own.C, own.C), t)),
    },
  ];
  const verdict = (excess?: number): string =>
    excess === undefined ? 'too large to form' : excess <= HOLDS ? 'holds' : 'lost to rounding';
  const bound = Math.sqrt(relaxedObjective(system, reduced));
  return {
    diagnostics: [
      {
        type: 'table',
        title: 'Gramian certificate',
        note: `Each block is a multiple of an observability Gramian, and P = ${t.toPrecision(6)} HᵀH. The best block-diagonal Gramian bounds the H2 error by ${bound.toPrecision(6)}.`,
        columns: ['Block', 'Multiple', 'Largest eigenvalue, relative', 'Inequality'],
        rows: blocks.map(({ name, multiple, excess }) => [name, multiple, excess ?? null, verdict(excess)]),
      },
    ],
  };
}
