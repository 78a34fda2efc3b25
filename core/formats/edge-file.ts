import { InputError } from '../errors.ts';
import { Lines } from './lines.ts';
import type { ByteSource } from './source.ts';
import { parseEdgeList } from './text/edge-list.ts';
import type { Contents } from './types.ts';

const STATEMENTS = { D: '"damping α β"', B: '"input NODE"', C: '"output NODE"' } as const;

/** What the list leaves out may come from other files of its set, or from the offers at import. */
function contentsOf(source: ByteSource): Pick<Contents, 'items' | 'notes'> {
  const titles: number[] = [];
  const matrices = parseEdgeList(new Lines(source), source.name, titles);
  const absent = Object.entries(STATEMENTS).flatMap(([role, line]) => (role in matrices ? [] : [line]));
  return {
    items: Object.entries(matrices).map(([name, matrix]) => ({ name, matrix })),
    notes: [
      ...(titles.length > 0 ? [`The text above the header of ${source.name} is passed over.`] : []),
      ...(absent.length > 0 ? [`${source.name} has no line ${absent.join(' or ')}.`] : []),
    ],
  };
}

/** A faulty list still stands for K, so that its fault is what a set is refused for. */
export function readEdgeList(source: ByteSource): Pick<Contents, 'items' | 'notes'> {
  try {
    return contentsOf(source);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { items: [{ name: 'K', reason: error.message }] };
  }
}
