// The numbers of a Touchstone file, as it has them.
import { formatCount } from '../../counts.ts';
import { InputError } from '../../errors.ts';
import { toComplex } from '../../linalg/complex-matrix.ts';
import { zeros } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import type { ComplexMatrix } from '../../linalg/types.ts';
import { TOUCHSTONE_ENDING } from '../export-formats.ts';
import { checkEntryCount } from '../limits.ts';
import { fieldsOf, Lines } from '../lines.ts';
import type { ByteSource } from '../source.ts';
import { parseNumber } from '../text/number.ts';
import { pairValue } from './samples.ts';
import {
  DEFAULT_OPTIONS,
  type Keywords,
  MOST_PORTS,
  type OptionLine,
  readKeyword,
  readOptionLine,
  withoutComment,
} from './touchstone-header.ts';

export interface TouchstoneData extends OptionLine, Keywords {
  readonly ports: number;
  /** In rad/s. */
  readonly omega: readonly number[];
  readonly values: readonly ComplexMatrix[];
  /** What field solvers put in comments: the numbers of each sample's port impedances, and the kind of waves. */
  readonly impedances: readonly (readonly number[])[];
  readonly waves?: 'power' | 'pseudo';
  readonly hasNoise: boolean;
}

/** Version 1 has its port count in the file's name. Failing that, only a sample's first line has an odd count. */
function portCountOf(source: ByteSource): number {
  const named = Number(TOUCHSTONE_ENDING.exec(source.name)?.[1]);
  let count = 0;
  for (const line of named ? [] : new Lines(source)) {
    const text = withoutComment(line);
    const length = /^[-+.\d]/.test(text) ? fieldsOf(text).length : 0;
    if (count > 0 && length % 2 === 1) break;
    count += length;
  }
  const ports = named || Math.sqrt((count - 1) / 2);
  if (Number.isInteger(ports) && ports >= 1 && ports <= MOST_PORTS) return ports;
  throw new InputError(
    `${source.name} does not say how many ports it has. Its name must end as .s2p does for two, up to the limit of ${formatCount(MOST_PORTS)}.`,
  );
}

/** The row and the column of each pair of a sample. */
function placesOf(ports: number, { triangle, byRows }: Keywords): [row: number, column: number][] {
  const all = range(ports).flatMap((i) => range(ports).map((j): [number, number] => [i, j]));
  if (triangle) return all.filter(([i, j]) => (triangle === 'lower' ? j <= i : j >= i));
  return ports === 2 && !byRows ? all.map(([i, j]) => [j, i]) : all;
}

/** A row of noise data has this many numbers. */
const NOISE_COLUMNS = 5;

/** Gathers the samples. Their rows wrap as they like, but each starts on a new line. */
class Network {
  readonly omega: number[] = [];
  readonly values: ComplexMatrix[] = [];
  readonly ports: number;
  private readonly lines: Lines;
  private readonly header: OptionLine & Keywords;
  private readonly places: [number, number][];
  private readonly numbers: Float64Array;
  private filled: number = 0;

  constructor(lines: Lines, header: OptionLine & Keywords) {
    this.lines = lines;
    this.header = header;
    this.ports = header.ports ?? portCountOf(lines.source);
    lines.checkPromise(this.ports ** 2, 1);
    this.places = placesOf(this.ports, header);
    this.numbers = new Float64Array(1 + 2 * this.places.length);
  }

  /** In a two-port of version 1, noise data start where the frequency fails to rise. */
  isNoise(fields: readonly string[]): boolean {
    if (this.ports !== 2 || this.filled > 0 || fields.length !== NOISE_COLUMNS) return false;
    return this.lines.number(fields[0]) * this.header.unit <= this.omega.at(-1)!;
  }

  add(fields: readonly string[]): void {
    const { lines, numbers } = this;
    if (this.filled + fields.length > numbers.length) throw this.miscount(this.filled + fields.length);
    for (const field of fields) numbers[this.filled++] = lines.number(field);
    if (this.filled === numbers.length) this.complete();
  }

