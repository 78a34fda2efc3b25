// Writes data sets 58 of the Universal File Format, field by field as its specification has them.
export interface UffCase {
  /** Each is an abscissa if the spacing is uneven, and the value's one or two parts. */
  readonly points: readonly (readonly number[])[];
  readonly type?: number;
  readonly storage?: 2 | 4 | 5 | 6;
  readonly uneven?: boolean;
  readonly response?: readonly [node: number, direction: number];
  readonly reference?: readonly [node: number, direction: number];
  readonly binary?: { readonly littleEndian: boolean; readonly abscissaBytes?: 4 | 8 };
}

const whole = (value: number, width: number): string => String(value).padStart(width);

/** A negative number fills its field, and so touches the one before. */
const real = (value: number, width: number): string =>
  value
    .toExponential(width - 7)
    .toUpperCase()
    .replace(/E(.)(\d)$/, 'E$10$2')
    .padStart(width);

const quantity = (type: number, unit: string): string =>
  `${whole(type, 10)}    0    0    0 ${'NONE'.padEnd(20)} ${unit.padEnd(20)}`;

export function uffSet(given: UffCase): Buffer {
  const {
    points,
    type = 4,
    storage = 5,
    uneven = false,
    response = [1, 3],
    reference = [1, 3],
    binary,
  } = given;
  const size = (k: number): number =>
    uneven && k === 0 ? (binary?.abscissaBytes ?? 4) : storage === 4 || storage === 6 ? 8 : 4;
  const fields = points.flatMap((point) => point.map((value, k) => ({ value, bytes: size(k) })));
  const place = ([node, direction]: readonly number[]): string =>
    ` NONE      ${whole(node, 10)}${whole(direction, 4)}`;
  const bytes = Buffer.concat(
    fields.map(({ value, bytes }) => {
      const stored = Buffer.from((bytes === 8 ? Float64Array : Float32Array).of(value).buffer);
      return binary?.littleEndian ? stored : stored.reverse();
    }),
  );
  const perLine = size(1) === 4 ? 6 : uneven && storage === 6 ? 3 : 4;
  const cells = fields.map(({ value, bytes }) => real(value, bytes === 8 ? 20 : 13));
  while (cells.length % perLine > 0) cells.push(real(0, size(1) === 8 ? 20 : 13));
  const text = cells.map((cell, k) => ((k + 1) % perLine === 0 ? `${cell}\n` : cell)).join('');
  const header = [
    '    -1',
    binary
      ? `    58b${whole(binary.littleEndian ? 1 : 2, 6)}     2          11${whole(bytes.length, 12)}     0     0`
      : '    58',
    ...['Test', 'NONE', 'NONE', 'NONE', 'NONE'],
    `${whole(type, 5)}         0    0         0${place(response)}${place(reference)}`,
    whole(storage, 10) +
      whole(points.length, 10) +
      whole(uneven ? 0 : 1, 10) +
      [0, 0.5, 0].map((x) => real(x, 13)).join(''),
    ...[quantity(18, 'Hz'), quantity(12, 'm/s²'), quantity(13, 'N'), quantity(0, 'NONE'), ''],
  ];
  return Buffer.concat([
    Buffer.from(header.join('\n'), 'latin1'),
    binary ? bytes : Buffer.from(text),
    Buffer.from('    -1\n'),
  ]);
}
