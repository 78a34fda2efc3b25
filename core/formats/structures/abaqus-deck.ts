// From a deck of Abaqus or CalculiX: nodes, node sets, and any matrices that it holds as *MATRIX INPUT or user elements.
import { checkVariableCount } from '../limits.ts';
import { Lines } from '../lines.ts';
import type { FileContents } from '../sets.ts';
import type { ByteSource } from '../source.ts';
import { labelAt } from '../sparse-text/abaqus.ts';
import { quote } from '../text/number.ts';
import { Deck } from './deck.ts';
import { type LabelledMatrix, Triples } from './labelled.ts';
import type { Meaning } from './types.ts';
import { UserElements } from './user-elements.ts';

/** Abaqus has no keyword for a matrix of inputs or outputs, so Ritz writes them in comments that start like this. */
export const PORT_COMMENT = '** RITZ';

const PORT = /^\*\* RITZ (load|displacement|velocity|acceleration) (\d+) of (\d+):(.*)$/;

const fieldsOfData = (line: string): string[] =>
  line
    .replace(/,\s*$/, '')
    .split(',')
    .map((field) => field.trim());

interface Keyword {
  /** In capitals, without blanks. */
  readonly name: string;
  readonly parameters: ReadonlyMap<string, string>;
}

function keywordOf(line: string): Keyword {
  const key = (text: string): string => text.replace(/\s/g, '').toUpperCase();
  const [name, ...others] = fieldsOfData(line.slice(1));
  const pairs = others.map((text) => text.split('='));
  return {
    name: key(name),
    parameters: new Map(pairs.map(([left, right = '']) => [key(left), right.trim().replaceAll('"', '')])),
  };
}

type DataReader = (fields: string[]) => void;

function nodeReader(lines: Lines, deck: Deck, { parameters }: Keyword): DataReader {
  const [set, system] = [parameters.get('NSET'), parameters.get('SYSTEM')?.toUpperCase()];
  return ([number, ...fields]) => {
    const node = deck.nodeNumber(number);
    const [a = 0, b = 0, c = 0] = fields.slice(0, 3).map((field) => lines.number(field || '0'));
    const [turn, rise] = [b, c].map((degrees) => (degrees * Math.PI) / 180);
    const [radius, height] = system === 'S' ? [a * Math.cos(rise), a * Math.sin(rise)] : [a, c];
    const isRound = system === 'C' || system === 'S';
    deck.addNode(node, isRound ? [radius * Math.cos(turn), radius * Math.sin(turn), height] : [a, b, c]);
    if (set) deck.addRange(set, node);
  };
}

function setReader(lines: Lines, deck: Deck, { parameters }: Keyword): DataReader | undefined {
  const name = parameters.get('NSET');
  if (!name) throw lines.error('the set has no name');
  if (parameters.has('ELSET')) return void deck.forget(name);
  if (parameters.has('GENERATE')) {
    return ([first, last = '', step]) =>
      deck.addRange(
        name,
        deck.nodeNumber(first),
        deck.nodeNumber(last),
        lines.integer(step || '1', 'the step', 1),
      );
  }
  return (fields) => {
    for (const field of fields.filter(Boolean)) {
      if (/^\d+$/.test(field)) deck.addRange(name, deck.nodeNumber(field));
      else deck.addSet(name, field);
    }
  };
}

/** The words of *MATRIX ASSEMBLE's parameters, and of *MATRIX's types. */
const MEANINGS = new Map<string, Meaning>([
  ['STIFFNESS', 'stiffness'],
  ['MASS', 'mass'],
  ['VISCOUSDAMPING', 'damping'],
]);

type Part = Omit<LabelledMatrix, 'name' | 'fileName' | 'program' | 'byNode' | 'triples'> & {
  readonly triples: Triples;
};

