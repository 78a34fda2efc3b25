// What a version of Ritz promises to its users, as lines of text, found by using it from outside.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { unzipSync } from 'fflate';

const MODEL = 'example:mass-spring:size=5';
const COMMANDS = 'info analyze reduce compare collect task report methods examples doctor'.split(' ');
const EXTENSIONS = 'mat zip npz csv json m py cir'.split(' ');

/** In this order, in one folder. */
const LINES = [
  'info example:periodic-chain:size=4',
  `analyze ${MODEL}`,
  `reduce ${MODEL} --method irka --order 4 --project p.ritz --out r.mat`,
  `reduce ${MODEL} --method irka --order 4 --max-iter 1 --no-errors`,
  `compare ${MODEL} --methods bt,modal --orders 2`,
  'report p.ritz --out r.pdf',
  'info missing.mat',
  'doctor',
];

/** These hold what a method or an analysis has to say of the case, under keys that the manual does not promise. */
const FREE_FORM = /\.(diagnostics|remarks|unavailable|fallbackReason|libraries)$/;

/** Each key's path, and its type unless the value is null. */
function* keysOf(value, path) {
  if (FREE_FORM.test(path)) return;
  yield path;
  if (value === null || value === undefined || ArrayBuffer.isView(value)) return;
  if (Array.isArray(value))
    for (const item of value.filter((item) => typeof item === 'object')) yield* keysOf(item, `${path}[]`);
  else if (typeof value === 'object')
    for (const [key, item] of Object.entries(value)) yield* keysOf(item, `${path}.${key}`);
  else yield `${path} is a ${typeof value}`;
}

function* optionsOf(owner, fields) {
  yield owner;
  for (const { key, flag, type, choices = [], required } of fields) {
    yield `${owner} --${flag} is ${key}, ${type}`;
    if (!required) yield `${owner} --${flag} may be left out`;
    for (const choice of choices) yield `${owner} --${flag} ${choice.value ?? choice}`;
  }
}

/** The names in a file that another program reads. */
function namesIn(extension, bytes) {
  if (['zip', 'npz'].includes(extension)) return Object.keys(unzipSync(bytes));
  if (extension === 'json') return Object.keys(JSON.parse(String(bytes)));
  if (extension === 'mat') return [String(bytes.subarray(0, 10))];
  return [...String(bytes).matchAll(/^(\w+) = |^(\.subckt|\.ends)\b/gim)].map(
    (match) => match[1] ?? match[2],
  );
}

const LIBRARY_SCRIPT = `
  const library = await import(process.argv[1]);
  const model = await library.load('${MODEL}');
  const [analysis, reduction] = [await library.analyze(model), await library.reduce(model, 'bt', { order: 2 })];
  for (const extension of ${JSON.stringify(EXTENSIONS)}) await library.save(reduction.model, 'saved.' + extension);
  const exports = Object.fromEntries(Object.keys(library).map((name) => [name, true]));
  console.log(JSON.stringify({ exports, model, analysis, reduction }, (_, item) => (ArrayBuffer.isView(item) ? [] : item)));`;

/** `root` is a clone, and `cwd` an empty folder. */
export async function factsOf(root: string, cwd: string): Promise<string[]> {
  const node = (...args) =>
    new Promise((resolve) =>
      execFile(
        process.execPath,
        args,
        { cwd, env: { ...process.env, RITZ_THREADS: '1' } },
        (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }),
      ),
    );
  const ritz = (line) => node(join(root, 'cli', 'ritz.js'), ...line.split(' '));
  const facts = [];

  for (const command of COMMANDS) {
    const { stdout } = await ritz(`${command} --help`);
    for (const [, flag, value] of stdout.matchAll(/^ {2}(--[\w[\]-]+)( \S)?/gm))
      facts.push(`ritz ${command} ${flag}${value ? ' VALUE' : ''}`);
  }
  for (const list of ['methods', 'examples']) {
    const entries = JSON.parse((await ritz(`${list} --json`)).stdout);
    facts.push(...keysOf(entries, `ritz ${list}: `));
    for (const { id, kinds = [], fields } of entries)
      facts.push(
        ...optionsOf(`${list} ${id}`, fields),
        ...kinds.map((kind) => `${list} ${id} takes ${kind}`),
      );
  }
  for (const [k, line] of LINES.entries()) {
    const { code, stdout } = await ritz(`${line} --json`);
    facts.push(
      `ritz ${line} exits with ${code}`,
      ...keysOf(JSON.parse(stdout || 'null'), `${line.split(' ')[0]} ${k + 1}: `),
    );
  }

  const library = pathToFileURL(join(root, 'cli', 'library', 'index.js')).href;
  const { stdout, stderr } = await node('--input-type=module', '--eval', LIBRARY_SCRIPT, library);
  if (!stdout) throw new Error(stderr);
  facts.push(...keysOf(JSON.parse(stdout), 'library'));
  for (const extension of EXTENSIONS) {
    const names = namesIn(extension, readFileSync(join(cwd, `saved.${extension}`)));
    facts.push(`file .${extension}`, ...names.map((name) => `file .${extension} holds ${name}`));
  }
  return [...new Set(facts)];
}
