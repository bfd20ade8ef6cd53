import { relativeError, scaledError } from "@fixtures";
import { createRandom } from "@foldwise/core";
import { fpca } from "@foldwise/functional";
import { sparseMoments } from "@foldwise/functional/toolkit";
import { EigenvalueDecomposition, Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { evenAxis, ml, rootMeanSquare, VARIANCES, WAVES, waveCurves } from "./dense-smoother.js";

/** Each subject is read at about a fifth of 41 points. */
function sparseCurves(count) {
  const dense = waveCurves(count, evenAxis(41), 0.7);
  const random = createRandom(2);
  const curves = dense.x.map((row, i) => {
    const seen = row.map((_, j) => j).filter((j) => j === i % 41 || random.uniform() < 0.17);
    return { axis: seen.map((j) => dense.axis[j]), values: seen.map((j) => row[j]) };
  });
  return { ...dense, curves, subjects: curves.map(({ axis, values }) => ({ points: axis, values })) };
}

/** The intercept of a kernel-weighted line or plane through [place, value] pairs. */
function localFit(inputs, at, bandwidth) {
  const system = Array.from({ length: at.length + 1 }, () => Array(at.length + 2).fill(0));
  for (const [place, value] of inputs) {
    const offsets = place.map((t, d) => t - at[d]);
    const weight = offsets.reduce((w, u) => w * Math.max(0, 1 - (u / bandwidth) ** 2), 1);
    const row = [1, ...offsets, value];
    for (const [k, sums] of system.entries()) for (const l of row.keys()) sums[l] += weight * row[k] * row[l];
  }
  return solve(
    system.map((row) => row.slice(0, -1)),
    system.map((row) => row.slice(-1)),
  ).get(0, 0);
}

test("the moments are local fits of readings and of their products, with the negative part taken off", () => {
  const grid = evenAxis(9);
  const { x, scores } = waveCurves(40, grid, 1.5);
  const subjects = x.map((row, i) => {
    const seen = (_, j) => (i + j * j) % 5 < 3;
    return { points: grid.filter(seen), values: row.filter(seen) };
  });
  const y = scores.map(([first]) => first + 10);
  const bandwidths = { mean: 0.3, covariance: 0.35, variance: 0.4, crossCovariance: 0.45 };
  const found = sparseMoments(subjects, {
    grid,
    bandwidths,
    responses: { rows: 40, columns: 1, data: Float64Array.from(y) },
  });

  const pooled = (value) => subjects.flatMap(({ points }, i) => points.map((t, l) => [[t], value(i, l)]));
  const smooth = (value, width) => grid.map((t) => localFit(pooled(value), [t], width));
  const mean = smooth((i, l) => subjects[i].values[l], 0.3);
  const e = (i, l) => subjects[i].values[l] - mean[grid.indexOf(subjects[i].points[l])];
  const yMean = y.reduce((a, b) => a + b) / 40;
  expect(scaledError(found.mean, mean)).toBeLessThan(1e-10);
  expect(
    scaledError(
      found.crossCovariance,
      smooth((i, l) => e(i, l) * (y[i] - yMean), 0.45),
    ),
  ).toBeLessThan(1e-10);

  const pairs = subjects.flatMap(({ points }, i) =>
    points.flatMap((s, l) => points.flatMap((t, m) => (l === m ? [] : [[[s, t], e(i, l) * e(i, m)]]))),
  );
  const surface = new Matrix(grid.map((s) => grid.map((t) => localFit(pairs, [s, t], 0.35))));
  const roots = [...found.quadrature].map(Math.sqrt);
  const eigen = new EigenvalueDecomposition(surface.clone().mulRowVector(roots).mulColumnVector(roots), {
    assumeSymmetric: true,
  });
  expect(Math.min(...eigen.realEigenvalues)).toBeLessThan(-1e-3);
  const half = eigen.eigenvectorMatrix
    .mulRowVector(eigen.realEigenvalues.map((v) => Math.sqrt(Math.max(v, 0))))
    .divColumnVector(roots);
  expect(scaledError(found.covariance, half.mmul(half.transpose()).to1DArray())).toBeLessThan(1e-10);

  // Simpson's rule is exact for the bilinear surface's diagonal on each of the four middle intervals.
  const variance = smooth((i, l) => e(i, l) ** 2, 0.4);
  const excess = [2, 3, 4, 5].map(
    (j) =>
      (variance[j] + variance[j + 1]) / 2 -
      (surface.get(j, j) + surface.get(j, j + 1) + surface.get(j + 1, j + 1)) / 3,
  );
  expect(relativeError(found.noiseVariance, excess.reduce((a, b) => a + b) / 4)).toBeLessThan(1e-3);
});

const { curves, axis, truth, subjects } = sparseCurves(300);
const result = fpca(curves, { varianceShare: 1 });

test("sparse curves go to PACE, which predicts them nearly as well as the true moments do", () => {
  expect(result.method).toBe("pace");
  const kernel = (s, t) => VARIANCES.reduce((sum, v, k) => sum + v * WAVES[k](s) * WAVES[k](t), 0);
  const oracle = curves.map(({ axis: at, values }) => {
    const system = new Matrix(at.map((s) => at.map((t) => kernel(s, t) + (s === t ? 0.49 : 0))));
    const solved = solve(
      system,
      values.map((value, l) => [value - 5 - at[l]]),
    ).to1DArray();
    return axis.map((t) => solved.reduce((sum, weight, l) => sum + weight * kernel(t, at[l]), 5 + t));
  });
  expect(rootMeanSquare(ml(result.reconstruct()), truth)).toBeLessThan(1.25 * rootMeanSquare(oracle, truth));
});

test("a PACE score is the conditional expectation, at any points", () => {
  const curve = { axis: [0.013, 0.4, 0.777], values: [6, 8, 2] };
  const system = ml(result.covariance.evaluate(curve.axis, curve.axis)).add(
    Matrix.eye(3).mul(result.noiseVariance),
  );
  const mean = result.mean.evaluate(curve.axis);
  const solved = solve(
    system,
    curve.values.map((value, l) => [value - mean[l]]),
  ).to1DArray();
  const expected = result.eigenfunctions.map((one, k) =>
    one.evaluate(curve.axis).reduce((sum, value, l) => sum + result.eigenvalues[k] * value * solved[l], 0),
  );
  expect(scaledError(result.transform([curve]), expected)).toBeLessThan(1e-10);
});

test("the derivative of sparse curves is that of the curves that PACE completes", () => {
  const few = curves.slice(0, 50);
  const smoothing = { method: "pace", bandwidth: 0.2, meanBandwidth: 0.2 };
  const settings = { derivative: 1, components: 2 };
  const points = evenAxis(101);
  const x = fpca(few, { ...smoothing, varianceShare: 1 }).reconstruct({ points });
  const completed = fpca({ x, axis: points }, settings);
  const direct = fpca(few, { ...settings, ...smoothing });
  expect(scaledError(direct.scores, completed.scores)).toBeLessThan(1e-8);
});

test("the kernel widens if no subject is read near both ends, but a given one is kept", () => {
  // Each subject stays in one half, so no pair lies within half the axis of the corner (0, 1).
  const paired = subjects.slice(0, 80).map(({ points, values }, i) => {
    const inHalf = (_, l) => points[l] < 0.5 === (i % 2 === 0);
    return { points: points.filter(inHalf), values: values.filter(inHalf) };
  });
  const grid = evenAxis(21);
  expect(sparseMoments(paired, { grid }).bandwidths.covariance).toBeGreaterThan(0.5);
  expect(() => sparseMoments(paired, { grid, bandwidths: { covariance: 0.3 } })).toThrow(
    /covariance.*wider bandwidth/,
  );
});

test("PACE refuses what it cannot honour", () => {
  expect(() => fpca({ x: curves, weights: curves.map((_, i) => 1 + i) })).toThrow(/unequal weights/);
  expect(() => fpca(curves, { scoring: "integration" })).toThrow(/cannot be integrated/);
  expect(() => fpca(axis.map((t) => ({ axis: [t], values: [Math.sin(90 * t)] })))).toThrow(
    /2 or more readings/,
  );
});
