// Holds the norm errors against direct solves. A figure that they contradict is measured again, or withdrawn.
import { expansionForm } from '../analysis/norms/expansion.ts';
import { plusPolynomial } from '../analysis/response/frequency.ts';
import { EXACT_WITHIN, relativeTo, roundingNoise } from '../analysis/norms/h2.ts';
import { hinfNorm } from '../analysis/norms/hinf.ts';
import { highest, type Peak, type Response } from '../analysis/norms/peak-gain.ts';
import type { ErrorFigure } from '../analysis/results.ts';
import { complex, scaled } from '../linalg/complex.ts';
import {
  complexAdd,
  complexNorm,
  complexScale,
  complexSpectralNorm,
  complexSubtract,
  toComplex,
} from '../linalg/complex-matrix.ts';
import { zeros } from '../linalg/matrix.ts';
import { shiftedProducts } from '../linalg/shifted-products.ts';
import { range } from '../linalg/spacing.ts';
import type { System } from '../models/model.ts';
import type { Sample, Sampling } from './comparable.ts';
import { estimated, mapNorms, NORM_WORDS, numberText } from './marks.ts';
import { errorOfParts, type Norm, scaleOf } from './norm-errors.ts';
import { isNearAxisPole } from './parts.ts';
import { remeasure } from './remeasure.ts';
import type { Case, Figures } from './witness.ts';

/** This many of the error's highest peaks are solved for. */
const PEAKS = 3;
/** And the frequencies beside this many kept poles. */
const MOST_KEPT = 12;
/** An estimate is measured again where solves differ from it by this share. */
const ESTIMATE_WITHIN = 0.25;
/** It was wrong, and not just rough, if they change it by this factor. */
export const ESTIMATE_FACTOR = 2;
/** Errors below this share of the model's norm are all the same to a user. */
const NEGLIGIBLE = 1e-11;
/** Polynomial parts count as equal if they agree to about this share. */
const POLYNOMIAL_NOISE = 1e-8;

export interface Checked {
  readonly figures: Figures;
  readonly disputes: readonly string[];
  readonly solved: readonly Sample[];
  /** The solves that had to take the place of the quick samplers, if any did. */
  readonly sampling?: Sampling;
}

/** The response of the very Schur form from which H2 figures are computed. */
function formResponse(system: System): Response {
  const products = shiftedProducts(expansionForm(system));
  const { sampleTime, D } = system;
  return (omega) => {
    const points = omega.map((w) =>
      complex(0, sampleTime === undefined ? w : Math.tan((w * sampleTime) / 2)),
    );
    return products(points).map((G, k) => {
      const factor = sampleTime === undefined ? complex(1) : scaled(complex(1, -points[k].im), Math.SQRT1_2);
      return complexAdd(complexScale(G, factor), toComplex(D));
    });
  };
}

/** Where the error, or the response, has its highest peaks, and where it adds most to the H2 norm. */
function landmarks(
  { samples, parts }: Case,
  of: 'error' | 'G' = 'error',
): { peaks: number[]; bulk?: number } {
  const usable = samples.filter(({ omega }) => !isNearAxisPole(parts.kept, omega));
  const gains = usable.map((sample) => complexNorm(sample[of]));
  const ranked = (ks: number[], merit: (k: number) => number): number[] =>
    ks.sort((a, b) => merit(b) - merit(a)).map((k) => usable[k].omega);
  const summits = range(usable.length).filter(
    (k) => gains[k] >= Math.max(gains[k - 1] ?? 0, gains[k + 1] ?? 0),
  );
  const width = (k: number): number =>
    (usable[k + 1] ?? usable[k]).omega - (usable[k - 1] ?? usable[k]).omega;
  return {
    peaks: ranked(summits, (k) => gains[k]).slice(0, PEAKS),
    bulk: ranked(range(usable.length), (k) => gains[k] ** 2 * width(k)).at(0),
  };
}

/** What one solve has against a figure: a difference of `gap` in something of size `size`. */
interface Objection {
  readonly omega: number;
  readonly gap: number;
  readonly size: number;
}

