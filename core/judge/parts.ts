// Two systems, each as the part that decays plus the part that a reduction must keep: unstable, marginal or rigid.
import { freeResult } from '../analysis/stability/free-result.ts';
import type { Response } from '../analysis/norms/peak-gain.ts';
import { verdictOf } from '../analysis/results.ts';
import { poles } from '../analysis/modes/roots.ts';
import { continuousPole } from '../analysis/stability/spectrum.ts';
import { stability } from '../analysis/stability/stability.ts';
import { directSampler, samplerOf } from '../analysis/response/transfer.ts';
import { stableSplit } from '../analysis/stability/unstable-part.ts';
import { explainBreakdown, unlessRefused } from '../errors.ts';
import { complex, distance } from '../linalg/complex.ts';
import { complexNorm, complexSubtract, toComplex } from '../linalg/complex-matrix.ts';
import { columnVector, zeros } from '../linalg/matrix.ts';
import type { Complex } from '../linalg/types.ts';
import { denseModel } from '../models/algebra.ts';
import { allPoles } from '../models/dense-form.ts';
import type { System } from '../models/model.ts';
import { separate } from '../models/separate.ts';
import { isDiscrete } from '../models/state-space.ts';

/** A kept pole's neighbourhood reaches this share of the way to the nearest pole that decays. No round number. */
const NEIGHBOURHOOD = Math.SQRT2 / 6;
const JUST_OUTSIDE = 1.01;
/** In an unstable model, a pole is on the axis if it is within this share of its neighbourhood of it. */
const ON_AXIS = 1e-6;
/** Poles within this share of a neighbourhood are copies of one, which rounding has scattered. */
const SCATTERED = 1e-2;

/** In the terms of continuous time. */
export interface KeptPole {
  readonly pole: Complex;
  /** The radius of its neighbourhood. */
  readonly reach: number;
  /** Near such a pole even rounding makes any error infinite, so errors are taken outside its neighbourhood. */
  readonly onAxis: boolean;
  /** A frequency at which it shapes the response, and at which solves are safe. */
  readonly beside: number;
}

export interface Kept {
  readonly poles: readonly KeptPole[];
  /** Those of the reduced model, likewise in continuous terms. */
  readonly reducedPoles: readonly Complex[];
  /** The full model's kept part less the reduced one's; zero near a pole on the axis. */
  readonly gap: Response;
  /** The largest share of the response by which the two differ beside a kept pole. */
  readonly mismatch: number;
}

export interface Parts {
  /** The parts that decay; for a stable model, the systems themselves. */
  readonly full: System;
  readonly reduced: System;
  readonly kept?: Kept;
}

export const isNearAxisPole = (kept: Pick<Kept, 'poles'> | undefined, omega: number): boolean =>
  kept?.poles.some(({ pole, reach, onAxis }) => onAxis && Math.abs(omega - Math.abs(pole.im)) < reach) ??
  false;

const nearest = (pole: Complex, others: readonly Complex[]): number =>
  others.reduce((least, other) => Math.min(least, distance(pole, other)), Infinity);

const continuousPoles = (system: System): Complex[] =>
  poles(system).values.map((pole) => continuousPole(pole, system.sampleTime));

function keptPoles(full: System, stable: System, unstable: System): KeptPole[] {
  const [decaying, kept] = [stable, unstable].map(continuousPoles);
  const allOnAxis = verdictOf(stability(full)) !== 'unstable';
  return kept.map((pole) => {
    const reach = NEIGHBOURHOOD * nearest(pole, decaying);
    const onAxis =
      allOnAxis ||
      kept.some((other) => other.re <= ON_AXIS * reach && distance(pole, other) <= SCATTERED * reach);
    return {
      pole,
      reach,
      onAxis,
      beside: Math.abs(pole.im) + (onAxis ? JUST_OUTSIDE * reach : Math.abs(pole.re)),
    };
  });
}

