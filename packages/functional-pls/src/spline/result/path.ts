// All that a fit keeps: one model for each count, each in a basis of its own.
import type { Warning } from "@foldwise/core";
import type { LinearPath } from "@foldwise/core/toolkit";
import { type Backend, type Matrix, multiply, zeros } from "@foldwise/linalg";
import { asRow, dot, scaleColumns } from "@foldwise/linalg/toolkit";
import { endingWarnings } from "@foldwise/pls/toolkit";
import type { TuningResult } from "@foldwise/validate/toolkit";
import type { Features } from "../features.js";
import type { WeightFactors } from "../robust/reweight.js";
import type { Solution } from "../solution.js";
import type { SplineDetails, SplineScore } from "../types.js";

/** Its vectors are in feature space. */
export interface SplineModel extends Pick<Solution, "coefficients" | "centre" | "weights" | "rotations"> {
  readonly details: SplineDetails;
  /** 1 for each point of the axis that the model uses, if it may leave some out. */
  readonly active?: Uint8Array;
  readonly cases?: WeightFactors;
}

export interface SplinePath {
  readonly linear: LinearPath;
  /** What each model adds to the linear path, whose models all pass through the means. A robust one does not. */
  readonly shifts: Float64Array;
  readonly models: readonly SplineModel[];
  readonly tuning: readonly SplineScore[];
  /** The names of the training rows, if the models have case weights. */
  readonly samples?: readonly string[];
}

export interface Outcome {
  readonly path: SplinePath;
  /** The best count, if that was left open and could be tuned. */
  readonly components?: number;
  readonly warnings: readonly Warning[];
}

export interface SolvedModel extends Pick<SplineModel, "details" | "active" | "cases"> {
  readonly solution: Solution;
  readonly features: Features;
}

/** Rows in feature space as rows of coefficients on the grid. */
export function onGrid(
  rows: Matrix,
  { map }: Features,
  active: Uint8Array | undefined,
  backend: Backend,
): Matrix {
  const slopes = multiply(rows, map, { backend });
  return active ? scaleColumns(slopes, active, slopes) : slopes;
}

export function toPath(
  solved: readonly SolvedModel[],
  means: Pick<LinearPath, "xOffset" | "yOffset">,
  backend: Backend,
): Omit<SplinePath, "tuning"> {
  const points = means.xOffset.length;
  const slopes = zeros(solved.length, points);
  const shifts = new Float64Array(solved.length);
  const models = solved.map(({ solution, features, ...rest }, a) => {
    const { coefficients, centre, level, weights, rotations } = solution;
    slopes.data.set(onGrid(asRow(coefficients), features, rest.active, backend).data, a * points);
    if (rest.cases) {
      const atMeans = dot(slopes.data, a * points, means.xOffset, 0, points);
      shifts[a] = level - means.yOffset[0] + (atMeans - dot(coefficients, 0, centre, 0, centre.length));
    }
    return { ...rest, coefficients, centre, weights, rotations };
  });
  return { linear: { ...means, slopes }, shifts, models };
}

export function scoreTable(trials: TuningResult["trials"]): SplineScore[] {
  return trials
    .flatMap(({ choice, scores }) =>
      scores.map((score, a) => ({ basisSize: choice.basisSize, ...choice, components: a + 1, score })),
    )
    .filter(({ score }) => Number.isFinite(score));
}

/** Of one model, which was to have `wanted` components. */
export function modelWarnings(
  { solution, details }: SolvedModel,
  components: number,
  wanted: number,
): Warning[] {
  const warnings = endingWarnings(solution, wanted, false);
  if (solution.doubtful > 0) {
    const message = `The variance of component ${solution.doubtful} is near the rounding level of the cross-products, so the model of ${components} components may have fewer than six good digits. Look for an outlier, or use fewer components.`;
    warnings.push({ code: "NEAR_ROUNDING", message });
  }
  if (!details.converged) {
    const message = `The model of ${components} component${components === 1 ? "" : "s"} had not settled after ${details.iterations} iterations; the last one is used. Raise maxIterations or tolerance.`;
    warnings.push({ code: "NOT_CONVERGED", message });
  }
  return warnings.map((warning) => ({ components, ...warning }));
}

/** Those of the count that will be used, if that is known; else the first of each kind along the path. */
export function pathWarnings(
  byCount: readonly (readonly Warning[])[],
  chosen: number | undefined,
): Warning[] {
  const all = chosen === undefined ? byCount.flat() : byCount[chosen - 1];
  return all.filter(({ code }, index) => all.findIndex((other) => other.code === code) === index);
}