function objections(
  { parts }: Case,
  solved: readonly Sample[],
  hinf: ErrorFigure,
  bulk?: number,
): Record<Norm, Objection[]> {
  const omega = solved.map((sample) => sample.omega);
  const [sampled, ofForms] = [errorOfParts(parts), errorOfParts(parts, formResponse)].map((error) =>
    error(omega).map((E, k) => complexSpectralNorm(complexSubtract(E, solved[k].error))),
  );
  const gains = solved.map(({ error }) => complexSpectralNorm(error));
  const excess = (k: number): number =>
    omega[k] === hinf.frequency ? Math.abs(gains[k] - hinf.value) : gains[k] - hinf.value;
  return {
    hinf: omega.map((w, k) => ({ omega: w, gap: Math.max(sampled[k], excess(k)), size: hinf.value })),
    h2: omega.map((w, k) => ({ omega: w, gap: ofForms[k], size: w === bulk ? gains[k] : hinf.value })),
  };
}

/** The gravest objection that neither the stand-in's distance nor rounding explains, and else one that rounding does. */
function weigh(
  { reference, witness, full, parts }: Case,
  figure: ErrorFigure,
  found: readonly Objection[],
): { upheld?: Objection; unresolved?: Objection } {
  const isExact = figure.quality === 'exact';
  const allowed = ({ omega, size }: Objection): number => {
    const { rows, cols } = full.system.D;
    const [polynomial] = plusPolynomial(full, [omega], [toComplex(zeros(rows, cols))]);
    const own = isExact ? EXACT_WITHIN * size : ESTIMATE_WITHIN * size + NEGLIGIBLE * scaleOf(parts, 'hinf');
    return own + reference.distance.hinf + POLYNOMIAL_NOISE * complexNorm(polynomial);
  };
  const open = found.filter((each) => each.gap > allowed(each)).sort((a, b) => b.gap - a.gap);
  const upheld = open.find((each) => each.gap > allowed(each) + witness.rounding(each.omega));
  return upheld ? { upheld } : { unresolved: isExact ? open.at(0) : undefined };
}

/** Whether a figure that has been measured again was wrong by more than its mark allowed. */
function wasWrong({ reference, parts }: Case, norm: Norm, before: ErrorFigure, after: ErrorFigure): boolean {
  const change = Math.abs(after.value - before.value) - reference.distance[norm];
  const scale = scaleOf(parts, norm);
  if (before.quality === 'exact') return change > EXACT_WITHIN * before.value + NEGLIGIBLE * scale;
  const doubt = (NEGLIGIBLE + roundingNoise(parts.full)) * scale;
  return change > (ESTIMATE_FACTOR - 1) * Math.min(before.value, after.value) + doubt;
}

/** Where solves are too dear to measure anew: the highest error among those that there are. */
function highestSolved({ parts }: Case, solved: readonly Sample[]): ErrorFigure {
  const peaks = solved.map(({ omega, error }): Peak => ({
    frequency: omega,
    value: complexSpectralNorm(error),
  }));
  const peak = highest(peaks);
  const note = 'The highest of a few direct solves. The true error may be higher.';
  return { ...peak, relative: relativeTo(peak.value, scaleOf(parts, 'hinf')), quality: 'estimate', note };
}

function settle(
  subject: Case,
  norm: Norm,
  figure: ErrorFigure,
  { upheld, unresolved }: ReturnType<typeof weigh>,
  anew: ErrorFigure | undefined,
): { figure?: ErrorFigure; dispute?: string } {
  const differs = ({ gap, omega }: Objection): string =>
    `A direct solve at ${numberText(omega)} rad/s differs by ${numberText(gap)} from the response that it rests on.`;
  if (!upheld) return { figure: unresolved ? estimated(figure, differs(unresolved)) : figure };
  const claimed = `The ${NORM_WORDS[norm]} error was first computed as ${numberText(figure.value)} (absolute)`;
  if (!anew) {
    if (upheld.gap <= upheld.size) return { figure: estimated(figure, differs(upheld)) };
    return { dispute: `${claimed}, and has been withdrawn. ${differs(upheld)}` };
  }
  if (!wasWrong(subject, norm, figure, anew)) return { figure: anew };
  const dispute = `${claimed}, but direct solves give ${numberText(anew.value)}. It has been corrected.`;
  return { figure: anew, dispute };
}

