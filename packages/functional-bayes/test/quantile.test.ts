import { readFileSync } from "node:fs";
import { normalRows, relativeError, scaledError } from "@fixtures";
import { createRandom, loadModel, saveModel } from "@foldwise/core";
import { estimatorContract } from "@foldwise/core/testing";
import { functionalQuantile, pointwiseQuantile } from "@foldwise/functional-bayes";
import { toMatrix } from "@foldwise/linalg";
import { crossValidate, kFold } from "@foldwise/validate";
import { describe, expect, test } from "vitest";
import { resistantUnit } from "../src/quantile/problem.js";
import { mean, sum } from "./joint.js";

const quantreg = JSON.parse(readFileSync(new URL("./fixtures/quantreg.json", import.meta.url), "utf8"));
const loss = (residual, quantile) => residual * (quantile - Number(residual < 0));
const QUICK = { draws: 20, burnIn: 0, chains: 1 };

/** The second arm has the same median, but is wider around the middle of the axis. */
function simulate(curves, points, seed) {
  const axis = Array.from({ length: points }, (_, t) => t / (points - 1));
  const widening = axis.map((t) => 2 * Math.exp(-((t - 0.5) ** 2) / 0.02));
  const arm = Array.from({ length: curves }, (_, i) => (i % 2 ? "wide" : "narrow"));
  const rows = normalRows(createRandom(seed), curves, points).map((row, i) =>
    row.map((z, t) => 5 + 2 * axis[t] + z * (1 + (i % 2) * widening[t])),
  );
  return {
    data: { x: { arm }, y: { x: rows, axis } },
    rows,
    axis,
    truth: widening.map((value) => 0.841621 * value),
  };
}

describe.each([
  ["functional-quantile", functionalQuantile, QUICK],
  ["the bootstrap", pointwiseQuantile, { resamples: 20, smoothing: "wavelets" }],
  ["pointwise Gibbs", pointwiseQuantile, { ...QUICK, inference: "gibbs" }],
])("%s", (_name, plugin, settings) => {
  const { data, rows, axis } = simulate(14, 9, 1);
  // The order of the rows may move a sampler as far as other seeds do.
  const [first, ...others] = [1, 2, 3, 4, 5, 6].map(
    (seed) =>
      plugin({ ...settings, seed })
        .fit(data)
        .predict(data).data,
  );
  const monteCarloError = Math.max(1e-9, ...others.map((other) => scaledError(other, first)));
  for (const { name, run } of estimatorContract(plugin, { settings, data, monteCarloError })) test(name, run);

  test("keeps its effects through saving", () => {
    const model = plugin({ ...settings, minimumEffect: 0.2 }).fit(data);
    const all = ({ fitted }) => JSON.stringify([fitted.effects(), fitted.scales, fitted.mixing]);
    expect(all(loadModel(saveModel(model), [plugin]))).toBe(all(model));
  });

  test("follows the unit and origin of the response", () => {
    const moved = { ...data, y: { x: rows.map((row) => row.map((value) => 1e-6 * (value + 100))), axis } };
    const [before, after] = [data, moved].map((one) => plugin(settings).fit(one).predict(data).data);
    expect(
      scaledError(
        after.map((value) => 1e6 * value - 100),
        before,
      ),
    ).toBeLessThan(1e-6);
  });

  test("takes points at which all curves agree", () => {
    const flat = { ...data, y: { x: rows.map((row) => [0, 0, ...row.slice(2)]), axis } };
    const { mean, deviation } = plugin(settings).fit(flat).fitted.effects()["arm=wide"];
    expect([...mean, ...deviation].every(Number.isFinite)).toBe(true);
    expect(Math.abs(mean[0])).toBeLessThan(0.5);
  });

  test("cross-validates with a level that a fold lacks", async () => {
    const rare = { ...data, x: { arm: data.x.arm.with(0, "first") } };
    const cv = await crossValidate(plugin(settings), rare, { folds: kFold({ folds: 2 }), threads: 1 });
    expect(cv.rmsecv[1].every((error) => error < 4)).toBe(true);
    expect(cv.warnings.map(({ code }) => code)).toContain("EFFECT_DROPPED");
  });
});

