// The three kinds of graph. Each joins the training nodes, and finds the neighbours of a node that it has not seen.
import { type Matrix, type Part, SettingError } from "@foldwise/core";
import { rowOf } from "@foldwise/linalg";
import type { Columns } from "./columns.js";
import type { Edge } from "./connected.js";
import type { NetworkEdge, NetworkLassoSettings } from "./settings.js";

/** Squared distances this close are a tie, and all who tie are neighbours, so the order of the rows plays no part. */
const TIE = 1 + 1e-9;

export interface Neighbour {
  readonly node: number;
  readonly weight: number;
}

export interface Graph {
  /** Each undirected edge once. `compare` orders nodes by their contents, for a graph that needs an order. */
  edges(compare: (a: number, b: number) => number): Edge[];
  /** A key that is a training node's has that node alone. */
  neighboursOf(key: Float64Array): readonly Neighbour[];
}

/** `keys` has a row for each training node, as `keysOf` gives them. */
export function createGraph(
  settings: NetworkLassoSettings,
  { graphParts }: Columns,
  keys: Matrix,
  neighbours: number,
): Graph {
  if (settings.edges) return listedGraph(keys.data, graphParts[0], settings.edges);
  if (settings.coordinates)
    return nearestGraph(keys, neighbours, settings.edgeWeights === "inverse-distance");
  return levelGraph(keys.data, settings.largestClique);
}

function nearestGraph(keys: Matrix, count: number, byDistance: boolean): Graph {
  const { rows, columns, data } = keys;
  const squares = new Float64Array(rows);
  function nearest(key: Float64Array, self: number): Neighbour[] {
    const least: number[] = [];
    for (let node = 0; node < rows; node++) {
      let square = 0;
      for (let k = 0; k < columns; k++) square += (data[node * columns + k] - key[k]) ** 2;
      squares[node] = square;
      if (node === self || (least.length === count && square >= least[count - 1])) continue;
      if (square === 0 && self < 0) return [{ node, weight: 1 }];
      least.splice(least.findLastIndex((other) => other <= square) + 1, 0, square);
      if (least.length > count) least.pop();
    }
    const [found, reach]: [Neighbour[], number] = [[], TIE * (least.at(-1) ?? 0)];
    for (let node = 0; node < rows; node++) {
      if (node !== self && squares[node] <= reach)
        found.push({ node, weight: byDistance ? 1 / Math.sqrt(squares[node]) : 1 });
    }
    return found;
  }
  return {
    neighboursOf: (key) => nearest(key, -1),
    edges() {
      const edges = new Map<number, Edge>();
      for (let from = 0; from < rows; from++) {
        for (const { node: to, weight } of nearest(rowOf(keys, from), from))
          edges.set(Math.min(from, to) * rows + Math.max(from, to), { from, to, weight });
      }
      return [...edges.values()];
    },
  };
}

/**
 * A level of n samples is a clique, or if large a ring with chords of 1, 2, 4, … places, weighted to the clique's
 * total. That has n·log n edges in place of n²/2, and the same model once the level is fused.
 */
function levelGraph(levels: Float64Array, largestClique: number): Graph {
  const members = new Map<number, Neighbour[]>();
  for (const [node, level] of levels.entries()) {
    if (!members.has(level)) members.set(level, []);
    members.get(level)?.push({ node, weight: 1 });
  }
  return {
    neighboursOf: ([level]) => members.get(level) ?? [],
    edges: (compare) =>
      [...members.values()].flatMap((level) => {
        const nodes = level.map(({ node }) => node).sort(compare);
        const size = nodes.length;
        if (size <= Math.max(2, largestClique))
          return nodes.flatMap((from, i) => nodes.slice(i + 1).map((to) => ({ from, to, weight: 1 })));
        const chords = Array.from({ length: Math.ceil(Math.log2(size / 2)) }, (_, power) => 2 ** power);
        const weight = (size - 1) / (2 * chords.length);
        return nodes.flatMap((from, i) =>
          chords.map((step) => ({ from, to: nodes[(i + step) % size], weight })),
        );
      }),
  };
}

function listedGraph(keys: Float64Array, part: Part, listed: readonly NetworkEdge[]): Graph {
  const nodes = new Map(Array.from(keys, (key, node) => [key, node]));
  const levels = part.kind === "factor" ? new Map(part.levels.map((level, k) => [level, k])) : null;
  const links = new Map<number, Map<number, number>>();
  for (const [index, { from, to, weight = 1 }] of listed.entries()) {
    const place = `edge ${index + 1}, from "${from}" to "${to}"`;
    const [a, b] = [from, to].map((name) => {
      const key = levels ? levels.get(name) : name.trim() === "" ? undefined : Number(name);
      if (key !== undefined && Number.isFinite(key)) return key;
      throw new SettingError(
        levels
          ? `${place}: "${name}" is not a level of "${part.name}". Nodes that the data lack need a numeric column.`
          : `${place}: "${name}" is not a number, as the values of "${part.name}" are.`,
      );
    });
    if (a === b) throw new SettingError(`${place}: an edge must join two different nodes.`);
    if ((links.get(a)?.get(b) ?? weight) !== weight)
      throw new SettingError(`${place}: it is listed before with another weight.`);
    links.set(a, (links.get(a) ?? new Map()).set(b, weight));
    links.set(b, (links.get(b) ?? new Map()).set(a, weight));
  }
  const linked = (key: number): Neighbour[] =>
    [...(links.get(key) ?? [])].flatMap(([other, weight]) => {
      const node = nodes.get(other);
      return node === undefined || weight === 0 ? [] : { node, weight };
    });
  return {
    neighboursOf: ([key]) => (nodes.has(key) ? [{ node: nodes.get(key) as number, weight: 1 }] : linked(key)),
    edges: () =>
      Array.from(keys).flatMap((key, from) =>
        linked(key).flatMap(({ node: to, weight }) => (from < to ? { from, to, weight } : [])),
      ),
  };
}
