import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { Arguments } from '../../cli/arguments.ts';
import { COMMON_FLAGS } from '../../cli/command.ts';
import { COMMANDS, interpret } from '../../cli/interpret.ts';
import { flagOfField } from '../../cli/method-flags.ts';
import { MODEL_FLAGS, modelArgument } from '../../cli/model-argument.ts';
import { InputError } from '../../core/errors.ts';
import { methodInfos } from '../../core/methods/registry.ts';
import { field, fieldsOf } from '../../core/options.ts';

const read = (line) => interpret(line.split(' '));

/** Without a context, so that a command which begins to work fails with a TypeError. */
async function attempt(line) {
  const { command, args } = read(line);
  return command.run(args, undefined);
}

const FOM = 'example:fom-1';

it.each([
  ['redcue', 'Did you mean reduce?'],
  ['--json info', 'command comes first'],
  ['methods irka', 'takes no argument'],
  ['info', 'MODEL is missing'],
  ['info example:pensl', 'Did you mean penzl?'],
  ['info example:penzl:width=2', 'no parameter "width"'],
  ['info example:penzl:size', 'NAME=VALUE'],
  [`info ${FOM} extra`, '"extra" is neither'],
  [`info ${FOM} --input one`, '"one" is not a number'],
  [`info ${FOM} --as statespace`, 'Did you mean state-space?'],
  [`info ${FOM} --rayleigh 1`, 'two numbers'],
  [`info ${FOM} --dt`, '--dt needs a value'],
  [`info ${FOM} --dt --json`, '--dt needs a value'],
  ['info m.mat --size 3', 'for examples only'],
  ['info m.mat --model 3', 'for projects only'],
  ['info p.ritz --collocated', 'cannot change a model in a project'],
  [`reduce ${FOM} --order 2`, '--method ID is missing'],
  [`reduce ${FOM} --method irak`, 'Did you mean irka?'],
  [`reduce ${FOM} --method irka,bt`, 'use compare'],
  [`reduce ${FOM} --method bt --oder 2`, 'Did you mean --order?'],
  [`reduce ${FOM} --method bt --order 1.5`, 'whole number'],
  [`reduce ${FOM} --method bt --order 0`, 'at least 1'],
  [`reduce ${FOM} --method bt --order 2 --points 1,2`, /not an option of bt.*mm-h2-gradient/],
  [`reduce ${FOM} --method irka --shifts 1,x`, '"x" is not a number'],
  [`reduce ${FOM} --method bt --order 2 --out r.docx`, 'which format'],
  [`reduce ${FOM} --method bt --order 2 --out r.ritz`, 'use --project'],
  [`reduce ${FOM} --method bt --order 2 --form structured`, 'needs --out'],
  [`compare ${FOM} --orders 2`, '--methods ID,ID is missing'],
  [`compare ${FOM} --methods bt --orders 2 --order 2`, 'not both'],
  [`compare ${FOM} --methods bt --orders 2 --report r.mat`, 'must end in .pdf'],
  ['report p.ritz', '--out FILE.pdf is missing'],
  ['report p.ritz --out r.pdf --plots bode', 'must be one of magnitude'],
])('refuses "ritz %s"', async (line, cause) => {
  const failure = await attempt(line).catch((error) => error);
  expect(failure).toBeInstanceOf(InputError);
  expect(failure.message).toMatch(cause);
});

it.each([
  ':size=9:velocity=-2',
  ':size=9,velocity=-2',
  '?size=9&velocity=-2',
  ' --size 9 --param velocity=-2',
])("reads an example's parameters from %s", (text) => {
  const { source } = modelArgument(read(`info example:convection-diffusion${text}`).args);
  expect(source.parameters).toEqual({ size: 9, velocity: -2 });
});

it('turns a switch on and off', () => {
  const schema = z.object({ matchDc: field(z.boolean().default(true), { title: 'DC', description: 'DC.' }) });
  const given = (...words) => new Arguments(words, fieldsOf(schema).map(flagOfField)).text('match-dc');
  expect([given(), given('--match-dc', 'file'), given('--no-match-dc')]).toEqual([
    undefined,
    'true',
    'false',
  ]);
});

describe('every method', () => {
  const reducing = COMMANDS.filter((command) => command.methodFlag);
  const taken = [...reducing.flatMap(({ flags }) => flags), ...COMMON_FLAGS, ...MODEL_FLAGS].map(
    ({ name }) => name,
  );

  it.each(methodInfos())('$id has flags of its own, and help on each', ({ id, fields }) => {
    const help = read(`reduce --method ${id} --help`).text.join('\n');
    expect(help).toContain(read(`help ${id}`).text.join('\n'));
    for (const { flag, type } of fields) {
      // The sample time of a C function shares its flag with this released one, which has it unless C is written.
      if (`${id} ${flag}` !== 'spop step') expect(taken).not.toContain(flag);
      expect(taken).not.toContain(`no-${flag}`);
      expect(help).toContain(type === 'boolean' ? `--[no-]${flag} ` : `--${flag} `);
    }
  });

  it('agrees with the others on which flags are switches, since compare reads them together', () => {
    const fields = methodInfos().flatMap((method) => method.fields);
    const switches = fields.filter(({ type }) => type === 'boolean').map(({ flag }) => flag);
    expect(fields.filter(({ flag, type }) => type !== 'boolean' && switches.includes(flag))).toEqual([]);
  });
});

it.each(COMMANDS)('shows the usage of $name', ({ name }) => {
  expect(read(`${name} --help`).text[0]).toContain(`Usage: ritz ${name}`);
  expect(read('--help').text.join('\n')).toContain(`ritz ${name}`);
});