test.each(quantreg.fits)(
  "the pointwise fit equals quantreg's at $quantile, weighted: $weighted",
  ({ quantile, weighted, coefficients, objectives }) => {
    const { age, site, y } = quantreg;
    const weights = weighted ? quantreg.weights : null;
    const model = pointwiseQuantile({ quantile, resamples: 20, references: ["site=a"] }).fit({
      x: { age, site },
      y,
      weights,
    });
    const predicted = model.predict({ x: { age, site } }).data;
    const ours = objectives.map((_, t) =>
      sum(y.map((row, i) => (weights?.[i] ?? 1) * loss(row[t] - predicted[6 * i + t], quantile))),
    );
    expect(relativeError(ours, objectives)).toBeLessThan(1e-8);
    // Uneven weights leave one minimum, but for the column of ties.
    if (!weighted) return;
    const effects = model.fitted.effects();
    const found = ["intercept", "age", "site=b", "site=c"].map((name) => effects[name].estimate.slice(0, 4));
    expect(
      scaledError(
        found,
        coefficients.map((row) => row.slice(0, 4)),
      ),
    ).toBeLessThan(1e-8);
  },
);

test("on small whole numbers, full of ties, no line through two points beats the pointwise fit", () => {
  const random = createRandom(2);
  for (let trial = 0; trial < 20; trial++) {
    const x = Array.from({ length: 12 }, (_, i) => (i < 2 ? i : random.integer(4)));
    const y = x.map(() => Array.from({ length: 5 }, () => random.integer(3)));
    const quantile = [0.25, 0.5, 0.9][trial % 3];
    const predicted = pointwiseQuantile({ quantile, resamples: 20 })
      .fit({ x: { x }, y })
      .predict({ x: { x } }).data;
    for (let t = 0; t < 5; t++) {
      const total = (fit) => sum(y.map((row, i) => loss(row[t] - fit(i), quantile)));
      const lines = x.flatMap((a, j) =>
        x.flatMap((b, k) =>
          a < b ? total((i) => y[j][t] + ((x[i] - a) * (y[k][t] - y[j][t])) / (b - a)) : [],
        ),
      );
      expect(total((i) => predicted[5 * i + t])).toBeCloseTo(Math.min(...lines), 9);
    }
  }
});

describe("for a single level", () => {
  const values = normalRows(createRandom(3), 9, 1).flat();
  const data = { x: { one: values.map(() => 1) }, y: values.map((value) => [value, value]) };
  const moments = (points, masses) => {
    const centre = sum(points.map((value, k) => value * masses[k])) / sum(masses);
    return [
      centre,
      Math.sqrt(sum(points.map((value, k) => (value - centre) ** 2 * masses[k])) / sum(masses)),
    ];
  };

  test("pointwise Gibbs matches the integrated posterior", () => {
    const grid = Array.from({ length: 4001 }, (_, k) => -10 + k / 200);
    const [centre, spread] = moments(
      grid,
      grid.map((b) => (0.001 + sum(values.map((value) => loss(value - b, 0.3)))) ** -9.001),
    );
    const { one } = pointwiseQuantile({ inference: "gibbs", quantile: 0.3, intercept: false, draws: 5000 })
      .fit(data)
      .fitted.effects();
    expect(Math.abs(one.mean[0] - centre)).toBeLessThan((4 * spread) / Math.sqrt(one.mixing.effectiveDraws));
    expect(Math.abs(one.deviation[0] / spread - 1)).toBeLessThan(0.06);
  });

  test("the bootstrap of a median has its exact moments, and resamples groups whole", () => {
    // The resampled median is at most the k-th value if 5 or more of 9 draws are.
    const atMost = (k) =>
      sum([126, 84, 36, 9, 1].map((ways, j) => ways * (k / 9) ** (5 + j) * (1 - k / 9) ** (4 - j)));
    const [centre, spread] = moments(
      values.toSorted((a, b) => a - b),
      values.map((_, k) => atMost(k + 1) - atMost(k)),
    );
    const thrice = (list) => [...list, ...list, ...list];
    const copies = { x: { one: thrice(data.x.one) }, y: thrice(data.y), groups: thrice([...values.keys()]) };
    for (const given of [data, copies]) {
      const { one } = pointwiseQuantile({ intercept: false }).fit(given).fitted.effects();
      expect(Math.abs(one.mean[0] - centre)).toBeLessThan((4 * spread) / Math.sqrt(2000));
      expect(Math.abs(one.deviation[0] / spread - 1)).toBeLessThan(0.08);
    }
  });
});

