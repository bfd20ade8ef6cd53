// The path from full fusion down, with each solution stored as its distinct curves.
import type { Backend, Matrix } from "@foldwise/core";
import { addScaled } from "@foldwise/linalg/toolkit";
import type { AdmmLimits } from "../admm.js";
import { connectedComponents, membersOf } from "./connected.js";
import { largestSparsity, type NetworkProblem, separate, widthOf } from "./problem.js";
import { createSolver, solvePooled, startFused } from "./solver.js";

export interface NetworkSolution {
  /** In the units of the objective. */
  readonly fusion: number;
  /** The scores of each distinct curve. Row 0 is the zero curve. */
  readonly curves: Matrix;
  /** nodes × p: the row of `curves` that each node has for each regressor. */
  readonly choices: Matrix;
}

export interface NetworkPath {
  readonly sparsity: number;
  /** p × K, for a new node without neighbours. */
  readonly pooled: Matrix;
  readonly solutions: readonly NetworkSolution[];
  /** The first position, from 1, that did not converge; 0 if all did. */
  readonly unconverged: number;
}

/** Yields a path for each of `penalties`. They and `fusions` are shares of the largest useful values. */
export function* solvePaths(
  whole: NetworkProblem,
  { penalties, fusions }: { penalties: readonly number[]; fusions: readonly number[] },
  limits: AdmmLimits,
  backend: Backend,
): Generator<NetworkPath, void, undefined> {
  const [p, size] = [whole.design.columns, whole.scores.columns];
  const parts = separate(whole).map((part) => ({ ...part, solver: createSolver(part.problem, backend) }));
  const largest = largestSparsity(whole);
  // The fused fits are cheap, and their error would otherwise pass into the scale of the fusion.
  const tight = { ...limits, tolerance: Math.min(limits.tolerance, 1e-10) };
  for (const penalty of penalties) {
    const sparsity = penalty * largest;
    const pooled = solvePooled(whole, sparsity, tight, backend);
    let unconverged = pooled.converged ? 0 : 1;
    const bounds = parts.map(({ problem, solver }) => {
      const own = parts.length === 1 ? pooled : solvePooled(problem, sparsity, tight, backend);
      if (!own.converged) unconverged = 1;
      return startFused(problem, own.curves, solver);
    });
    const fusing = bounds.reduce((most, bound) => Math.max(most, bound));
    const solutions = fusions.map((share, position): NetworkSolution => {
      const fusion = share * fusing;
      const curves = [new Float64Array(size)];
      const choices = new Float64Array(whole.masses.length * p);
      limits.pulse?.();
      for (const [index, { problem, nodes, solver }] of parts.entries()) {
        if (fusion < bounds[index] && !solver.solve({ sparsity, fusion }, limits))
          unconverged ||= position + 1;
        for (let d = 0; d < p; d++) {
          for (const { members, curve } of fusedCurves(problem, solver.z, d)) {
            for (const member of members) choices[nodes[member] * p + d] = curves.length;
            curves.push(curve);
          }
        }
      }
      const data = new Float64Array(curves.length * size);
      for (const [row, curve] of curves.entries()) data.set(curve, row * size);
      return {
        fusion,
        curves: { rows: curves.length, columns: size, data },
        choices: { rows: whole.masses.length, columns: p, data: choices },
      };
    });
    yield { sparsity, pooled: { rows: p, columns: size, data: pooled.curves }, solutions, unconverged };
  }
}

/**
 * The clusters of regressor d whose curve is not zero. The solver's exact zeros say which edges are fused and which
 * curves dropped, while the curves within a cluster agree only to its tolerance, so they are replaced by their mean.
 */
function fusedCurves(
  problem: NetworkProblem,
  z: Float64Array,
  d: number,
): { members: number[]; curve: Float64Array<ArrayBuffer> }[] {
  const [nodes, size, width] = [problem.masses.length, problem.scores.columns, widthOf(problem)];
  function isZero(block: number): boolean {
    for (let k = 0, at = block * width + d * size; k < size; k++) if (z[at + k] !== 0) return false;
    return true;
  }
  const fused = problem.edges.filter((_, e) => isZero(nodes + e));
  return membersOf(connectedComponents(nodes, fused))
    .filter((members) => !members.some(isZero))
    .map((members) => {
      const curve = new Float64Array(size);
      for (const node of members) addScaled(curve, 0, 1 / members.length, z, node * width + d * size, size);
      return { members, curve };
    });
}
