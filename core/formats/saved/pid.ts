import { polynomialProduct, polynomialSum } from '../../linalg/polynomials.ts';
import type { TransferFunction } from '../../models/source.ts';

/** 1/s, or what stands for it in discrete time: the forward or backward Euler rule, or the trapezoid rule. */
function integrator(sampleTime: number, formula: string = 'F'): TransferFunction {
  if (!sampleTime) return { numerator: [1], denominator: [1, 0] };
  const share = { B: 1, T: 0.5 }[formula[0]] ?? 0;
  const step = Math.abs(sampleTime);
  return { numerator: [share * step, (1 - share) * step], denominator: [1, -1] };
}

const sum = (a: TransferFunction, b: TransferFunction): TransferFunction => ({
  numerator: polynomialSum(
    polynomialProduct(a.numerator, b.denominator),
    polynomialProduct(b.numerator, a.denominator),
  ),
  denominator: polynomialProduct(a.denominator, b.denominator),
});

/** Kp + Ki/s + Kd/(Tf + 1/s). A term whose gain is zero adds no pole. */
export function pidRatio(
  { Kp, Ki, Kd, Tf }: Readonly<Record<'Kp' | 'Ki' | 'Kd' | 'Tf', number>>,
  sampleTime: number,
  integralFormula?: string,
  derivativeFormula?: string,
): TransferFunction {
  const [I, D] = [integralFormula, derivativeFormula].map((formula) => integrator(sampleTime, formula));
  const integral = { ...I, numerator: polynomialProduct([Ki], I.numerator) };
  const derivative = {
    numerator: polynomialProduct([Kd], D.denominator),
    denominator: polynomialSum(polynomialProduct([Tf], D.denominator), D.numerator),
  };
  return [...(Ki ? [integral] : []), ...(Kd ? [derivative] : [])].reduce(sum, {
    numerator: [Kp],
    denominator: [1],
  });
}
