// A warm-started path. Only the predictors that fail a test of being zero enter the solver.
import { dot, softThreshold } from "@foldwise/linalg/toolkit";
import { type Solution, toSolution } from "../../path/solution.js";
import { groupNorm } from "../../solver/proximal.js";
import type { AdmmLimits } from "../admm.js";
import type { Sizes } from "./pilot.js";
import type { SparseProblem } from "./problem.js";
import { SmoothNorm } from "./smooth-norm.js";
import { createSplits, type Splits, type Thresholds } from "./two-splits.js";

const ROUNDING = 1 + 1e-12;
/** The residuals' tolerance shrinks by this until the optimality conditions are met, or it reaches the least. */
const TIGHTENING = 0.03;
const LEAST_TOLERANCE = 1e-15;
/** The solver may approach a zero predictor without reaching it, so one within this many tolerances is tried as zero. */
const NEGLIGIBLE = 10;

/** λ₁ and λ₂, before each predictor's weights. */
export interface Strengths {
  readonly lasso: number;
  readonly group: number;
}

export interface PathRequest {
  readonly roughness: number;
  readonly lassoShare: number;
  readonly penalties: readonly number[];
  /** Whether `tolerance` bounds the breach of the optimality conditions, and not only the solver's residuals. */
  readonly certify: boolean;
}

/** Each of the two alone drops every predictor from its largest value on, and so does any mixture of them. */
export function strengthsAt(largest: Strengths, penalty: number, lassoShare: number): Strengths {
  return { lasso: penalty * lassoShare * largest.lasso, group: penalty * (1 - lassoShare) * largest.group };
}

export function solvePath(
  problem: SparseProblem,
  sizes: Sizes,
  { roughness, lassoShare, penalties, certify }: PathRequest,
  limits: AdmmLimits,
): { solutions: Solution[]; largest: Strengths } {
  const { design, gram, shapes } = problem;
  const { offsets, cross } = design;
  const norms = shapes.map((shape) => new SmoothNorm(shape, roughness));
  const usable = [...shapes.keys()].filter((j) => sizes.lasso[j] > 0 && sizes.group[j] > 0);
  const own = (values: Float64Array, j: number): Float64Array => values.subarray(offsets[j], offsets[j + 1]);
  const steepest = (values: Float64Array): number =>
    values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const largest: Strengths = {
    lasso: Math.max(
      0,
      ...usable.map((j) => (steepest(own(cross.data, j)) * sizes.lasso[j]) / shapes[j].spacing),
    ),
    group: Math.max(0, ...usable.map((j) => norms[j].dual(own(cross.data, j).slice()) * sizes.group[j])),
  };
  // pull = s − Sb.
  const [b, subgradient, pull] = [
    new Float64Array(gram.rows),
    new Float64Array(gram.rows),
    cross.data.slice(),
  ];
  const members: number[] = [];
  let splits: Splits | null = null;

  /** Zero is optimal if some ξ with ‖ξ‖∞ ≤ lasso leaves ‖L⁻¹(pull − ξ)‖ ≤ group. Clipping the pull is one ξ. */
  const staysZero = (j: number, { lasso, group }: Thresholds): boolean =>
    norms[j].dual(own(pull, j).map((value) => softThreshold(value, ROUNDING * lasso[j]))) <=
    ROUNDING * group[j];

  /** The largest entry by which a member's pull misses its subdifferential. */
  function breach(j: number, { lasso, group }: Thresholds): number {
    const [values, norm] = [own(b, j), norms[j]];
    if (values.every((value) => value === 0)) {
      const rest = own(pull, j).map((value, k) => value - subgradient[offsets[j] + k]);
      return steepest(rest) * Math.max(0, 1 - group[j] / norm.dual(rest.slice()) || 0);
    }
    const [rooted, rest] = [new Float64Array(norm.size), own(pull, j).slice()];
    norm.forward(values, 0, 1, rooted, 0);
    norm.addBack(rooted, 0, -group[j] / groupNorm(rooted), rest, 0);
    return steepest(
      rest.map((value, k) =>
        values[k] === 0 ? softThreshold(value, lasso[j]) : value - lasso[j] * Math.sign(values[k]),
      ),
    );
  }

  function solve(thresholds: Thresholds): boolean {
    const allowed = limits.tolerance * steepest(cross.data);
    let primalTolerance = limits.tolerance;
    for (let solved = members.length === 0; ; solved = true) {
      const entering = usable.filter((j) => !members.includes(j) && solved && !staysZero(j, thresholds));
      if (entering.length > 0) {
        members.push(...entering);
        splits = createSplits(problem, norms, members, splits);
      } else if (solved) {
        if (!certify || members.every((j) => breach(j, thresholds) <= allowed)) return true;
        primalTolerance *= TIGHTENING;
        if (primalTolerance < LEAST_TOLERANCE) return false;
      }
      const { admm, proximal, read } = splits as Splits;
      // Large coefficients magnify the primal residual in the conditions; the dual one enters them as it is.
      const tolerance = Math.max(primalTolerance, TIGHTENING * limits.tolerance);
      const converged = admm.solve(proximal(thresholds), { ...limits, tolerance, primalTolerance });
      const negligible = certify ? NEGLIGIBLE * primalTolerance * groupNorm(admm.z) : 0;
      for (const j of members) read(j, own(b, j), own(subgradient, j), negligible);
      for (let k = 0; k < b.length; k++)
        pull[k] = cross.data[k] - dot(gram.data, k * b.length, b, 0, b.length);
      if (!converged) return false;
    }
  }

  const solutions = penalties.map((penalty) => {
    limits.pulse?.();
    const { lasso, group } = strengthsAt(largest, penalty, lassoShare);
    const converged = solve({
      lasso: sizes.lasso.map((size, j) => (lasso * shapes[j].spacing) / size),
      group: sizes.group.map((size) => group / size),
    });
    return toSolution({ rows: b.length, columns: 1, data: b }, offsets, converged);
  });
  return { solutions, largest };
}
