// The parts of the manual that are made from the method registry.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { GOALS, type MethodInfo } from '../../core/methods/method.ts';
import { methodInfos } from '../../core/methods/registry.ts';
import type { Field } from '../../core/options.ts';
import { ROOT } from '../../native-worker/paths.ts';

export const METHOD_PAGES = join(ROOT, 'docs', 'reference', 'methods');

/** Each page's text by its file name. */
export const readMethodPages = (): Map<string, string> =>
  new Map(readdirSync(METHOD_PAGES).map((name) => [name, readFileSync(join(METHOD_PAGES, name), 'utf8')]));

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

const OPTIONS_BLOCK = /(<!-- options: ([\w-]+) -->)[\s\S]*?(<!-- \/options -->)/g;
const INDEX_BLOCK = /(<!-- methods -->)[\s\S]*?(<!-- \/methods -->)/;

/** The ids of the methods whose options a page lists. */
export const methodsOn = (page: string): string[] =>
  [...page.matchAll(OPTIONS_BLOCK)].map((match) => match[2]);

function methodIndex(pages: ReadonlyMap<string, string>): string {
  const link = ({ id, title }: MethodInfo): string =>
    `[${title}](${[...pages].find(([, text]) => methodsOn(text).includes(id))?.[0] ?? ''})`;
  return Object.entries(GOALS)
    .map(([goal, heading]) => ({ heading, methods: methodInfos().filter((method) => method.goal === goal) }))
    .filter(({ methods }) => methods.length > 0)
    .map(({ heading, methods }) => {
      const rows = methods.map((method) => [link(method), `\`${method.id}\``, method.summary]);
      return `### ${heading}\n\n${table(['Method', 'Id', 'When to use it'], rows)}`;
    })
    .join('\n\n');
}

/** A page with its marked blocks written afresh. */
export function fillTables(page: string, pages: ReadonlyMap<string, string>): string {
  const optionTable = optionTables();
  return page
    .replace(OPTIONS_BLOCK, (_, open: string, id: string, close: string) => {
      const method = methodInfos().find((candidate) => candidate.id === id);
      if (!method) throw new Error(`The manual lists the options of "${id}", which is not a method.`);
      return `${open}\n\n${optionTable(method)}\n\n${close}`;
    })
    .replace(INDEX_BLOCK, (_, open: string, close: string) => `${open}\n\n${methodIndex(pages)}\n\n${close}`);
}
