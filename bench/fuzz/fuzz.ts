import { randomInt, randomLcg } from 'd3-random';
import { InputError } from '../../core/errors.ts';
import type { Parser } from './samples.ts';

/** A whole number from 0 up to, but not including, `bound`. */
type Draw = (bound: number) => number;

const pick = <T>(draw: Draw, list: readonly T[]): T => list[draw(list.length)];

/** Sizes at and around the edges of the integer types and of the limits. */
const EDGES = [
  0,
  1,
  2,
  3,
  7,
  8,
  255,
  65_535,
  100_001,
  20_000_001,
  2 ** 29,
  2 ** 31 - 1,
  2 ** 31,
  2 ** 32 - 1,
];
const WORDS = [
  ...EDGES.map(String),
  '-1',
  '0.5',
  '1e999',
  '1e18',
  'NaN',
  '',
  ...'\n\r\t ,;"[](){}%#=-.\0\u2212',
];

const splice = (bytes: Buffer, at: number, length: number, inserted: Uint8Array): Buffer =>
  Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + length)]);

function edgeWord(draw: Draw): Buffer {
  const word = Buffer.from(Uint32Array.of(pick(draw, EDGES)).buffer);
  return draw(2) ? word : word.reverse();
}

function replaceNumber(bytes: Buffer, draw: Draw): Buffer {
  const numbers = [...bytes.toString('latin1').matchAll(/\d+/g)];
  const found = pick(draw, numbers) as RegExpExecArray | undefined;
  return splice(bytes, found?.index ?? 0, found?.[0].length ?? 0, Buffer.from(pick(draw, WORDS)));
}

/** Long runs find deep recursion, and patterns that backtrack. */
function repeatPiece(bytes: Buffer, draw: Draw, at: number): Buffer {
  const piece = bytes.subarray(at, at + 1 + draw(12));
  return splice(bytes, at, 0, Buffer.concat(new Array(draw(50) === 0 ? 5000 : 1 + draw(3)).fill(piece)));
}

const MUTATIONS: readonly ((bytes: Buffer, draw: Draw, at: number) => Buffer)[] = [
  (bytes, draw, at) => splice(bytes, at, 1, Uint8Array.of(draw(256))),
  (bytes, draw, at) => splice(bytes, at, 1, Uint8Array.of(bytes[at] ^ (1 << draw(8)))),
  (bytes, draw, at) => splice(bytes, at - (at % 4), 4, edgeWord(draw)),
  (bytes, draw, at) => splice(bytes, at, draw(2), Buffer.from(pick(draw, WORDS))),
  (bytes, draw, at) => splice(bytes, at, draw(10) === 0 ? bytes.length : 1 + draw(8), new Uint8Array(0)),
  replaceNumber,
  repeatPiece,
];

export interface Outcome {
  readonly accepted: number;
  readonly refused: number;
  readonly slowestSeconds: number;
  /** Each error other than an `InputError`, with its input in base64. */
  readonly crashes: readonly string[];
}

const SEED = 0.2008;

/** Parses `count` inputs, each a sample with up to three mutations. */
export function fuzz({ samples, parse }: Parser, count: number): Outcome {
  const integers = randomInt.source(randomLcg(SEED));
  const draw: Draw = (bound) => integers(bound)();
  const outcome = { accepted: 0, refused: 0, slowestSeconds: 0, crashes: [] as string[] };
  for (let k = 0; k < count; k++) {
    let input = pick(draw, samples);
    for (let left = 1 + draw(3); left > 0; left--)
      input = pick(draw, MUTATIONS)(input, draw, draw(input.length));
    const before = process.cpuUsage();
    try {
      parse(input);
      outcome.accepted++;
    } catch (error) {
      if (error instanceof InputError) outcome.refused++;
      else outcome.crashes.push(`${String(error)} for ${input.toString('base64')}`);
    }
    // Processor time, which a busy machine does not stretch.
    const { user, system } = process.cpuUsage(before);
    outcome.slowestSeconds = Math.max(outcome.slowestSeconds, (user + system) / 1e6);
  }
  return outcome;
}
