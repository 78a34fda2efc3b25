// A weight's shape on a model's Bode plot, with the response that the weighted error is measured on.
import { SHAPE_ORDERS, type WeightShape } from '../../core/model-options.ts';
import type { Plot } from './plot.ts';

/** In dB. A discrete model's weight is the bilinear image of a continuous one, with the same corners. */
export function shapeGain(
  { shape, corners, order = SHAPE_ORDERS.usual }: WeightShape,
  omega: number,
  sampleTime?: number,
): number {
  const [w, low, high] = [omega, ...corners].map((each) =>
    sampleTime ? Math.tan((each * sampleTime) / 2) : each,
  );
  const x = {
    'low-pass': w / low,
    'high-pass': low / w,
    'band-pass': (w * w - low * high) / (w * (high - low)),
  }[shape];
  return -20 * Math.log10(Math.hypot(1, x ** order));
}

/** `bode` has the model's largest gain as its first series, in dB over rad/s. */
export function withWeight(bode: Plot, shape: WeightShape | undefined, sampleTime?: number): Plot {
  const [model] = bode.series;
  if (!shape || !model) return bode;
  const gains = Array.from(model.x, (omega) => shapeGain(shape, omega, sampleTime));
  const peak = Math.max(...Array.from(model.y).filter(Number.isFinite));
  // The axes follow the model alone, and so stand still under the pointer.
  const curve = { x: model.x, line: 'straight', unfitted: true } as const;
  return {
    ...bode,
    title: 'The weight on the model’s gain',
    series: [
      model,
      { ...curve, name: 'Weight, drawn at the model’s peak', style: 1, y: gains.map((gain) => gain + peak) },
      { ...curve, name: 'Weighted model', style: 0, y: gains.map((gain, k) => gain + model.y[k]) },
    ],
  };
}
