// Tangential directions as users give them.
import type * as z from 'zod';
import { InputError } from '../../../errors.ts';
import { formatComplex } from '../../../linalg/complex.ts';
import { complexNorm, complexTabulate } from '../../../linalg/complex-matrix.ts';
import { isZero } from '../../../linalg/matrix.ts';
import type { Complex } from '../../../linalg/types.ts';
import { complexList, field } from '../../../options.ts';
import type { Tangent } from '../krylov/tangents.ts';

export const directionsOption = (
  title: string,
  channels: string,
  usual: string = 'all are one',
): z.ZodOptional<ReturnType<typeof complexList>> =>
  field(complexList().optional(), {
    title,
    description: `A weight for each of the ${channels}, shift after shift, with one set for a conjugate pair: that of the shift above the axis. By default ${usual}.`,
    advanced: true,
  });

/** The tangents with one side's directions taken from a list, if there is one. */
export function withDirections(
  tangents: readonly Tangent[],
  side: 'right' | 'left',
  list: readonly Complex[] | undefined,
): readonly Tangent[] {
  if (!list) return tangents;
  const width = tangents[0][side].re.rows;
  if (list.length !== width * tangents.length) {
    throw new InputError(
      `The directions need ${width * tangents.length} values, ${width} for each real shift or conjugate pair, but have ${list.length}.`,
    );
  }
  return tangents.map((tangent, k) => {
    const direction = complexTabulate(width, 1, (i) => list[k * width + i]);
    if (complexNorm(direction) === 0 || (tangent.shift.im === 0 && !isZero(direction.im))) {
      throw new InputError(
        `The direction at ${formatComplex(tangent.shift)} must not be zero, and must be real if the shift is.`,
      );
    }
    return { ...tangent, [side]: direction };
  });
}
