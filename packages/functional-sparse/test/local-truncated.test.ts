import { createRandom, loadModel, saveModel } from "@foldwise/core";
import { estimatorContract } from "@foldwise/core/testing";
import { penalizedSpline, truncatedLinear } from "@foldwise/functional-sparse";
import { crossValidate, kFold } from "@foldwise/validate";
import { describe, expect, test } from "vitest";
import { centred, expectNear, fixture, inner, largest, list, splineColumns, sum } from "./local-helpers.js";

const { curves, truncated: peer } = fixture("scikit-learn");
const { axis, first: x, y } = curves;
const data = { x, axis, y };
const { basisSize, roughness } = peer;
const fixed = { basisSize, roughness, pilotRoughness: roughness };
const slopeOf = (model, components?) => model.fitted.slope(components).evaluate(axis);

describe.each([
  [penalizedSpline, { basisSize: 8 }],
  [truncatedLinear, { basisSize: 8, penalties: [0.1, 1e-3, 0] }],
  [truncatedLinear, { basisSize: 8, criterion: "cv", roughness, innerFolds: 2, penalties: [0.1, 1e-3] }],
])("contract %#", (plugin, settings) => {
  for (const { name, run } of estimatorContract(plugin, { settings, data })) test(name, run);
});

test("the penalized spline, and the bridge without a penalty, are scikit-learn's least squares on the padded design", () => {
  expectNear(slopeOf(penalizedSpline({ basisSize, roughness }).fit(data)), peer.smooth, 1e-8);
  expectNear(slopeOf(truncatedLinear({ ...fixed, penalty: 0 }).fit(data)), peer.smooth, 1e-8);
});

test("at exponent 1 the bridge is scikit-learn's lasso", () => {
  const model = truncatedLinear({ ...fixed, penalty: peer.penalty, exponent: 1 }).fit(data);
  expectNear(slopeOf(model), peer.lasso, 1e-8);
  expect(model.fitted.slope().coefficients).toContain(0);
});

test("the degrees of freedom are the trace of the hat matrix, and the BIC follows from them", () => {
  const method = penalizedSpline({ basisSize, roughness });
  const hat = list(
    y.length,
    (i) => method.fit({ x, axis, y: list(y.length, (row) => Number(row === i)) }).predict(data).data[i],
  );
  const model = method.fit(data);
  const residuals = Array.from(model.predict(data).data, (value, i) => value - y[i]);
  expect(model.fitted.degreesOfFreedom()).toBeCloseTo(sum(hat) - 1, 8);
  expect(model.fitted.bic()).toBeCloseTo(
    40 * Math.log(inner(residuals, residuals) / 40) + (sum(hat) - 1) * Math.log(40),
    7,
  );
});

/** The bridge's objective and optimality conditions at exponent ½, from their definitions. */
function bridge(set, size, share) {
  const { columns, curvature } = splineColumns(set.x, axis, size, 3);
  const [target, n] = [centred(set.y), set.y.length];
  const kappa = (roughness * size * sum(columns.map((column) => inner(column, column)))) / n;
  const pilot = penalizedSpline({ basisSize: size, roughness }).fit(set).fitted.slope().coefficients;
  const groups = list(size - 3, (j) => Math.sqrt((size - j) / Math.hypot(...pilot.slice(j))));
  const tail = (b, j) => sum(b.slice(j).map(Math.abs));
  const slopes = (b) =>
    list(size, (k) => sum(groups.slice(0, k + 1).map((c, j) => (0.5 * c) / Math.sqrt(tail(b, j)))));
  const atZero = columns.map((column) => (2 * inner(column, target)) / n);
  const lambda = share * largest(slopes(pilot).map((slope, k) => atZero[k] / slope));
  const residuals = (b) =>
    target.map((value, i) => value - sum(columns.map((column, k) => column[i] * b[k])));
  const bend = (b) => curvature.map((row) => kappa * inner(row, b));
  return {
    objective: (b) =>
      inner(residuals(b), residuals(b)) / n +
      inner(b, bend(b)) +
      lambda * sum(groups.map((c, j) => c * Math.sqrt(tail(b, j)))),
    breach(b) {
      const [left, bent, bounds] = [residuals(b), bend(b), slopes(b).map((slope) => lambda * slope)];
      const pull = columns.map((column, k) => (2 * inner(column, left)) / n - 2 * bent[k]);
      const misses = pull.map((value, k) =>
        b[k] === 0 ? Math.max(0, Math.abs(value) - bounds[k]) : value - bounds[k] * Math.sign(b[k]),
      );
      return largest(misses) / largest(atZero);
    },
  };
}

