// One connected component by ADMM, split as z = [B; QB]. The duals are [Λ; M].
import type { Backend } from "@foldwise/core";
import { addScaled, dot } from "@foldwise/linalg/toolkit";
import { shrinkGroup } from "../../solver/proximal.js";
import { type Admm, type AdmmLimits, type AdmmProblem, createAdmm } from "../admm.js";
import { conjugateGradients } from "./conjugate-gradients.js";
import { linearStep } from "./linear-step.js";
import {
  addLaplacian,
  fitScores,
  linearTerm,
  type NetworkProblem,
  pooledProblem,
  spreadScores,
  widthOf,
} from "./problem.js";

/** In the units of the objective. */
export interface NetworkPenalties {
  readonly sparsity: number;
  readonly fusion: number;
}

export interface NetworkSolver extends Pick<Admm, "z" | "dual"> {
  /** Starts from the last solution. Returns whether it converged. */
  solve(penalties: NetworkPenalties, limits: AdmmLimits): boolean;
}

export function createSolver(problem: NetworkProblem, backend: Backend): NetworkSolver {
  const { design, scores, masses, edges } = problem;
  const [size, width] = [scores.columns, widthOf(problem)];
  const firstEdge = masses.length * width;
  const split: AdmmProblem = {
    linear: linearTerm(problem),
    splitSize: firstEdge + edges.length * width,
    factor: linearStep(problem, backend),
    split(b, out) {
      out.set(b);
      for (let e = 0, at = firstEdge; e < edges.length; e++) {
        for (let k = 0, i = edges[e].from * width, j = edges[e].to * width; k < width; k++)
          out[at++] = b[i + k] - b[j + k];
      }
    },
    gather(z, out) {
      out.set(z.subarray(0, firstEdge));
      for (let e = 0, at = firstEdge; e < edges.length; e++) {
        for (let k = 0, i = edges[e].from * width, j = edges[e].to * width; k < width; k++, at++) {
          out[i + k] += z[at];
          out[j + k] -= z[at];
        }
      }
    },
  };
  const squares = dot(design.data, 0, design.data, 0, design.data.length);
  const admm = createAdmm(split, squares / (design.columns * (masses.length + edges.length)) || 1);
  const weights = Float64Array.from([...masses, ...edges.map(({ weight }) => weight)]);
  return {
    z: admm.z,
    dual: admm.dual,
    solve: ({ sparsity, fusion }, limits) =>
      admm.solve((z, step) => {
        for (let block = 0, at = 0; block < weights.length; block++) {
          const threshold = step * weights[block] * (at < firstEdge ? sparsity : fusion);
          for (const end = at + width; at < end; at += size) shrinkGroup(z, at, size, threshold);
        }
      }, limits),
  };
}

/** The fit that gives all rows the same curves, p × K: a group lasso. */
export function solvePooled(
  problem: NetworkProblem,
  sparsity: number,
  limits: AdmmLimits,
  backend: Backend,
): { curves: Float64Array; converged: boolean } {
  const solver = createSolver(pooledProblem(problem), backend);
  return { converged: solver.solve({ sparsity, fusion: 0 }, limits), curves: solver.z };
}

/**
 * Puts `solver` at the fused solution, whose curves are `pooled`, and returns a fusion from which that is optimal.
 * What a node's gradient has beyond its share of the total must leave along the edges. The electrical flow,
 * M = ω·Qφ for potentials φ, is one way, and it is allowed once the fusion reaches every ‖φᵢ − φⱼ‖.
 */
export function startFused(
  problem: NetworkProblem,
  pooled: Float64Array,
  { z, dual }: NetworkSolver,
): number {
  const { scores, masses, edges } = problem;
  const [size, width] = [scores.columns, widthOf(problem)];
  const firstEdge = masses.length * width;
  z.fill(0);
  for (let node = 0; node < masses.length; node++) z.set(pooled, node * width);
  const fitted = new Float64Array(scores.data.length);
  fitScores(problem, z, fitted);
  const excess = spreadScores(problem, fitted, -1, linearTerm(problem));
  const [share, mass] = [new Float64Array(width), masses.reduce((sum, own) => sum + own, 0)];
  for (let node = 0; node < masses.length; node++) addScaled(share, 0, 1 / mass, excess, node * width, width);
  for (let at = 0; at < firstEdge; at++) {
    dual[at] = masses[Math.floor(at / width)] * share[at % width];
    excess[at] -= dual[at];
  }
  if (edges.length === 0) return 0;

  const degrees = new Float64Array(masses.length);
  for (const { from, to, weight } of edges) {
    degrees[from] += weight;
    degrees[to] += weight;
  }
  const potentials = new Float64Array(firstEdge);
  conjugateGradients(
    firstEdge,
    (b, out) => {
      addLaplacian(problem, b, { factor: 1, weighted: true }, out.fill(0));
      // Earthing the first node makes the system definite.
      addScaled(out, 0, degrees[0], b, 0, width);
    },
    (vector) => {
      for (let at = 0; at < firstEdge; at++) vector[at] /= degrees[Math.floor(at / width)];
    },
  )(excess, potentials);
  let most = 0;
  for (const [e, { from, to, weight }] of edges.entries()) {
    const start = firstEdge + e * width;
    for (let k = 0; k < width; k++)
      dual[start + k] = weight * (potentials[from * width + k] - potentials[to * width + k]);
    for (let at = start; at < start + width; at += size)
      most = Math.max(most, Math.sqrt(dot(dual, at, dual, at, size)) / weight);
  }
  return most;
}
