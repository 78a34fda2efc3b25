import { parseArgs } from 'node:util';

/** Reads `--cases=ID,ID` (all by default) and `--repeat=N` (1 by default) from the command line. */
export function selectCases<Case extends { readonly id: string }>(
  all: readonly Case[],
): { cases: readonly Case[]; repeat: number } {
  const { values } = parseArgs({
    options: { cases: { type: 'string' }, repeat: { type: 'string' } },
    strict: false,
  });
  const repeat = Number(values.repeat ?? 1);
  if (!Number.isInteger(repeat) || repeat < 1) throw new Error('--repeat takes a whole number from 1.');
  const known = all.map(({ id }) => id);
  const wanted = values.cases === undefined ? known : String(values.cases).split(',');
  const unknown = wanted.find((id) => !known.includes(id));
  if (unknown !== undefined)
    throw new Error(`There is no case "${unknown}". Choose from ${known.join(', ')}.`);
  return { cases: all.filter(({ id }) => wanted.includes(id)), repeat };
}
