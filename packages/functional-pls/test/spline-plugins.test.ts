import { flatten, scaledError } from "@fixtures";
import { CancelledError, loadModel, ModelFileError, saveModel } from "@foldwise/core";
import { estimatorContract } from "@foldwise/core/testing";
import {
  funPls,
  robustFpls,
  robustSparseFpls,
  spaFunPls,
  sparseFpls,
  splineFpls,
} from "@foldwise/functional-pls";
import { toMatrix } from "@foldwise/linalg";
import { describe, expect, test } from "vitest";
import { bumps, codes, meat, pick } from "./spline-data.js";

const data = bumps(1, 24, 21);
const QUICK = [
  ["spline-fpls", splineFpls, { basisSizes: [5, 10], innerFolds: 2 }],
  ["sparse-fpls", sparseFpls, { basisSize: 10, sparsity: 0.5, components: 3, exactZeros: true }],
  ["robust-fpls", robustFpls, { basisSize: 10, components: 2 }],
  ["robust-sparse-fpls", robustSparseFpls, { basisSize: 8, sparsity: 0.4, components: 2 }],
  ["fun-pls", funPls, { basisSizes: [5, 10] }],
  ["spa-fun-pls", spaFunPls, { basisSize: 10, penalties: [0.05, 0.1], roughness: 1e-5, components: 2 }],
];

describe.each(QUICK)("%s", (_, plugin, settings) => {
  for (const { name, run } of estimatorContract(plugin, { settings, data })) test(name, run);

  test("does not depend on units, or on the direction of the axis", () => {
    const model = plugin(settings).fit(data);
    const other = {
      axis: data.axis.map((t) => 4000 + 3000 * t).reverse(),
      x: data.x.map((row) => row.map((value) => value / 100).reverse()),
      y: data.y.map((y) => 30 * y),
    };
    const moved = plugin(settings).fit(other);
    expect(
      scaledError(
        moved.predict(other.x),
        flatten(model.predict(data.x)).map((y) => 30 * y),
      ),
    ).toBeLessThan(1e-8);
    const slopes = [
      moved.fitted.slope().evaluate([4610, 6000]),
      model.fitted.slope().evaluate([61 / 300, 2 / 3]),
    ];
    expect(scaledError(...slopes)).toBeLessThan(1e-8);
  });

  test("keeps every result in the model file, and predicts by its coefficients", () => {
    const model = plugin(settings).fit(data);
    const results = ({ fitted }) => [
      [fitted.slope(), ...fitted.weights()].map((curve) => curve.evaluate([0.1, 0.6])),
      [fitted.regions(), fitted.details(), fitted.tuning, fitted.converged, fitted.scores(toMatrix(data.x))],
      [fitted.caseWeights?.(), fitted.activeCoordinates?.()],
    ];
    expect(results(loadModel(saveModel(model), [plugin]))).toEqual(results(model));
    const linear = model.fitted
      .coefficients(2)
      .data.reduce((sum, b, j) => sum + b * data.x[0][j], model.fitted.intercept(2)[0]);
    expect(linear).toBeCloseTo(model.predict([data.x[0]], { components: 2 }).data[0], 10);
  });

  test("predicts a constant response, and the centre of y from constant curves", () => {
    const constant = plugin(settings).fit({ ...data, y: data.y.map(() => 3) });
    expect(flatten(constant.predict([data.x[0]]))).toEqual([3]);
    const flat = plugin(settings).fit({
      ...data,
      x: data.x.map(() => data.x[0]),
      y: data.y.map((_, i) => i),
    });
    expect(flat.predict([data.x[1]]).data[0]).toBeCloseTo(11.5, 10);
    for (const model of [constant, flat]) {
      expect(codes(model).join()).toMatch(/COMPONENTS_EXHAUSTED|NOTHING_SELECTED/);
      expect(loadModel(saveModel(model), [plugin]).describe()).toEqual(model.describe());
    }
  });
});

test.each([splineFpls, sparseFpls, robustFpls, funPls, spaFunPls])(
  "tunes itself without a warning (%#)",
  (plugin) => {
    const model = plugin().fit(bumps(2, 45, 25));
    const unseen = bumps(3, 20, 25);
    expect(model.warnings).toEqual([]);
    expect(scaledError(model.predict(unseen.x), unseen.y)).toBeLessThan(0.1);
  },
);

