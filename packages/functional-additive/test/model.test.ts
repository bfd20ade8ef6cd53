import { isDeepStrictEqual } from "node:util";
import { createRandom, loadModel, parseSpecs, saveModel } from "@foldwise/core";
import { estimatorContract } from "@foldwise/core/testing";
import { bsplineBasis, quadratureWeights } from "@foldwise/functional";
import { functionalAdditive, term } from "@foldwise/functional-additive";
import { multiply, toRows } from "@foldwise/linalg";
import { describe, expect, test } from "vitest";
import {
  caseData,
  curvesOf,
  dataOf,
  fittedValues,
  grid,
  largestGap,
  mgcv,
  predictors,
  SETTINGS,
  s,
  t,
  usualTerms,
} from "./cases.js";

const data = dataOf("rich");
const fit = (terms, own = data, settings = {}) => functionalAdditive({ terms, ...settings }).fit(own);
const predictions = (terms, own = data, settings = {}) => fit(terms, own, settings).predict(own).data;
const withPredictors = (changed) => ({ ...data, x: { ...predictors, ...changed } });
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const cells = (valueAt) => mgcv.z.flatMap((_, i) => t.map((_, j) => valueAt(i, j)));

describe("the estimator's contract", () => {
  const { x, z, site } = predictors;
  const checks = estimatorContract(functionalAdditive, {
    data: { x: { x, z, site }, y: dataOf("gaussian").y },
  });
  for (const { name, run } of checks) test(name, run);
});

test("builders, JSON and the text form give the same settings", () => {
  const built = [
    term.historical("x", { window: 0.5 }),
    term.random("site", {
      levels: ["1", "b"],
      precision: [
        [2, 1],
        [1, 2],
      ],
    }),
  ];
  const [{ settings }] = parseSpecs(
    'functional-additive(terms=[{kind=integral,of=x,lag=0,window=0.5},{kind=random,of=site,levels=["1",b],precision=[2,1,1,2]}])',
  );
  expect(settings.terms).toEqual(built);
  expect(JSON.parse(JSON.stringify(built))).toEqual(built);
  expect(functionalAdditive(settings).estimator.settings).toEqual(
    functionalAdditive({ terms: built }).estimator.settings,
  );
});

test("by default each predictor has a term, but for trials and offsets, and so have the errors", () => {
  const { x, z, site, trials, w } = predictors;
  const own = { ...dataOf("binomial"), x: { x, z, site, trials, w } };
  const model = fit(undefined, own, { family: "binomial", trialsFrom: "trials", offsetFrom: "w" });
  expect(model.fitted.terms.map(({ name, coefficients }) => `${name} ${coefficients}`)).toEqual([
    "intercept 12",
    "integral(x) 25",
    "z 5",
    "site 15",
    `residual ${5 * z.length}`,
  ]);
  const grouped = fit(undefined, { x: { z }, y: own.y, groups: site });
  expect(grouped.fitted.terms.at(-1).name).toBe("random(groups)");
  const { link } = model.fitted.predictGiven(model.transform(own).x);
  const counts = cells((i, j) => trials[i] / (1 + Math.exp(-link.data[12 * i + j])));
  expect(largestGap(model.predict(own).data, counts)).toBeLessThan(1e-12);
});

