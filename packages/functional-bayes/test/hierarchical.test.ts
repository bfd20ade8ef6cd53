import { flatten, scaledError } from "@fixtures";
import { createRandom, loadModel, saveModel } from "@foldwise/core";
import { estimatorContract } from "@foldwise/core/testing";
import { hierarchicalFosr } from "@foldwise/functional-bayes";
import { crossValidate, kFold } from "@foldwise/validate";
import { describe, expect, test } from "vitest";
import { mean } from "./joint.js";

const axis = Array.from({ length: 16 }, (_, t) => t / 15);
const bump = (t) => 1.5 * Math.exp(-((t - 0.7) ** 2) / 0.02);

/** Subjects with 2 to 4 curves each; treatment adds a bump. */
function simulate(subjects, seed) {
  const random = createRandom(seed);
  const [age, arm, groups, rows, own] = [[], [], [], [], {}];
  for (let i = 0; i < subjects; i++) {
    const [years, level, wave] = [40 + 10 * random.normal(), 0.5 * random.normal(), 0.3 * random.normal()];
    own[`s${i}`] = axis.map(
      (t) => 3 + Math.sin(3 * t) + 0.02 * years * t + (i % 2) * bump(t) + level + wave * Math.cos(5 * t),
    );
    for (let j = 0; j < 2 + (i % 3); j++) {
      const drift = 0.3 * random.normal();
      rows.push(own[`s${i}`].map((value, t) => value + drift * Math.sin(2 + t / 4) + 0.1 * random.normal()));
      age.push(years);
      arm.push(i % 2 ? "treated" : "control");
      groups.push(`s${i}`);
    }
  }
  return { data: { x: { age, arm }, y: { x: rows, axis }, groups }, rows, own };
}

const { data, rows, own } = simulate(40, 1);
const QUICK = { draws: 20, burnIn: 0, chains: 1 };
const variational = (settings = {}) =>
  hierarchicalFosr({ inference: "variational", draws: 200, ...settings });
const withRows = (changed) => ({ ...data, y: { x: changed, axis } });
const treated = (model, response) => model.fitted.effects(1, response)["arm=treated"];
const gappy = rows.map((row, i) =>
  row.map((value, t) => (i % 3 === 0 && (t + i) % 16 < 5 ? Number.NaN : value)),
);
const fit = variational().fit(data);

describe.each(["gibbs", "variational"])("by %s", (inference) => {
  const small = simulate(8, 2);
  small.rows[3][5] = Number.NaN;
  for (const { name, run } of estimatorContract(hierarchicalFosr, {
    settings: { ...QUICK, inference },
    data: small.data,
    // Another seed moves the mean of 20 draws by 5 to 7% of the largest prediction.
    monteCarloError: inference === "gibbs" ? 0.05 : undefined,
  }))
    test(name, run);

  test("a change of unit and origin of the response, a covariate or the axis changes the effects alike", () => {
    const method = hierarchicalFosr({ ...QUICK, inference });
    const moved = {
      ...data,
      x: { ...data.x, age: data.x.age.map((years) => 12 * years + 500) },
      y: {
        x: rows.map((row) => row.map((value) => 1e-4 * (value + 7))),
        axis: axis.map((t) => 900 + 40 * t),
      },
    };
    const [before, after] = [data, moved].map((one) => method.fit(one).fitted.effects().age);
    for (const field of ["mean", "deviation"])
      expect(
        scaledError(
          after[field].map((value) => 12e4 * value),
          before[field],
        ),
      ).toBeLessThan(1e-8);
  });

  test("a fold predicts as a whole fit to its training subjects does", async () => {
    const method = hierarchicalFosr({ ...QUICK, inference });
    const cv = await crossValidate(method, withRows(gappy), {
      folds: kFold({ folds: 2, split: "consecutive" }),
      threads: 1,
    });
    const errors = [0, 1].flatMap((fold) => {
      const part = (held) => (list) =>
        list.filter((_, i) => (Number(data.groups[i].slice(1)) < 20 === (fold === 0)) === held);
      const of = (pick) => ({
        x: { age: pick(data.x.age), arm: pick(data.x.arm) },
        y: { x: pick(gappy), axis },
        groups: pick(data.groups),
      });
      const { x, y } = of(part(true));
      const predicted = method.fit(of(part(false))).predict({ x }).data;
      return y.x.map((row, i) => (row[2] - predicted[16 * i + 2]) ** 2).filter(Number.isFinite);
    });
    expect(cv.rmsecv[1][2]).toBeCloseTo(Math.sqrt(mean(errors)), 10);
  });
});

