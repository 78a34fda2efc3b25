// A small problem for each method. Most take the standard one.
import { randomModel } from './models.ts';
import { randomStructure } from './second-order.ts';

const STANDARD = { model: () => randomModel(7), options: { order: 4 } };

const CASES = {
  'so-bt': { model: () => randomStructure(7) },
  'so-mm': { model: () => randomStructure(7) },
  spark: { options: {} },
};

export const methodCase = (id: string) => ({ ...STANDARD, ...CASES[id] });
