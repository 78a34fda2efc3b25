// "Copy as command": the line is given to a real shell, and must make the same model again.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import { commandFor } from '../../views/command-line.ts';
import { addModel, executeReduction, queueRuns } from '../../jobs/execute.ts';
import { Project } from '../../db/project.ts';
import { unescapeWord } from '../../views/shell-words.ts';
import { startCompute } from '../../native-worker/compute.ts';
import { writeMat } from '../support/mat.ts';
import { points, randomModel } from '../support/models.ts';
import { scratch } from '../support/projects.ts';
import { ritz } from '../support/ritz.ts';

const AWKWARD = `it's "$HOME" \`x\` ; é*`;

const compute = startCompute({ threads: 1 });
afterAll(() => compute.close());

const wordsOf = (line) =>
  execFileSync('sh', ['-c', `printf '%s\\0' ${line}`], { encoding: 'utf8' })
    .split('\0')
    .slice(0, -1);

function fileSource(file) {
  const { A, B, C } = randomModel(1, { inputs: 2 });
  const path = file(`${AWKWARD}.mat`);
  writeFileSync(path, writeMat(Object.entries({ F: A, B, C }).map(([name, matrix]) => ({ name, matrix }))));
  return {
    type: 'files',
    paths: [path],
    choices: { kind: 'state-space', map: { A: 'F', E: '' }, inputs: [2] },
  };
}

it.skipIf(process.platform === 'win32').each([
  [
    'an example',
    () => ({
      type: 'example',
      id: 'mass-spring',
      parameters: { size: 4, mass: 1 / 3 },
      choices: { inputs: [2], outputs: [1] },
    }),
  ],
  ['a file', fileSource],
  [
    'a typed-in model',
    () => ({ type: 'zero-pole-gain', zeros: [], poles: points(-1, -7, [-2, 3]), gain: 5 }),
  ],
])('repeats a run of %s', async (_, sourceIn) => {
  const file = scratch();
  const source = sourceIn(file);
  const project = Project.create(file(`${AWKWARD}.ritz`));
  const model = await addModel(project, await compute.run('build', { source }), { source });
  const options = { points: points([0.1, Math.PI]), poles: points(-1 / 3, -2), maxIter: 3 };
  const [id] = queueRuns(project, model.id, [{ method: 'mm-h2-gradient', options }]);
  const run = await executeReduction(project, compute, id);

  const [program, ...words] = wordsOf(commandFor({ projectPath: project.path, model, run }, 'posix'));
  const repeated = (await ritz([...words, '--no-errors', '--json'])).json();
  const { convergence } = project.runs.detail(id);
  project.close();
  expect(program).toBe('ritz');
  expect(repeated.model.hash).toBe(model.hash);
  expect(repeated.options).toEqual(run.result.options);
  expect(repeated.history.map(({ change }) => change)).toEqual(convergence.steps.map(({ change }) => change));
});

const lineFor = (origin, options, shell) =>
  commandFor({ projectPath: "it's.ritz", model: { id: 4, origin }, run: { method: 'irka', options } }, shell);

it('writes switches and lists, for each shell', () => {
  const options = { warmStart: false, shifts: points(-1, 2) };
  expect(lineFor({ type: 'matrices' }, options, 'posix')).toBe(
    String.raw`ritz reduce 'it'\''s.ritz' --model 4 --method irka --no-warm-start --shifts=-1,2`,
  );
  expect(lineFor({ type: 'matrices' }, options, 'powershell')).toBe(
    `ritz reduce 'it''s.ritz' --model 4 --method irka --no-warm-start '--shifts=-1,2'`,
  );
});

it('names the project where flags cannot say how a file was read', () => {
  const origin = { type: 'files', paths: ['/data'], choices: { map: { A: 'a,b' } } };
  expect(lineFor(origin, {}, 'posix')).toContain('--model 4');
});

it("shows cmd.exe no character that it acts on, whatever another person's project holds", () => {
  const unit = fc.constantFrom(...`&|<>^%!"'’\\~26 é(`, 'escaped:');
  const property = fc.property(fc.string({ unit }), (name) => {
    const path = `C:\\${name}`;
    const word = lineFor({ type: 'files', paths: [path] }, {}, 'powershell').slice(
      'ritz reduce '.length,
      -' --method irka'.length,
    );
    expect(word).not.toMatch(/[&|<>^%!"]|\\'$/);
    expect(unescapeWord(word.slice(1, -1).replace(/(['’])\1/g, '$1'))).toBe(path);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

it('lets no stored path or option become another flag, or a key in the terminal', () => {
  for (const paths of [['--out', '/home/thesis.mat'], ['/data/a\u0003b.mat']])
    expect(lineFor({ type: 'files', paths }, {}, 'posix')).toContain('--model 4');
  for (const options of [{ out: '/home/thesis.mat' }, { stop: '\n' }])
    expect(() => lineFor({ type: 'matrices' }, options, 'posix')).toThrow(/no command repeats it/);
});
