import { normalRows, relativeError, scaledError, tecator } from "@fixtures";
import { innerSplitter } from "@fixtures/inner-folds";
import { plainPls } from "@fixtures/plain";
import { CancelledError, createRandom, loadModel, pipeline, saveModel } from "@foldwise/core";
import { estimatorContract, preprocessorContract } from "@foldwise/core/testing";
import { basisCurve, bsplineBasis } from "@foldwise/functional";
import { apls, functionalPcr, functionalPls, functionalPlsScores } from "@foldwise/functional-pls";
import { multiply, toMatrix, toRows } from "@foldwise/linalg";
import { cholesky } from "@foldwise/linalg/toolkit";
import { pls } from "@foldwise/pls";
import { crossValidate } from "@foldwise/validate";
import { describe, expect, test } from "vitest";
import { identity, inner, peer, sum, trapezoid, unevenAxis, unevenTecator } from "./dense-helpers.js";

const data = unevenTecator();
const { axis } = data;
const a = trapezoid(axis);
const valuesOf = (curves) => curves.map((curve) => curve.evaluate(axis));
const products = (left, right, weights) => left.map((f) => right.map((g) => inner(f, g, weights)));
const few = { x: data.x.slice(0, 24), y: data.y.slice(0, 24), axis };

describe.each([
  ["functional-pls", estimatorContract(functionalPls)],
  ["scaled", estimatorContract(functionalPls, { settings: { scale: "xy", components: 4 } })],
  [
    "conjugate gradients",
    estimatorContract(functionalPls, {
      settings: { solver: "conjugate-gradients", compareOls: true, components: 4 },
      data: few,
    }),
  ],
  ["apls", estimatorContract(apls, { settings: { components: 4 }, data: few })],
  ["functional-pcr", estimatorContract(functionalPcr)],
  ["functional-pls-scores", preprocessorContract(functionalPlsScores)],
])("the contract: %s", (_name, checks) => {
  for (const { name, run } of checks) test(name, run);
});

test.each([
  ["pls", functionalPls],
  ["pcr", functionalPcr],
])("on an uneven grid, %s has the slope that R finds from the weighted columns", (name, plugin) => {
  expect(
    scaledError(plugin({ components: 8 }).fit(data).fitted.slope().evaluate(axis), peer[name].slope),
  ).toBeLessThan(1e-8);
});

test("the training errors on Tecator are those of a NumPy prototype", () => {
  const whole = tecator();
  const model = functionalPls({ components: 10 }).fit(whole);
  for (const [components, expected] of [
    [1, 11.36777],
    [2, 6.913434],
    [3, 5.273095],
    [5, 3.029696],
    [10, 2.482692],
  ]) {
    const errors = model.predict(whole.x, { components }).data.map((value, i) => value - whole.y[i][0]);
    expect(Math.abs(Math.sqrt(inner(errors, errors) / 215) - expected)).toBeLessThan(2e-6);
  }
});

describe("the functions of a fit", () => {
  const model = functionalPls({ components: 6 }).fit(data);
  const { fitted } = model;
  const mean = fitted.mean().evaluate(axis);
  const deviations = data.x.map((row) => row.map((value, k) => value - mean[k]));

  test("the prediction is the intercept plus the integral of the slope times the curve", () => {
    const slope = fitted.slope(4).evaluate(axis);
    const expected = data.x.map((row) => fitted.intercept(4)[0] + inner(slope, row, a));
    expect(scaledError(model.predict(data.x, { components: 4 }), expected)).toBeLessThan(1e-10);
  });

  test("the slope has a value between the points, and none outside the domain", () => {
    const [left, middle, right] = fitted.slope().evaluate([1038, 1043, 1048]);
    expect(middle).toBeCloseTo((left + right) / 2, 10);
    expect(() => fitted.slope().evaluate([1049])).toThrow(/from 850 to 1048/);
  });

  test("weights are orthonormal, and loadings against weights unit upper triangular", () => {
    const weights = valuesOf(fitted.weights());
    expect(scaledError(products(weights, weights, a), identity(6))).toBeLessThan(1e-10);
    const lower = products(valuesOf(fitted.loadings()), weights, a).map((row, i) =>
      row.map((value, j) => (j > i ? 0 : value)),
    );
    expect(scaledError(lower, identity(6))).toBeLessThan(1e-8);
  });

  test("scores are uncorrelated integrals of the directions, and residuals are orthogonal to the weights' scores", () => {
    const scores = products(valuesOf(fitted.directions()), deviations, a);
    expect(
      scaledError(
        fitted.scores(data.x),
        data.x.map((_, i) => scores.map((t) => t[i])),
      ),
    ).toBeLessThan(1e-10);
    const unit = scores.map((t, j) => t.map((value) => value / Math.sqrt(215 * fitted.scoreVariances[j])));
    expect(scaledError(products(unit, unit), identity(6))).toBeLessThan(1e-8);
    const residuals = model.predict(data.x).data.map((value, i) => value - data.y[i][0]);
    for (const t of products(valuesOf(fitted.weights()), deviations, a))
      expect(Math.abs(inner(t, residuals))).toBeLessThan(
        1e-8 * Math.sqrt(inner(t, t) * inner(residuals, residuals)),
      );
  });

  test("the explained shares are those that reconstruction and prediction leave", () => {
    const lost = (count) => {
      const rebuilt = toRows(fitted.reconstruct(data.x, count));
      const gaps = rebuilt.map((row, i) => row.map((value, k) => value - data.x[i][k]));
      const errors = model
        .predict(data.x, { components: count })
        .data.map((value, i) => value - data.y[i][0]);
      return [sum(gaps.map((gap) => inner(gap, gap, a))), inner(errors, errors)];
    };
    const { x, y } = fitted.explainedVariance;
    expect(
      relativeError(
        [1 - x[2], 1 - y[2]],
        lost(3).map((value, b) => value / lost(0)[b]),
      ),
    ).toBeLessThan(1e-8);
  });

  test("it refuses what it does not have", () => {
    expect(() => fitted.slope(7)).toThrow(/from 0 to 6/);
    expect(() => fitted.slope(2, 1)).toThrow(/response must be/);
    expect(() => fitted.weights("hip")).toThrow(/one of x; received hip/);
  });
});

