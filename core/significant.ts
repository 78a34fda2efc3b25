/** Rounded to this many significant digits, so that it reads well in a message or a form. */
export const significant = (value: number, digits: number): number => Number(value.toPrecision(digits));
