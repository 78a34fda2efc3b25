// Numbers as SPICE writes them: with a suffix for the power of ten, and then any letters.
const NUMBER = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:e([+-]?\d+))?(.*)$/is;

const POWERS: Readonly<Partial<Record<string, number>>> = {
  t: 12,
  g: 9,
  k: 3,
  m: -3,
  u: -6,
  µ: -6,
  μ: -6,
  n: -9,
  p: -12,
  f: -15,
};

const MIL = 25.4e-6;

/** Undefined unless the word starts with a number. In an expression `mil` is only m. */
export function spiceNumber(word: string, inExpression: boolean = false): number | undefined {
  const last = word.charCodeAt(word.length - 1);
  // Most are plain. `Number` would also read 0x10 and 0b1.
  if (last >= 48 && last <= 57 && !/^0[box]/i.test(word) && !Number.isNaN(Number(word))) return Number(word);
  const [, digits, exponent = '0', rest] = NUMBER.exec(word) ?? [];
  if (digits === undefined || !/^[\p{L}\d]*$/u.test(rest)) return undefined;
  const suffix = rest.toLowerCase();
  const isMil = suffix.startsWith('mil') && !inExpression;
  const power = suffix.startsWith('meg') ? 6 : isMil ? 0 : (POWERS[suffix[0]] ?? 0);
  // Through the text, so that 1.1k is the same number as 1100.
  return Number(`${digits}e${Number(exponent) + power}`) * (isMil ? MIL : 1);
}

/** Other simulators read 4k7 as 4700, a as atto and x as mega. */
export const isAmbiguous = (word: string): boolean => /^[+-]?[\d.]+(?:[a-df-zµμ]+\d|[ax])/i.test(word);