/** A stable system whose response is D alone. */
const feedthroughOf = ({ D, sampleTime }: System, rate: number): System =>
  denseModel({
    A: columnVector([sampleTime === undefined ? -rate : Math.exp(-rate * sampleTime)]),
    B: zeros(1, D.cols),
    C: zeros(D.rows, 1),
    D,
    sampleTime,
  });

/** A reduced model inherits the scatter of the full one, which its own poles do not explain: so split it by those. */
function splitAt(reduced: System, kept: readonly KeptPole[]): { chosen: System; rest: System } | undefined {
  const offsets = allPoles(reduced)
    .map((pole) => continuousPole(pole, reduced.sampleTime))
    .map((own) => Math.min(...kept.map(({ pole, reach }) => distance(own, pole) / reach)));
  const farthest = offsets.toSorted((a, b) => a - b)[kept.length - 1];
  if (!(farthest <= 1)) return undefined;
  const decays = offsets.map((offset) => offset > Math.max(farthest, SCATTERED));
  if (decays.includes(true))
    return explainBreakdown(() => separate(reduced, decays), 'The kept poles cannot be split off.');
  const { rows, cols } = reduced.D;
  return { chosen: feedthroughOf(reduced, kept[0].reach), rest: { ...reduced, D: zeros(rows, cols) } };
}

/** The elastic parts of a free structure and of a result that has the very same rigid-body motion. */
function elasticParts([full, reduced]: readonly [System, System]): Parts | undefined {
  if (full.A.rows === 0) return undefined;
  const pole = complex(0);
  const reach = NEIGHBOURHOOD * nearest(pole, allPoles(full));
  const nothing = toComplex(zeros(full.D.rows, full.D.cols));
  return {
    full,
    reduced: reduced.A.rows > 0 ? reduced : feedthroughOf(reduced, reach),
    kept: {
      poles: [{ pole, reach, onAxis: true, beside: JUST_OUTSIDE * reach }],
      reducedPoles: [pole],
      gap: (omega) => omega.map(() => nothing),
      mismatch: 0,
    },
  };
}

function splitBoth(full: System, reduced: System): Parts | undefined {
  const free = freeResult(full, reduced);
  if (free) return elasticParts(free.parts);
  const { stable, unstable } = stableSplit(full);
  if (stable.A.rows === 0) return undefined;
  if (unstable.A.rows === 0) return { full: stable, reduced };
  const nyquist = isDiscrete(full) ? Math.PI / full.sampleTime! : Infinity;
  const kept = keptPoles(full, stable, unstable).map((each) =>
    each.beside > nyquist ? { ...each, beside: Math.abs(2 * Math.abs(each.pole.im) - each.beside) } : each,
  );
  const theirs = splitAt(reduced, kept);
  if (!theirs) return undefined;
  const [ours, own] = [unstable, theirs.rest].map((system) => directSampler(system).at);
  const nothing = toComplex(zeros(full.D.rows, full.D.cols));
  const gap: Response = (omega) =>
    omega.map((w) =>
      isNearAxisPole({ poles: kept }, w) ? nothing : complexSubtract(ours([w])[0], own([w])[0]),
    );
  const beside = kept.map((pole) => pole.beside);
  const [G, Gr, rest] = [ours, own, samplerOf(stable).at].map((response) => response(beside));
  const shares = beside.map(
    (_, k) => complexNorm(complexSubtract(G[k], Gr[k])) / (complexNorm(G[k]) + complexNorm(rest[k])) || 0,
  );
  return {
    full: stable,
    reduced: theirs.chosen,
    kept: { poles: kept, reducedPoles: continuousPoles(theirs.rest), gap, mismatch: Math.max(...shares) },
  };
}

/** Undefined where nothing of the full model decays, or the reduced one lacks the poles that do not. */
export function partsOf(full: System, reduced: System): Parts | undefined {
  if (stability(full).stable !== false) return { full, reduced };
  return unlessRefused(
    () => splitBoth(full, reduced),
    () => undefined,
  );
}
