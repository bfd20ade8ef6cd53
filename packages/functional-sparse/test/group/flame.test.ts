import { quadratureWeights } from "@foldwise/functional";
import { flame } from "@foldwise/functional-sparse";
import { toMatrix, toRows } from "@foldwise/linalg";
import { evenlySpaced, symmetricEigen } from "@foldwise/linalg/toolkit";
import { expect, test } from "vitest";
import { kernelBlock } from "../../src/group/flame/kernels.js";
import glmnet from "./fixtures/glmnet.json";
import sklearn from "./fixtures/scikit-learn.json";
import {
  breach,
  centred,
  combine,
  distance,
  list,
  norm,
  pullOf,
  scalars,
  scaled,
  sum,
  times,
  turned,
} from "./helpers.js";
import { solveShifted } from "./second-opinions.js";

const PRINTED = {
  sobolev: (s, t) => (8 * Math.cosh(8 * (1 - Math.max(s, t))) * Math.cosh(8 * Math.min(s, t))) / Math.sinh(8),
  gaussian: (s, t) => Math.exp(-8 * (s - t) ** 2),
  exponential: (s, t) => Math.exp(-8 * Math.abs(s - t)),
  periodic: (s, t) => 64 * Math.exp((-2 / 8) * Math.sin((Math.PI * Math.abs(s - t)) / 0.8) ** 2),
};

test("the Sobolev kernel has the eigenvalues 1/(1 + (kπ/σ)²), and does not overflow", () => {
  const eigenvaluesAt = (size, scale, varianceShare) =>
    kernelBlock(
      { kind: "curve", name: "y", start: 0, size, axis: evenlySpaced(0, 1, size) },
      { kernel: "sobolev", scale, varianceShare },
    ).eigenvalues;
  expect(distance(eigenvaluesAt(260, 8, 0.7).slice(0, 4), [1, 0.86639, 0.61849, 0.41878])).toBeLessThan(1e-4);
  expect(eigenvaluesAt(50, 8, 0.99)).toHaveLength(44);
  expect(sum(eigenvaluesAt(100, 8, 1))).toBeCloseTo(4.5, 2);
  expect(eigenvaluesAt(20, 2000, 1).every(Number.isFinite)).toBe(true);
});

test.each([
  ["sobolev", 12],
  ["gaussian", 100],
  ["exponential", 100],
  ["periodic", 12],
])("both passes are optimal in the norm of the %s kernel, with %d predictors", (kernel, columns) => {
  const { x, y, axis } = scalars({ columns, rows: 30 });
  const settings = {
    kernel,
    kernelScale: 8,
    maxSelected: 100,
    ...(kernel === "periodic" && { period: 0.8 }),
  };
  const first = flame({ ...settings, adaptive: "none", penalty: 0.02 }).fit({ x, y }).fitted;
  const second = flame({ ...settings, pilotPenalty: 0.02, penalty: 0.01 }).fit({ x, y }).fitted;
  const roots = quadratureWeights(axis).map(Math.sqrt);
  const { values, vectors } = symmetricEigen(
    toMatrix(
      axis.map((s, i) => axis.map((t, k) => roots[i] * roots[k] * PRINTED[kernel](s, t))),
      "kernel",
    ),
  );
  const functions = turned(
    toRows(vectors)
      .slice(0, first.responseBasisSize)
      .map((row) => row.map((value, k) => value * roots[k])),
  );
  const stretch = (rows, power) => rows.map((row) => row.map((value, k) => value * values[k] ** power));
  const deviations = turned(centred(x)).map((own) => norm(own) / Math.sqrt(30));
  const z = centred(x).map((row) => row.map((value, k) => value / deviations[k]));
  const scores = times(centred(y.x), functions);
  const slopesOf = (fitted) =>
    times(fitted.coefficients(), functions).map((row, i) => row.map((value) => value * deviations[i]));
  const entries = stretch(pullOf(z, scores), 0.5).map(norm);
  const inverseNorms = stretch(slopesOf(first), -0.5).map((row) => 1 / norm(row));
  for (const [fitted, share, weights] of [
    [first, 0.02, entries.map(() => 1)],
    [second, 0.01, inverseNorms],
  ]) {
    const lasso = share * Math.max(...entries.map((entry, i) => entry / weights[i]));
    const pull = stretch(pullOf(z, combine(scores, -1, times(z, slopesOf(fitted)))), 0.5);
    const own = stretch(slopesOf(fitted), -0.5);
    expect(fitted.selected().length).toBeGreaterThan(0);
    expect(Math.max(...weights.map((weight, i) => breach([pull[i]], [own[i]], lasso * weight)))).toBeLessThan(
      1e-8 * Math.max(...entries),
    );
  }
});