test("curves held as coefficients near the fit of exact integrals as the square of the grid's step", () => {
  const basis = bsplineBasis({ domain: [0, 1], size: 8 });
  const coefficients = normalRows(createRandom(1), 20, 8);
  const y = coefficients.map((row, i) => [row[2] - row[5] + Math.sin(i)]);
  // With Gram matrix LLᵀ, the rows of C·L have the inner products of the curves.
  const z = toRows(multiply(toMatrix(coefficients), cholesky(basis.gram())));
  const exact = plainPls({ x: z, y }, { components: 3 });
  const [coarse, fine] = [100, 400].map((steps) => {
    const grid = Array.from({ length: steps + 1 }, (_, j) => j / steps);
    const x = coefficients.map((row) => basisCurve(basis, row).evaluate(grid));
    return scaledError(
      functionalPls({ components: 3 }).fit({ x, axis: grid, y }).predict(x),
      z.map((row) => exact(row)[2]),
    );
  });
  expect(fine).toBeLessThan(1e-4);
  expect(coarse / fine).toBeCloseTo(16, 0);
});

test("a model file that claims more scores than variables is refused at once", () => {
  const file = JSON.parse(saveModel(pipeline([functionalPlsScores()], pls({ components: 2 })).fit(few)));
  file.steps[0].settings.components = 1e9;
  file.steps[0].settings.shrink = [];
  expect(() => loadModel(JSON.stringify(file), [functionalPlsScores, pls])).toThrow(
    /cannot give 1000000000 scores/,
  );
});

test("equal quadrature weights give plain PLS", () => {
  const equal = functionalPls({ components: 8, quadratureWeights: axis.map(() => 3) }).fit(data);
  expect(scaledError(equal.predict(data.x), pls({ components: 8 }).fit(data).predict(data.x))).toBeLessThan(
    1e-10,
  );
});

test.each([1e-9, -1, 1e6])(
  "multiplying the axis by %d divides the slope by its size and keeps the predictions",
  (k) => {
    for (const plugin of [functionalPls, apls, functionalPcr]) {
      const moved = axis.map((at) => k * at);
      const [before, after] = [axis, moved].map((own) =>
        plugin({ components: 6 }).fit({ ...data, axis: own }),
      );
      expect(scaledError(after.predict(data.x), before.predict(data.x))).toBeLessThan(1e-8);
      const slope = after.fitted
        .slope()
        .evaluate(moved)
        .map((value) => value * Math.abs(k));
      expect(scaledError(slope, before.fitted.slope().evaluate(axis))).toBeLessThan(1e-8);
    }
  },
);

