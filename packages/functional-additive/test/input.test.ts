import { CancelledError, loadModel, ModelFileError, saveModel } from "@foldwise/core";
import { functionalAdditive, term } from "@foldwise/functional-additive";
import { expect, test } from "vitest";
import { dataOf, largestGap, mgcv, predictors, s, t, usualTerms } from "./cases.js";

const data = dataOf("rich");
const withPredictors = (changed) => ({ ...data, x: { ...predictors, ...changed } });
const correlated = (precision, levels = ["1", "2"]) => [term.random("site", { levels, precision })];

test.each([
  [{ terms: [{ kind: "linear" }] }, /entry 1: the kind linear needs "of"/],
  [{ terms: [term.linear("z", { window: 1 })] }, /linear has no window/],
  [{ terms: [term.linear("z", { constant: true, cyclic: true })] }, /constant term has no cyclic/],
  [{ terms: [term.integral("x", { from: 2, to: 1 })] }, /from must be below to/],
  [{ terms: [term.residual({ penalty: 0 })] }, /must be positive/],
  [{ terms: correlated([[1]]) }, /2 × 2 numbers/],
  [{ trials: 3 }, /trials belong to the binomial/],
  [{ offset: 1, offsetFrom: "z" }, /not both/],
  [{ period: 2 }, /needs cyclic/],
  [{ family: "tweedie", familyParameters: [2.5, 1] }, /power must be between 1 and 2; received 2.5/],
  [{ family: "scaled-t", familyParameters: [3] }, /\[degreesOfFreedom, scale\]/],
])("settings %j are refused at once", (settings, message) => {
  expect(() => functionalAdditive(settings)).toThrow(message);
});

test.each([
  [[term.linear("age")], /Term age: there is no predictor "age"; there are x, v/],
  [[term.linear("z"), term.linear("z")], /Two terms are called "z"/],
  [[term.linear("z"), term.smooth("z")], /Term f\(z\): the data cannot identify it/],
  [[term.integral("z")], /needs a curve/],
  [[term.integral("x", { from: 5 })], /2 or more points/],
  [[term.smooth("site")], /is a factor/],
  [[term.random("z")], /levels come from a factor/],
  [[term.random("site", { by: "v" })], /needs a scalar/],
  [[term.randomGroups()], /no groups/],
  [[term.linear("z", { lag: 1 })], /lag needs a curve/],
  [[term.linear("y", { lag: -0.1 })], /must not be negative/],
  [[term.linear("v", { lag: 3 })], /does not cover/],
  [[term.smooth("z", { and: "w", basisSize: 100 })], /limit of 3000/],
  [
    correlated([
      [1, 0],
      [0, 1],
    ]),
    /level "3" is not among/,
  ],
  [
    correlated(
      [
        [1, 0, 0, 0],
        [1, 1, 0, 0],
        [0, 0, 1, 0],
        [0, 0, 0, 1],
      ],
      ["1", "2", "3", "4"],
    ),
    /must be symmetric/,
  ],
  [
    correlated(
      [
        [1, 2, 0, 0],
        [2, 1, 0, 0],
        [0, 0, 1, 0],
        [0, 0, 0, 1],
      ],
      ["1", "2", "3", "4"],
    ),
    /negative eigenvalue/,
  ],
])("terms %j do not suit the data", (terms, message) => {
  expect(() => functionalAdditive({ terms }).fit(data)).toThrow(message);
});

test.each(["binomial", "poisson", "gamma", "beta", "negative-binomial", "tweedie", "zero-inflated-poisson"])(
  "%s names a response outside its range",
  (family) => {
    const y = {
      x: mgcv.z.map((_, i) => t.map((_, j) => (i === 2 && j === 0 ? -1 : family === "beta" ? 0.5 : 1))),
      axis: t,
    };
    expect(() => functionalAdditive({ family, terms: [] }).fit({ ...data, y })).toThrow(
      /takes .* row 3.* has -1.* in y@0/,
    );
  },
);

