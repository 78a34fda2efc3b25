// A network's graph, laid out by d3's forces. They start from fixed places, so it looks the same every time.
import { forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import { scaleLinear, scaleSqrt } from 'd3-scale';
import { memoize } from '../../core/memo.ts';
import type { Graph } from '../../core/models/network/graph.ts';
import { formatNumber, plural } from '../format.ts';
import { at, markerPath } from './geometry.ts';
import { colorOf, type Theme } from './ink.ts';
import type { Scene, Shape } from './scene.ts';

interface Place {
  x: number;
  y: number;
}

const TICKS = 200;
/** d3's own length of a link. */
const LINK = 30;
/** With this share of all possible edges, forces would only pile the nodes up. */
const DENSE = 0.4;
const MOST_LABELLED = 70;

export const GRAPH_KEY = 'Filled nodes are driven, ringed nodes are observed, and heavier edges are broader.';

/** The number of edges from `start` to each node, or 0 where there is no way. */
function hops({ nodes, edges }: Graph, start: number): number[] {
  const found = new Map([[start, 0]]);
  for (const [node, count] of found) {
    for (const [from, to] of edges) {
      const other = from === node ? to : to === node ? from : node;
      if (!found.has(other)) found.set(other, count + 1);
    }
  }
  return nodes.map((_, node) => found.get(node) ?? 0);
}

/** Differences of the distances to three far-apart nodes, which unfold a mesh that the forces alone leave tangled. */
function startingPlaces(graph: Graph): Place[] {
  const fields = [hops(graph, 0)];
  while (fields.length < 3) {
    const remoteness = graph.nodes.map((_, k) => fields.reduce((sum, own) => sum + Math.sqrt(own[k]), 0));
    fields.push(hops(graph, remoteness.indexOf(Math.max(...remoteness))));
  }
  const [a, b, c] = fields;
  return a.map((_, k) => ({ x: (LINK * (a[k] - b[k])) / 2, y: (LINK * (2 * c[k] - a[k] - b[k])) / 3 }));
}

/** Turns the drawing so that it is longest from left to right. */
function levelled(places: readonly Place[]): Place[] {
  const mean = (value: (place: Place) => number): number =>
    places.reduce((sum, place) => sum + value(place), 0) / places.length;
  const [mx, my] = [mean(({ x }) => x), mean(({ y }) => y)];
  const angle =
    Math.atan2(
      mean(({ x, y }) => 2 * (x - mx) * (y - my)),
      mean(({ x, y }) => (x - mx) ** 2 - (y - my) ** 2),
    ) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return places.map(({ x, y }) => ({ x: x * cos + y * sin, y: y * cos - x * sin }));
}

const placesOf = memoize((graph: Graph): Place[] => {
  const count = graph.nodes.length;
  if (graph.edges.length >= (DENSE * count * (count - 1)) / 2) {
    return graph.nodes
      .map((_, k) => (2 * Math.PI * k) / count)
      .map((angle) => ({ x: Math.sin(angle), y: -Math.cos(angle) }));
  }
  const places = startingPlaces(graph);
  forceSimulation(places)
    .stop()
    .force('edges', forceLink(graph.edges.map(([source, target]) => ({ source, target }))).iterations(3))
    .force('repulsion', forceManyBody().strength(-2 * LINK))
    .force('x', forceX().strength(0.01))
    .force('y', forceY().strength(0.01))
    .tick(TICKS);
  return levelled(places);
});

function fitted(places: readonly Place[], width: number, height: number, margin: number): Place[] {
  const [[left, right], [top, bottom]] = (['x', 'y'] as const).map((axis) =>
    [Math.min, Math.max].map((extreme) => extreme(...places.map((place) => place[axis]))),
  );
  const zoom = Math.min(
    (width - 2 * margin) / (right - left || 1),
    (height - 2 * margin) / (bottom - top || 1),
  );
  return places.map(({ x, y }) => ({
    x: width / 2 + zoom * (x - (left + right) / 2),
    y: height / 2 + zoom * (y - (top + bottom) / 2),
  }));
}

function edgeShapes({ nodes, edges }: Graph, places: readonly Place[], theme: Theme): Shape[] {
  const broadest = Math.min(3, Math.max(1, 16 / Math.sqrt(Math.max(nodes.length, edges.length))));
  const breadth = scaleSqrt([0, Math.max(...edges.map(([, , weight]) => weight))], [0.2, broadest]);
  return edges.map(([from, to, weight]) => ({
    type: 'path',
    path: `M${at(places[from].x, places[from].y)}L${at(places[to].x, places[to].y)}`,
    stroke: theme.full,
    width: breadth(weight),
    opacity: 0.8,
  }));
}

const radiusFor = scaleLinear([8, 40, MOST_LABELLED, MOST_LABELLED + 1, 200], [11, 8, 7, 4, 3]).clamp(true);

/** `color` is that of the nodes. */
export function graphScene(graph: Graph, width: number, height: number, theme: Theme, color: string): Scene {
  const radius = radiusFor(graph.nodes.length);
  const places = fitted(placesOf(graph), width, height, radius + 6);
  const size = 1.1 * radius;
  const nodes = graph.nodes.flatMap(({ number, driven, observed }, k): Shape[] => {
    const { x, y } = places[k];
    const disc = (reach: number, fill: string): Shape => ({
      type: 'path',
      path: markerPath('circle', x, y, reach),
      fill,
      stroke: color,
      width: 1.2,
    });
    const fill = driven ? theme.paper : theme.text;
    const label: Shape = {
      type: 'text',
      text: `${number}`,
      x,
      y: y + 0.36 * size,
      size,
      fill,
      anchor: 'middle',
    };
    return [
      ...(observed ? [disc(radius + 3, theme.paper)] : []),
      disc(radius, driven ? color : theme.paper),
      ...(graph.nodes.length <= MOST_LABELLED ? [label] : []),
    ];
  });
  return { width, height, shapes: [...edgeShapes(graph, places, theme), ...nodes] };
}

/** The last of a run's graphs is its own, and has its colour. */
export const graphColor = (graphs: readonly Graph[], graph: Graph, theme: Theme, style?: number): string =>
  style !== undefined && graph === graphs.at(-1) ? colorOf({ style }, theme) : theme.muted;

/** A title, and a line on the weights and on what is left out. */
export function describeGraph({ name, nodes, edges, nodeCount, edgeCount }: Graph): [string, string] {
  const weights = edges.map(([, , weight]) => weight);
  const span = new Set([Math.min(...weights), Math.max(...weights)].map((weight) => formatNumber(weight, 3)));
  const part =
    nodes.length < nodeCount
      ? `the ${nodes.length} nodes nearest an input`
      : `the ${edges.length} heaviest edges`;
  const remarks = [
    ...(nodes.length < nodeCount || edges.length < edgeCount ? [`Shown: ${part}.`] : []),
    ...(edges.length > 0 ? [`Weights: ${[...span].join(' to ')}.`] : []),
  ];
  return [`${name}: ${plural(nodeCount, 'node')}, ${plural(edgeCount, 'edge')}`, remarks.join(' ')];
}
