import { scaledError, tecator } from "@fixtures";
import { innerSplitter } from "@fixtures/inner-folds";
import { loadModel, saveModel } from "@foldwise/core";
import { estimatorContract } from "@foldwise/core/testing";
import {
  emPls,
  envelopePls,
  eSpls,
  meSpls,
  pcr,
  ridge,
  simpls,
  spls,
  twoStageSpls,
} from "@foldwise/pls-sparse";
import { crossValidate, kFold } from "@foldwise/validate";
import { describe, expect, test } from "vitest";
import { codes, factorData } from "./helpers.js";

const tall = factorData(1);
const methods = [
  { plugin: simpls, given: { components: 3 } },
  { plugin: pcr, given: { components: 3 } },
  { plugin: ridge, given: { penalties: [1, 0.1, 0.001] } },
  { plugin: spls, given: { components: 3, sparsity: 0.6 } },
  { plugin: twoStageSpls, given: { components: 3, penalties: [0.1, 0.001] } },
  { plugin: emPls, given: { components: 2, maxIterations: 20 } },
  { plugin: envelopePls, given: { components: 3 }, needsTall: true },
  { plugin: eSpls, given: { components: 3, penalty: 0.01 }, needsTall: true },
  { plugin: meSpls, given: { components: 3, penalty: 0.1 }, needsTall: true },
  { plugin: twoStageSpls, given: { components: 3, basis: "envelope" }, needsTall: true },
].map((method) => ({ ...method, name: method.plugin.info.name }));

describe.each(methods)("$name, method %#", ({ plugin, given, needsTall }) => {
  const last = (model, x) => model.predict(x, { components: model.maxComponents });

  for (const { name, run } of estimatorContract(plugin, {
    settings: given,
    data: needsTall ? tall : undefined,
  }))
    test(name, run);

  test.each(["none", "xy"])("the shortcuts equal the refit, with weights and scale %s", async (scale) => {
    const data = factorData(2, { weighted: true });
    const run = (route) =>
      crossValidate(plugin({ ...given, scale }), data, { folds: kFold({ folds: 4 }), route });
    const refit = await run("refit");
    for (const route of ["downdate", "fold-sums"])
      expect(scaledError((await run(route)).rmsecv, refit.rmsecv)).toBeLessThan(1e-7);
  });

  test("tunes itself, and keeps what it found through saving", () => {
    const model = plugin(given.basis ? { basis: given.basis } : {}).fit(factorData(3, { variables: 7 }));
    const loaded = loadModel(saveModel(model), [plugin]);
    expect([loaded.components, loaded.describe()]).toEqual([model.components, model.describe()]);
    for (const part of ["basis", "selected", "details"].filter((name) => name in model.fitted))
      expect(loaded.fitted[part](2)).toEqual(model.fitted[part](2));
    expect(model.components).toBeGreaterThan(1);
  });

  test("a constant column gets the coefficient 0 and changes nothing", () => {
    const padded = { ...tall, x: tall.x.map((row) => [14.62, ...row]) };
    const [plain, model] = [tall, padded].map((data) => plugin({ ...given, scale: "x" }).fit(data));
    expect([...model.fitted.coefficients(2).data.slice(0, 3)]).toEqual([0, 0, 0]);
    expect(scaledError(last(model, padded.x), last(plain, tall.x))).toBeLessThan(1e-7);
  });

  test("constant responses, or constant variables, give the mean", () => {
    for (const data of [
      { x: tall.x, y: tall.y.map(() => [3, 0.1]) },
      { x: tall.x.map(() => [1, 2, 0.1]), y: tall.y },
    ]) {
      const model = loadModel(saveModel(plugin(given).fit(data)), [plugin]);
      expect(scaledError(last(model, data.x), model.predict(data.x, { components: 0 }))).toBeLessThan(1e-14);
    }
  });

  test("units and offsets do not matter", () => {
    const expected = last(plugin(given).fit(tall), tall.x);
    for (const [unit, offset] of [
      [1e40, 0],
      [1e-40, 0],
      [1, 1e5],
    ]) {
      const [x, y] = [
        tall.x.map((row) => row.map((value) => unit * value + offset)),
        tall.y.map((row) => row.map((value) => value / unit)),
      ];
      const predicted = last(plugin(given).fit({ x, y }), x).data.map((value) => value * unit);
      expect(scaledError(predicted, expected)).toBeLessThan(1e-7);
    }
  });

  if (needsTall) {
    test("wide, dependent and noiseless data are refused, with an alternative", () => {
      const fit = (data) => () => plugin(given).fit(data);
      expect(fit(factorData(1, { rows: 13 }))).toThrow(/more rows than.*\(10 \+ 3\).*13.*Use spls/);
      expect(fit({ ...tall, x: tall.x.map((row) => [...row, row[0] - row[1]]) })).toThrow(
        /11 have rank 10.*Use spls/,
      );
      expect(fit({ ...tall, y: tall.x.map((row) => row[0] + row[1]) })).toThrow(/exactly.*Use spls/);
    });
  } else {
    test("very wide data need no K × K matrix", () => {
      // The cross-products of this many variables are refused.
      const data = factorData(4, { rows: 12, variables: 17_000, responses: 2 });
      const model = plugin(given).fit(data);
      const error = (components) => scaledError(model.predict(data.x, { components }), data.y);
      expect(error(model.maxComponents)).toBeLessThan(error(0));
    });
  }
});

