// The short form of `npm run bench -- fuzz`.
import { expect, test } from 'vitest';
import { fuzz } from '../../bench/fuzz/fuzz.ts';
import { PARSERS } from '../../bench/fuzz/samples.ts';

test.each(PARSERS)('$id reads or refuses every mutated input', (parser) => {
  for (const sample of parser.samples) expect(() => parser.parse(sample)).not.toThrow();
  const { accepted, refused, crashes } = fuzz(parser, 1000);
  expect(crashes).toEqual([]);
  expect(Math.min(accepted, refused)).toBeGreaterThan(10);
});
