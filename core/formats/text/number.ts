// The one parser of numbers. `parseFloat` reads 1.5D+03 as 1.5 and 1,5 as 1, and `Number` reads '' as 0.

export type DecimalMark = '.' | ',';

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;

/** The minus sign, and the dashes that word processors put in its place. */
const DASHES = /[\u2010-\u2013\u2212]/g;

/** Spreadsheets group digits with these spaces, which never separate cells. */
const DIGIT_GROUPING = /(?<=\d)[\u00a0\u2009\u202f](?=\d{3}(?!\d))/g;

function respell(text: string, mark: DecimalMark): string {
  const plain = text
    .replace(DIGIT_GROUPING, '')
    // Full-width digits become plain ones. Normalising all of the text would turn 10² into 102.
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'))
    .replace(DASHES, '-')
    .replace(/[dD]/, 'e')
    .trim();
  return mark === ',' ? plain.replace(/[.,]/g, (found) => (found === ',' ? '.' : ',')) : plain;
}

/** Up to this many digits, a whole number is exact. */
const EXACT_DIGITS = 15;
const ZERO = '0'.charCodeAt(0);

/** Most of a sparse file is indices, which this reads several times faster than the general way. */
function parseDigits(text: string): number | undefined {
  if (text === '' || text.length > EXACT_DIGITS) return undefined;
  let value = 0;
  for (let k = 0; k < text.length; k++) {
    const digit = text.charCodeAt(k) - ZERO;
    if (digit < 0 || digit > 9) return undefined;
    value = 10 * value + digit;
  }
  return value;
}

/** The finite number that all of `text` spells, if it does. Takes Fortran's D exponents and the Unicode minus. */
export function parseNumber(text: string, mark: DecimalMark = '.'): number | undefined {
  const whole = parseDigits(text);
  if (whole !== undefined) return whole;
  const isPlain = mark === '.' && PLAIN.test(text);
  const plain = isPlain ? text : respell(text, mark);
  const value = isPlain || PLAIN.test(plain) ? Number(plain) : NaN;
  return Number.isFinite(value) ? value : undefined;
}

const LONGEST_QUOTE = 40;

/** A piece of a file, made fit to show in a message. */
export function quote(text: string): string {
  const shown = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  return `"${shown.replace(/\p{Cc}/gu, ' ')}"`;
}

/** Why `parseNumber` refused the text, as a clause. */
export function notANumber(text: string): string {
  if (text.trim() === '') return 'a number is missing (write 0 for zero)';
  if (/^[+-]?(nan|inf(inity)?)$/i.test(text) || PLAIN.test(text))
    return `${quote(text)} is not a finite number`;
  if (parseNumber(text, ',') !== undefined)
    return `${quote(text)} has a decimal comma, where a point is needed`;
  if (/^[\d.eE+-]*\d[ij]$/.test(text.replace(/[()]/g, '')))
    return `${quote(text)} is complex, and models must be real`;
  if (/^[+-]?\d{1,3}([.,']\d{3})+([.,]\d+)?$/.test(text))
    return `${quote(text)} has thousands separators: remove them`;
  return `${quote(text)} is not a number`;
}