test("the default fit finds the bump, raises no warning, and variational Bayes agrees with it", () => {
  const gibbs = hierarchicalFosr({ draws: 800, burnIn: 100 }).fit(data);
  expect([gibbs.warnings, fit.warnings, gibbs.fitted.converged, fit.fitted.converged]).toEqual([
    [],
    [],
    true,
    true,
  ]);
  const { simultaneous, regions } = treated(gibbs);
  expect(axis.every((t, k) => simultaneous.lower[k] < bump(t) && bump(t) < simultaneous.upper[k])).toBe(true);
  expect(regions).toHaveLength(1);
  expect(regions[0].from > 0.4 && regions[0].from < 0.7 && regions[0].to > 0.7 && regions[0].to < 1).toBe(
    true,
  );
  for (const [name, exact] of Object.entries(gibbs.fitted.effects())) {
    const { mean, deviation } = fit.fitted.effects()[name];
    for (let t = 0; t < 16; t++) {
      expect(Math.abs(mean[t] - exact.mean[t])).toBeLessThan(0.25 * exact.deviation[t]);
      expect(deviation[t] / exact.deviation[t]).toSatisfy((ratio) => ratio > 0.7 && ratio < 1.1);
    }
  }
  expect(scaledError(fit.fitted.residualCovariance(), gibbs.fitted.residualCovariance())).toBeLessThan(0.05);
  expect(fit.fitted.variances().subjects / gibbs.fitted.variances().subjects).toBeCloseTo(1, 1);
});

test("the tuned penalty gives deviations near those of least squares on the subjects' means", () => {
  // Subjects vary by about 0.56 at a point, and 20 are compared with 20.
  expect(mean(treated(fit).deviation) / (0.56 * Math.sqrt(0.1))).toSatisfy(
    (ratio) => ratio > 0.7 && ratio < 1.4,
  );
});

test("the mild prior is K times as wide as the strong one", () => {
  // For an effect that the data settle, the posterior scales are (K + 1) and 2 times half its penalised size.
  const [mild, strong] = ["mild", "strong"].map(
    (shrinkage) =>
      variational({ shrinkage, basisSize: 10, ridgeShare: 0.5 }).fit(data).fitted.variances().effects
        .intercept,
  );
  expect(Math.abs(mild / strong / 5.5 - 1)).toBeLessThan(0.1);
});

test("the bound never falls, with or without gaps", () => {
  for (const { fitted } of [
    fit,
    variational({ penaltyOn: "values", varianceShare: 1 }).fit(withRows(gappy)),
  ]) {
    expect(fitted.bounds.length).toBeGreaterThan(3);
    expect(Math.min(...fitted.bounds.slice(1).map((bound, k) => bound - fitted.bounds[k]))).toBeGreaterThan(
      -1e-8,
    );
  }
});

test("with a tenth of the values missing, both kinds of inference stay near the complete fit", () => {
  const complete = treated(fit);
  for (const method of [variational(), hierarchicalFosr({ draws: 400, burnIn: 50, chains: 1 })]) {
    const { mean } = treated(method.fit(withRows(gappy)));
    expect(
      Math.max(...mean.map((value, t) => Math.abs(value - complete.mean[t]) / complete.deviation[t])),
    ).toBeLessThan(0.5);
  }
});

test("a subject's own curve is nearer to the truth than its single curves or its covariates' prediction", () => {
  const curves = fit.fitted.subjects();
  const predicted = fit.predict(data).data;
  const error = (valuesOf) =>
    mean(
      rows.flatMap((_, i) => Array.from(valuesOf(i), (value, t) => (value - own[data.groups[i]][t]) ** 2)),
    );
  const ours = error((i) => curves[data.groups[i]].evaluate(axis));
  expect(Object.keys(curves)).toHaveLength(40);
  expect(ours).toBeLessThan(error((i) => rows[i]) / 2);
  expect(ours).toBeLessThan(error((i) => predicted.subarray(16 * i, 16 * i + 16)) / 5);
});

