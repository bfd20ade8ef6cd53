import { flatten, normalRows, relativeError, rPls, scaledError, tecator } from "@fixtures";
import { plainPls, randomProblem, SCALINGS } from "@fixtures/plain";
import { createRandom, loadModel, ModelFileError, SettingError, saveModel } from "@foldwise/core";
import { estimatorContract } from "@foldwise/core/testing";
import { gram, multiply, toRows, transpose } from "@foldwise/linalg";
import { computeMoments } from "@foldwise/moments";
import { pls } from "@foldwise/pls";
import fc from "fast-check";
import { Matrix as MlMatrix } from "ml-matrix";
import { describe, expect, test } from "vitest";

describe("contract", () => {
  for (const { name, run } of estimatorContract(pls, { settings: { components: 6, scale: "xy" } }))
    test(name, run);
});

const ALGORITHMS = {
  "IKPLS #1": (settings, data) => pls(settings).fit(data),
  "IKPLS #2": (settings, data) =>
    pls(settings).fitMoments(computeMoments(data, pls(settings).estimator.scaling)),
};

describe.each(Object.entries(ALGORITHMS))("%s", (algorithm, fit) => {
  test("matches R pls on Tecator: coefficients, explained variance and predictions", () => {
    const { x, y } = tecator();
    const reference = rPls.fat_first_172_rows_15_components;
    const training = { x: x.slice(0, 172), y: y.slice(0, 172) };
    const model = fit({ components: 15 }, training);
    const { fitted } = model;
    // XᵀX squares the condition number, so #2 holds coefficients near zero to 1e-7 of the largest, not of themselves.
    const error = algorithm === "IKPLS #1" ? relativeError : scaledError;
    expect(
      error([fitted.intercept(15), fitted.coefficients(15)], reference.intercept_then_coefficients),
    ).toBeLessThan(1e-7);
    expect(relativeError(model.predict(x.slice(172)), reference.predictions_last_43)).toBeLessThan(1e-7);
    const [t, p, g] = [
      gram(fitted.scores(training.x)),
      gram(fitted.loadings),
      computeMoments(training).xtx,
    ].map((matrix) => toRows(matrix).map((row, i) => row[i]));
    const total = g.reduce((a, b) => a + b);
    expect(
      relativeError(
        t.map((value, a) => (100 * value * p[a]) / total),
        reference.x_variance_percent,
      ),
    ).toBeLessThan(1e-7);
  });

  test("equals PLS by explicit deflation for any shape, scaling and weights, at every count", () => {
    const shapes = fc.record({
      rows: fc.integer({ min: 10, max: 30 }),
      variables: fc.integer({ min: 1, max: 35 }),
      responses: fc.integer({ min: 1, max: 6 }),
      weighted: fc.boolean(),
    });
    const property = fc.property(shapes, fc.constantFrom(...SCALINGS), fc.nat(), (shape, scaling, seed) => {
      const random = createRandom(seed);
      const { data } = randomProblem(random, { ...shape, folds: 2 });
      const settings = { ...scaling, components: Math.min(5, shape.variables) };
      const [row] = normalRows(random, 1, shape.variables);
      const model = fit(settings, data);
      for (const [a, expected] of plainPls(data, settings)(row).entries()) {
        const byHand = multiply([row], model.fitted.coefficients(a + 1)).data.map(
          (value, m) => value + model.fitted.intercept(a + 1)[m],
        );
        expect(scaledError(model.predict([row], { components: a + 1 }), expected)).toBeLessThan(1e-8);
        expect(scaledError(byHand, expected)).toBeLessThan(1e-8);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test("its factors satisfy the PLS identities and the sign rule", () => {
    const { data } = randomProblem(createRandom(2), { rows: 20, variables: 7, responses: 3, folds: 2 });
    const { fitted } = fit({ components: 4 }, data);
    const identity = MlMatrix.eye(4).to2DArray();
    const scores = fitted.scores(data.x);
    const squares = toRows(gram(scores));
    const regress = (block) =>
      toRows(multiply(block, scores, { transposeA: true })).map((row) =>
        row.map((value, a) => value / squares[a][a]),
      );
    expect(scaledError(gram(fitted.weights), identity)).toBeLessThan(1e-12);
    expect(
      scaledError(multiply(fitted.loadings, fitted.rotations, { transposeA: true }), identity),
    ).toBeLessThan(1e-12);
    expect(
      scaledError(
        squares,
        squares.map((row, a) => row.map((value, b) => (a === b ? value : 0))),
      ),
    ).toBeLessThan(1e-12);
    expect(scaledError(fitted.loadings, regress(data.x))).toBeLessThan(1e-12);
    expect(scaledError(fitted.yLoadings, regress(data.y))).toBeLessThan(1e-12);
    for (const weight of toRows(transpose(fitted.weights)))
      expect(Math.max(...weight)).toBeGreaterThan(-Math.min(...weight));
    const negated = fit({ components: 4 }, { x: data.x, y: data.y.map((row) => row.map((value) => -value)) });
    expect(scaledError(negated.fitted.weights, fitted.weights)).toBeLessThan(1e-12);
  });

  test.each([0, 14.62, 0.1, 1e12])("a column of %d changes nothing, with scaling and weights", (value) => {
    const x = [
      [1, 5],
      [2, 3],
      [4, 4],
      [3, 9],
      [7, 1],
      [5, 2],
    ];
    const wider = x.map((row) => [...row, value]);
    for (const weights of [undefined, [0.1, 0.7, 1.3, 0.3, 2.9, 1.1]]) {
      const [narrow, wide] = [x, wider].map((rows) =>
        fit({ components: 2, scale: "xy" }, { x: rows, y: [1, 3, 2, 6, 4, 5], weights }),
      );
      expect(scaledError(wide.predict(wider), narrow.predict(x))).toBeLessThan(1e-13);
      expect(scaledError(wide.fitted.scores(wider), narrow.fitted.scores(x))).toBeLessThan(1e-13);
      expect(Math.abs(wide.fitted.coefficients(2).data[2])).toBe(0);
    }
  });

  test("more components than the data allow is an error with the request and the limit; the default shrinks", () => {
    const data = { x: normalRows(createRandom(3), 5, 20), y: [1, 2, 3, 4, 6] };
    expect(() => fit({ components: 10 }, data)).toThrow(/10 components were asked for, but at most 4/);
    expect(() => fit({ components: 10 }, data)).toThrow(SettingError);
    expect(fit({}, data).maxComponents).toBe(4);
    expect(fit({ center: "none" }, data).maxComponents).toBe(5);
  });

  test.each([1, 1e-40, 1e40])("it stops when one component uses up the data, in units of %d", (unit) => {
    const x = [1, 2, 3, 4].map((value) => [value * unit, 2 * value * unit]);
    const model = fit({ components: 2 }, { x, y: [1, 2, 3, 4] });
    expect(model.fitted.reached).toBe(1);
    expect(model.warnings).toMatchObject([
      { code: "COMPONENTS_EXHAUSTED", message: expect.stringContaining("after 1 of 2") },
    ]);
    expect(relativeError(model.predict(x), [1, 2, 3, 4])).toBeLessThan(1e-14);
  });

  test("it stops at the rank of X although y is not used up, under any offset", () => {
    const property = fc.property(
      fc.integer({ min: 1, max: 6 }),
      fc.constantFrom(0, 1e4),
      fc.nat(),
      (rank, offset, seed) => {
        const random = createRandom(seed);
        const x = toRows(multiply(normalRows(random, 25, rank), normalRows(random, rank, 12))).map((row) =>
          row.map((v) => v + offset),
        );
        expect(fit({ components: 10 }, { x, y: normalRows(random, 25, 2) }).fitted.reached).toBe(rank);
      },
    );
    fc.assert(property, { seed: 4, numRuns: 100 });
  });

  test("a constant response, or constant spectra, give the mean and a warning", () => {
    for (const data of [
      { x: [[1], [2], [4]], y: [0.1, 0.1, 0.1] },
      { x: [[3], [3], [3]], y: [0, 0.1, 0.2] },
    ]) {
      const model = fit({ scale: "xy" }, data);
      expect([model.fitted.reached, model.warnings[0].code]).toEqual([0, "COMPONENTS_EXHAUSTED"]);
      expect(loadModel(saveModel(model), [pls]).predict([[9]]).data[0]).toBeCloseTo(0.1, 15);
    }
  });

  test.each(["none", "x", "xy"])("coefficients are in original units with scale %s", (scale) => {
    const x = [
      [1.1, 3000],
      [0.9, 1200],
      [1.3, 4100],
      [0.7, 2500],
      [1, 5200],
      [1.2, 900],
    ];
    const { fitted } = fit({ components: 2, scale }, { x, y: x.map(([a, b]) => 2 * a + 0.003 * b + 5) });
    expect(relativeError([fitted.coefficients(2), fitted.intercept(2)], [2, 0.003, 5])).toBeLessThan(1e-9);
  });

  test("tied responses, as in a balanced design, still give the least-squares fit", () => {
    const x = [
      [1, 0],
      [-1, 0],
      [0, 1],
      [0, -1],
    ];
    expect(scaledError(fit({ components: 2 }, { x, y: x }).predict(x), x)).toBeLessThan(1e-14);
  });
});

test("whole weights equal repeated rows, and weight 0 equals no row", () => {
  const { data } = randomProblem(createRandom(5), { rows: 12, variables: 5, responses: 2, folds: 2 });
  const weights = data.x.map((_, i) => i % 4);
  const repeat = (rows) => rows.flatMap((row, i) => Array(weights[i]).fill(row));
  const method = pls({ components: 3, scale: "xy" });
  const repeated = method.fit({ x: repeat(data.x), y: repeat(data.y) });
  expect(
    scaledError(method.fit({ ...data, weights }).predict(data.x), repeated.predict(data.x)),
  ).toBeLessThan(1e-12);
});

test.each([1e5, 1e6, 1e9])(
  "from the rows, a column %d times the others does not stall the later components",
  (factor) => {
    const { x, y } = tecator(["fat", "water"]);
    const graded = x.map((row) => row.with(40, factor * row[40]));
    for (const data of [
      { x: graded, y: y.map(([fat]) => [fat]) },
      { x: graded, y },
    ]) {
      const model = pls({ components: 20 }).fit(data);
      const plain = plainPls(data, { components: 20 });
      expect(
        scaledError(
          model.predict(graded.slice(0, 9)),
          graded.slice(0, 9).map((row) => plain(row)[19]),
        ),
      ).toBeLessThan(1e-6);
      expect(model.warnings).toEqual([]);
    }
  },
);

test("arrays and ml-matrix give the same model and are left unchanged", () => {
  const data = tecator();
  const x = new MlMatrix(data.x);
  const predictions = pls({ scale: "xy" })
    .fit({ x, y: flatten(data.y) })
    .predict(x);
  expect(pls({ scale: "xy" }).fit(data).predict(data.x)).toEqual(predictions);
  expect([data, x.to2DArray()]).toEqual([tecator(), tecator().x]);
});

describe("model file", () => {
  const data = tecator(["water", "fat"]);
  const model = pls({ components: 8, scale: "x" }).fit(data).withComponents(5);

  test("it predicts bit for bit at every count, and its coefficients work without Foldwise", () => {
    const text = saveModel(model);
    const loaded = loadModel(text, [pls]);
    for (let components = 0; components <= 8; components++) {
      expect(loaded.predict(data, { components })).toEqual(model.predict(data, { components }));
    }
    expect(saveModel(loaded)).toBe(text);
    const { coefficients, intercept } = JSON.parse(text).estimator.fitted;
    const fat = data.x[0].reduce((sum, value, k) => sum + value * coefficients[1][k], intercept[1]);
    expect(fat).toBeCloseTo(model.predict([data.x[0]]).data[1], 9);
  });

  test.each([
    [(fitted) => fitted.rotations[2].pop(), "estimator.fitted.rotations[2]: expected a list of 100 numbers"],
    [(fitted) => fitted.loadings[1].fill(null, 3), "estimator.fitted.loadings[1][3]"],
    [(fitted) => fitted.x.divisor.fill(0, 4), "estimator.fitted.x.divisor[4]"],
    [(fitted) => fitted.coefficients[1].fill(1, 7), "estimator.fitted.coefficients[1][7]"],
    [(fitted) => fitted.x.offset.fill(1, 7), "estimator.fitted.intercept[0]"],
  ])("damage is refused with its place: %#", (damage, message) => {
    const file = JSON.parse(saveModel(model));
    damage(file.estimator.fitted);
    expect(() => loadModel(JSON.stringify(file), [pls])).toThrow(message);
    expect(() => loadModel(JSON.stringify(file), [pls])).toThrow(ModelFileError);
  });
});
