// Closed-loop poles two by two, so that dragging them on or off the real axis never changes their number.
import { complex, conjugate } from '../../core/linalg/complex.ts';
import type { Complex } from '../../core/linalg/types.ts';

/** The same poles, in an order in which each two are a conjugate pair, the upper one first, or are both real. */
export function inCouples(poles: readonly Complex[]): Complex[] {
  const couples: Complex[][] = [];
  for (const pole of poles.filter(({ im }) => im >= 0)) {
    const waiting = couples.find(({ length }) => length === 1);
    if (pole.im > 0) couples.push([pole, conjugate(pole)]);
    else if (waiting) waiting.push(pole);
    else couples.push([pole]);
  }
  return [
    ...couples.filter(({ length }) => length === 2),
    ...couples.filter(({ length }) => length === 1),
  ].flat();
}

/** Off the axis a pole takes its partner along as its conjugate. A pair that reaches the axis becomes a double pole. */
export function movePole(coupled: readonly Complex[], index: number, to: Complex): Complex[] {
  const first = index - (index % 2);
  if (first + 1 === coupled.length || (to.im === 0 && coupled[index].im === 0))
    return coupled.with(index, complex(to.re));
  const upper = complex(to.re, Math.abs(to.im));
  return coupled.toSpliced(first, 2, upper, conjugate(upper));
}