test("the default sizes grow while the largest wins; a given list warns instead", () => {
  expect(splineFpls().fit(meat).fitted.tuning.at(-1).basisSize).toBeGreaterThan(20);
  expect(codes(funPls({ basisSizes: [4, 5, 6] }).fit(data))).toEqual(["GRID_EDGE"]);
});

test("FunPLS can be tuned by folds, which need the rows", () => {
  const method = funPls({ criterion: "cv", basisSizes: [5, 12] });
  expect(method.estimator.fitMoments).toBeUndefined();
  expect(method.fit(data).fitted.details()).toEqual({ basisSize: 12, converged: true, iterations: 0 });
});

test("a sample weight of 2 is the row twice", () => {
  const method = sparseFpls({ basisSize: 8, sparsity: 0.3, components: 3 });
  const weighted = method.fit({ ...data, weights: data.y.map((_, i) => (i < 2 ? 2 : 1)) });
  const doubled = method.fit(pick(data, [0, 1, ...data.y.keys()]));
  expect(scaledError(weighted.predict(data.x), doubled.predict(data.x))).toBeLessThan(1e-10);
});

test("a robust fit names rows by their place in the data, and refuses unequal sample weights", () => {
  const method = robustFpls({ basisSize: 8, components: 2 });
  const { fitted } = method.fit({ ...data, samples: null, weights: data.y.map((_, i) => (i === 1 ? 0 : 3)) });
  expect(fitted.caseWeights().samples.slice(0, 2)).toEqual(["row 1", "row 3"]);
  expect(() => method.fit({ ...data, weights: data.y.map((_, i) => 1 + i) })).toThrow("must be equal or 0");
});

test("default sizes that a gap in the axis leaves unsettled are passed over, and a given one is refused", () => {
  const gapped = { ...data, axis: data.axis.map((t) => (t > 0.5 ? t + 2 : t)) };
  expect(splineFpls().fit(gapped).fitted.tuning.at(-1).basisSize).toBeLessThan(20);
  expect(() => splineFpls({ basisSize: 20 }).fit(gapped)).toThrow("do not settle 20");
});

test.each([robustSparseFpls, spaFunPls])("a long fit can be cancelled (%#)", (plugin) => {
  const controller = new AbortController();
  expect(() =>
    plugin().fit(data, { signal: controller.signal, onProgress: () => controller.abort() }),
  ).toThrow(CancelledError);
});

test("bad settings and data are refused with their cause", () => {
  expect(() => sparseFpls({ sparsity: 1 })).toThrow("below 1; received 1");
  expect(() => sparseFpls({ sparsities: [] })).toThrow("one number or more");
  expect(() => splineFpls({ basisSize: 8, basisSizes: [8] })).toThrow("not both");
  expect(() => funPls({ basisSizes: [8, 4.5] })).toThrow("each of basisSizes must be a whole number");
  expect(() => spaFunPls({ penalties: [-1] })).toThrow("received -1");
  expect(() => spaFunPls({ ridge: 0 })).toThrow("above 0");
  expect(() => splineFpls({ basisSize: 30 }).fit(data)).toThrow("the curves have 21");
  expect(() => splineFpls({ basisSize: 5, components: 6 }).fit(data)).toThrow("at most 5");
  expect(() => funPls().fit({ ...data, y: data.y.map((y) => [y, y]) })).toThrow("one response");
  expect(() => spaFunPls().fit({ x: { a: data.x, b: data.y }, y: data.y })).toThrow("One curve a sample");
  const few = { ...pick(data, [0, 1, 2, 3, 4, 5]), y: [1, 2, 3, 4, 5, 1000] };
  expect(() => robustFpls({ basisSize: 6, components: 4 }).fit(few)).toThrow("fewer than 6 of the 6 rows");
  const { fitted } = funPls({ components: 2 }).fit(data);
  expect(() => fitted.slope(3)).toThrow("from 1 to 2");
  expect(() => fitted.scores(toMatrix([[1, 2]]))).toThrow("21 columns");
});

test("a model file whose bands name a point beyond the axis is refused", () => {
  const text = saveModel(spaFunPls(QUICK[5][2]).fit(data));
  expect(() => loadModel(text.replace(/"activePoints":\s*\[/, "$&99,"), [spaFunPls])).toThrow(ModelFileError);
});
