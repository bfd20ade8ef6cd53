import { loadModel, saveModel } from "@foldwise/core";
import { estimatorContract } from "@foldwise/core/testing";
import { quadratureWeights } from "@foldwise/functional";
import {
  fasten,
  flame,
  functionalLeastSquares,
  functionalRidge,
  groupAdditive,
  groupElasticNet,
  groupLasso,
  groupLogistic,
} from "@foldwise/functional-sparse";
import { toRows } from "@foldwise/linalg";
import { crossValidate, kFold } from "@foldwise/validate";
import { describe, expect, test } from "vitest";
import { distance, list, scalars, walks } from "./helpers.js";

const ROWS = 24;
const { x: curves, y, curve, axis, random } = walks({ rows: ROWS, curves: 3, points: 8 });
const extras = { age: y.map((value) => value + random.normal()), site: y.map((_, i) => "abc"[i % 3]) };
const x = { ...curves, ...extras };
const classes = y.map((value, i) => (value + extras.age[i] > 0 ? "high" : "low"));
const path = { penalties: [0.5, 0.05], innerFolds: 2, tolerance: 1e-12 };
const smooth = { roughness: 1e-4, basisSize: 5 };
const pilot = { ...path, pilotPenalty: 0.3 };

const CASES = [
  [groupLasso, { ...path, ...smooth }, y],
  [groupElasticNet, { ...path, ...smooth, lassoShare: 0.5, basis: "fourier" }, curve],
  [functionalRidge, { ...smooth, penalties: [1, 0.01], innerFolds: 2 }, curve],
  [functionalLeastSquares, { basisSize: 4, roughnesses: [0.1, 1e-3], innerFolds: 2 }, y],
  [groupLogistic, { ...path, ...smooth }, classes],
  [groupAdditive, { ...path, basisSize: 4, bandwidth: 1, landmarks: 6 }, y],
  [fasten, { ...pilot, basisSize: 2, pilotPenalty: 0.6 }, curve],
  [flame, { ...pilot, kernelScale: 8 }, curve],
].map(([plugin, settings, response]) => [plugin.info.name, plugin, settings, response]);

const mapRows = (part, change) => (Array.isArray(part) ? change(part) : { ...part, x: change(part.x) });
const mapParts = (parts, change) =>
  Object.fromEntries(Object.entries(parts).map(([name, part]) => [name, change(part)]));
const lastOf = (model, input) => model.predict(input, { components: model.maxComponents }).data;

describe.each(CASES)("%s", (name, plugin, settings, response) => {
  const method = plugin(settings);
  const data = { x, y: response };
  for (const check of estimatorContract(plugin, { settings, data })) test(check.name, check.run);

  test("does not depend on any unit, nor on the axis's direction", () => {
    const turn = (part) => ({
      x: part.x.map((row) => row.map((value) => 50 + 1e3 * value).reverse()),
      axis: axis.map((t) => 900 + 70 * t).reverse(),
    });
    const other = { ...mapParts(curves, turn), ...extras, age: extras.age.map((value) => value / 100) };
    const scale = response === y ? 7 : 1;
    const own =
      response === y
        ? y.map((value) => 7 * value)
        : response === curve
          ? { ...curve, axis: axis.map((t) => 900 + 70 * t) }
          : response;
    const expected = lastOf(method.fit(data), data).map((value) => scale * value);
    expect(distance(lastOf(method.fit({ x: other, y: own }), { x: other }), expected)).toBeLessThan(1e-7);
  });

  test("counts a row of weight 2 twice", () => {
    const again = (rows) => [...rows, ...rows.slice(0, 5)];
    const doubled = method.fit({
      x: mapParts(x, (part) => mapRows(part, again)),
      y: mapRows(response, again),
    });
    const weighted = method.fit({ ...data, weights: list(ROWS, (i) => (i < 5 ? 6 : 3)) });
    expect(distance(lastOf(weighted, data), lastOf(doubled, data))).toBeLessThan(1e-7);
  });

  test("is unmoved by a constant curve and a constant scalar", () => {
    const wider = {
      flat: { x: list(ROWS, () => axis.map((t) => 0.1 + t)), axis },
      ...x,
      one: list(ROWS, () => 0.1),
    };
    const model = method.fit({ x: wider, y: response });
    expect(model.fitted.selected(2).filter((kept) => /^(flat|one)/.test(kept))).toEqual([]);
    expect(distance(lastOf(model, { x: wider }), lastOf(method.fit(data), data))).toBeLessThan(1e-7);
  });

  if (response !== classes) {
    test("predicts a constant response", () => {
      const flat = mapRows(response, (rows) =>
        rows.map((row) => (Array.isArray(row) ? row.map(() => 3) : 3)),
      );
      const model = method.fit({ x, y: flat });
      expect([...new Set(lastOf(model, data)), model.fitted.selected(), model.warnings]).toEqual([3, [], []]);
      expect(loadModel(saveModel(model), [plugin]).describe()).toEqual(model.describe());
    });
  }

  if (method.estimator.fitMoments) {
    test("cross-validates from downdated sums as by refitting", async () => {
      const folds = kFold({ folds: 3 });
      const [refit, downdate] = await Promise.all(
        ["refit", "downdate"].map((route) => crossValidate(method, data, { folds, route })),
      );
      expect(distance(downdate.rmsecv.flat(), refit.rmsecv.flat())).toBeLessThan(1e-8);
    });
  }

  test("can be cancelled", () => {
    const controller = new AbortController();
    expect(() =>
      method.fit(data, { signal: controller.signal, onProgress: () => controller.abort() }),
    ).toThrow(/Cancelled/);
  });

  if (settings.tolerance) {
    test("says when it has not converged", () => {
      const { fitted, warnings } = plugin({ ...settings, maxIterations: 1 }).fit(data);
      expect(fitted.converged).toBe(false);
      expect(warnings.find(({ code }) => code === "NOT_CONVERGED").message).toContain(name);
    });
  }
});