test("equals glmnet's multi-response lasso where the kernel's eigenvalues are equal, whatever their size", () => {
  const { x, y } = sklearn.tall;
  const input = { x, y: y.map((row) => row.slice(0, 2)) };
  // On two points both kernels are multiples of the identity.
  for (const kernel of ["exponential", "sobolev"]) {
    const { fitted } = flame({
      kernel,
      kernelScale: 1000,
      adaptive: "none",
      penalties: sklearn.penalties,
    }).fit(input);
    for (let at = 0; at < 4; at++) {
      const expected = turned(glmnet.twoResponses.map((path) => path[at])).flat();
      expect(
        distance([...fitted.intercept(at + 1), ...fitted.coefficients(at + 1).data], expected),
      ).toBeLessThan(1e-6);
    }
  }
});

test("runs from nothing kept to least squares", () => {
  const { x, y } = scalars();
  const { fitted } = flame({
    kernelScale: 8,
    varianceShare: 1,
    adaptive: "none",
    penalties: [1, 0.99, 1e-10],
  }).fit({ x, y });
  const z = centred(x);
  expect([1, 2].map((at) => fitted.selected(at).length > 0)).toEqual([false, true]);
  expect(
    distance(
      fitted.coefficients(3).data,
      turned(turned(pullOf(z, y.x)).map(solveShifted(pullOf(z, z), 0))).flat(),
    ),
  ).toBeLessThan(1e-6);
});

test("a periodic kernel gives periodic effects", () => {
  const { x, y } = scalars({ points: 21 });
  const { fitted } = flame({
    kernel: "periodic",
    kernelScale: 0.2,
    period: 0.5,
    adaptive: "none",
    penalty: 0.01,
  }).fit({ x, y });
  const times = list(11, (k) => k / 20);
  for (const effect of Object.values(fitted.effects()))
    expect(distance(effect.evaluate(times.map((t) => t + 0.5)), effect.evaluate(times))).toBeLessThan(1e-8);
  expect(fitted.selected()).toContain("x3");
});

test("tunes itself to the true predictors, their effects and their derivatives", () => {
  const { x, y, axis, effects } = scalars({ rows: 80, columns: 30, noise: 0.1 });
  const { fitted, warnings } = flame({
    pilotPenalties: [1, 0.3, 0.1, 0.03, 0.01, 3e-3, 1e-3],
    penalties: [1, 0.1, 0.01, 1e-3, 1e-4, 1e-5, 1e-6],
  }).fit({ x, y });
  const large = Object.entries(fitted.effects()).filter(([, effect]) =>
    effect.evaluate(axis).some((value) => Math.abs(value) > 0.01),
  );
  expect([large.map(([name]) => name), warnings]).toEqual([["x1", "x2", "x3"], []]);
  expect(distance(fitted.effects().x1.evaluate(axis), axis.map(effects[0]))).toBeLessThan(0.1);
  expect(
    distance(
      fitted.effects().x1.evaluate([0.25, 0.75], { derivative: 1 }),
      scaled([[-1, 1]], 2 * Math.PI)[0],
    ),
  ).toBeLessThan(0.1);
});

test("ends the path past maxSelected, and says so if that is the model", () => {
  const { x, y } = scalars();
  const model = flame({
    kernelScale: 8,
    adaptive: "none",
    maxSelected: 1,
    penalties: [1, 0.9, 0.1, 0.001],
  }).fit({ x, y });
  expect(model.fitted.coefficients(4)).toEqual(model.fitted.coefficients(model.components));
  expect(model.components).toBeLessThan(4);
  expect(model.warnings.map(({ code }) => code)).toEqual(["NEAR_MAX_SELECTED"]);
});
