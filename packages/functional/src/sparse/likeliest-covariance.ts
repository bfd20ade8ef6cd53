// Smoothers find the shapes in which curves vary, but their variances and the noise, a small difference of two
// smooths, are unsteady. These are estimated again by Gaussian likelihood, with the EM algorithm, among the
// combinations of those shapes. In the terms of scores.ts, z has the mean m and the covariance C, which start at 0 and I.
import { DataError, type Matrix, type Progress } from "@foldwise/core";
import { multiply, rowOf, zeros } from "@foldwise/linalg";
import { addScaled, cholesky, dot, identity, solveLower, trace } from "@foldwise/linalg/toolkit";
import { invertInPlace, type Scores, type SubjectSums } from "./scores.js";

/** The gain in log likelihood for each subject that ends the search. */
const TOLERANCE = 1e-4;
const MOST_ROUNDS = 1000;

export interface NoiseRule {
  readonly start: number;
  /** The next variance, given the likeliest one. */
  settle(likeliest: number): number;
}

interface Law {
  readonly centre: Float64Array;
  readonly covariance: Matrix;
  readonly noiseVariance: number;
}

export interface LikeliestCovariance {
  /** What the mean curve gains, mᵀU. */
  readonly shift: Float64Array;
  /** The new U, whose scores have the mean 0 and the covariance I. */
  readonly root: Matrix;
  readonly scores: Scores;
  readonly noiseVariance: number;
  readonly converged: boolean;
}

export function likeliestCovariance(
  sums: SubjectSums,
  root: Matrix,
  noise: NoiseRule,
  progress?: (progress: Progress) => void,
): LikeliestCovariance {
  const { rows: subjects, columns: size } = sums.projections;
  const scores = { means: zeros(subjects, size), covariances: zeros(subjects, size * size) };
  let law: Law = { centre: new Float64Array(size), covariance: identity(size), noiseVariance: noise.start };
  for (let round = 0, last = Number.NEGATIVE_INFINITY; ; round++) {
    progress?.({ stage: "rounds of the likelihood", done: round, total: MOST_ROUNDS });
    const value = expectScores(sums, law, scores);
    const converged = value - last < TOLERANCE * subjects;
    if (converged || round === MOST_ROUNDS) return { ...standardise(law, root, scores), converged };
    last = value;
    law = likeliestLaw(sums, scores, noise);
  }
}

/**
 * Writes V = (C⁻¹ + BᵀB/σ²)⁻¹ and m + V·Bᵀ(e − Bm)/σ² for each subject. Returns the log likelihood, less a constant, with
 * one more subject whose scores have the products I: so the smoothed covariance holds where the readings say nothing.
 */
function expectScores(sums: SubjectSums, { centre, covariance, noiseVariance }: Law, out: Scores): number {
  const { rows: subjects, columns: size } = sums.projections;
  const precision = { ...covariance, data: covariance.data.slice() };
  const left = new Float64Array(size);
  let deviance = (subjects + 1) * invertInPlace(precision.data, left) + trace(precision);
  deviance += sums.readings * Math.log(noiseVariance) + sums.squares / noiseVariance;
  for (let i = 0; i < subjects; i++) {
    const [products, projection] = [rowOf(sums.products, i), rowOf(sums.projections, i)];
    const [spread, mean] = [rowOf(out.covariances, i), rowOf(out.means, i)];
    spread.set(precision.data);
    addScaled(spread, 0, 1 / noiseVariance, products, 0, size * size);
    deviance += invertInPlace(spread, left);
    for (let k = 0; k < size; k++)
      left[k] = (projection[k] - dot(products, k * size, centre, 0, size)) / noiseVariance;
    for (let k = 0; k < size; k++) mean[k] = centre[k] + dot(spread, k * size, left, 0, size);
    deviance -= dot(left, 0, mean, 0, size) + dot(projection, 0, centre, 0, size) / noiseVariance;
  }
  return -deviance / 2;
}

function likeliestLaw(sums: SubjectSums, { means, covariances }: Scores, noise: NoiseRule): Law {
  const { rows: subjects, columns: size } = means;
  const [centre, covariance, second] = [
    new Float64Array(size),
    identity(size),
    new Float64Array(size * size),
  ];
  let residualSquares = sums.squares - 2 * dot(sums.projections.data, 0, means.data, 0, means.data.length);
  for (let i = 0; i < subjects; i++) {
    const mean = rowOf(means, i);
    second.set(rowOf(covariances, i));
    for (let k = 0; k < size; k++) addScaled(second, k * size, mean[k], mean, 0, size);
    residualSquares += dot(rowOf(sums.products, i), 0, second, 0, second.length);
    addScaled(covariance.data, 0, 1, second, 0, second.length);
    addScaled(centre, 0, 1 / subjects, mean, 0, size);
  }
  for (let k = 0; k < size; k++) addScaled(covariance.data, k * size, -subjects * centre[k], centre, 0, size);
  return {
    centre,
    covariance: { ...covariance, data: covariance.data.map((value) => value / (subjects + 1)) },
    noiseVariance: noise.settle(residualSquares / sums.readings),
  };
}

/** With C = LLᵀ, the new scores are L⁻¹(z − m) and the new root is LᵀU. */
function standardise(
  { centre, covariance, noiseVariance }: Law,
  root: Matrix,
  scores: Scores,
): Omit<LikeliestCovariance, "converged"> {
  const size = centre.length;
  const factor = cholesky(covariance);
  if (!factor) throw new DataError("the readings do not settle the covariance of the curves.");
  const turned = new Float64Array(size * size);
  for (let i = 0; i < scores.means.rows; i++) {
    const [mean, spread] = [rowOf(scores.means, i), rowOf(scores.covariances, i)];
    addScaled(mean, 0, -1, centre, 0, size);
    solveLower(factor, mean);
    for (let side = 0; side < 2; side++) {
      for (let k = 0; k < size; k++) solveLower(factor, spread.subarray(k * size, (k + 1) * size));
      for (let at = 0; at < turned.length; at++)
        turned[at] = spread[(at % size) * size + Math.floor(at / size)];
      spread.set(turned);
    }
  }
  return {
    shift: multiply([centre], root).data,
    root: multiply(factor, root, { transposeA: true }),
    scores,
    noiseVariance,
  };
}