describe("limits and identities", () => {
  test("without penalties the fit solves the equations of the ordinary GLM", () => {
    const own = dataOf("poisson");
    const free = { responseBasisSize: 5, responsePenalty: 0 };
    const model = fit([term.intercept(free), term.linear("z", free)], own, { family: "poisson" });
    const means = toRows(model.predict(own));
    const residuals = own.y.x.map((row, i) => row.map((y, j) => (Number.isNaN(y) ? 0 : y - means[i][j])));
    const basis = bsplineBasis({ domain: [0, 1], size: 5 }).evaluate(t);
    const scores = multiply(multiply([mgcv.z.map(() => 1), mgcv.z], residuals), basis);
    expect(Math.max(...scores.data.map(Math.abs))).toBeLessThan(1e-6);
    expect(model.fitted.degreesOfFreedom).toBeCloseTo(10, 9);
  });

  test("a huge penalty along the response gives the constant term", () => {
    const [stiff, constant] = [{ responsePenalty: 1e18 }, { constant: true }].map((options) =>
      predictions([term.linear("z", options)], data, { tolerance: 1e-12 }),
    );
    expect(largestGap(stiff, constant)).toBeLessThan(1e-6);
  });

  test("a window that covers the curve gives the whole integral", () => {
    expect(
      largestGap(
        predictions([term.integral("x", { lag: -1, window: 2 })]),
        predictions([term.integral("x")]),
      ),
    ).toBeLessThan(1e-9);
  });

  test("a historical prediction ignores the curve's future", () => {
    const model = fit([
      term.historical("x"),
      term.smoothIntegral("x", { lag: 0, basisSize: 3, order: 1, constant: true }),
    ]);
    const x = mgcv.x.map((row) => row.map((value, k) => (s[k] > t[6] ? value + 1 : value)));
    const [before, after] = [data, withPredictors({ x: { x, axis: s } })].map(
      (own) => toRows(model.predict(own))[0],
    );
    expect(after.slice(0, 7)).toEqual(before.slice(0, 7));
    expect(after[8]).not.toBe(before[8]);
  });

  test("terms sum to 0 over the curves at each point, so the intercept is the mean curve", () => {
    const model = fit([term.smooth("w"), term.linear("site"), term.linear("v"), term.historical("x")]);
    const rows = toRows(model.predict(data));
    const means = t.map((_, j) => mean(rows.map((row) => row[j])));
    expect(largestGap(means, model.fitted.effects().intercept.evaluate(t))).toBeLessThan(1e-9);
  });

  test("binomial counts give the fit of their expansion into 0 and 1", () => {
    const counts = curvesOf("binomial").map((row) => row.map((count) => Math.min(count, 3)));
    const thrice = (list, make) => [0, 1, 2].flatMap((k) => list.map((item) => make(item, k)));
    const binary = thrice(counts, (row, k) => row.map((count) => Math.min(1, Math.max(0, count - k))));
    const [whole, split] = [
      fit(
        [term.linear("z")],
        { x: { z: mgcv.z }, y: { x: counts, axis: t } },
        { family: "binomial", trials: 3 },
      ),
      fit(
        [term.linear("z")],
        { x: { z: thrice(mgcv.z, (z) => z) }, y: { x: binary, axis: t } },
        { family: "binomial" },
      ),
    ].map(({ fitted }) => fitted.effects().z.evaluate(t));
    expect(largestGap(whole, split)).toBeLessThan(1e-6);
  });

  test("units, falling axes and the scale of the weights change nothing", () => {
    const termsIn = (unit) => [
      term.linear("z"),
      term.integral("x", { window: 0.5 * unit }),
      term.smooth("v", { lag: 0.2 * unit, basisSize: 4 }),
      term.linear("y"),
    ];
    const turned = (rows, axis, unit) => ({
      x: rows.map((row) => row.map((value) => unit * value).reverse()),
      axis: axis.map((at) => 1000 + 250 * at).reverse(),
    });
    const other = {
      x: { z: mgcv.z.map((z) => 1e6 * z), x: turned(mgcv.x, s, 1e-5), v: turned(mgcv.v, t, 30) },
      y: turned(data.y.x, t, 1e4),
      weights: mgcv.weights.map((weight) => 70 * weight),
    };
    const back = toRows(fit(termsIn(250), other).predict(other)).flatMap((row) =>
      row.reverse().map((value) => value / 1e4),
    );
    expect(largestGap(back, predictions(termsIn(1), { ...data, weights: mgcv.weights }))).toBeLessThan(1e-6);
  });

  test("curves on their own grids are curves with gaps", () => {
    const own = dataOf("gaussian");
    const y = own.y.x.map((row) => ({
      axis: t.filter((_, j) => !Number.isNaN(row[j])),
      values: row.filter((value) => !Number.isNaN(value)),
    }));
    expect(predictions(usualTerms, { ...own, y })).toEqual(predictions(usualTerms, own));
  });

  test("a constant offset moves only the intercept, and given family parameters are kept", () => {
    const own = dataOf("negative-binomial");
    const [plain, moved] = [0, 2].map((offset) =>
      fit([], own, { family: "negative-binomial", familyParameters: [3], offset }),
    );
    expect(moved.fitted.familyParameters).toEqual({ size: 3 });
    expect(largestGap(moved.predict(own).data, plain.predict(own).data)).toBeLessThan(1e-6);
    expect(
      plain.fitted.effects().intercept.evaluate([0.5])[0] -
        moved.fitted.effects().intercept.evaluate([0.5])[0],
    ).toBeCloseTo(2, 6);
  });

  test("the test of a constant effect is the square of its t statistic in least squares", () => {
    const y = data.y.x.map(([first]) => first);
    const z = mgcv.z.map((value) => value - mean(mgcv.z));
    const spread = z.reduce((sum, value) => sum + value ** 2, 0);
    const slope = z.reduce((sum, value, i) => sum + value * y[i], 0) / spread;
    const variance = y.reduce((sum, value, i) => sum + (value - mean(y) - slope * z[i]) ** 2, 0) / 22;
    const { fitted } = fit(undefined, { x: { z }, y }, { tolerance: 1e-12 });
    expect(fitted.effects().z.evaluate()[0]).toBeCloseTo(slope, 10);
    expect(fitted.effects().z.standardErrors()[0]).toBeCloseTo(Math.sqrt(variance / spread), 6);
    expect(fitted.terms[1].test).toMatchObject({
      rank: 1,
      statistic: expect.closeTo((slope ** 2 * spread) / variance, 5),
    });
  });
});

