// Frequency-limited Gramians (Gawronski and Juang, 1990), as factors, by quadrature of their defining integrals.
import { balance, type Balancing, minimalForm } from '../../analysis/gramians/balancing.ts';
import { bandQuadrature } from '../../analysis/norms/band.ts';
import type { Band } from '../../analysis/stability/spectrum.ts';
import { frequencyPoint } from '../../analysis/response/transfer.ts';
import { complexMultiply, mapParts } from '../../linalg/complex-matrix.ts';
import { solveShiftedTriangular } from '../../linalg/complex-schur.ts';
import { multiply } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import { beside, copy, scale, scaleRows, transpose, zeros } from '../../linalg/matrix.ts';
import type { ComplexMatrix, Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { allPoles, denseForm, soundness, triangularForm, unitaryForm } from '../../models/dense-form.ts';
import type { System } from '../../models/model.ts';
import { dual } from '../../models/state-space.ts';
import { progress } from '../../progress.ts';
import { modalBandBalancing } from './band-modal.ts';

/** The factor is compressed after this many nodes, so that it never grows wide. */
const NODES_PER_BATCH = 128;

function bandFactor(system: System, band: Band): Matrix {
  const { form, bases } = soundness(system);
  if (bases) return multiply(bases.V, bandFactor(form, band));
  const [{ U }, { T, B }] = [unitaryForm(system), triangularForm(system)];
  const n = system.A.rows;
  const { omega, weights } = bandQuadrature(allPoles(system), band, system.sampleTime);
  let factor = zeros(n, 0);
  for (let first = 0; first < omega.length; first += NODES_PER_BATCH) {
    progress('Integrating over the band', first / omega.length);
    const samples = omega.slice(first, first + NODES_PER_BATCH).map((w, k): ComplexMatrix => {
      const X = mapParts(B, copy);
      solveShiftedTriangular(T, frequencyPoint(system, w), X, n);
      return mapParts(X, (part) => scale(part, Math.sqrt(weights[first + k])));
    });
    const { re, im } = complexMultiply(U, {
      re: beside(samples.map((X) => X.re)),
      im: beside(samples.map((X) => X.im)),
    });
    factor = transpose(kernel().qr(transpose(beside([factor, re, im]))).R);
  }
  return scaleRows(factor, denseForm(system).scales);
}

/** Only the latest is kept. The runs of a sweep, and an order that is dragged, all ask for the same band. */
const requests = new WeakMap<System, { readonly system: System; readonly band: Band }>();

function requestFor(system: System, band: Band): { readonly system: System; readonly band: Band } {
  const known = requests.get(system)?.band;
  if (known?.low !== band.low || known.high !== band.high) requests.set(system, { system, band });
  return requests.get(system)!;
}

/** A stable model's numerically minimal realisation, which costs a large model no further solves. */
const smallFormOf = (system: System): System => minimalForm(system).truncation?.system ?? denseForm(system);

/** The model's own modes are often apart where those of its balanced form are not, and are used unless they are many more. */
const inClosedForm = memoize(({ system, band }: ReturnType<typeof requestFor>) => {
  const small = smallFormOf(system);
  return (
    (system.A.rows <= 2 * small.A.rows ? modalBandBalancing(system, band) : undefined) ??
    modalBandBalancing(small, band)
  );
});

const byQuadrature = memoize(({ system, band }: ReturnType<typeof requestFor>): Balancing => {
  const small = smallFormOf(system);
  return balance(small, { R: bandFactor(small, band), L: bandFactor(dual(small), band), residual: 0 });
});

/** Good for its first `order` states. */
export function bandLimitedBalancing(system: System, band: Band, order: number = Infinity): Balancing {
  const request = requestFor(system, band);
  const quick = order < Infinity ? inClosedForm(request) : undefined;
  return quick && order <= quick.resolved ? quick.balancing : byQuadrature(request);
}

/** The highest order that is quick to get for a band, or the highest of all where none is. */
export function quickBandRank(system: System, band: Band): number {
  const request = requestFor(system, band);
  return inClosedForm(request)?.resolved || byQuadrature(request).rank;
}