test("the residual variance and the intervals for new subjects match the simulation", () => {
  const covariance = fit.fitted.residualCovariance().data;
  const ratio =
    mean(axis.map((_, t) => covariance[17 * t])) /
    mean(axis.map((_, t) => 0.01 + 0.09 * Math.sin(2 + t / 4) ** 2));
  expect(ratio).toSatisfy((value) => value > 0.6 && value < 1.3);
  const fresh = simulate(300, 3);
  const { lower, upper } = fit.predictInterval(fresh.data, { confidence: 0.9 });
  expect(
    Math.abs(
      mean(fresh.rows.flat().map((value, at) => lower.data[at] < value && value < upper.data[at])) - 0.9,
    ),
  ).toBeLessThan(0.07);
});

test("several responses have their own axes, units and effects, and share a residual covariance", () => {
  const random = createRandom(4);
  const second = {
    x: rows.map((row) =>
      row
        .slice(6)
        .map((value) => 1000 * (value + 0.1 * random.normal()))
        .reverse(),
    ),
    axis: axis.slice(6).reverse(),
  };
  const model = variational().fit({ ...data, y: { first: data.y, second } });
  expect(treated(model, "second").evaluate([0.7])[0] / 1000).toBeCloseTo(1.5, 0);
  expect(treated(model, "first").evaluate([0.7])[0]).toBeCloseTo(1.5, 0);
  expect(treated(model, "second").regions[0].from).toBeLessThan(0.7);
  const { data: covariance } = model.fitted.residualCovariance();
  expect(covariance[11 * 26 + 20] / Math.sqrt(covariance[11 * 27] * covariance[20 * 27])).toBeGreaterThan(
    0.7,
  );
  expect(treated(model).mean).toEqual(treated(model, "first").mean);
  expect(treated(model, 1).mean).toEqual(treated(model, "second").mean);
  expect(() => treated(model, "third")).toThrow("from 0 to 1, or one of first, second");
  expect(() => model.fitted.effects("second")).toThrow("The response is the second argument");
  expect(
    variational()
      .fit({ ...data, y: { only: data.y } })
      .predict(data),
  ).toEqual(fit.predict(data));
});

test("effects, subjects and variances survive saving", () => {
  const model = hierarchicalFosr({ ...QUICK, minimumEffect: 0.5 }).fit(withRows(gappy));
  const all = ({ fitted }) =>
    JSON.stringify([
      fitted.effects(),
      fitted.subjects(),
      fitted.variances(),
      fitted.residualCovariance(),
      fitted.mixing,
      fitted.converged,
    ]);
  expect(all(loadModel(saveModel(model), [hierarchicalFosr]))).toBe(all(model));
  expect(flatten(treated(model).discoveries)).toContain(1);
});

test("factors are coded against a reference, or whole without an intercept, and aliased covariates are named", () => {
  const swapped = variational({ references: ["arm=treated"] })
    .fit(data)
    .fitted.effects();
  expect(Object.keys(swapped)).toEqual(["intercept", "age", "arm=control"]);
  expect(
    scaledError(
      swapped["arm=control"].mean.map((value) => -value),
      treated(fit).mean,
    ),
  ).toBeLessThan(1e-8);
  expect(Object.keys(variational({ intercept: false }).fit(data).fitted.effects())).toEqual([
    "age",
    "arm=control",
    "arm=treated",
  ]);
  const aliased = variational().fit({
    ...data,
    x: { ...data.x, months: data.x.age.map((years) => 12 * years), site: data.x.age.map(() => 0.1) },
  });
  expect(aliased.warnings).toMatchObject([
    { code: "EFFECT_DROPPED", message: expect.stringContaining("months, site") },
  ]);
  expect(treated(aliased).mean).toEqual(treated(fit).mean);
});

