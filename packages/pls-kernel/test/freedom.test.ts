import { flatten, normalRows, scaledError, tecator } from "@fixtures";
import { randomProblem } from "@fixtures/plain";
import { createRandom } from "@foldwise/core";
import { pls } from "@foldwise/pls";
import { kernelPls, plsCriterion } from "@foldwise/pls-kernel";
import { crossValidate } from "@foldwise/validate";
import { expect, test } from "vitest";
import { centred, centring, curved, gaussian, jacobianTraces } from "./oracles.js";

const x = Array.from({ length: 100 }, (_, i) => [-Math.PI + (2 * Math.PI * i) / 99]);
const y = x.map(([at], i) => Math.sin(at) / at + 0.1 * Math.SQRT2 * Math.sin(37 * (i + 1) ** 2));
const sinc = (settings) =>
  kernelPls({ sigma: 0.5, criterion: "gmdl", components: 15, ...settings }).fit({ x, y });
const largestGap = (a, b) => Math.max(...flatten(b).map((value, i) => Math.abs(value - a[i])));

/** Σ ∂ŷᵢ/∂yᵢ by central differences of the fit itself, less the intercept's 1. */
function differenced(method, data, components) {
  const traces = Array(components).fill(-1);
  for (const row of data.y.keys()) {
    for (const step of [1e-6, -1e-6]) {
      const model = method.fit({ ...data, y: data.y.with(row, data.y[row] + step) });
      for (const a of traces.keys())
        traces[a] += model.predict([data.x[row]], { components: a + 1 }).data[0] / (2 * step);
    }
  }
  return traces;
}

test("the sinc example has the values of an independent implementation", () => {
  const { selection } = sinc().fitted;
  expect(largestGap(selection.degrees, [5.28394, 7.40396, 9.33617, 10.0751, 10.7101])).toBeLessThan(1e-4);
  expect(
    largestGap(selection.residualSquares, [1.234691, 0.940036, 0.883811, 0.871883, 0.860781]),
  ).toBeLessThan(1e-6);
  expect(largestGap(selection.scores, [-199.0482, -206.4875, -204.7009, -203.5992, -202.7158])).toBeLessThan(
    1e-4,
  );
  expect(selection.components).toBe(2);
  const { degrees } = sinc({ components: 17 }).fitted.selection;
  expect(largestGap(degrees.subarray(15), [18.9, 16.1])).toBeLessThan(0.05);
});

test("degrees of freedom equal finite differences", () => {
  const expected = differenced(kernelPls({ sigma: 0.5, components: 10 }), { x, y }, 10);
  expect(largestGap(sinc().fitted.selection.degrees, expected)).toBeLessThan(1e-6);
});

test.each([1, 2, 3, 4])(
  "so they do with weights and scaling, for linear PLS too, tall or wide (%i)",
  (seed) => {
    const shape = { rows: 25, variables: seed % 2 ? 8 : 40, responses: 1, folds: 2, weighted: seed > 1 };
    const { data: drawn } = randomProblem(createRandom(seed), shape);
    const data = { ...drawn, y: drawn.y.flat() };
    const settings = { components: 5, scale: seed > 2 ? "xy" : "none" };
    for (const [chooser, method] of [
      [plsCriterion(settings), pls(settings)],
      [kernelPls({ ...settings, sigma: 9, criterion: "bic" }), kernelPls({ ...settings, sigma: 9 })],
    ])
      expect(
        largestGap(chooser.fit(data).fitted.selection.degrees, differenced(method, data, 5)),
      ).toBeLessThan(1e-6);
  },
);

test("they equal the trace of the paper's Jacobian, and the closed form for one component", () => {
  const kernel = centring(gaussian(0.5), x)(x);
  const { degrees } = sinc().fitted.selection;
  expect(largestGap(degrees, jacobianTraces(kernel, y, 15))).toBeLessThan(1e-8);
  const t = kernel.mmul(centred(y));
  const c = t.dot(centred(y)) / t.dot(t);
  expect(degrees[0]).toBeCloseTo(c * kernel.trace() + 2 - (2 * c * t.dot(kernel.mmul(t))) / t.dot(t), 10);
});

test("XᵀX gives the table that XXᵀ does, and the full model has one degree a variable", () => {
  const data = curved(createRandom(2), 50, 7);
  const { selection } = plsCriterion().fit(data).fitted;
  const dual = kernelPls({ kernel: "linear", criterion: "gmdl" }).fit(data).fitted.selection;
  for (const field of ["degrees", "residualSquares", "scores"])
    expect(largestGap(selection[field], dual[field])).toBeLessThan(1e-8);
  expect(selection.degrees[6]).toBeCloseTo(7, 8);
});

test.each([
  ["aic", 2],
  ["bic", Math.log(100)],
])("%s picks the width and count of its least score, and that is the one model", (criterion, price) => {
  const sigmas = [2, 0.5, 1];
  const model = sinc({ criterion, sigma: undefined, sigmas });
  const table = sigmas.flatMap((sigma) => {
    const path = kernelPls({ sigma, components: 15 }).fit({ x, y });
    return Array.from(sinc({ sigma }).fitted.selection.degrees, (df, a) => {
      const fit = path.predict(x, { components: a + 1 });
      const rss = y.reduce((sum, value, i) => sum + (value - fit.data[i]) ** 2, 0);
      return { sigma, fit, components: a + 1, score: 100 * Math.log(rss / 100) + price * (df + 1) };
    });
  });
  const [best] = table.sort((a, b) => a.score - b.score);
  const { sigma, selection } = model.fitted;
  expect([sigma, selection.components, model.maxComponents]).toEqual([best.sigma, best.components, 1]);
  expect(selection.scores[best.components - 1]).toBeCloseTo(best.score, 7);
  expect(scaledError(model.predict(x), best.fit)).toBeLessThan(1e-12);
});

test("an exact fit wins, and a constant response gives a warning instead of a score", () => {
  const rows = normalRows(createRandom(3), 30, 3);
  const exact = plsCriterion().fit({ x: rows, y: rows.map(([a, b, c]) => a + 2 * b - c) });
  expect(scaledError(exact.predict([[1, 1, 1]]), [2])).toBeLessThan(1e-12);
  for (const method of [plsCriterion(), kernelPls({ criterion: "gmdl" })]) {
    const model = method.fit({ x: rows, y: rows.map(() => 3) });
    expect(model.warnings.map(({ code }) => code)).toContain("CRITERION_UNDEFINED");
    expect(flatten(model.predict([[1, 1, 1]]))).toEqual([3]);
    expect(model.describe().charts).toHaveLength(method.estimator.fitMoments ? 2 : 1);
  }
});

test("cross-validating the choice from moments equals refitting it", async () => {
  const [fast, plain] = await Promise.all(
    ["downdate", "refit"].map((route) =>
      crossValidate(plsCriterion({ components: 15 }), tecator(), { route, threads: 1 }),
    ),
  );
  expect(fast.rmsecv).toHaveLength(2);
  expect(scaledError(fast.predictions({ components: 1 }), plain.predictions({ components: 1 }))).toBeLessThan(
    1e-7,
  );
});
