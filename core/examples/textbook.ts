// The four small models of Gugercin, Antoulas and Beattie (2008), Section 5.1.
import * as z from 'zod';
import { fromTransferFunction } from '../models/transfer-function.ts';
import { defineExample, type Example } from './example.ts';

function textbook(
  index: number,
  trait: string,
  suggestedOrder: number,
  numerator: number[],
  denominator: number[],
): Example {
  return defineExample({
    id: `fom-${index}`,
    title: `FOM-${index}`,
    summary: `A transfer function of order ${denominator.length - 1} ${trait} (Gugercin, Antoulas and Beattie, 2008).`,
    suggestedOrder,
    parameters: z.object({}),
    build: () => fromTransferFunction({ numerator, denominator }),
  });
}

export const TEXTBOOK_MODELS: readonly Example[] = [
  textbook(1, 'with real poles', 2, [1, 4], [1, 19, 113, 245, 150]),
  textbook(
    2,
    'on which IRKA halves the error of balanced truncation',
    3,
    [2, 11.5, 57.75, 178.625, 345.5, 323.625, 94.5],
    [1, 10, 46, 130, 239, 280, 194, 60],
  ),
  textbook(3, 'on which plain IRKA converges slowly', 2, [1, 15, 50], [1, 5, 33, 79, 50]),
  textbook(4, 'with two local H2 optima, far apart', 1, [10000, 5000], [1, 5000, 25]),
];
