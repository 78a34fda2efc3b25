import * as z from 'zod';
import {
  balancingFor,
  denseBalancing,
  exactBalancing,
  minimalForm,
} from '../../analysis/gramians/balancing.ts';
import { explainBreakdown, InputError } from '../../errors.ts';
import { inner, leastSquares, multiply, outer } from '../../linalg/dense.ts';
import {
  add,
  combine,
  pickColumns,
  pickRows,
  scale,
  scaleColumns,
  scaleRows,
  transpose,
} from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { denseModel, type ReducedModel } from '../../models/algebra.ts';
import { allPoles, denseForm } from '../../models/dense-form.ts';
import { bilinear, inverseBilinear } from '../../models/discretize.ts';
import { firstOrder } from '../../models/kinds.ts';
import type { System } from '../../models/model.ts';
import { separate } from '../../models/separate.ts';
import { defineMethod, FIRST_ORDER_KINDS, type Outcome } from '../method.ts';
import { requiredOrder } from '../common/options/options.ts';
import { keepingUnstablePart, unstableOption } from '../common/subject/keep-unstable.ts';
import { exactIfSmaller } from '../common/shifts/start.ts';

/** Hankel values this close are one repeated value: the formula divides by their difference. */
const REPEATED = 1e-8;

/** Glover (1984), Theorem 6.3: the stable part of the system whose difference from this one is all-pass. */
function optimalApproximation(system: System, order: number): ReducedModel {
  const balancing = denseBalancing(system);
  const { A, B, C, D } = balancing.truncate(balancing.rank);
  const sigma = balancing.values[order];
  const isRepeat = (k: number): boolean => Math.abs(balancing.values[k] - sigma) <= REPEATED * sigma;
  const [same, others] = [range(A.rows).filter(isRepeat), range(A.rows).filter((k) => !isRepeat(k))];
  if (same[0] === 0) {
    throw new InputError(
      `The first ${same.length} Hankel values are equal, so the order must be at least that.`,
    );
  }
  const values = others.map((k) => balancing.values[k]);
  const [A1, B1, C1] = [
    pickRows(pickColumns(A, others), others),
    pickRows(B, others),
    pickColumns(C, others),
  ];
  const U = scale(leastSquares(transpose(pickColumns(C, same)), pickRows(B, same)), -sigma);
  const coupled = add(scale(transpose(A1), sigma ** 2), scaleColumns(scaleRows(A1, values), values));
  // Γ⁻¹ is shared out between both sides, which keeps the states as well scaled as balancing left them.
  const right = values.map((value) => 1 / Math.sqrt(Math.abs(value ** 2 - sigma ** 2)));
  const left = right.map((weight, k) => weight * Math.sign(values[k] - sigma));
  const dilation = denseModel({
    A: scaleColumns(scaleRows(combine(1, coupled, -1, outer(inner(C1, U), B1)), left), right),
    B: scaleRows(add(scaleRows(B1, values), inner(C1, U)), left),
    C: scaleColumns(add(scaleColumns(C1, values), multiply(U, transpose(B1))), right),
    D,
  });
  return separate(
    dilation,
    allPoles(dilation).map(({ re }) => re < 0),
  ).chosen;
}

function approximate(system: System, order: number): Outcome {
  const small = minimalForm(system).truncation?.system ?? system;
  const exact = exactIfSmaller(balancingFor(small, order), order);
  if (exact) return exact;
  const balancing = denseBalancing(small);
  if (balancing.rank === order) return { model: balancing.truncate(order), preserved: ['stability'] };
  const { sampleTime } = system;
  const found = explainBreakdown(
    () => optimalApproximation(sampleTime ? inverseBilinear(small, 1) : small, order),
    'The Hankel values at this order are too close together. Try the next order.',
  );
  const kept = found.A.rows;
  const value = balancing.tail(kept) + (minimalForm(system).truncation?.distance ?? 0);
  return {
    model: sampleTime ? denseModel(denseForm(bilinear(found, 1, sampleTime))) : found,
    preserved: ['stability'],
    bounds: { hinf: { value, quality: exactBalancing(system) ? 'bound' : 'estimate' } },
    notes: [
      `The error in the Hankel norm is ${balancing.values[order].toPrecision(6)}, the least of any model of this order.`,
    ],
    warnings:
      kept === order ? [] : [`The Hankel value at the cut is repeated, so the result has order ${kept}.`],
  };
}

export const hankelNorm = defineMethod({
  id: 'hankel-norm',
  title: 'Hankel-norm approximation',
  goal: 'balancing',
  summary:
    'The best model of its order in the Hankel norm: its error is spread almost evenly over frequency.',
  citations: [
    'K. Glover, “All optimal Hankel-norm approximations of linear multivariable systems and their L∞-error bounds”, Int. J. Control 39(6), 1115–1193, 1984.',
  ],
  kinds: FIRST_ORDER_KINDS,
  needsStability: false,
  options: z.object({ order: requiredOrder, unstable: unstableOption }),
  run: (model, options) => keepingUnstablePart(firstOrder(model), options, approximate),
});
