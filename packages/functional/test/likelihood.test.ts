import { relativeError, scaledError } from "@fixtures";
import { createRandom, defineEstimator, loadModel, pipeline, saveModel } from "@foldwise/core";
import { fillGaps, fpca, fpcaScores } from "@foldwise/functional";
import { likeliestMoments, sparseMoments } from "@foldwise/functional/toolkit";
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { evenAxis, ml, waveCurves } from "./dense-smoother.js";

const codes = ({ warnings }) => warnings.map(({ code }) => code);
const predictZero = () => ({
  predict: ({ rows }) => ({ rows, columns: 1, data: new Float64Array(rows) }),
  save: () => ({}),
});
const zero = defineEstimator({
  name: "zero",
  summary: "Predicts 0",
  settings: {},
  fit: predictZero,
  restore: predictZero,
});
const grid = evenAxis(21);

/** Five readings a subject, with the noise variance 0.09. */
function sparse(seed, count) {
  const { x, scores } = waveCurves(count, grid, 0.3, seed);
  const random = createRandom(seed + 100);
  const places = x.map(() => Array.from(random.permutation(21).subarray(0, 5).sort()));
  const subjects = places.map((own, i) => ({
    points: own.map((j) => grid[j]),
    values: own.map((j) => x[i][j]),
  }));
  const y = scores.map(([a, b]) => a - b + 0.5 * random.normal());
  return { places, subjects, y, responses: { rows: count, columns: 1, data: Float64Array.from(y) } };
}

describe("the likeliest moments", () => {
  const { places, subjects, y, responses } = sparse(1, 200);
  const smoothed = sparseMoments(subjects, { grid, responses });
  const found = likeliestMoments(subjects, smoothed, { responses });

  /** The Gaussian law of each subject's readings, written out. */
  const laws = ({ mean, covariance, noiseVariance }) =>
    places.map((own, i) => {
      const sigma = ml(covariance).selection(own, own).add(Matrix.eye(5).mul(noiseVariance));
      const factor = new CholeskyDecomposition(sigma.add(sigma.transpose()).div(2));
      return { own, factor, e: Matrix.columnVector(own.map((j, l) => subjects[i].values[l] - mean[j])) };
    });
  const deviance = (moments) =>
    laws(moments).reduce(
      (sum, { factor, e }) =>
        factor.lowerTriangularMatrix
          .diag()
          .reduce((s, d) => s + 2 * Math.log(d), sum + e.dot(factor.solve(e))),
      0,
    );

  test("are likelier than the smoothed ones, and than any with the noise, covariance or mean moved", () => {
    const others = [0.9, 1.1].flatMap((factor) => [
      { ...found, noiseVariance: factor * found.noiseVariance },
      { ...found, covariance: { ...found.covariance, data: found.covariance.data.map((v) => factor * v) } },
      { ...found, mean: found.mean.map((value, j) => value + (factor - 1) * found.eigenfunctions.data[j]) },
    ]);
    for (const other of [smoothed, ...others]) expect(deviance(other)).toBeGreaterThan(deviance(found));
    expect(found.warnings).toEqual([]);
  });

  test("have a cross-covariance whose predictions of y need no rescaling", () => {
    const predicted = laws(found).map(({ own, factor, e }) =>
      factor.solve(e).dot(Matrix.columnVector(own.map((j) => found.crossCovariance.data[j]))),
    );
    const crossed = predicted.reduce((sum, value, i) => sum + value * (y[i] - found.responseMeans[0]), 0);
    expect(relativeError(crossed, Matrix.columnVector(predicted).norm() ** 2)).toBeLessThan(0.02);
  });

  test("keep a noise variance that is known", () => {
    expect(likeliestMoments(subjects, smoothed, { responses, noiseVariance: 0.2 }).noiseVariance).toBe(0.2);
  });
});

describe("PACE on dense curves with narrow peaks", () => {
  const random = createRandom(4);
  const axis = evenAxis(200);
  const peaks = [0.2, 0.5, 0.8].map((centre) =>
    axis.map((t) => Math.exp(-(((t - centre) / 0.025) ** 2) / 2)),
  );
  const x = Array.from({ length: 30 }, () => {
    const heights = [1, 0.7, 0.4].map((deviation) => 3 + deviation * random.normal());
    return axis.map((_, j) => heights.reduce((sum, h, k) => sum + h * peaks[k][j], 1e-3 * random.normal()));
  });
  const found = fpca({ x, axis }, { method: "pace", components: 4 });

  test("finds the eigenvalues of the curves themselves, and makes no fourth one of the mean", () => {
    const { eigenvalues } = fpca({ x, axis }, { method: "plain", components: 3 });
    expect(scaledError(found.eigenvalues.subarray(0, 3), eigenvalues)).toBeLessThan(0.03);
    expect(found.eigenvalues[3]).toBeLessThan(1e-3 * eigenvalues[0]);
  });

  test("warns that they are dense", () => {
    expect(codes(found)).toContain("DENSE_CURVES");
  });

  test.each([fillGaps, fpcaScores])("warns as a step too, and after saving (%#)", (step) => {
    const data = { ...waveCurves(20, grid), y: Array.from({ length: 20 }, (_, i) => i) };
    const steps = [step({ method: "pace", bandwidth: 0.2, meanBandwidth: 0.2 })];
    const model = pipeline(steps, zero()).fit(data);
    expect(codes(model)).toContain("DENSE_CURVES");
    expect(codes(loadModel(saveModel(model), [step, zero]))).toContain("DENSE_CURVES");
  });
});
