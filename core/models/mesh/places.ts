// From words such as 318:z, TIP:z:mean or 12:x:acceleration to rows of the matrices.
import { InputError } from '../../errors.ts';
import type { Attachments } from '../attachments.ts';
import { directionName, DIRECTIONS, type Dofs, rowsAsNodes, SCALAR } from './mesh.ts';

export const QUANTITIES = ['displacement', 'velocity', 'acceleration'] as const;

export type Quantity = (typeof QUANTITIES)[number];

const MEAN = 'mean';

/** One coordinate, or the mean of several. */
export interface Place {
  /** Such as 318:z. */
  readonly name: string;
  /** Absent for the mean of a set. */
  readonly node?: number;
  readonly direction: number;
  /** CalculiX gives one node of a shell or a beam several rows, so even a node may have more than one. */
  readonly rows: readonly number[];
  readonly quantity?: Quantity;
}

interface Request {
  /** A node's number, or a set's name. */
  readonly subject: string;
  readonly direction?: number;
  readonly quantity?: Quantity;
  readonly isMean: boolean;
}

function parse(text: string): Request {
  const [subject, ...words] = text.split(':').map((word) => word.trim());
  if (subject === '') throw new InputError(`"${text}" names no node. Write a place as 318:z.`);
  let request: Request = { subject, isMean: false };
  for (const word of words.map((each) => each.toLowerCase())) {
    const direction = Object.hasOwn(DIRECTIONS, word) ? DIRECTIONS[word] : /^\d+$/.test(word) && Number(word);
    const quantity = word !== '' && QUANTITIES.find((name) => name.startsWith(word));
    if (direction !== false && request.direction === undefined) request = { ...request, direction };
    else if (quantity && !request.quantity) request = { ...request, quantity };
    else if (word === MEAN) request = { ...request, isMean: true };
    else {
      throw new InputError(
        `In "${text}", "${word}" is out of place. After the node may come one direction (${Object.keys(DIRECTIONS).join(', ')}), ` +
          `one of ${QUANTITIES.join(', ')}, and for a set "${MEAN}".`,
      );
    }
  }
  return request;
}

const SETS_SHOWN = 12;

function nodesOf(subject: string, { mesh }: Attachments): Set<number> {
  if (/^-?\d+$/.test(subject)) return new Set([Number(subject)]);
  const sets = mesh?.sets ?? [];
  const found = sets.find(({ name }) => name.toLowerCase() === subject.toLowerCase());
  if (found) return new Set(found.nodes);
  const names = sets.slice(0, SETS_SHOWN).map(({ name }) => name);
  throw new InputError(
    `"${subject}" is neither a node's number nor a set. ` +
      (sets.length > 0
        ? `The sets are ${names.join(', ')}${sets.length > SETS_SHOWN ? ' and others' : ''}.`
        : 'Sets are read from a deck that is imported with the matrices.'),
  );
}

function nothingAt(
  { subject, direction }: Request,
  nodes: ReadonlySet<number>,
  dofs: Dofs,
  attached: Attachments,
): InputError {
  if (!attached.dofs) {
    return new InputError(
      direction === undefined
        ? `There is no row ${subject}: the model has ${dofs.node.length}, and no map of its nodes.`
        : `The model has no map of nodes and directions, so ${subject} is a row, and takes no direction. Import the map with the matrices, or give the row alone.`,
    );
  }
  const what = /^-?\d+$/.test(subject) ? `Node ${subject}` : `The set ${subject}`;
  const free = [...new Set(dofs.direction.filter((_, row) => nodes.has(dofs.node[row])))].sort(
    (a, b) => a - b,
  );
  if (free.length > 0) {
    return new InputError(
      `${what} has no free direction ${directionName(direction!)}. It has ${free.map(directionName).join(', ')}.`,
    );
  }
  return new InputError(
    attached.mesh?.nodes.some((node) => nodes.has(node))
      ? `${what} has no row in the matrices: it is held, or tied to other nodes.`
      : `${what} is not in the matrices: it is held, or does not exist.`,
  );
}

function rowsByNode({ node }: Dofs, wanted: ReadonlySet<number>): Map<number, number[]> {
  const rows = new Map<number, number[]>();
  node.forEach((id, row) => {
    if (wanted.has(id)) rows.set(id, [...(rows.get(id) ?? []), row]);
  });
  return rows;
}

/** In the order given. A node alone stands for each of its directions, and a set for each of its nodes. */
export function placesOf(texts: readonly string[], order: number, attached: Attachments = {}): Place[] {
  const dofs = attached.dofs ?? rowsAsNodes(order);
  const requests = texts.map(parse);
  const nodeSets = requests.map(({ subject }) => nodesOf(subject, attached));
  const known = rowsByNode(dofs, new Set(nodeSets.flatMap((nodes) => [...nodes])));
  return requests.flatMap((request, k) => {
    const { subject, quantity, isMean } = request;
    const places = (node: number | undefined, all: readonly number[]): Place[] =>
      [...new Set(all.map((row) => dofs.direction[row]))]
        .filter((direction) => direction === (request.direction ?? direction))
        .sort((a, b) => a - b)
        .map((direction) => ({
          name: `${node ?? subject}${direction === SCALAR ? '' : `:${directionName(direction)}`}`,
          node,
          direction,
          rows: all.filter((row) => dofs.direction[row] === direction),
          quantity,
        }));
    const nodes = [...nodeSets[k]];
    const found = isMean
      ? places(
          undefined,
          nodes.flatMap((node) => known.get(node) ?? []),
        )
      : nodes.flatMap((node) => places(node, known.get(node) ?? []));
    if (found.length === 0) throw nothingAt(request, nodeSets[k], dofs, attached);
    return found;
  });
}