/** Above this order, a sweep of refined solves would take longer than all the rest. */
const MOST_REFINED = 200;
/** No error is resolved below this share of the gain. */
const UNRESOLVED = 1e-13;

/**
 * Rounding blurs plain solves as much as it does an estimate near the limit of the arithmetic, so they cannot correct
 * it. Refined ones can. That is no dispute, as the estimate never claimed to be right.
 */
function sharpened(
  subject: Case,
  figures: Figures,
  omega: readonly number[],
  bulk?: number,
): Pick<Checked, 'figures' | 'sampling'> {
  const { witness, full, parts } = subject;
  const isRough = (norm: Norm): boolean =>
    figures[norm]?.quality === 'estimate' && Number.isFinite(figures[norm].value);
  const rough = (['h2', 'hinf'] as const).filter(isRough);
  if (rough.length === 0 || !figures.hinf || !witness.refined || full.system.A.rows > MOST_REFINED)
    return { figures };
  // Rounding does most harm at a resonance, which the peaks of an error that is all noise need not show.
  const solved = witness.refined([...omega, ...landmarks(subject, 'G').peaks]);
  const found = objections(subject, solved, figures.hinf, bulk);
  const floor = (k: number): number =>
    UNRESOLVED * Math.max(scaleOf(parts, 'hinf'), complexNorm(solved[k].G));
  const isOff = (norm: Norm): boolean =>
    found[norm].some(({ gap, size }, k) => gap > ESTIMATE_WITHIN * size + floor(k));
  if (!rough.some(isOff)) return { figures };
  const anew = remeasure(
    { ...subject, witness: { ...witness, solve: witness.refined } },
    solved,
    isRough('h2'),
  );
  return {
    figures: mapNorms(figures, (figure, norm) => (isRough(norm) && anew[norm]) || figure),
    sampling: anew.hinf && witness.refined,
  };
}

/** `also` are further frequencies to solve at, the least important. */
export function crossCheck(subject: Case, figures: Required<Figures>, also: readonly number[]): Checked {
  const { witness, parts } = subject;
  const { peaks, bulk } = landmarks(subject);
  const beside = [...new Set(parts.kept?.poles.map((pole) => pole.beside))].slice(0, MOST_KEPT);
  const wanted = [
    figures.hinf.frequency,
    0,
    ...beside,
    bulk,
    hinfNorm(parts.full).frequency,
    ...peaks,
    ...also,
  ];
  const isUsable = (omega: number | undefined): omega is number =>
    Number.isFinite(omega) && !isNearAxisPole(parts.kept, omega!);
  const solved = witness.solve(wanted.filter(isUsable)).filter(({ omega }) => isUsable(omega));
  const found = objections(subject, solved, figures.hinf, bulk);
  const hinf = weigh(subject, figures.hinf, found.hinf);
  const h2 = Number.isFinite(figures.h2.value) ? weigh(subject, figures.h2, found.h2) : {};
  const anew = (hinf.upheld ?? h2.upheld) && remeasure(subject, solved, Number.isFinite(figures.h2.value));
  const settled = {
    h2: settle(subject, 'h2', figures.h2, h2, anew?.h2),
    hinf: settle(
      subject,
      'hinf',
      figures.hinf,
      hinf,
      anew?.hinf ?? (hinf.upheld && highestSolved(subject, solved)),
    ),
  };
  const [checked, omega] = [{ h2: settled.h2.figure, hinf: settled.hinf.figure }, wanted.filter(isUsable)];
  return {
    ...(anew?.hinf
      ? { figures: checked, sampling: witness.solve }
      : sharpened(subject, checked, omega, bulk)),
    disputes: [settled.h2.dispute ?? [], settled.hinf.dispute ?? []].flat(),
    solved,
  };
}