test("poor chains, an unfinished bound and too few splines are reported", () => {
  const codes = (method) => method.fit(data).warnings.map(({ code }) => code);
  expect(codes(hierarchicalFosr({ ...QUICK, chains: 3, start: "random" }))).toEqual(["NOT_CONVERGED"]);
  expect(codes(variational({ maxIterations: 2 }))).toEqual(["NOT_CONVERGED"]);
  expect(codes(variational({ basisSizes: [4, 6] }))).toEqual(["GRID_EDGE"]);
});

test("standard errors are the deviations, joined by straight lines", () => {
  const { standardErrors, deviation } = treated(fit);
  expect(scaledError(standardErrors(axis), deviation)).toBeLessThan(1e-12);
  expect(standardErrors([(axis[3] + axis[4]) / 2])[0]).toBeCloseTo((deviation[3] + deviation[4]) / 2, 12);
});

test("tuning goes beyond 60 splines when the curves need more", () => {
  const fine = Array.from({ length: 140 }, (_, t) => t);
  const random = createRandom(4);
  const x = rows.map(() => fine.map((t) => Math.sin(t) + random.normal()));
  const { fitted, warnings } = variational({ draws: 20, ridgeShare: 1, maxIterations: 1 }).fit({
    ...data,
    y: { x, axis: fine },
  });
  expect(fitted.effects().intercept.basis.size).toBe(90);
  expect(warnings.map(({ code }) => code)).not.toContain("GRID_EDGE");
});

test("chains of many hours are refused, and pointed to variational Bayes", () => {
  expect(() => hierarchicalFosr({ thinning: 1e7 })).toThrow("exceed the limit of 100000000");
  const many = simulate(1500, 1).data;
  expect(() => hierarchicalFosr({ thinning: 2e4 }).fit(many)).toThrow(/would take hours.*"variational"/);
});

test("an intercept explains nothing, however unevenly the subjects were measured", () => {
  // The highest curve is measured 100 more times.
  const top = rows.map(mean).indexOf(Math.max(...rows.map(mean)));
  const all = [...rows.keys(), ...Array(100).fill(top)];
  const { fitted } = variational().fit({
    x: { constant: all.map(() => 1) },
    y: { x: all.map((row) => rows[row]), axis },
    groups: all.map((row) => data.groups[row]),
  });
  expect(Math.abs(fitted.varianceExplained())).toBeLessThan(0.01);
});

test("a fit reports its progress and can be cancelled", () => {
  const controller = new AbortController();
  const onProgress = ({ stage, done }) => stage === "sweeps" && done >= 20 && controller.abort();
  expect(() => hierarchicalFosr().fit(data, { signal: controller.signal, onProgress })).toThrow("Cancelled");
});

test("single curves need a residual prior, and then fit", () => {
  const single = { x: data.x, y: data.y };
  expect(() => variational().fit(single)).toThrow("no subject has two curves");
  const priors = { residualPrior: [20, 0.5], subjectPrior: [10, 2.5], effectPrior: [1, 1] };
  expect(treated(variational(priors).fit(single)).evaluate([0.7])[0]).toBeCloseTo(1.5, 0);
});

test.each([
  [
    {},
    { x: { ...data.x, visit: rows.map((_, i) => i) } },
    'for subject "s0", visit is 0 in row 1 and 1 in row 2',
  ],
  [{}, { x: { spectrum: data.y } }, '"spectrum" is a curve'],
  [{}, { x: { intercept: data.x.age } }, 'two effects would be named "intercept"'],
  [{}, { x: { id: data.groups } }, "40 effects need more subjects"],
  [{}, { y: data.x.age }, "a curve of 4 or more points"],
  [{}, { y: { x: rows.map(() => axis), axis } }, "the same in every training row"],
  [{}, { weights: rows.map((_, i) => 1 + i) }, "no unequal weights"],
  [{ basisSize: 17 }, {}, "has only 16 points"],
  [{ references: ["arm=other"] }, {}, 'references has "arm=other"'],
  [{ subjectPrior: [1] }, {}, "two positive numbers"],
  [{ draws: 1e8 }, {}, "exceed the limit"],
])("bad input is refused: %j, case %#", (settings, change, message) => {
  expect(() => hierarchicalFosr(settings).fit({ ...data, ...change })).toThrow(message);
});
