// Sampled responses of known models, and checks of a fit that share nothing with the fitter or the judge.
import { asNetwork } from '../../core/formats/measured/samples.ts';
import { complex } from '../../core/linalg/complex.ts';
import {
  complexAdd,
  complexNorm,
  complexSubtract,
  complexTabulate,
} from '../../core/linalg/complex-matrix.ts';
import { kernel } from '../../core/linalg/kernel.ts';
import { add, blockDiagonal, fromRows, subtract, transpose } from '../../core/linalg/matrix.ts';
import { seededRandom } from '../../core/linalg/random.ts';
import { geometricSpace, linearSpace, range } from '../../core/linalg/spacing.ts';
import type { Parameter } from '../../core/models/attachments.ts';
import { convertResponse } from '../../core/models/circuit/parameters.ts';
import type { Sampled, System } from '../../core/models/model.ts';
import { systemResponse } from '../../core/models/response.ts';
import { fromSamples, samplesOf } from '../../core/models/sampled/samples.ts';
import { stateSpace } from '../../core/models/state-space.ts';
import type { ComplexMatrix } from '../../core/linalg/types.ts';

export const responseAt = (system: System, omega: ArrayLike<number>) =>
  systemResponse(
    system,
    Array.from(omega, (w) => complex(0, w)),
  );

export const sampled = (system: System, omega: number[]) => fromSamples(omega, responseAt(system, omega));

/** One of each pair. */
export const SEVEN_POLES = [complex(-1.5), complex(-0.1, 2), complex(-0.3, 5), complex(-0.2, 8)];

export function sevenPoles(outputs = 1, inputs = 1, seed = 1) {
  const random = seededRandom(seed);
  const blocks = SEVEN_POLES.map(({ re, im }) =>
    fromRows(
      im === 0
        ? [[re]]
        : [
            [re, im],
            [-im, re],
          ],
    ),
  );
  const [B, C, D] = [random.matrix(7, inputs), random.matrix(outputs, 7), random.matrix(outputs, inputs)];
  return stateSpace({ A: blockDiagonal(blocks), B, C, D });
}

export const SWEEP = linearSpace(0.1, 10, 120);

export const rms = (values: readonly ComplexMatrix[]) =>
  Math.sqrt(
    values.reduce((sum, H) => sum + complexNorm(H) ** 2, 0) / values.length / values[0].re.data.length,
  );

export const rmsError = (data: Sampled, system: System) =>
  rms(responseAt(system, data.axis).map((H, k) => complexSubtract(H, samplesOf(data)[k])));

/** With noise whose RMS is exactly this. */
export function noisy(data: Sampled, level: number, seed: number) {
  const random = seededRandom(seed);
  const draws = samplesOf(data).map(({ re }) => ({
    re: random.matrix(re.rows, re.cols),
    im: random.matrix(re.rows, re.cols),
  }));
  const factor = level / rms(draws);
  const noise = draws.map(({ re, im }) =>
    complexTabulate(re.rows, re.cols, (i, j) =>
      complex(factor * re.data[i + j * re.rows], factor * im.data[i + j * re.rows]),
    ),
  );
  return {
    ...data,
    ...fromSamples(
      data.axis,
      samplesOf(data).map((H, k) => complexAdd(H, noise[k])),
    ),
  };
}

/** A reciprocal network of lightly damped parallel resonators, whose impedance is Σ vvᵀ·s/(s² + 2ζωs + ω²). */
export function resonators(ports: number, count: number, omega: number[], parameter: Parameter, seed = 1) {
  const random = seededRandom(seed);
  const top = omega.at(-1)!;
  const modes = linearSpace(0.15 * top, 1.3 * top, count).map((w) => ({
    w,
    v: random.matrix(ports, 1).data,
  }));
  const reference = range(ports).map(() => 50);
  const values = omega.map((s) => {
    const Z = complexTabulate(ports, ports, (i, j) => complex(i === j ? 0.05 : 0));
    for (const { w, v } of modes) {
      const [a, b] = [w * w - s * s, 0.004 * w * s];
      const gain = (10 * top * s) / Math.sqrt(ports) / (a * a + b * b);
      for (let k = 0; k < ports * ports; k++) {
        const weight = gain * v[k % ports] * v[Math.floor(k / ports)];
        Z.re.data[k] += weight * b;
        Z.im.data[k] += weight * a;
      }
    }
    return convertResponse(Z, { parameter: 'Z', reference }, { parameter, reference });
  });
  return asNetwork(
    fromSamples(omega, values),
    reference.map((_, k) => `p${k + 1}`),
    { parameter, reference },
  );
}

/** σ_max − 1, or −λ_min(H + Hᴴ), at its worst over these values. */
export function worstViolation(parameter: Parameter, values: readonly ComplexMatrix[]) {
  const each = values.map(({ re, im }) =>
    parameter === 'S'
      ? kernel().complexSingularValues({ re, im })[0] - 1
      : -kernel().hermitianEigenvalues({ re: add(re, transpose(re)), im: subtract(im, transpose(im)) })[0],
  );
  return Math.max(...each);
}

/** From 1e-7 to 1e4 times the highest frequency, and densely within the band. */
export const wideSweep = (top: number, count: number) => [
  ...linearSpace(0, 2 * top, count),
  ...geometricSpace(1e-7 * top, 1e4 * top, count),
];