test.each([
  groupLasso({ ...smooth, penalty: 0.05 }),
  fasten({ basisSize: 2, pilotPenalty: 0.1, penalty: 0.01 }),
])("slopes on a falling axis, times the quadrature weights, are the coefficients (%#)", (method) => {
  const falling = axis.map((t) => 40 - 30 * t ** 1.5);
  const { fitted } = method.fit({
    x: mapParts(curves, (part) => ({ ...part, axis: falling })),
    y: { ...curve, axis: falling },
  });
  const weights = quadratureWeights(falling);
  const expected = toRows(fitted.slopes().c0.evaluate(falling, falling)).flatMap((row, k) =>
    row.map((value) => value * weights[k]),
  );
  expect(distance(fitted.coefficients().data.subarray(0, 64), expected)).toBeLessThan(1e-10);
});

test("one curve has one slope, which is zero where it is dropped", () => {
  const { fitted } = groupLasso({ ...smooth, penalties: [1, 0.1] }).fit({ ...curves.c0, y });
  const weights = quadratureWeights(axis);
  expect(
    distance(
      fitted
        .slope(2)
        .evaluate(axis)
        .map((value, k) => value * weights[k]),
      fitted.coefficients(2).data,
    ),
  ).toBeLessThan(1e-10);
  expect([...fitted.slope(1).evaluate([0.3])]).toEqual([0]);
  expect(() => fitted.slope(3)).toThrow(/from 1 to 2; received 3/);
  expect(() =>
    groupLasso({ ...smooth, penalty: 0.1 })
      .fit({ x, y })
      .fitted.slope(),
  ).toThrow(/there are 3 curves/);
});

test("a model file holds nothing of the predictors that are never kept", () => {
  const sizes = [10, 400].map((columns) => {
    const data = scalars({ columns, rows: 60 });
    const model = flame({ kernelScale: 8, pilotPenalty: 0.7, penalty: 0.01 }).fit({ x: data.x, y: data.y });
    return saveModel(model).length;
  });
  expect(sizes[1]).toBeLessThan(1.2 * sizes[0]);
});

test("warns where the error still falls at the end of a grid", () => {
  const { warnings } = groupLasso({ ...smooth, penalties: [1, 0.9, 0.5] }).fit({ x, y });
  expect(warnings).toEqual([
    { code: "GRID_EDGE", message: expect.stringContaining("The best penalty, 0.5, is the smallest") },
  ]);
});

test.each([
  [() => groupLasso({ penalty: 0 }), /penalty must be above 0; received 0/],
  [() => groupLasso({ penalty: 0.1, penalties: [1] }), /give penalty or penalties, not both/],
  [() => groupLasso({ roughnesses: [0, 1] }), /roughnesses must be one or more falling numbers/],
  [() => groupElasticNet({ lassoShare: 1.5 }), /lassoShare must be above 0 and at most 1; received 1.5/],
  [() => fasten({ adaptive: "soft", penalty: 0.1 }), /give pilotPenalty/],
  [() => fasten({ pilotPenalty: 1e-4, basisSize: 8 }).fit({ x, y }), /as many scores as there are rows, 24/],
  [() => flame({ adaptive: "none", pilotPenalty: 0.1 }), /there is no pilot/],
  [() => flame({ period: 2 }), /period belongs to the periodic kernel/],
  [() => flame().fit({ x, y }), /the response must be a curve/],
  [
    () => groupLasso().fit({ x: { dot: { x: y.map((value) => [value]), axis: [1] } }, y }),
    /"dot" has 1 point/,
  ],
])("refuses bad input with its cause (%#)", (run, message) => {
  expect(run).toThrow(message);
});
