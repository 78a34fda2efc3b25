// The pages on methods, one for each goal of the registry. All but their introductions and notes is generated.
import { FIRST_ORDER_KINDS, type Goal, GOALS, type MethodInfo } from '../../core/methods/method.ts';
import { methodInfos } from '../../core/methods/registry.ts';
import type { Field } from '../../core/options.ts';
import { METHODS, pagesIn, readPage, slugOf } from './pages.ts';

/** Each page's text, by its path within docs/. */
export type Pages = ReadonlyMap<string, string>;

export const readMethodPages = (): Pages => new Map(pagesIn(METHODS).map((page) => [page, readPage(page)]));

const cell = (text: string): string => text.replaceAll('|', '\\|');

const table = (header: string[], rows: string[][]): string =>
  [header, header.map(() => '---'), ...rows].map((row) => `| ${row.map(cell).join(' | ')} |`).join('\n');

function optionRow({ flag, description, choices, unit, required, default: standard }: Field): string[] {
  const values = choices && `One of ${choices.map((choice) => `\`${choice}\``).join(', ')}.`;
  const meaning = [description, values, unit && `In ${unit}.`].filter(Boolean).join(' ');
  const shown = standard === undefined ? '' : `\`${JSON.stringify(standard).replaceAll('"', '')}\``;
  return [`\`--${flag}\``, required ? 'required' : shown, meaning];
}

/** Fewer rows than this are quicker to read again than to look up. */
const FEWEST_SHARED = 5;

/** Writes one page's tables in turn. Many rows that stand in an earlier table are named, and not repeated. */
function optionTables(): (method: MethodInfo) => string {
  const written: { id: string; rows: Set<string> }[] = [];
  return ({ id, fields }) => {
    const rows = fields.map(optionRow);
    const [earlier] = written
      .map((other) => ({ id: other.id, rows: rows.filter((row) => other.rows.has(row.join())) }))
      .filter((other) => other.rows.length >= FEWEST_SHARED)
      .sort((a, b) => b.rows.length - a.rows.length);
    const own = rows.filter((row) => !earlier?.rows.includes(row));
    written.push({ id, rows: new Set(own.map((row) => row.join())) });
    return [
      own.length > 0 && table(['Option', 'Default', 'Meaning'], own),
      earlier &&
        `\`${id}\` ${own.length > 0 ? 'also ' : ''}takes these options of \`${earlier.id}\`, above: ${earlier.rows.map(([flag]) => flag).join(', ')}.`,
    ]
      .filter(Boolean)
      .join('\n\n');
  };
}

const headingOf = ({ id, title }: MethodInfo): string => `${title}: \`${id}\``;

/** The index says once what a method for ordinary models takes. */
const summaryOf = ({ summary, kinds }: MethodInfo): string =>
  kinds.join() === FIRST_ORDER_KINDS.join()
    ? summary
    : `${summary} Kinds of model: ${kinds.map((kind) => `\`${kind}\``).join(', ')}.`;

const METHOD_BLOCK = /<!-- method: ([\w-]+) -->[^]*?<!-- \/method -->/;
const INDEX_BLOCK = /(?<=<!-- methods -->)[^]*?(?=<!-- \/methods -->)/;

/** What was written by hand: the text before a page's first method, and the note after each method's block. */
function proseOf(pages: Pages): { introductions: Pages; notes: ReadonlyMap<string, string> } {
  const [introductions, notes] = [new Map<string, string>(), new Map<string, string>()];
  for (const [page, text] of pages) {
    const [introduction, ...rest] = text.split(METHOD_BLOCK);
    introductions.set(page, introduction.replace(/^# .*/, '').trim());
    for (let k = 0; k < rest.length; k += 2) if (rest[k + 1].trim()) notes.set(rest[k], rest[k + 1].trim());
  }
  return { introductions, notes };
}

const paragraphs = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join('\n\n');

function goalPage(
  goal: Goal,
  methods: readonly MethodInfo[],
  introduction: string | undefined,
  notes: ReadonlyMap<string, string>,
): string {
  const optionTable = optionTables();
  const sections = methods.flatMap((method) => [
    `<!-- method: ${method.id} -->`,
    `## ${headingOf(method)}`,
    summaryOf(method),
    method.citations.map((citation) => `- ${citation}`).join('\n'),
    optionTable(method),
    '<!-- /method -->',
    notes.get(method.id),
  ]);
  return `${paragraphs(`# ${GOALS[goal]}`, introduction, ...sections)}\n`;
}

function goalIndex(goal: Goal, methods: readonly MethodInfo[]): string {
  const rows = methods.map((method) => [
    `[${method.title}](${goal}.md#${slugOf(headingOf(method))})`,
    `\`${method.id}\``,
    method.summary,
  ]);
  return paragraphs(`### [${GOALS[goal]}](${goal}.md)`, table(['Method', 'Id', 'When to use it'], rows));
}

/** The pages as the registry has them now, with the prose of those that are given. A note follows its method. */
export function renewed(pages: Pages, methods: readonly MethodInfo[] = methodInfos()): Pages {
  const { introductions, notes } = proseOf(pages);
  const orphan = [...notes.keys()].find((id) => !methods.some((method) => method.id === id));
  if (orphan) throw new Error(`The manual has a note on "${orphan}", which is not a method.`);
  const groups = (Object.keys(GOALS) as Goal[])
    .map((goal) => ({
      goal,
      page: `${METHODS.folder}/${goal}.md`,
      own: methods.filter((method) => method.goal === goal),
    }))
    .filter(({ own }) => own.length > 0);
  const index = paragraphs(...groups.map(({ goal, own }) => goalIndex(goal, own)));
  return new Map([
    [METHODS.index, pages.get(METHODS.index)!.replace(INDEX_BLOCK, () => `\n\n${index}\n\n`)],
    ...groups.map(
      ({ goal, page, own }) => [page, goalPage(goal, own, introductions.get(page), notes)] as const,
    ),
  ]);
}
