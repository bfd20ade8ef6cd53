// The smooth fit without selection, from whose slopes FadDoS takes its weights.
import { DataError } from "@foldwise/core";
import { basisCurve, quadratureWeights } from "@foldwise/functional";
import { multiply } from "@foldwise/linalg";
import { cholesky, copyOf, dot, evenlySpaced, solveFactored } from "@foldwise/linalg/toolkit";
import type { Grid } from "@foldwise/validate/toolkit";
import { ROUGHNESS } from "../../path/grids.js";
import { addBlock, type SparseProblem, varianceOf } from "./problem.js";

export const PILOT_ROUGHNESSES: Grid = {
  name: "pilotRoughness",
  values: [1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-10, 1e-12],
  simpler: [1e-2, 0.1],
  richer: [1e-14, 1e-16, 1e-18],
  limits: ROUGHNESS.limits,
};
/** For ∫|β|, by the trapezoid rule. */
const POINTS_PER_FUNCTION = 20;
/** Of each diagonal entry. A centred factor's columns sum to zero, and this picks the least solution. */
const RIDGE = 1e-9;

/** For each predictor, what divides its two penalties. 0 leaves it out. */
export interface Sizes {
  readonly lasso: Float64Array;
  readonly group: Float64Array;
}

/** (S + roughness·Ω)⁻¹s, each Ωⱼ times its curves' variance. Where rows are too few to settle straight lines, Φ joins Ω. */
export function pilotCoefficients(problem: SparseProblem, roughness: number): Float64Array {
  const { design, gram, shapes } = problem;
  const { offsets, predictors } = design;
  const free = predictors.reduce((sum, { frame, part }) => sum + (frame ? 2 : part.size), 0);
  for (const damped of free < design.training.samples ? [false, true] : [true]) {
    const system = copyOf(gram);
    for (const [j, { overlap, curvature }] of shapes.entries()) {
      const variance = varianceOf(problem, j) * overlap.rows;
      addBlock(system, offsets[j], roughness * variance, curvature);
      const ridge = damped ? Math.max(roughness, RIDGE) : predictors[j].part.kind === "factor" ? RIDGE : 0;
      addBlock(system, offsets[j], variance > 0 ? ridge * variance : 1, overlap);
    }
    const factor = cholesky(system, design.backend);
    if (!factor) continue;
    const values = design.cross.data.slice();
    solveFactored(factor, values);
    return values;
  }
  throw new DataError(`the pilot fit is singular at pilotRoughness ${roughness}. Give another.`);
}

/** (∫|βⱼ|)^power and (∫βⱼ²)^(power/2) of the pilot; ones for power 0. */
export function pilotSizes(problem: SparseProblem, power: number, roughness: number): Sizes {
  const { design, shapes } = problem;
  const [lasso, group] = [0, 1].map(() => new Float64Array(shapes.length).fill(1));
  if (power === 0) return { lasso, group };
  const pilot = pilotCoefficients(problem, roughness);
  for (const [j, { frame }] of design.predictors.entries()) {
    const own = pilot.subarray(design.offsets[j], design.offsets[j + 1]);
    group[j] = dot(multiply([own], shapes[j].overlap).data, 0, own, 0, own.length) ** (power / 2);
    let magnitudes = own;
    if (frame) {
      const [from, to] = frame.basis.domain;
      const points = evenlySpaced(from, to, POINTS_PER_FUNCTION * own.length);
      const weights = quadratureWeights(points);
      magnitudes = basisCurve(frame.basis, own)
        .evaluate(points)
        .map((value, i) => (value * weights[i]) / (to - from));
    }
    lasso[j] = magnitudes.reduce((sum, value) => sum + Math.abs(value), 0) ** power;
  }
  return { lasso, group };
}
