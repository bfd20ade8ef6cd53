// Minimise ½Σᵣ‖sᵣ − Σ_d x_rd·b_d(node of r)‖² + sparsity·Σᵢ massᵢ·Σ_d‖b_d(i)‖ + fusion·Σ_edges ω·Σ_d‖b_d(i) − b_d(j)‖.
// B is held flat as nodes × p × K, for p regressors and K scores. Z maps B to the fitted scores, and Q to its
// differences along the edges; neither is ever formed.
import type { Matrix } from "@foldwise/core";
import { selectRows } from "@foldwise/linalg";
import { addScaled, dot } from "@foldwise/linalg/toolkit";
import { connectedComponents, type Edge, membersOf } from "./connected.js";

export interface NetworkProblem {
  /** N × p and N × K, each row times the root of its weight. */
  readonly design: Matrix;
  readonly scores: Matrix;
  readonly nodeOfRow: Int32Array;
  /** The weight of each node's rows. */
  readonly masses: Float64Array;
  readonly edges: readonly Edge[];
}

/** p·K. */
export const widthOf = ({ design, scores }: NetworkProblem): number => design.columns * scores.columns;

/** out = Z·b, N × K. */
export function fitScores(
  { design, scores, nodeOfRow }: NetworkProblem,
  b: Float64Array,
  out: Float64Array,
): void {
  const [p, size] = [design.columns, scores.columns];
  out.fill(0);
  for (let row = 0; row < design.rows; row++) {
    for (let d = 0; d < p; d++)
      addScaled(out, row * size, design.data[row * p + d], b, (nodeOfRow[row] * p + d) * size, size);
  }
}

/** out += factor·Zᵀ·rows. */
export function spreadScores(
  { design, scores, nodeOfRow }: NetworkProblem,
  rows: Float64Array,
  factor: number,
  out: Float64Array,
): Float64Array {
  const [p, size] = [design.columns, scores.columns];
  for (let row = 0; row < design.rows; row++) {
    for (let d = 0; d < p; d++)
      addScaled(
        out,
        (nodeOfRow[row] * p + d) * size,
        factor * design.data[row * p + d],
        rows,
        row * size,
        size,
      );
  }
  return out;
}

/** ZᵀY. */
export const linearTerm = (problem: NetworkProblem): Float64Array =>
  spreadScores(problem, problem.scores.data, 1, new Float64Array(problem.masses.length * widthOf(problem)));

/** out += factor·QᵀQ·b, with the edges' weights if `weighted`. */
export function addLaplacian(
  problem: NetworkProblem,
  b: Float64Array,
  { factor, weighted }: { factor: number; weighted: boolean },
  out: Float64Array,
): void {
  const width = widthOf(problem);
  for (const { from, to, weight } of problem.edges) {
    const pull = weighted ? factor * weight : factor;
    for (let k = 0, i = from * width, j = to * width; k < width; k++) {
      const flow = pull * (b[i + k] - b[j + k]);
      out[i + k] += flow;
      out[j + k] -= flow;
    }
  }
}

/** The least sparsity at which every curve is zero, whatever the fusion. */
export function largestSparsity(problem: NetworkProblem): number {
  const [linear, size, width] = [linearTerm(problem), problem.scores.columns, widthOf(problem)];
  let most = 0;
  for (let at = 0; at < linear.length; at += size)
    most = Math.max(
      most,
      Math.sqrt(dot(linear, at, linear, at, size)) / problem.masses[Math.floor(at / width)],
    );
  return most;
}

/** The same rows at one node. */
export function pooledProblem(problem: NetworkProblem): NetworkProblem {
  const masses = Float64Array.of(problem.masses.reduce((sum, mass) => sum + mass, 0));
  return { ...problem, nodeOfRow: new Int32Array(problem.design.rows), masses, edges: [] };
}

/** The connected components, which are separate problems, each with its nodes' numbers in the whole. */
export function separate(whole: NetworkProblem): { problem: NetworkProblem; nodes: number[] }[] {
  const labels = connectedComponents(whole.masses.length, whole.edges);
  const rowsOf = membersOf(whole.nodeOfRow.map((node) => labels[node]));
  const edgesOf = membersOf(Int32Array.from(whole.edges, ({ from }) => labels[from]));
  const local = new Int32Array(labels.length);
  return membersOf(labels).map((nodes, label) => {
    for (const [at, node] of nodes.entries()) local[node] = at;
    const rows = rowsOf[label];
    const problem: NetworkProblem = {
      design: selectRows(whole.design, rows),
      scores: selectRows(whole.scores, rows),
      nodeOfRow: Int32Array.from(rows, (row) => local[whole.nodeOfRow[row]]),
      masses: Float64Array.from(nodes, (node) => whole.masses[node]),
      edges: (edgesOf[label] ?? []).map((index) => {
        const { from, to, weight } = whole.edges[index];
        return { from: local[from], to: local[to], weight };
      }),
    };
    return { problem, nodes };
  });
}
