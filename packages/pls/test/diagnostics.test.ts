import { readFileSync } from "node:fs";
import { flatten, normalRows, relativeError, rPls, scaledError, tecator } from "@fixtures";
import {
  CancelledError,
  createRandom,
  defineEstimator,
  definePreprocessor,
  loadModel,
  pipeline,
  saveModel,
} from "@foldwise/core";
import { betaQuantile, twoSidedT } from "@foldwise/core/statistics";
import { computeMoments } from "@foldwise/moments";
import {
  diagnoseSamples,
  explainedVariance,
  isPlsModel,
  jackknife,
  pls,
  plsDa,
  selectivityRatio,
  vip,
} from "@foldwise/pls";
import { kFold, leaveOneOut } from "@foldwise/validate";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

const fixture = (name) =>
  JSON.parse(readFileSync(new URL(`./fixtures/${name}.json`, import.meta.url), "utf8"));
const [numpy, r] = [fixture("diagnostics-numpy"), fixture("diagnostics-r-pls")];
const sum = (values) => values.reduce((total, value) => total + value, 0);
const noise = (seed, rows, columns, responses = 1) => {
  const random = createRandom(seed);
  return { x: normalRows(random, rows, columns), y: normalRows(random, rows, responses) };
};

test("quantiles agree with SciPy", () => {
  for (const [p, a, b, x] of numpy.beta) expect(relativeError(betaQuantile(p, a, b), x)).toBeLessThan(1e-9);
  for (const [p, freedom, t] of numpy.t) expect(relativeError(twoSidedT(p, freedom), t)).toBeLessThan(1e-7);
});

test("explained variance and leverage agree with R", () => {
  const data = tecator(["water", "fat", "protein"]);
  const model = pls({ components: 6, scale: "x" }).fit(data);
  const { x, y } = explainedVariance(model);
  expect(relativeError([x.slice(1), y.slice(1)], [r.x, r.y])).toBeLessThan(1e-9);
  expect(relativeError(diagnoseSamples(model, data).leverage, r.leverage)).toBeLessThan(1e-8);
});

describe.each(numpy.cases)("$responses, weighted $weighted, center $center, scale $scale", (expected) => {
  const { center, scale } = expected;
  const all = tecator(expected.responses);
  const [x, y] = [all.x, all.y].map((rows) => rows.slice(0, numpy.training));
  const data = { x, y, weights: expected.weighted ? x.map((_, row) => 7 * (1 + (row % 4))) : null };
  const method = pls({ components: 8, center, scale });
  const { components } = numpy;

  test.each([
    ["rows", () => method.fit(data)],
    ["moments", () => method.fitMoments(computeMoments(data, { center, scale }))],
    ["a file", () => loadModel(saveModel(method.fit(data)), [pls])],
  ])("a model from %s agrees with NumPy", (_, fit) => {
    const model = fit();
    const explained = explainedVariance(model, { components });
    const fresh = diagnoseSamples(model, all.x.slice(numpy.training), { components, confidence: 0.99 });
    const own = diagnoseSamples(model.withComponents(components), x, { training: true, confidence: 0.99 });
    const actual = {
      ...explained,
      vip: vip(model, { components }),
      selectivity: selectivityRatio(model, { components }),
      leverage: fresh.leverage,
      t2: fresh.t2,
      q: fresh.q,
      newLimits: [fresh.limits.t2, fresh.limits.q],
      trainingLimits: [own.limits.t2, own.limits.q],
    };
    for (const [name, values] of Object.entries(actual))
      expect(relativeError(values, expected[name]), name).toBeLessThan(1e-6);
  });

  test("jackknife intervals agree with NumPy", async () => {
    const result = await jackknife(method.fit(data), data, { components, folds: x.map((_, row) => row % 5) });
    expect(relativeError(result.standardErrors, expected.standardErrors)).toBeLessThan(1e-6);
    expect(scaledError(result.upper, expected.upper)).toBeLessThan(1e-7);
  });
});