  finish(): void {
    if (this.filled > 0) throw this.miscount(this.filled);
  }

  private miscount(count: number): InputError {
    return this.lines.error(
      `a sample of a ${this.ports}-port has ${this.numbers.length} numbers, but with this line it has ${count}`,
    );
  }

  private complete(): void {
    const { lines, numbers, ports, header } = this;
    const omega = numbers[0] * header.unit;
    if (!(omega >= (this.omega.at(-1) ?? 0) && omega < Infinity))
      throw lines.error(`the frequency ${numbers[0]} is negative, too large, or below the one before`);
    checkEntryCount(lines.source.name, 2 * ports ** 2 * (this.omega.length + 1));
    const H = toComplex(zeros(ports, ports));
    this.places.forEach(([i, j], k) => {
      const { re, im } = pairValue(header.pairs, numbers[1 + 2 * k], numbers[2 + 2 * k]);
      if (!Number.isFinite(re + im)) throw lines.error('a value is too large');
      H.re.data[i + j * ports] = re;
      H.im.data[i + j * ports] = im;
      if (!header.triangle) return;
      H.re.data[j + i * ports] = re;
      H.im.data[j + i * ports] = im;
    });
    this.omega.push(omega);
    this.values.push(H);
    this.filled = 0;
  }
}

function numbersIn(text: string): number[] | undefined {
  const numbers = fieldsOf(text.replaceAll('!', ' ')).map((field) => parseNumber(field));
  return numbers.every((value) => value !== undefined) ? numbers : undefined;
}

/** The numbers may touch the label, and go on in comments that hold nothing else. */
function portImpedances(lines: Lines, line: string): number[] | undefined {
  const label = /^\s*!\s*port impedance/i.exec(line)?.[0];
  const numbers = label ? numbersIn(line.slice(label.length)) : undefined;
  while (numbers && /^\s*!/.test(lines.peek() ?? '') && numbersIn(lines.peek()!))
    for (const value of numbersIn(lines.next()!)!) numbers.push(value);
  return numbers;
}

export function readTouchstoneData(source: ByteSource): TouchstoneData {
  const lines = new Lines(source);
  const [keywords, impedances]: [Keywords, number[][]] = [{}, []];
  let [options, network]: [OptionLine | undefined, Network | undefined] = [undefined, undefined];
  let [waves, hasNoise]: [TouchstoneData['waves'], boolean] = [undefined, false];
  for (const line of lines) {
    // Files from DOS end with Ctrl-Z.
    const text = withoutComment(line).replace('\x1a', '');
    if (text === '') {
      const numbers = network && portImpedances(lines, line);
      if (numbers) impedances.push(numbers);
      waves = (/S-parameter uses the (power|pseudo) definition/.exec(line)?.[1] as typeof waves) ?? waves;
    } else if (text.startsWith('#')) {
      if (network && !options) throw lines.error('the option line must come before the data');
      options ??= readOptionLine(lines, text);
    } else if (text.startsWith('[')) {
      hasNoise = /^\[noise/i.test(text);
      if (readKeyword(lines, text, keywords)) break;
      if (network) throw lines.error('this keyword must come before the data');
    } else {
      network ??= new Network(lines, { ...(options ?? DEFAULT_OPTIONS), ...keywords });
      const fields = fieldsOf(text);
      hasNoise ||= network.isNoise(fields);
      if (!hasNoise) network.add(fields);
      else if (fields.length !== NOISE_COLUMNS) throw lines.error('a row of noise data has five numbers');
    }
  }
  if (!network) throw lines.error('the file ends without any samples');
  network.finish();
  const { ports, omega, values } = network;
  if ((keywords.frequencies ?? omega.length) !== omega.length)
    throw lines.error(
      `the header promises ${keywords.frequencies} frequencies, but there are ${omega.length}`,
    );
  return { ...(options ?? DEFAULT_OPTIONS), ...keywords, ports, omega, values, impedances, waves, hasNoise };
}