describe("effects", () => {
  const axis = s.map((at) => 100 + 50 * at);
  const own = withPredictors({ x: { x: mgcv.x, axis } });
  const model = fit(
    [term.linear("z"), term.smooth("w"), term.linear("site"), term.integral("x"), term.random("subject")],
    own,
  );
  const effects = model.fitted.effects();

  test("add up to the prediction", () => {
    const weights = quadratureWeights(axis);
    const centred = mgcv.x.map((row) =>
      row.map((value, k) => weights[k] * (value - mean(mgcv.x.map((other) => other[k])))),
    );
    const integrals = multiply(centred, model.fitted.slopes().x.evaluate(axis, t)).data;
    const at = (effect, j) => effect?.evaluate([t[j]])[0] ?? 0;
    const sites = t.map((_, j) => mgcv.site.map((site) => at(effects[`site=${site}`], j)));
    const subjects = model.fitted.randomEffects()["random(subject)"];
    const sums = cells(
      (i, j) =>
        at(effects.intercept, j) +
        (mgcv.z[i] - mean(mgcv.z)) * at(effects.z, j) +
        effects["f(w)"].evaluate([mgcv.w[i]], [t[j]])[0] +
        (sites[j][i] - mean(sites[j])) +
        integrals[12 * i + j] +
        at(subjects[mgcv.subject[i]], j),
    );
    expect(largestGap(model.predict(own).data, sums)).toBeLessThan(1e-9);
    expect(
      largestGap(effects["integral(x)"].evaluate(axis, t), model.fitted.slopes().x.evaluate(axis, t).data),
    ).toBeLessThan(1e-12);
  });

  test("have the standard errors of the predictions that they are", () => {
    const smooth = fit([term.smooth("w")]);
    const { standardErrors } = smooth.fitted.predictGiven(smooth.transform(data).x);
    const { intercept, "f(w)": effect } = smooth.fitted.effects();
    // On a complete grid, the centred term is orthogonal to the intercept.
    const [first, second] = [intercept.standardErrors(t), effect.standardErrors(mgcv.w, t)];
    expect(
      largestGap(
        standardErrors.data,
        cells((i, j) => Math.hypot(first[j], second[12 * i + j])),
      ),
    ).toBeLessThan(1e-9);
  });

  test("refuse points outside their domain, and a wrong number of arguments", () => {
    expect(() => effects.z.evaluate([2])).toThrow(/y position/);
    expect(() => effects["f(w)"].evaluate(t)).toThrow(/takes 2 lists of points \(w, y position\)/);
    expect(() => model.fitted.slope()).toThrow(/use slopes/);
  });

  test("a smooth term goes on as a straight line outside its range", () => {
    const smooth = fit(undefined, { x: { w: mgcv.w }, y: data.y }, { terms: [term.smooth("w")] });
    const [a, b, c] = toRows(smooth.predict({ x: { w: [2, 3, 4] } }));
    expect(
      largestGap(
        b,
        a.map((value, j) => (value + c[j]) / 2),
      ),
    ).toBeLessThan(1e-9);
    expect(b[3]).not.toBe(a[3]);
  });

  test("are drawn in the report", () => {
    const { charts, surfaces, tables } = model.describe();
    expect(charts.map(({ title }) => title)).toEqual([
      "intercept",
      "z",
      "site=2",
      "site=3",
      "site=4",
      "random(subject)",
    ]);
    expect(charts.every(({ series }) => series[0].band)).toBe(true);
    expect(surfaces).toHaveLength(4);
    const { x, y, values } = surfaces[2];
    expect(toRows(values)[3][30]).toBeCloseTo(
      effects["integral(x)"].evaluate([x.values[30]], [y.values[3]])[0],
      12,
    );
    expect(tables[0].rows).toHaveLength(6);
  });
});