export function readAbaqusDeck(source: ByteSource): Omit<FileContents, 'fileName' | 'format'> {
  const lines = new Lines(source);
  const [deck, elements] = [new Deck(lines), new UserElements(lines)];
  const [parts, assembled] = [new Map<string, Part>(), new Map<string, Meaning>()];
  const notes = new Set<string>();

  function triplesOf(name: string, more: Omit<Part, 'triples'>): Triples {
    if (!parts.has(name)) parts.set(name, { ...more, triples: new Triples() });
    checkVariableCount(source.name, parts.size);
    return parts.get(name)!.triples;
  }

  function matrixReader({ parameters }: Keyword): DataReader | undefined {
    if (parameters.has('INPUT')) return undefined;
    const factor = lines.number(parameters.get('SCALEFACTOR') || '1');
    const isHalf = parameters.get('TYPE')?.toUpperCase() === 'UNSYMMETRIC' ? false : undefined;
    const triples = triplesOf(parameters.get('NAME') || 'matrix', { isHalf });
    return (fields) => {
      if (fields.length !== 5) throw lines.error(`expected 5 numbers, not ${quote(fields.join(', '))}`);
      triples.push(
        labelAt(lines, fields, 0, true),
        labelAt(lines, fields, 1, true),
        factor * lines.number(fields[4]),
      );
    };
  }

  function readerOf(keyword: Keyword): DataReader | undefined {
    const { name, parameters } = keyword;
    elements.endMatrix();
    if (name === 'NODE') return nodeReader(lines, deck, keyword);
    if (name === 'NSET') return setReader(lines, deck, keyword);
    if (name === 'MATRIXINPUT') return matrixReader(keyword);
    if (name === 'USERELEMENT') return elements.begin(parameters.has('UNSYM') || parameters.has('UNSYMM'));
    if (name === 'MATRIX' && elements.hasNodes) {
      const type = parameters.get('TYPE')?.replace(/\s/g, '').toUpperCase() ?? '';
      return elements.matrix(triplesOf(type, { meaning: MEANINGS.get(type), isHalf: false }));
    }
    if (name === 'MATRIXASSEMBLE')
      for (const [word, meaning] of MEANINGS)
        assembled.set(parameters.get(word)?.toUpperCase() ?? '', meaning);
    if (name === 'TRANSFORM')
      notes.add(`${source.name} gives some nodes axes of their own, which x, y and z may mean there.`);
    return undefined;
  }

  function takePort([, meaning, column, count, entry]: RegExpExecArray): void {
    const loadCases = lines.integer(count, 'the number of channels', 1, source.size);
    const triples = triplesOf(meaning, { meaning: meaning as Meaning, loadCases });
    const fields = fieldsOfData(entry);
    if (fields.length !== 3) throw lines.error(`expected 3 numbers, not ${quote(entry)}`);
    const channel = lines.integer(column, 'the channel', 1, parts.get(meaning)!.loadCases);
    triples.push(labelAt(lines, fields, 0, true), channel - 1, lines.number(fields[2]));
  }

  let take: DataReader | undefined;
  for (let line = lines.nextContent(); line !== undefined; line = lines.nextContent()) {
    if (line.startsWith('**')) {
      const port = PORT.exec(line);
      if (port) takePort(port);
      else elements.comment(line.slice(2));
    } else if (line.startsWith('*')) {
      while (line.endsWith(',') && /^\s*[A-Za-z][\w ]*=/.test(lines.peek() ?? ''))
        line += lines.next()!.trim();
      take = readerOf(keywordOf(line));
    } else take?.(fieldsOfData(line));
  }
  elements.endMatrix();
  const labelled = [...parts]
    .filter(([, { triples }]) => triples.length > 0)
    .map(([name, { triples, meaning = assembled.get(name.toUpperCase()), ...part }]): LabelledMatrix => ({
      ...part,
      name,
      meaning,
      fileName: source.name,
      program: 'Abaqus',
      byNode: true,
      triples: triples.all(),
    }));
  return { items: [], labelled, layout: { mesh: deck.mesh() }, notes: [...notes] };
}
