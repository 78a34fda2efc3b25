// The quick way through a line of plain numbers, for files of many millions of them.

const [PLUS, COMMA, MINUS, POINT, ZERO, SPACE, TAB, LETTER_E] = Array.from('+,-.0 \te', (c) =>
  c.charCodeAt(0),
);
const LOWER_CASE = 0x20;

/** These powers of ten are exact, so one product or quotient with an exact integer rounds correctly (Clinger, 1990). */
const POWERS = Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/**
 * Reads numbers that blanks or single commas part into `found`, and returns their count. Returns −1 if there are more
 * than fit, or anything else is there: the caller then takes the careful way, which also words the fault.
 */
export function scanNumbers(line: string, found: Float64Array): number {
  const end = line.length;
  const codeAt = (at: number): number => (at < end ? line.charCodeAt(at) : 0);
  for (let [at, count] = [0, 0]; ;) {
    let [code, commas] = [codeAt(at), 0];
    const gap = at;
    for (; code === SPACE || code === TAB || code === COMMA; code = codeAt(++at))
      if (code === COMMA) commas++;
    if (commas > Math.min(count, 1)) return -1;
    if (at === end) return count;
    if (count === found.length || (count > 0 && at === gap)) return -1;
    const [start, isNegative] = [at, code === MINUS];
    if (isNegative || code === PLUS) code = codeAt(++at);
    let [whole, digits, point] = [0, 0, -1];
    for (; ; code = codeAt(++at)) {
      if (code >= ZERO && code <= ZERO + 9) {
        whole = 10 * whole + (code - ZERO);
        digits++;
      } else if (code === POINT && point < 0) point = digits;
      else break;
    }
    if (digits === 0) return -1;
    let power = point < 0 ? 0 : point - digits;
    if ((code | LOWER_CASE) === LETTER_E) {
      code = codeAt(++at);
      const sign = code === MINUS ? -1 : 1;
      if (code === MINUS || code === PLUS) code = codeAt(++at);
      const first = at;
      let exponent = 0;
      for (; code >= ZERO && code <= ZERO + 9; code = codeAt(++at)) exponent = 10 * exponent + (code - ZERO);
      if (at === first) return -1;
      power += sign * exponent;
    }
    let value: number;
    if (whole <= Number.MAX_SAFE_INTEGER && Math.abs(power) < POWERS.length) {
      value = power < 0 ? whole / POWERS[-power] : whole * POWERS[power];
      if (isNegative) value = -value;
    } else value = Number(line.slice(start, at));
    if (!Number.isFinite(value)) return -1;
    found[count++] = value;
  }
}
