// A network's sheets as an edge list, and back.
import { formatEdgeList, type NetworkMatrices, parseEdgeList } from '../../core/formats/text/edge-list.ts';
import { InputError } from '../../core/errors.ts';
import { countNonZeros } from '../../core/linalg/sparse.ts';
import { checkNetwork } from '../../core/models/network/structure.ts';
import { outcomeOf } from '../state/outcome.ts';
import type { EditedMatrices } from './draft.svelte.ts';
import { checkCells, checkShapes, matricesOf, type Sheets, sheetsOf } from './sheets.ts';

/** A longer list would make typing lag. */
const MOST_ENTRIES = 20_000;

/** Throws an `InputError` while the sheets do not fit together. */
export function networkIn(sheets: Sheets): NetworkMatrices {
  checkCells(sheets);
  checkShapes('network', sheets);
  return matricesOf(sheets) as NetworkMatrices;
}

/** Throws an `InputError` that says why there is none. A list could not show what is no network, and would drop it. */
export function listOf(network: NetworkMatrices): string {
  const { K, D, B, C } = network;
  if (countNonZeros(K) + countNonZeros(B) + countNonZeros(C) > MOST_ENTRIES)
    throw new InputError(
      'The network is too large to edit as text. Edit its matrices, or import an edge list.',
    );
  checkNetwork(K, D);
  return formatEdgeList(network);
}

function readList(text: string, { D: earlier }: Sheets): Sheets {
  const listed = parseEdgeList(text.split(/\r\n?|\n/));
  const { K, D, B, C } = listed;
  if (!B || !C) throw new InputError(`Add a line such as "${B ? 'output' : 'input'} 1".`);
  if (!D && earlier?.rows !== K.rows) throw new InputError('Add a line "damping α β", for D = αI + βK.');
  return { D: earlier, ...sheetsOf(listed) };
}

/** While the text has a fault, the sheets stay as they were. Without a line for it, so does the damping. */
export function typedList(text: string, sheets: Sheets): Partial<EditedMatrices> {
  const { value, problem } = outcomeOf(() => readList(text, sheets));
  return { sheets: value ?? sheets, listing: { text, problem } };
}