test("VIP² averages 1, leverages add up to the rank, and Q to the unexplained squares", () => {
  const shapes = [
    fc.nat(),
    fc.integer({ min: 8, max: 30 }),
    fc.integer({ min: 5, max: 40 }),
    fc.integer({ min: 1, max: 3 }),
  ];
  const property = fc.property(...shapes, (seed, rows, columns, responses) => {
    const data = noise(seed, rows, columns, responses);
    const model = pls({ components: 3, scale: "x" }).fit(data);
    const { leverage, q } = diagnoseSamples(model, data);
    expect(sum(vip(model).map((value) => value ** 2))).toBeCloseTo(columns, 9);
    expect(sum(leverage)).toBeCloseTo(4, 9);
    expect(sum(q) / ((rows - 1) * columns)).toBeCloseTo(1 - explainedVariance(model).x[3], 9);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

describe("limits", () => {
  /** Three strong factors that carry y, and weaker ones that do not, in white noise. */
  function population(random, columns, nuisance) {
    const sizes = [9, 7, 5, ...nuisance];
    const shapes = normalRows(random, sizes.length, columns);
    return (rows) => {
      const scores = normalRows(random, rows, sizes.length);
      const x = scores.map((score) =>
        shapes[0].map(
          (_, k) => 10 + random.normal() + sum(sizes.map((size, j) => size * score[j] * shapes[j][k])),
        ),
      );
      return { x, y: scores.map((score) => score.slice(0, 3).map((value) => value + 0.1 * random.normal())) };
    };
  }

  test.each([
    ["tall data in white noise", 600, 20, []],
    ["wide data in white noise", 60, 150, []],
    ["correlated residuals", 100, 40, [1, 0.7, 0.5]],
    ["correlated residuals, of which only some rows are used", 600, 40, [1, 0.7, 0.5]],
  ])("hold about 95 in 100 of %s", (_, rows, columns, nuisance) => {
    const random = createRandom(1);
    const beyond = [[], [], [], []];
    for (let drawn = 0; drawn < 4000; drawn += rows) {
      const draw = population(random, columns, nuisance);
      const data = draw(rows);
      const model = pls({ components: 3 }).fit(data);
      const results = [diagnoseSamples(model, data, { training: true }), diagnoseSamples(model, draw(rows))];
      for (const [i, { flags }] of results.entries()) {
        beyond[2 * i].push(...flags.map((flag) => flag === "t2" || flag === "both"));
        beyond[2 * i + 1].push(...flags.map((flag) => flag === "q" || flag === "both"));
      }
    }
    const rates = beyond.map((flags) => sum(flags) / flags.length);
    for (const rate of rates) expect(Math.abs(rate - 0.05), `${rates}`).toBeLessThan(0.02);
  });

  test("tell an extreme sample from a foreign one", () => {
    const data = tecator();
    const model = pls({ components: 10 }).fit(data);
    const { offset } = model.fitted.x;
    const extreme = Array.from(offset, (mean, k) => mean + 100 * model.fitted.loadings.data[k * 10]);
    const spiked = Array.from(offset, (mean, k) => mean + (k === 50 ? 0.01 : 0));
    const both = extreme.map((value, k) => value + spiked[k] - offset[k]);
    expect(diagnoseSamples(model, [[...offset], extreme, spiked, both]).flags).toEqual([
      "none",
      "t2",
      "q",
      "both",
    ]);
  });

  test("flag no rounding noise when the components span X, and are absent without freedom", () => {
    const full = noise(1, 30, 4);
    expect(
      diagnoseSamples(pls().fit(full), full).flags.filter((flag) => flag === "q" || flag === "both"),
    ).toEqual([]);
    const saturated = noise(1, 5, 9);
    expect(diagnoseSamples(pls().fit(saturated), saturated).limits).toEqual({
      leverage: null,
      t2: null,
      q: null,
    });
  });
});

test("no components, a constant column and a constant response give zeros, never NaN", () => {
  const { x, y } = noise(2, 20, 3);
  const rows = x.map((row) => [...row, 5]);
  const model = pls().fit({ x: rows, y: y.map(([value]) => [value, 1]) });
  expect(explainedVariance(model).y[4][1]).toBe(0);
  expect(flatten(selectivityRatio(model)).slice(5)).toEqual([0, 0, 0]);
  const flat = loadModel(saveModel(pls().fit({ x: rows, y: y.map(() => 1) })), [pls]);
  for (const empty of [model.withComponents(0), flat]) {
    const { t2, q, limits } = diagnoseSamples(empty, rows);
    expect(new Set(flatten([vip(empty), selectivityRatio(empty), t2]))).toEqual(new Set([0]));
    expect([...q, limits.q].every((value) => value > 0)).toBe(true);
  }
});

/** Divides by the training mean of each column, plus 10. */
const relative = definePreprocessor({
  name: "relative",
  summary: "A learned step",
  kind: "learned",
  learn: (_, { x }) => ({
    level: new Float64Array(x.columns).map(
      (_, k) => 10 + sum(x.data.filter((_, i) => i % x.columns === k)) / x.rows,
    ),
  }),
  prepare(_, { variables }, learned) {
    const level = learned.vector("level", variables);
    return { apply: (row, out) => out.set(row.map((value, k) => value / level[k])) };
  },
});

test("a PLS-DA pipeline is diagnosed as PLS on its transformed spectra and indicators", () => {
  const { x } = noise(3, 30, 6);
  const model = pipeline([relative()], plsDa({ components: 3 })).fit({
    x,
    y: x.map((_, row) => "abc"[row % 3]),
  });
  const inner = model.transform(x).x;
  const plain = pls({ components: 3 }).fit({
    x: inner,
    y: x.map((_, row) => [0, 1, 2].map((m) => +(row % 3 === m))),
  });
  expect(diagnoseSamples(model, x)).toEqual(diagnoseSamples(plain, inner));
  expect(vip(model)).toEqual(vip(plain));
});

describe("jackknife", () => {
  test("agrees with R on Tecator, leaving one out", async () => {
    const data = tecator();
    const result = await jackknife(pls({ components: 10 }).fit(data), data, { folds: leaveOneOut() });
    expect(relativeError(result.standardErrors, rPls.fat_loo_jackknife_sd_10_components)).toBeLessThan(1e-7);
    expect(result.degreesOfFreedom).toBe(214);
  });

  test.each([
    ["a learned step", [relative()], noise(4, 24, 5)],
    ["wide data", [], noise(4, 24, 40)],
    [
      "a row that dwarfs the rest",
      [],
      { ...noise(4, 24, 5), weights: Array.from({ length: 24 }, (_, i) => (i ? 1 : 1e6)) },
    ],
  ])("equals plain refits over repeats, with %s", async (_, steps, data) => {
    const method = pipeline(steps, pls({ components: 2 }));
    const folds = kFold({ folds: 4, repeats: 2 });
    const variances = data.x[0].map(() => 0);
    for (const labels of folds.split({ y: { rows: 24 } })) {
      const fits = [0, 1, 2, 3].map((fold) => {
        const [x, y, weights] = [data.x, data.y, data.weights].map((list) =>
          list?.filter((_, row) => labels[row] !== fold),
        );
        return method.fit({ x, y, weights }).fitted.coefficients(2).data;
      });
      for (const k of variances.keys()) {
        const mean = sum(fits.map((b) => b[k])) / 4;
        variances[k] += (0.75 * sum(fits.map((b) => (b[k] - mean) ** 2))) / 2;
      }
    }
    const result = await jackknife(method.fit(data), data, { folds });
    expect(relativeError(result.standardErrors, variances.map(Math.sqrt))).toBeLessThan(1e-9);
  });

  test("reports progress and can be cancelled", async () => {
    const data = noise(5, 20, 4);
    const controller = new AbortController();
    const seen = [];
    const onProgress = ({ done, total }) => seen.push([done, total]) === 2 && controller.abort();
    const options = { folds: leaveOneOut(), signal: controller.signal, onProgress };
    await expect(jackknife(pls().fit(data), data, options)).rejects.toThrow(CancelledError);
    expect(seen.flat()).toEqual([1, 20, 2, 20]);
  });

  test("refuses other data, one fold, and folds that leave too few rows", async () => {
    const data = noise(5, 6, 9);
    const model = pls({ components: 4 }).fit(data);
    await expect(jackknife(model, noise(5, 7, 9), { folds: leaveOneOut() })).rejects.toThrow(
      /fitted to, of 6 rows/,
    );
    await expect(jackknife(model, data, { folds: [1, 1, 1, 1, 1, 1] })).rejects.toThrow(/2 or more folds/);
    await expect(jackknife(model, data, { folds: [1, 1, 1, 2, 2, 2] })).rejects.toThrow(/3 rows are left/);
  });
});

test("bad requests and damaged files are named", () => {
  const data = noise(6, 10, 3);
  const model = pls().fit(data);
  expect(() => vip(model, { components: 4 })).toThrow(/from 0 to 3, as fitted; received 4/);
  expect(() => diagnoseSamples(model, data, { confidence: 95 })).toThrow(/confidence.*95/);
  const other = defineEstimator({
    name: "other",
    summary: "Not PLS",
    fit: () => ({}),
    restore: () => ({}),
  })().fit(data);
  expect([isPlsModel(model), isPlsModel(other)]).toEqual([true, false]);
  expect(() => explainedVariance(other)).toThrow(/this is other/);
  const file = JSON.parse(saveModel(model));
  file.estimator.fitted.training.xSquares[1] = -1;
  expect(() => loadModel(JSON.stringify(file), [pls])).toThrow(/training\.xSquares\[1\]/);
});