test("every fit is stationary to 1e-6, and exactly zero after its cutoff", () => {
  const random = createRandom(1);
  const penalties = [1e-2, 1e-3, 1e-4, 1e-5];
  const cutoffs = new Set();
  for (let trial = 0; trial < 8; trial++) {
    const [n, size] = [12 + random.integer(30), 6 + random.integer(25)];
    const set = { x: x.slice(0, n), axis, y: y.slice(0, n).map((value) => value + 0.02 * random.normal()) };
    const { fitted } = truncatedLinear({ ...fixed, basisSize: size, penalties }).fit(set);
    expect(fitted.converged).toBe(true);
    for (const [at, share] of penalties.entries()) {
      const [slope, cutoff] = [fitted.slope(at + 1), fitted.cutoff(at + 1)];
      cutoffs.add(cutoff);
      if (cutoff === 0) continue;
      expect(bridge(set, size, share).breach(slope.coefficients)).toBeLessThan(1e-6);
      expect(slope.evaluate([cutoff - 1e-3])[0]).not.toBe(0);
      expect(largest([0, ...slope.evaluate(axis.filter((t) => t > cutoff))])).toBe(0);
    }
  }
  expect(cutoffs.size).toBeGreaterThan(8);
});

test("the objective never rises from one round to the next, and a fit cut short says so", () => {
  const models = list(10, (round) =>
    truncatedLinear({ ...fixed, basisSize: 20, penalty: 5e-4, maxIterations: round + 1 }).fit(data),
  );
  const { objective } = bridge(data, 20, 5e-4);
  const values = models.map((model) => objective(model.fitted.slope().coefficients));
  for (let round = 1; round < 10; round++)
    expect(values[round]).toBeLessThanOrEqual(values[round - 1] * (1 + 1e-12));
  expect(values[9]).toBeLessThan(values[1]);
  expect(models[1].fitted.converged).toBe(false);
  expect(models[1].warnings.map(({ code }) => code)).toEqual(["NOT_CONVERGED"]);
});

test("the units and the direction of the axis, and the units of x and y, change nothing else", () => {
  const model = truncatedLinear().fit(data);
  const other = {
    x: x.map((row) => row.map((value) => 1e4 * value).reverse()),
    axis: axis.map((t) => 900 + 200 * t).reverse(),
    y: y.map((value) => 1e-3 * value),
  };
  const moved = loadModel(saveModel(truncatedLinear().fit(other)), [truncatedLinear]);
  expect(model.fitted.cutoff()).toBeGreaterThan(0.3);
  expect(model.fitted.cutoff()).toBeLessThan(0.7);
  expect(moved.fitted.cutoff()).toBeCloseTo(900 + 200 * model.fitted.cutoff(), 8);
  expectNear(
    moved.predict(other).data.map((value) => 1e3 * value),
    model.predict(data).data,
    1e-7,
  );
});

test.each([penalizedSpline, truncatedLinear])(
  "downdated cross-validation equals the refit %#",
  async (plugin) => {
    const [fast, plain] = await Promise.all(
      ["downdate", "refit"].map((route) =>
        crossValidate(plugin({ basisSize: 8 }), data, { folds: kFold({ folds: 4 }), route }),
      ),
    );
    expectNear(fast.rmsecv.flat(), plain.rmsecv.flat(), 1e-8);
  },
);

test("a constant response gives its mean, and curves without a level still give a fit", () => {
  const flat = truncatedLinear().fit({ x, axis, y: y.map(() => 3) });
  expect(flat.fitted.cutoff()).toBe(0);
  expect(flat.predict(data).data[0]).toBe(3);
  const levelled = x.map((row) => row.map((value) => value - (sum(row) - (row[0] + row[20]) / 2) / 20));
  const model = truncatedLinear().fit({ x: levelled, axis, y });
  expect(model.fitted.converged).toBe(true);
  expect(largest(slopeOf(model))).toBeLessThan(3);
});

test("bad input is refused with its cause", () => {
  expect(() => truncatedLinear().fit({ x, axis, y: y.map((value) => [value, 1]) })).toThrow(
    /one scalar response/,
  );
  expect(() => truncatedLinear().fit({ x: { a: x, b: x }, y })).toThrow(/must be one curve/);
  expect(() => penalizedSpline({ roughness: 0, basisSize: 50 }).fit(data)).toThrow(
    /do not settle 50 B-splines/,
  );
  expect(() => penalizedSpline().fit({ x: x.map(() => x[0]), y })).toThrow(/all the same/);
  expect(() => truncatedLinear({ penalties: [0.1, 0.5] })).toThrow(/falling/);
  expect(() => truncatedLinear().fit(data).fitted.bic(99)).toThrow(/from 1 to 42/);
});
