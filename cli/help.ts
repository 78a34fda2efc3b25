import type { MethodInfo } from '../core/methods/method.ts';
import type { Flag } from './arguments.ts';
import { COMMON_FLAGS, type Command } from './command.ts';
import { flagOfField, SHARED_FLAGS } from './method-flags.ts';
import { MODEL_FLAGS, MODEL_HELP } from './model-argument.ts';

const WIDTH = 100;

/** Breaks `text` at spaces. The first line starts with `lead`, and the others are indented as far. */
export function wrapped(text: string, lead: string = ''): string[] {
  const lines = [''];
  for (const word of text.split(' ')) {
    const line = lines[lines.length - 1];
    if (line && lead.length + line.length + 1 + word.length > WIDTH) lines.push(word);
    else lines[lines.length - 1] = line ? `${line} ${word}` : word;
  }
  return lines.map((line, i) => (i === 0 ? lead : ' '.repeat(lead.length)) + line);
}

/** Terms with their explanations beside them. */
export function definitions(
  entries: readonly (readonly [string, string])[],
  indent: string = '  ',
): string[] {
  const width = Math.max(...entries.map(([term]) => term.length));
  return entries.flatMap(([term, text]) => wrapped(text, `${indent}${term.padEnd(width)}  `));
}

function flagSection(title: string, flags: readonly Flag[]): string[] {
  const spelling = ({ name, value, negatable }: Flag): string =>
    `--${negatable ? '[no-]' : ''}${name}${value ? ` ${value}` : ''}`;
  return ['', `${title}:`, ...definitions(flags.map((flag) => [spelling(flag), flag.help]))];
}

export function overallHelp(commands: readonly Command[]): string[] {
  return [
    'Ritz reduces large linear models, and says how far to trust the result.',
    '',
    ...commands.flatMap(({ name, usage, summary }) => [
      `  ritz ${name} ${usage}`.trimEnd(),
      `      ${summary}`,
    ]),
    '',
    ...wrapped(MODEL_HELP),
    '',
    'Try:  ritz compare example:penzl --methods irka,bt --orders 10,20 --report penzl.pdf',
    'More: ritz help COMMAND, ritz help METHOD, ritz --version',
    '',
    'Exit codes: 0 done; 2 bad input; 3 a result is unconverged or unstable; 1 a fault in Ritz.',
  ];
}

export function methodHelp(method: MethodInfo): string[] {
  return [
    `${method.id}: ${method.title}`,
    ...wrapped(method.summary),
    `Takes models of kind: ${method.kinds.join(', ')}`,
    ...method.citations.flatMap((citation) => wrapped(citation, '  - ')),
    ...flagSection(`Options of ${method.id}`, method.fields.map(flagOfField)),
  ];
}

const METHOD_HINT = [
  '  "ritz help METHOD" shows all of a method\'s options. Lists are written 1,2,0.5+3i,0.5-3i, and one',
  '  that starts with a minus sign --poles=-1,-2.',
];

export function commandHelp(command: Command, methods: readonly MethodInfo[]): string[] {
  const showsHint = command.methodFlag && methods.length === 0;
  return [
    `Usage: ritz ${command.name} ${command.usage}`.trimEnd(),
    '',
    command.summary,
    ...(command.takesModel ? ['', ...wrapped(MODEL_HELP)] : []),
    ...flagSection('Options', [...command.flags, ...COMMON_FLAGS]),
    ...(command.takesModel ? flagSection('Model options', MODEL_FLAGS) : []),
    ...(showsHint ? [...flagSection('Method options', SHARED_FLAGS), ...METHOD_HINT] : []),
    ...methods.flatMap((method) => ['', ...methodHelp(method)]),
  ];
}