test("responses of other shapes, or without variation, are refused", () => {
  const fit =
    (y, settings = {}) =>
    () =>
      functionalAdditive({ terms: [], ...settings }).fit({ ...data, y });
  expect(fit(data.y.x)).toThrow(/12 separate columns/);
  expect(fit({ a: data.y, b: data.y })).toThrow(/One response curve/);
  expect(fit(mgcv.z.map(() => 4))).toThrow(/must vary/);
  expect(fit(data.y, { family: "ordered" })).toThrow(/up to 20 categories/);
  expect(fit(mgcv.z, { terms: [term.linear("v")] })).toThrow(/needs a curve as the response/);
  expect(fit(mgcv.site, { family: "binomial", trialsFrom: "w" })).toThrow(/whole numbers from 0, but row 1/);
});

test("curves whose integral is constant cannot identify a surface", () => {
  const x = mgcv.z.map((z) => s.map((at) => z * (at - 0.5)));
  expect(() =>
    functionalAdditive({ terms: [term.integral("x")] }).fit(withPredictors({ x: { x, axis: s } })),
  ).toThrow(/integral\(x\): the data cannot identify/);
});

test("a fixed factor refuses a level that it never saw, even one that had a column", () => {
  const method = functionalAdditive({ terms: [term.linear("site")] });
  const site = predictors.site.with(5, "9");
  expect(() => method.fit(data).predict(withPredictors({ site }))).toThrow(
    /row 6 has a level of site that the model never saw/,
  );
  const model = method.fit({ ...data, weights: mgcv.site.map((level) => Number(level !== 2)) });
  expect(Object.keys(model.fitted.effects())).toEqual(["intercept", "site=3", "site=4"]);
  expect(() => model.predict(data)).toThrow(/row 2 has the level "2" of site/);
});

test("a constant predictor is left out with a warning", () => {
  const own = withPredictors({ w: mgcv.w.map(() => 0.1), site: mgcv.w.map(() => "a") });
  const model = functionalAdditive({
    terms: [term.linear("w"), term.smooth("w"), term.linear("site"), term.linear("z")],
  }).fit(own);
  expect(model.warnings.map(({ code }) => code)).toEqual(new Array(3).fill("CONSTANT_TERM"));
  const expected = functionalAdditive({ terms: [term.linear("z")] })
    .fit(own)
    .predict(own).data;
  expect(largestGap(loadModel(saveModel(model), [functionalAdditive]).predict(own).data, expected)).toBe(0);
});

test("a predictor that separates the outcomes raises a warning", () => {
  const model = functionalAdditive({ family: "binomial" }).fit({
    x: { z: mgcv.z },
    y: mgcv.z.map((z) => Number(z > 0)),
  });
  expect(model.warnings.map(({ code }) => code)).toEqual(["SEPARATION"]);
  expect(model.fitted.devianceExplained).toBeCloseTo(1, 6);
});

test("a fit says when it stopped early, and can be cancelled", () => {
  const model = functionalAdditive({ terms: usualTerms, maxIterations: 1 }).fit(data);
  expect([model.fitted.converged, model.warnings[0].code]).toEqual([false, "NOT_CONVERGED"]);
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: ({ done }) => done === 2 && controller.abort() };
  expect(() => functionalAdditive({ terms: usualTerms }).fit(data, options)).toThrow(CancelledError);
});

test("what is given beside the predictors must match them", () => {
  const model = functionalAdditive({ terms: [] }).fit(data);
  const { x } = model.transform(data);
  expect(() => model.fitted.predictGiven(data)).toThrow(/model.transform/);
  expect(() => model.fitted.predictGiven(x, { groups: [1] })).toThrow(/1 labels but x has 24 rows/);
  expect(() => model.fitted.predictGiven(x, { response: [[1]] })).toThrow(/24 × 12/);
});

test.each([
  ['"predictor": "z"', '"predictor": "nobody"'],
  ['"links": []', '"links": [0, 99]'],
  ['"kind": "value"', '"kind": "other"'],
])("a model file with %s changed is refused", (before, after) => {
  const text = saveModel(functionalAdditive({ terms: usualTerms, maxIterations: 1 }).fit(data));
  expect(text).toContain(before);
  expect(() => loadModel(text.replace(before, after), [functionalAdditive])).toThrow(ModelFileError);
});