test.each([simpls, pcr, spls])("data of rank 1 are used up after one component, method %#", (plugin) => {
  const data = { x: [1, 2, 3, 4].map((value) => [value, 2 * value]), y: [1, 2, 3, 4] };
  const model = plugin({ components: 2 }).fit(data);
  expect(scaledError(model.predict([[5, 10]]), [5])).toBeLessThan(1e-13);
  expect(model.warnings).toMatchObject([{ code: "COMPONENTS_EXHAUSTED", components: 2 }]);
});

test("a count that the data cannot meet is an error, and the default shrinks", () => {
  const data = factorData(1, { rows: 7, variables: 20 });
  expect(() => simpls({ components: 10 }).fit(data)).toThrow(/10 components.*at most 6/);
  expect(() => emPls({ components: 4 }).fit(data)).toThrow(/at most 3.*3 responses/);
  expect(
    [simpls(), pcr(), spls(), emPls({ maxIterations: 5 })].map((method) => method.fit(data).maxComponents),
  ).toEqual([6, 6, 6, 3]);
});

test("settings out of range are refused", () => {
  expect(() => spls({ sparsity: 1 })).toThrow("below 1");
  for (const penalties of [[], [0], [0.1, 1]]) expect(() => ridge({ penalties })).toThrow("falling");
  expect(() => twoStageSpls({ groupPenalties: [-1] })).toThrow("groupPenalties");
});

test.each([
  spls({ components: 2, sparsity: 0.5, maxIterations: 1 }),
  emPls({ components: 2, maxIterations: 1 }),
  envelopePls({ components: 2, maxIterations: 1 }),
  eSpls({ components: 2, penalty: 0.01, maxIterations: 1 }),
  twoStageSpls({ components: 2, maxIterations: 1 }),
])("$estimator.name says when it has not converged", (method) => {
  const model = method.fit(tall);
  expect(codes(model)).toEqual(["NOT_CONVERGED"]);
  expect(model.describe().facts.at(-1)).toEqual({ label: "Converged", value: expect.stringMatching(/^no/) });
});

test("the count that a fit picks has the least error in the same folds", async () => {
  for (const method of [simpls(), pcr(), ridge(), spls({ sparsity: 0.5 })]) {
    const cv = await crossValidate(method, tall, { folds: innerSplitter(tall), route: "refit" });
    expect(cv.relativeError[method.fit(tall).components]).toBeCloseTo(cv.relativeError[cv.minimum], 12);
  }
});

test("on Tecator the envelope converges, and the sparse envelopes name an alternative", () => {
  expect(envelopePls({ components: 8 }).fit(tecator()).warnings).toEqual([]);
  for (const plugin of [eSpls, meSpls])
    expect(() => plugin().fit(tecator())).toThrow(/too collinear.*Use spls/);
});