describe("prediction", () => {
  test("an unseen level of a random effect gets 0, and the variance of a new level", () => {
    const model = fit([term.random("subject", { constant: true })]);
    const stranger = withPredictors({ subject: mgcv.z.map(() => "new") });
    const { intercept } = model.fitted.effects();
    const [predicted, upper] = [model.predict(stranger), model.predictInterval(stranger).upper].map(
      (matrix) => toRows(matrix)[0],
    );
    expect(largestGap(predicted, intercept.evaluate(t))).toBeLessThan(1e-12);
    const variance = 1 / model.fitted.terms[1].penalties[0];
    const widths = intercept.standardErrors(t).map((error) => 1.959963985 * Math.sqrt(error ** 2 + variance));
    expect(
      largestGap(
        upper.map((bound, j) => bound - predicted[j]),
        widths,
      ),
    ).toBeLessThan(1e-8);
  });

  test("levels that never met in training get their exact covariance", () => {
    const terms = [
      term.intercept({ responsePenalty: 1 }),
      term.random("subject", { penalty: 1, responsePenalty: 1 }),
      term.random("site", { penalty: 1, responsePenalty: 1 }),
    ];
    const gaps = data.y.x.map((row, i) => (i === 4 ? row.map(() => Number.NaN) : row));
    const rest = (list) => list.toSpliced(4, 1);
    const [met, unmet] = [(list) => list, rest].map((rows) => {
      const x = { subject: rows(predictors.subject), site: rows(predictors.site) };
      const model = fit(terms, { x, y: { x: rows(gaps), axis: t } }, { familyParameters: [1] });
      return model.predictInterval({ x: { subject: ["2"], site: ["1"] } }).upper.data;
    });
    expect(largestGap(met, unmet)).toBeLessThan(1e-9);
  });

  test("a forecast feeds its predictions back, from wherever the known response ends", () => {
    const model = functionalAdditive(SETTINGS.past).fit(data);
    const { x } = model.transform(data);
    const given = (response) => model.fitted.predictGiven(x, { response }).mean;
    const forecast = model.predict(data);
    expect(largestGap(given(forecast).data, forecast.data)).toBeLessThan(1e-12);
    const half = toRows(given(data.y.x.map((row) => row.map((y, j) => (j < 6 ? y : Number.NaN)))));
    expect(half[0].slice(0, 7)).toEqual(toRows(given(data.y.x))[0].slice(0, 7));
    const joined = data.y.x.map((row, i) => [...row.slice(0, 6), ...half[i].slice(6)]);
    expect(largestGap(given(joined).data, half.flat())).toBeLessThan(1e-12);
  });

  test("an autoregressive coefficient is recovered", () => {
    const random = createRandom(1);
    const x = Array.from({ length: 100 }, () => {
      let value = 0;
      return grid(30).map(() => {
        value = 0.6 * value + random.normal();
        return value;
      });
    });
    const { y } = fit([term.linear("y", { constant: true })], {
      x: x.map(() => [1]),
      y: { x, axis: grid(30) },
    }).fitted.effects();
    expect(Math.abs(y.evaluate()[0] - 0.6)).toBeLessThan(3 * y.standardErrors()[0]);
  });

  test("ordered categories have chances that sum to 1 and give the prediction", () => {
    const own = dataOf("ordered");
    const model = fit([term.linear("z")], own, { family: "ordered" });
    const { probabilities } = model.fitted.predictGiven(model.transform(own).x);
    expect(model.fitted.categories).toEqual([1, 2, 3, 4]);
    expect(probabilities.reduce((sum, { data }) => sum + data[7], 0)).toBeCloseTo(1, 12);
    expect(probabilities.reduce((sum, { data }, c) => sum + (c + 1) * data[7], 0)).toBeCloseTo(
      model.predict(own).data[7],
      12,
    );
  });

  test("many rows are predicted in batches, alike", () => {
    const model = fit(undefined, { x: { z: mgcv.z }, y: data.y });
    const z = Array.from({ length: 5500 }, (_, row) => mgcv.z[row % 24]);
    const [many, few] = [z, mgcv.z].map((own) => toRows(model.predictInterval({ x: { z: own } }).lower));
    expect(largestGap(many[5499], few[5499 % 24])).toBeLessThan(1e-12);
  });
});

test.each(["ordered", "surfaces", "concurrent", "past", "nonlinear", "crossed", "correlated", "scalar"])(
  "%s: everything survives the model file",
  (name) => {
    const own = caseData(name);
    const model = functionalAdditive({ ...SETTINGS[name], maxIterations: 2 }).fit(own);
    const shown = (one) => [
      one.describe(),
      one.warnings,
      one.fitted.terms,
      one.predictInterval(own),
      fittedValues(one, own),
    ];
    expect(isDeepStrictEqual(shown(loadModel(saveModel(model), [functionalAdditive])), shown(model))).toBe(
      true,
    );
  },
);
