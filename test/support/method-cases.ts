// A small problem for each method. Most take the standard one.
import { randomModel } from './models.ts';

const STANDARD = { model: () => randomModel(7), options: { order: 4 } };

const CASES = {
  spark: { options: {} },
};

export const methodCase = (id: string) => ({ ...STANDARD, ...CASES[id] });