describe("several curves, a scalar and a response curve", () => {
  const random = createRandom(2);
  const [hipAxis, kneeAxis, outAxis] = [6, 5, 4].map((size) => unevenAxis(random, size));
  const [hip, knee, age, out] = [6, 5, 1, 4].map((size) => normalRows(random, 30, size));
  const named = (unit) => ({
    hip: { x: hip, axis: hipAxis.map((at) => unit * at) },
    knee: { x: knee, axis: kneeAxis },
    age: age.flat(),
  });
  const fit = (unit) =>
    functionalPls({ components: 3 }).fit({ x: named(unit), y: { x: out, axis: outAxis } });

  test("are plain PLS with every domain of length 1, whatever its unit", () => {
    const rootShares = (own) => trapezoid(own).map((weight) => Math.sqrt(weight / (own.at(-1) - own[0])));
    const [down, across] = [[...rootShares(hipAxis), ...rootShares(kneeAxis), 1], rootShares(outAxis)];
    const x = hip.map((row, i) => [...row, ...knee[i], ...age[i]].map((value, k) => value * down[k]));
    const plain = plainPls(
      { x, y: out.map((row) => row.map((value, m) => value * across[m])) },
      { components: 3 },
    );
    const expected = x.map((row) => plain(row)[2].map((value, m) => value / across[m]));
    for (const unit of [1, 1000])
      expect(scaledError(fit(unit).predict({ x: named(unit) }), expected)).toBeLessThan(1e-8);
  });

  test("have surfaces that integrate to the prediction, after loading too", () => {
    const model = loadModel(saveModel(fit(1)), [functionalPls]);
    const { fitted } = model;
    const surfaces = fitted.slopes();
    const term = (name, own, row) =>
      inner(surfaces[name].evaluate(own, [outAxis[2]]).data, row, trapezoid(own));
    const scalar = fitted.coefficients(3).data[11 * 4 + 2] * age[0][0];
    const expected =
      fitted.intercept(3)[2] + term("hip", hipAxis, hip[0]) + term("knee", kneeAxis, knee[0]) + scalar;
    expect(model.predict({ x: named(1) }).data[2]).toBeCloseTo(expected, 10);
    expect(Object.keys(fitted.slopes())).toEqual(["hip", "knee"]);
    expect(() => fitted.slope()).toThrow(/several curves: hip, knee/);
    expect(model.describe().surfaces).toHaveLength(2);
    expect(() => fitted.slopes(3, 1)).toThrow(/response must be/);
  });
});

describe("tuning", () => {
  test.each([
    ["functional-pls", functionalPls],
    ["functional-pcr", functionalPcr],
  ])("%s takes the count of least inner error, without a warning", async (_name, plugin) => {
    const whole = tecator();
    const model = plugin().fit(whole);
    const cv = await crossValidate(plugin(), whole, { folds: innerSplitter(whole) });
    expect(model.components).toBe(cv.minimum);
    expect(model.warnings).toEqual([]);
    expect(model.fitted.slope().coefficients).toEqual(model.fitted.slope(cv.minimum).coefficients);
  });

  test("can be cancelled", () => {
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    expect(() => functionalPls().fit(few, options)).toThrow(CancelledError);
  });
});

test("least squares after the step of scores is functional PLS itself, in every fold", async () => {
  const [method, direct] = [
    pipeline([functionalPlsScores({ components: 4 })], pls()),
    functionalPls({ components: 4 }),
  ];
  const [two, one] = await Promise.all([method, direct].map((each) => crossValidate(each, data)));
  expect(relativeError(two.rmsecv[4], one.rmsecv[4])).toBeLessThan(1e-8);
  const { x, variableNames } = method.fit(data).transform(data.x);
  expect(scaledError(x, direct.fit(data).fitted.scores(data.x))).toBeLessThan(1e-10);
  expect(variableNames[3]).toBe("score 4");
});

describe("awkward data", () => {
  test.each([functionalPls, apls, functionalPcr])("a constant response has a slope of 0 (%#)", (plugin) => {
    const model = plugin({ components: 3 }).fit({ ...few, y: few.y.map(() => 0.1) });
    expect(model.fitted.slope().coefficients.every((value) => value === 0)).toBe(true);
    expect(loadModel(saveModel(model), [plugin]).describe()).toEqual(model.describe());
  });

  test.each([functionalPls, apls, functionalPcr])(
    "curves of rank 2, or 0, say that they were used up (%#)",
    (plugin) => {
      for (const rank of [2, 0]) {
        const x = few.x.map(([u, ...rest]) =>
          axis.map((at) => 5 + rank * (u * Math.sin(at) + rest[30] * Math.cos(at))),
        );
        const model = plugin({ components: 5 }).fit({ ...few, x });
        expect(model.fitted.reached).toBe(rank);
        expect(model.warnings.map(({ code }) => code)).toEqual(["COMPONENTS_EXHAUSTED"]);
        expect(scaledError(model.predict(x), model.predict(x, { components: rank }))).toBeLessThan(1e-14);
      }
    },
  );

  test("bad settings and shapes are named", () => {
    const two = unevenTecator(["fat", "water"]);
    expect(() => apls().fit(two)).toThrow(/apls: this method is for one response, but there are 2/);
    expect(() => functionalPls({ solver: "conjugate-gradients" }).fit(two)).toThrow(/one response/);
    expect(() => functionalPls({ compareOls: true }).fit(two)).toThrow(/compareOls is for one response/);
    expect(() => functionalPls({ quadratureWeights: [1, 0] })).toThrow(/entry 2 is 0/);
    expect(() => functionalPls({ quadratureWeights: [1, 2] }).fit(few)).toThrow(/2 entries, but X has 41/);
    expect(() => functionalPls().fit({ ...few, axis: axis.with(3, 0) })).toThrow(/the axis of x/);
    expect(() => functionalPcr({ components: 24 }).fit(few)).toThrow(/at most 23/);
  });
});
