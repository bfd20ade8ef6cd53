// The smooth step of the solver: (ZᵀZ + ρ(I + QᵀQ))·B = R.
import { type Backend, DataError, type Matrix } from "@foldwise/core";
import { gram, zeros } from "@foldwise/linalg";
import { addScaled, cholesky, identity, invertFactored } from "@foldwise/linalg/toolkit";
import type { LinearSolve } from "../admm.js";
import { conjugateGradients } from "./conjugate-gradients.js";
import { addLaplacian, fitScores, type NetworkProblem, spreadScores, widthOf } from "./problem.js";

/** Beyond this many rows, products with dense inverses cost more than iterating along the edges. */
const MOST_DENSE_ROWS = 600;
/** Each iterative solve starts from the last, so its error shrinks with the solver's steps. */
const GAIN = 1e-3;

export type LinearStep = (problem: NetworkProblem, backend: Backend) => (rho: number) => LinearSolve;

export const linearStep: LinearStep = (problem, backend) =>
  (problem.edges.length > 0 && problem.design.rows <= MOST_DENSE_ROWS ? denseStep : iterativeStep)(
    problem,
    backend,
  );

function invert(matrix: Matrix, backend: Backend): Matrix {
  const factor = cholesky(matrix, backend);
  if (factor) return invertFactored(factor, backend);
  throw new DataError('the regressors differ too much in size for the solver. Use scale "x".');
}

/** Woodbury's identity, with H = (ρ(I + QᵀQ))⁻¹ across nodes: B = HR − HZᵀ(I + ZHZᵀ)⁻¹ZHR. */
const denseStep: LinearStep = (problem, backend) => {
  const { design, scores, nodeOfRow, masses, edges } = problem;
  const [nodes, rows, width] = [masses.length, design.rows, widthOf(problem)];
  const coupling = identity(nodes);
  for (const { from, to } of edges) {
    coupling.data[from * nodes + from]++;
    coupling.data[to * nodes + to]++;
    coupling.data[from * nodes + to]--;
    coupling.data[to * nodes + from]--;
  }
  const spread = invert(coupling, backend);
  const kernel = gram(design, { ofRows: true, backend });
  for (let r = 0; r < rows; r++) {
    for (let s = 0; s < rows; s++)
      kernel.data[r * rows + s] *= spread.data[nodeOfRow[r] * nodes + nodeOfRow[s]];
  }
  const [fitted, solved] = [zeros(rows, scores.columns), zeros(rows, scores.columns)];
  const work = zeros(nodes, width);
  return (rho) => {
    const inner = invert(
      { ...kernel, data: kernel.data.map((value, at) => (at % (rows + 1) === 0 ? value + rho : value)) },
      backend,
    );
    return (right, x) => {
      const out = { rows: nodes, columns: width, data: x };
      for (let i = 0; i < x.length; i++) work.data[i] = right[i] / rho;
      backend.gemm(spread, work, out);
      fitScores(problem, x, fitted.data);
      backend.gemm(inner, fitted, solved);
      spreadScores(problem, solved.data, -1, work.data);
      backend.gemm(spread, work, out);
    };
  };
};

/** Conjugate gradients, preconditioned by each node's own p × p block. Without edges that block is the whole. */
const iterativeStep: LinearStep = (problem, backend) => {
  const { design, scores, nodeOfRow, masses, edges } = problem;
  const [p, size, width] = [design.columns, scores.columns, widthOf(problem)];
  const grams = Array.from(masses, () => zeros(p, p));
  for (const [row, node] of nodeOfRow.entries()) {
    for (let d = 0; d < p; d++)
      addScaled(grams[node].data, d * p, design.data[row * p + d], design.data, row * p, p);
  }
  const degrees = new Float64Array(masses.length);
  for (const { from, to } of edges) {
    degrees[from]++;
    degrees[to]++;
  }
  const [fitted, block] = [new Float64Array(scores.data.length), new Float64Array(width)];
  return (rho) => {
    const inverses = grams.map((own, node) => {
      const data = own.data.map((value, at) =>
        at % (p + 1) === 0 ? value + rho * (1 + degrees[node]) : value,
      );
      return invert({ ...own, data }, backend).data;
    });
    function precondition(vector: Float64Array): void {
      for (let node = 0; node < inverses.length; node++) {
        block.fill(0);
        for (let d = 0; d < p; d++) {
          for (let e = 0; e < p; e++)
            addScaled(block, d * size, inverses[node][d * p + e], vector, node * width + e * size, size);
        }
        vector.set(block, node * width);
      }
    }
    function multiply(b: Float64Array, out: Float64Array): void {
      for (let i = 0; i < b.length; i++) out[i] = rho * b[i];
      addLaplacian(problem, b, { factor: rho, weighted: false }, out);
      fitScores(problem, b, fitted);
      spreadScores(problem, fitted, 1, out);
    }
    if (edges.length > 0) return conjugateGradients(masses.length * width, multiply, precondition, GAIN);
    return (right, x) => {
      x.set(right);
      precondition(x);
    };
  };
};
