import { InputError } from '../../errors.ts';
import { mapParts } from '../../linalg/complex-matrix.ts';
import { pickColumns, pickRows } from '../../linalg/matrix.ts';
import { toDense } from '../../linalg/sparse.ts';
import type { Matrix } from '../../linalg/types.ts';
import type { ModelKind } from '../kind.ts';
import type { Sampled } from '../model.ts';
import { checkedSamples, fromSamples, samplesOf } from './samples.ts';

/**
 * As matrices, the frequencies or times are a column, and the values are the samples side by side: outputs by
 * inputs × samples. An impulse response has no imaginary part.
 */
export const SAMPLE_MATRICES = { frequency: 'W', time: 'T', re: 'Re', im: 'Im' } as const;

export const HAS_NO_STATES =
  'This takes a model with states, and a sampled response has none. Fit a model to it first.';

export const sampledKind: ModelKind<Sampled> = {
  build(matrices, sampleTime) {
    const [omega, time, re, im] = Object.values(SAMPLE_MATRICES).map(
      (name) => matrices[name] && toDense(matrices[name]),
    );
    const axis = (omega ?? time)?.data;
    if (!axis || !re) throw new InputError('A sampled response is read from a file, and is not typed in.');
    return checkedSamples({
      kind: 'sampled',
      domain: omega ? 'frequency' : 'time',
      axis,
      inputs: re.cols / axis.length,
      outputs: re.rows,
      re: re.data,
      im: im?.data ?? new Float64Array(re.data.length),
      ...(sampleTime !== undefined && !omega && { sampleTime }),
    });
  },

  matrices(model) {
    const { domain, axis, inputs, outputs, re, im } = checkedSamples(model);
    const wide = (data: Float64Array): Matrix => ({ rows: outputs, cols: inputs * axis.length, data });
    return {
      [SAMPLE_MATRICES[domain]]: { rows: axis.length, cols: 1, data: axis },
      [SAMPLE_MATRICES.re]: wide(re),
      ...(domain === 'frequency' && { [SAMPLE_MATRICES.im]: wide(im) }),
    };
  },

  summarize: ({ kind, domain, axis, inputs, outputs, sampleTime }) => ({
    kind,
    order: axis.length,
    inputs,
    outputs,
    ...(sampleTime !== undefined && { sampleTime }),
    samples: { domain, from: axis[0], to: axis.at(-1)! },
    sparse: false,
  }),

  firstOrder() {
    throw new InputError(HAS_NO_STATES);
  },

  selectChannels(model, inputs, outputs) {
    const kept = samplesOf(model).map((G) =>
      mapParts(G, (part) => pickRows(pickColumns(part, inputs), outputs)),
    );
    return { ...model, ...fromSamples(model.axis, kept, model.domain) };
  },
};
