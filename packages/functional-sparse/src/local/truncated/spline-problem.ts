// Least squares on one curve's B-splines with a curvature penalty: bᵀ(S + κV)b − 2sᵀb, for mean products S and s.
import { type CurvePart, DataError, type Labels, type Matrix, type Part } from "@foldwise/core";
import { partsOf } from "@foldwise/core/toolkit";
import { zeros } from "@foldwise/linalg";
import { cholesky, dot, invertFactored, solveFactored, trace } from "@foldwise/linalg/toolkit";
import { blocksOf, type Frame } from "../../design/blocks.js";
import { createDesign, type Design, gramOf } from "../../design/design.js";
import type { Training } from "../../design/training-set.js";
import { type Solution, toSolution } from "../../path/solution.js";
import { scalarResponse, splineBlock, unitGram } from "../splines.js";

const USUAL_BASIS_SIZE = 103;
/** Of the mean diagonal of S. It settles straight lines, which V leaves free, when detrending has hidden them from S. */
const RIDGE = 1e-9;
/** Above the root of any finite mean square. */
const OVERSPENT = 1e200;

export interface SplineProblem {
  /** Curves and response are scaled so that trace S = 1 and the variance of y is 1. */
  readonly design: Design;
  readonly gram: Matrix;
  /** V, times the curves' variance, which is taken as q·trace S. */
  readonly curvature: Matrix;
}

export interface SplineFit {
  readonly solution: Solution;
  readonly freedom: number;
  readonly bic: number;
}

export function singleCurve(labels: Labels, variables: number): readonly Part[] {
  const parts = partsOf(labels, variables, "curve");
  if (parts.length === 1 && parts[0].kind === "curve") return parts;
  throw new DataError(
    `the predictors must be one curve; received ${parts.length} named, the first a ${parts[0].kind}.`,
  );
}

export function splineProblem(
  training: Training,
  labels: Labels,
  basisSize: number | undefined,
): SplineProblem {
  const blocks = blocksOf(singleCurve(labels, training.x.mean.length), (part: CurvePart) =>
    splineBlock(part, basisSize ?? Math.min(USUAL_BASIS_SIZE, part.size + 2), 3),
  );
  const response = scalarResponse(labels, training.y.mean.length).blocks;
  const design = createDesign(training, blocks, response, { x: "each", y: "each" });
  const gram = gramOf(design);
  if (!(trace(gram) > 0)) throw new DataError("the training curves are all the same.");
  const curvature = unitGram((blocks[0].frame as Frame).basis, 2);
  return {
    design,
    gram,
    curvature: { ...curvature, data: curvature.data.map((value) => value * gram.rows) },
  };
}

/** S + κV, and its Cholesky factor. */
export function smoothedGram(
  { gram, curvature, design }: SplineProblem,
  roughness: number,
): { matrix: Matrix; factor: Matrix } {
  const size = gram.rows;
  const matrix = { ...gram, data: gram.data.map((value, at) => value + roughness * curvature.data[at]) };
  let factor = cholesky(matrix, design.backend);
  if (!factor && roughness > 0) {
    for (let at = 0; at < size * size; at += size + 1)
      matrix.data[at] += RIDGE / size + 1e-12 * matrix.data[at];
    factor = cholesky(matrix, design.backend);
  }
  if (factor) return { matrix, factor };
  throw new DataError(
    `the curves do not settle ${size} B-splines at roughness ${roughness}. Raise it, or lower basisSize.`,
  );
}

export function smoothCoefficients(
  problem: SplineProblem,
  roughness: number,
): { values: Float64Array; matrix: Matrix } {
  const { matrix, factor } = smoothedGram(problem, roughness);
  const values = problem.design.cross.data.slice();
  solveFactored(factor, values);
  return { values, matrix };
}

/** On the coefficients N that are not zero, df = trace((S + κV)_NN⁻¹·S_NN); BIC = n·ln(RSS/n) + df·ln n. */
export function assess(
  { design, gram }: SplineProblem,
  smoothed: Matrix,
  b: Float64Array,
  converged = true,
): SplineFit {
  const kept = Array.from(b.keys()).filter((k) => b[k] !== 0);
  const [size, count] = [b.length, kept.length];
  const within = zeros(count, count);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j <= i; j++) within.data[i * count + j] = smoothed.data[kept[i] * size + kept[j]];
  }
  const factor = cholesky(within, design.backend);
  if (!factor) throw new DataError(`the curves do not settle ${count} B-splines. Raise roughness.`);
  const inverse = invertFactored(factor, design.backend);
  let [freedom, residual] = [0, design.responseVariance];
  for (const [i, k] of kept.entries()) {
    residual += b[k] * (dot(gram.data, k * size, b, 0, size) - 2 * design.cross.data[k]);
    for (let j = 0; j < count; j++) freedom += inverse.data[i * count + j] * gram.data[k * size + kept[j]];
  }
  const { samples } = design.training;
  const meanSquare = Math.max(residual, Number.EPSILON) / design.responses[0].scale ** 2;
  return {
    solution: toSolution({ rows: size, columns: 1, data: b }, design.offsets, converged),
    freedom,
    bic: samples * Math.log(meanSquare) + freedom * Math.log(samples),
  };
}

export function smoothFit(problem: SplineProblem, roughness: number): SplineFit {
  const { values, matrix } = smoothCoefficients(problem, roughness);
  return assess(problem, matrix, values);
}

/**
 * exp(BIC/2n), which is the RMSE times a factor for the freedom spent. As a fit nears interpolation its BIC falls without
 * bound, so those that spend more than half of the samples rank behind all others, by what they spend.
 */
export function bicScores({ design }: SplineProblem, fits: readonly SplineFit[]): number[] {
  const { samples } = design.training;
  return fits.map(({ freedom, bic }) =>
    freedom <= samples / 2 ? Math.exp(bic / (2 * samples)) : OVERSPENT * freedom,
  );
}
