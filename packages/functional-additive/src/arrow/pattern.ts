// Where the random effects' part of the Hessian can be non-zero. A node is one level of one random term.
import { SettingError } from "@foldwise/core";

/** 256 MB a matrix. */
const MOST_ENTRIES = 2 ** 25;

/** A node's rows are one row-major panel, size × width: its own columns, then those of each later neighbour. */
export interface Node {
  /** Its first row, counted among the random coefficients. */
  readonly start: number;
  readonly size: number;
  /** Where its panel begins in the values. */
  readonly offset: number;
  readonly width: number;
  /** The panel column at which each neighbour begins, itself included. */
  readonly neighbours: ReadonlyMap<number, number>;
}

export interface Pattern {
  readonly nodes: readonly Node[];
  /** For each row: where its diagonal entry stands in the values, and where the row ends. */
  readonly diagonal: Int32Array;
  readonly end: Int32Array;
  /** The column of each value. */
  readonly columns: Int32Array;
}

/** Two nodes that share a curve, the earlier first. */
export type Link = readonly [number, number];

/** Adds the fill of eliminating the nodes in order. Nested levels, the finest first, have none. */
export function analysePattern(sizes: readonly number[], links: Iterable<Link>): Pattern {
  const later = sizes.map(() => new Set<number>());
  for (const [first, second] of links) later[first].add(second);
  const nodes: Node[] = [];
  let [rows, entries] = [0, 0];
  for (const [index, size] of sizes.entries()) {
    const others = [...later[index]].sort((a, b) => a - b);
    for (const other of others.slice(1)) later[others[0]].add(other);
    const neighbours = new Map<number, number>();
    let width = 0;
    for (const node of [index, ...others]) {
      neighbours.set(node, width);
      width += sizes[node];
    }
    nodes.push({ start: rows, size, offset: entries, width, neighbours });
    rows += size;
    entries += size * width;
    if (entries > MOST_ENTRIES)
      throw new SettingError(
        `the random effects pass the limit of ${MOST_ENTRIES} linked pairs of coefficients; use smaller bases, or fewer crossed levels.`,
      );
  }
  return { nodes, ...indexRows(nodes, rows, entries) };
}

function indexRows(nodes: readonly Node[], rows: number, entries: number): Omit<Pattern, "nodes"> {
  const [diagonal, end, columns] = [new Int32Array(rows), new Int32Array(rows), new Int32Array(entries)];
  for (const { start, size, offset, width, neighbours } of nodes) {
    for (let r = 0, at = offset; r < size; r++) {
      diagonal[start + r] = at + r;
      end[start + r] = at + width;
      for (const other of neighbours.keys()) {
        for (let k = 0; k < nodes[other].size; k++) columns[at++] = nodes[other].start + k;
      }
    }
  }
  return { diagonal, end, columns };
}

export function linksOf({ nodes }: Pattern): Link[] {
  return nodes.flatMap(({ neighbours }, node) =>
    [...neighbours.keys()].slice(1).map((other): Link => [node, other]),
  );
}
