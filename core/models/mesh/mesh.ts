// Where a finite-element model's coordinates are: at which node, in which direction, and where that node lies.

/** For each coordinate, its node and its direction. */
export interface Dofs {
  readonly node: Int32Array;
  /** As Abaqus numbers them: 1 to 3 along the axes, 4 to 6 about them, and 11 for temperature. 0 is a scalar. */
  readonly direction: Int32Array;
}

export interface NodeSet {
  readonly name: string;
  readonly nodes: Int32Array;
}

/** What a deck says of its nodes, the held ones among them. */
export interface Mesh {
  readonly nodes: Int32Array;
  /** x, y and z of each node in turn. */
  readonly positions: Float64Array;
  readonly sets: readonly NodeSet[];
}

export const SCALAR = 0;
export const TEMPERATURE = 11;

export const DIRECTIONS: Readonly<Record<string, number>> = {
  x: 1,
  y: 2,
  z: 3,
  rx: 4,
  ry: 5,
  rz: 6,
  t: TEMPERATURE,
};

export const directionName = (direction: number): string =>
  Object.keys(DIRECTIONS).find((name) => DIRECTIONS[name] === direction) ?? String(direction);

export const isTranslation = (direction: number): boolean => direction >= 1 && direction <= 3;

export const isRotation = (direction: number): boolean => direction >= 4 && direction <= 6;

/** Without a map, each row is a node of its own. */
export const rowsAsNodes = (order: number): Dofs => ({
  node: Int32Array.from({ length: order }, (_, row) => row + 1),
  direction: new Int32Array(order).fill(SCALAR),
});

export const pickDofs = ({ node, direction }: Dofs, rows: readonly number[]): Dofs => ({
  node: Int32Array.from(rows, (row) => node[row]),
  direction: Int32Array.from(rows, (row) => direction[row]),
});

export const highestNode = (nodes: Int32Array): number => nodes.reduce((a, b) => Math.max(a, b), 0);

/** The positions of these nodes alone. */
export function meshOfNodes({ nodes, positions }: Mesh, wanted: ReadonlySet<number>): Mesh {
  const kept = [...nodes.keys()].filter((at) => wanted.has(nodes[at]));
  return {
    nodes: Int32Array.from(kept, (at) => nodes[at]),
    positions: Float64Array.from(kept.flatMap((at) => [...positions.subarray(3 * at, 3 * at + 3)])),
    sets: [],
  };
}