describe("where a covariate moves the upper quantile alone", () => {
  const { data, truth } = simulate(100, 33, 4);
  const effectOf = (method) => method.fit(data).fitted.effects()["arm=wide"];
  const errorOf = ({ estimate }) => mean(truth.map((value, t) => (estimate[t] - value) ** 2));
  const baseline = errorOf(effectOf(pointwiseQuantile({ quantile: 0.8, resamples: 20 })));
  const CHAIN = { quantile: 0.8, chains: 1, burnIn: 50, draws: 150 };

  test.each([{}, { prior: "lasso" }, { basis: "bspline" }])(
    "%j beats the pointwise fit and flags the middle",
    (settings) => {
      const effect = effectOf(functionalQuantile({ ...CHAIN, ...settings }));
      expect(errorOf(effect)).toBeLessThan(baseline);
      expect(effect.regions.some(({ from, to }) => from <= 0.5 && to >= 0.5)).toBe(true);
      expect(effect.flagged[0] + effect.flagged[32]).toBe(0);
    },
  );

  test.each(["bspline", "wavelets"])("smoothing by %s improves the pointwise fit", (smoothing) => {
    expect(errorOf(effectOf(pointwiseQuantile({ quantile: 0.8, resamples: 20, smoothing })))).toBeLessThan(
      baseline,
    );
  });

  test("with principal components, four fifths of the values lie below the fit", () => {
    const predicted = functionalQuantile({ ...CHAIN, basis: "components", varianceShare: 1 })
      .fit(data)
      .predict(data).data;
    expect(mean(data.y.x.flat().map((value, at) => value < predicted[at]))).toBeCloseTo(0.8, 1);
  });

  test("short runs and small effects are not flagged, and short chains warn", () => {
    const flagged = (settings) =>
      sum(
        functionalQuantile({ ...QUICK, quantile: 0.8, ...settings })
          .fit(data)
          .fitted.effects().intercept.flagged,
      );
    expect([{}, { shortestRegion: 34 }, { minimumEffect: 100 }].map(flagged)).toEqual([33, 0, 0]);
    expect(functionalQuantile(QUICK).fit(data).warnings).toMatchObject([{ code: "NOT_CONVERGED" }]);
  });

  test("a wild curve does not change the unit in which the priors are stated", () => {
    // The points have medians 3 and 7, and median deviations 1 and 2.
    for (const wild of [20, 1e9]) {
      const y = toMatrix([
        [1, 2, 3, 4, wild],
        [3, 5, 7, 9, wild],
      ]);
      expect(resistantUnit(y, true)).toEqual({
        offset: 5,
        scale: expect.closeTo(Math.sqrt(2.5) / 0.6745, 12),
      });
    }
    expect(resistantUnit(toMatrix([[0, 0, 0, 1]]), true)).toBeNull();
  });

  test("runs of many hours are refused at once", () => {
    expect(() => functionalQuantile({ thinning: 2e4 }).fit(data)).toThrow("would take hours");
  });

  test("bad input is refused", () => {
    expect(() => functionalQuantile({ quantile: 1 })).toThrow("quantile must be");
    expect(() => functionalQuantile({ basisSize: 10 })).toThrow('basisSize is for basis "bspline"');
    expect(() => pointwiseQuantile({ inference: "gibbs", smoothing: "bspline" })).toThrow("smoothing is for");
    expect(() => functionalQuantile({ levels: 9 }).fit(data)).toThrow("33 points allow at most 6");
    expect(() => functionalQuantile().fit({ ...data, y: { a: data.y, b: data.y } })).toThrow(
      "one response curve",
    );
    expect(() => functionalQuantile().fit({ ...data, weights: data.x.arm.map((_, i) => 1 + i) })).toThrow(
      "no unequal weights",
    );
    expect(() => pointwiseQuantile().fit({ ...data, groups: data.x.arm.map(() => 1) })).toThrow(
      "needs 2 or more",
    );
  });
});
