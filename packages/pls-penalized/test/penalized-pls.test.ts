import { flatten, normalRows, relativeError, scaledError, tecator } from "@fixtures";
import { randomProblem, SCALINGS } from "@fixtures/plain";
import { createRandom, loadModel, saveModel, toDataSet } from "@foldwise/core";
import { estimatorContract } from "@foldwise/core/testing";
import { toRows } from "@foldwise/linalg";
import { computeMoments } from "@foldwise/moments";
import { pls } from "@foldwise/pls";
import { penalizedPls } from "@foldwise/pls-penalized";
import { crossValidate, labelledFolds } from "@foldwise/validate";
import { inverse, Matrix, pseudoInverse, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { centred, metric, pathOf, publishedPls } from "./published.js";

const problem = (seed, rows, variables, responses = 1, weighted = false) =>
  randomProblem(createRandom(seed), { rows, variables, responses, folds: 4, weighted });
const dense = (matrix) => new Matrix(toRows(matrix));

describe.each([
  { components: 5 },
  { components: 5, penalty: 30, scale: "xy" },
  { components: 5, penalty: 30, form: "dual" },
])("the contract, with %j", (settings) => {
  for (const { name, run } of estimatorContract(penalizedPls, { settings })) test(name, run);
});

test("rows, moments and the dual form equal the published algorithm, on random problems", () => {
  const random = createRandom(1);
  for (let trial = 0; trial < 48; trial++) {
    const variables = 6 + random.integer(20);
    const { data } = problem(
      trial,
      12 + random.integer(15),
      variables,
      1 + random.integer(3),
      trial % 2 === 1,
    );
    const axis = random.integer(2)
      ? Array.from({ length: variables }, (_, k) => 50 - k - 0.7 * random.uniform())
      : undefined;
    const scaling = trial < 16 ? SCALINGS[trial] : { center: "xy", scale: SCALINGS[trial % 4].scale };
    const settings = {
      ...scaling,
      components: 4,
      order: 1 + random.integer(3),
      penalty: 10 ** (3 * random.uniform() - 1),
    };
    const fresh = normalRows(random, 5, variables);
    const expected = publishedPls(
      data,
      settings,
      metric(variables, settings.penalty, { ...settings, axis }),
    )(fresh);
    const forms = scaling.center === "xy" ? ["primal", "dual"] : ["primal"];
    const models = forms.map((form) => penalizedPls({ ...settings, form }).fit({ ...data, axis }));
    models.push(penalizedPls(settings).fitMoments(computeMoments(data, scaling), { axis }));
    for (const model of models) {
      expect(scaledError(pathOf(model, fresh), expected)).toBeLessThan(1e-9);
      expect(scaledError(model.fitted.weights, models[0].fitted.weights)).toBeLessThan(1e-9);
      expect(scaledError(model.fitted.scores(fresh), models[0].fitted.scores(fresh))).toBeLessThan(1e-9);
    }
  }
});

test("no penalty, or a multiple of the identity, gives plain PLS", () => {
  const data = tecator(["fat", "water"]);
  const expected = pathOf(pls({ components: 15 }).fit(data), data.x);
  for (const settings of [{ penalty: 0 }, { penalty: 7, order: 0 }])
    expect(
      scaledError(pathOf(penalizedPls({ ...settings, components: 15 }).fit(data), data.x), expected),
    ).toBeLessThan(1e-9);
});

test.each(["primal", "dual"])("all components of tall data give least squares (%s)", (form) => {
  const { data } = problem(2, 30, 7);
  const { fitted } = penalizedPls({ penalty: 20, form }).fit(data);
  expect(
    scaledError(fitted.coefficients(7), solve(centred(data.x), centred(data.y)).to2DArray()),
  ).toBeLessThan(1e-9);
});

test.each(["primal", "dual"])("all components of wide data give the smoothest exact fit (%s)", (form) => {
  const { data } = problem(3, 6, 8);
  const mx = inverse(metric(8, 5)).mmul(centred(data.x).transpose());
  const expected = mx.mmul(pseudoInverse(centred(data.x).mmul(mx), 1e-10)).mmul(centred(data.y));
  const { fitted } = penalizedPls({ penalty: 5, form }).fit(data);
  expect(scaledError(fitted.coefficients(5), expected.to2DArray())).toBeLessThan(1e-9);
});

test("scores are orthogonal, weights are orthonormal under I + P, and TᵀXW is upper bidiagonal", () => {
  const { data } = problem(4, 25, 12);
  const { fitted } = penalizedPls({ penalty: 8, components: 6 }).fit(data);
  const [t, w] = [dense(fitted.scores(data.x)), dense(fitted.weights)];
  const squares = t.transpose().mmul(t);
  expect(scaledError(squares.to2DArray(), Matrix.diag(squares.diag()).to2DArray())).toBeLessThan(1e-12);
  expect(
    scaledError(w.transpose().mmul(metric(12, 8)).mmul(w).to2DArray(), Matrix.eye(6).to2DArray()),
  ).toBeLessThan(1e-12);
  const r = t.transpose().mmul(centred(data.x)).mmul(w).to2DArray();
  expect(
    scaledError(
      r,
      r.map((row, i) => row.map((value, j) => (j === i || j === i + 1 ? value : 0))),
    ),
  ).toBeLessThan(1e-12);
});

test("a huge penalty leaves coefficients that are a straight line in the axis, even or not", () => {
  const { data } = problem(5, 20, 30);
  for (const power of [1, 2]) {
    const axis = Array.from({ length: 30 }, (_, k) => (k + 1) ** power);
    const { fitted } = penalizedPls({ penalty: 1e18, components: 2 }).fit({ ...data, axis });
    for (const components of [1, 2]) {
      const b = fitted.coefficients(components).data;
      expect(
        scaledError(
          b,
          axis.map((at) => b[0] + ((b[29] - b[0]) * (at - 1)) / (axis[29] - 1)),
        ),
      ).toBeLessThan(1e-9);
    }
  }
});

test("a large penalty on smooth spectra is not mistaken for the end of the data", () => {
  const data = tecator();
  const method = penalizedPls({ penalty: 1e8, components: 12 });
  const [rows, moments] = [method.fit(data), method.fitMoments(computeMoments(data), data)];
  expect([...rows.warnings, ...moments.warnings]).toEqual([]);
  expect(scaledError(pathOf(moments, data.x), pathOf(rows, data.x))).toBeLessThan(1e-6);
});

test("late components do not stall under a huge penalty: the path settles as 1/λ", () => {
  const data = tecator();
  const last = (penalty) => penalizedPls({ penalty }).fit(data).predict(data.x);
  const [gap, nextGap] = [1e5, 1e7].map((penalty) => scaledError(last(penalty), last(1e14)));
  expect(gap / nextGap / 100).toBeCloseTo(1, 1);
});

test.each(["primal", "dual"])("data of rank one stop after one component and stay exact (%s)", (form) => {
  const x = [1, 2, 3, 4].map((value) => [value, 3 * value, 2 * value]);
  const model = penalizedPls({ penalty: 10, components: 3, form }).fit({ x, y: [1, 2, 3, 4] });
  expect(model.warnings.map(({ code }) => code)).toEqual(["COMPONENTS_EXHAUSTED"]);
  expect(scaledError(loadModel(saveModel(model), [penalizedPls]).predict(x), [1, 2, 3, 4])).toBeLessThan(
    1e-13,
  );
});

test.each(["primal", "dual"])(
  "a constant response, or a constant scaled variable, gets no slope (%s)",
  (form) => {
    const { data } = problem(6, 15, 6);
    const x = data.x.map((row) => row.with(2, 14.62));
    const method = penalizedPls({ penalty: 10, components: 3, scale: "xy", form });
    expect(method.fit({ ...data, x }).fitted.coefficients(3).data[2]).toBe(0);
    expect(flatten(method.fit({ x, y: x.map(() => 0.1) }).predict([data.x[0]]))).toEqual([0.1]);
  },
);

test("the unit and the offset of the spectra change nothing", () => {
  const { data } = problem(7, 20, 10);
  const method = penalizedPls({ penalty: 10, components: 6 });
  for (const move of [(value) => value * 1e-30, (value) => value * 1e30, (value) => value + 1e5]) {
    const x = data.x.map((row) => row.map(move));
    expect(scaledError(pathOf(method.fit({ ...data, x }), x), pathOf(method.fit(data), data.x))).toBeLessThan(
      1e-9,
    );
  }
});

test.each(["downdate", "fold-sums"])("cross-validation by %s equals the refit", async (route) => {
  const { data, labels } = problem(8, 60, 12, 2, true);
  const axis = Array.from({ length: 12 }, (_, k) => k ** 1.5);
  for (const scale of ["none", "xy"]) {
    const [fast, refit] = await Promise.all(
      [route, "refit"].map((name) =>
        crossValidate(
          penalizedPls({ penalty: 50, components: 6, scale }),
          { ...data, axis },
          { folds: labelledFolds(labels), route: name },
        ),
      ),
    );
    expect(relativeError(fast.rmsecv, refit.rmsecv)).toBeLessThan(1e-9);
  }
});

test("the coefficient curve is the coefficients over the axis step", () => {
  const { data } = problem(9, 12, 4);
  const { fitted } = penalizedPls({ penalty: 1 }).fit({ ...data, axis: [10, 8, 4, 3] });
  const expected = fitted.coefficients(2).data.map((value, k) => value / [2, 3, 2.5, 1][k]);
  expect(fitted.coefficientCurve(2).data).toEqual(expected);
});

test("settings that conflict, and a damaged file, are refused", () => {
  expect(() => penalizedPls({ penalty: 1, penalties: [1] })).toThrow(/either penalty/);
  expect(() => penalizedPls({ penalties: [] })).toThrow(/1 to 100 values/);
  expect(() => penalizedPls({ penalties: [-1] })).toThrow(/one is -1/);
  expect(() => penalizedPls({ form: "dual", center: "x" })).toThrow(/needs center "xy"/);
  const tall = { x: normalRows(createRandom(1), 4000, 3), y: flatten(normalRows(createRandom(2), 4000, 1)) };
  expect(() => penalizedPls({ form: "dual" }).fit(tall)).toThrow(/at most 3663 rows with 10 penalties/);
  const text = saveModel(penalizedPls({ penalty: 1 }).fit(tall));
  expect(() => loadModel(text.replace(/"reached": ?3/, '"reached":2'), [penalizedPls])).toThrow(/weights/);
});

test("among named predictors, each curve is smoothed by itself and scalars are not", () => {
  const { data } = problem(21, 30, 12);
  const axis = [0, 2, 3, 7, 8];
  const columns = (from, to) => data.x.map((row) => row.slice(from, to));
  const x = { first: columns(0, 6), age: columns(6, 7).flat(), second: { x: columns(7, 12), axis } };
  const settings = { components: 3, penalty: 40, center: "xy", scale: "none" };
  const blocks = Matrix.eye(12)
    .setSubMatrix(metric(6, 40), 0, 0)
    .setSubMatrix(metric(5, 40, { axis }), 7, 7);
  const expected = publishedPls(data, settings, blocks)(data.x).flat(2);
  const { parts } = toDataSet({ x, y: data.y });
  const models = [
    ...["primal", "dual"].map((form) => penalizedPls({ ...settings, form }).fit({ x, y: data.y })),
    penalizedPls(settings).fitMoments(computeMoments({ x: data.x, y: data.y }), { parts }),
  ];
  for (const model of models)
    expect(
      relativeError(
        pathOf(model, { x }).flatMap(({ data }) => [...data]),
        expected,
      ),
    ).toBeLessThan(1e-9);
  const { fitted } = models[0];
  expect(fitted.coefficientCurve(3).data[7]).toBe(fitted.coefficients(3).data[7] / 2);
  expect(() => penalizedPls().fit({ x: { age: x.age }, y: data.y })).toThrow("all scalars and factors");
});
