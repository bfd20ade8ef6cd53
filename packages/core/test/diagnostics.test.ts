import { readFileSync } from "node:fs";
import { normalRows, relativeError, scaledError, tecator } from "@fixtures";
import { createRandom, defineEstimator, loadModel, ModelFileError, saveModel } from "@foldwise/core";
import { estimatorContract } from "@foldwise/core/testing";
import { toMatrix, toRows, zeros } from "@foldwise/linalg";
import { describe, expect, test } from "vitest";

const sklearn = JSON.parse(
  readFileSync(new URL("./fixtures/principal-sklearn.json", import.meta.url), "utf8"),
);

/** A method that learns nothing, so that all its diagnostics come from core. */
function blank(members = {}, definition = {}) {
  const fit = () => ({ predict: (x) => zeros(x.rows, 1), save: () => ({}), ...members });
  return defineEstimator({
    name: "blank",
    summary: "Predicts 0",
    settings: { scale: { type: "choice", choices: ["none", "x"], default: "none", summary: "Scaling" } },
    scaling: ({ scale }) => ({ center: "xy", scale }),
    fit,
    restore: fit,
    ...definition,
  });
}
const withY = (x) => ({ x, y: x.map((_, row) => row) });
const draw = (random, rows, deviations) =>
  normalRows(random, rows, deviations.length).map((row) => row.map((value, k) => value * deviations[k]));
const falling = (columns) => Array.from({ length: columns }, (_, k) => 1 / (k + 1));
const spiked = (columns) => Array.from({ length: columns }, (_, k) => (k < 4 ? 30 / (k + 1) : 1));
const figures = ({ t2, q, limits }) => [...t2, ...q, limits.t2, limits.q];

test.each(["none", "x"])("principal components of Tecator agree with scikit-learn, scale %s", (scale) => {
  const rows = toRows(toMatrix(tecator().x));
  const model = blank()({ scale }).fit(withY(rows.slice(0, 172)));
  const found = model.diagnose(rows.slice(172));
  const { shares, t2, q, t2Limit, qLimit } = sklearn[scale];
  expect([found.space, found.components]).toEqual(["principal", 10]);
  expect(relativeError(model.space.xShares, shares)).toBeLessThan(1e-6);
  // The iteration stops after a fixed number of rounds.
  expect(relativeError(figures(found), [...t2, ...q, t2Limit, qLimit])).toBeLessThan(1e-3);
});

test("the count stops at the noise, at one for ten samples and at ten, and takes all of a few variables", () => {
  const count = (rows, deviations) =>
    blank()().fit(withY(draw(createRandom(1), rows, deviations))).space.scoreSquares.length;
  const counts = [
    count(200, spiked(60)),
    count(35, falling(60)),
    count(300, falling(60)),
    count(99, [1, 1, 1]),
  ];
  expect(counts).toEqual([4, 3, 10, 3]);
});

test.each([
  ["tall", 400, falling(40), 0.065],
  ["tall, in white noise", 400, spiked(40), 0.065],
  // Components that were chosen to fit few rows leave more of new ones; docs/diagnostics.md gives these rates.
  ["wide", 40, falling(300), 0.1],
  ["wide, in white noise", 40, spiked(300), 0.1],
])("the default limits flag few new spectra: %s", (_, rows, deviations, most) => {
  const random = createRandom(2);
  const [rounds, each] = [40, 100];
  const rates = { t2: 0, q: 0 };
  for (let round = 0; round < rounds; round++) {
    const model = blank()().fit(withY(draw(random, rows, deviations)));
    const found = model.diagnose(draw(random, each, deviations));
    for (const name of ["t2", "q"])
      rates[name] += found[name].filter((value) => value > found.limits[name]).length / (rounds * each);
  }
  expect(Math.max(rates.t2, rates.q)).toBeLessThan(most);
  expect(Math.min(rates.t2, rates.q)).toBeGreaterThan(0.01);
});

describe.each([
  ["tall", 300, 30],
  ["large", 300, 280],
  ["wide", 40, 90],
])("on %s data, distances and limits", (_, rows, columns) => {
  const random = createRandom(3);
  const x = draw(random, rows, falling(columns));
  const weights = x.map(() => 0.5 + random.uniform());
  const fresh = draw(random, 5, falling(columns));
  const of = (data) => figures(blank()({ scale: "x" }).fit(data).diagnose(fresh));
  const expected = of({ ...withY(x), weights });

  test("do not depend on the order of the rows", () => {
    expect(
      relativeError(of({ ...withY(x.toReversed()), weights: weights.toReversed() }), expected),
    ).toBeLessThan(1e-8);
  });

  test("ignore rows of weight 0, the weights' unit and a large offset", () => {
    const more = { ...withY([...x, x[0].map(() => 1e3)]), weights: [...weights.map((w) => 7 * w), 0] };
    expect(relativeError(of(more), expected)).toBeLessThan(1e-8);
    const moved = (list) => list.map((row) => row.map((value) => value + 1e5));
    const model = blank()({ scale: "x" }).fit({ ...withY(moved(x)), weights });
    expect(relativeError(figures(model.diagnose(moved(fresh))), expected)).toBeLessThan(1e-6);
  });

  test("count the scans of a sample once", () => {
    const thrice = (list) => list.flatMap((value) => [value, value, value]);
    const { y } = withY(x);
    const found = of({ x: thrice(x), y: thrice(y), weights: thrice(weights), groups: thrice(y) });
    expect(relativeError(found.slice(0, -1), expected.slice(0, -1))).toBeLessThan(1e-8);
    // Beyond 256 samples, the spread of Q is estimated from some of them.
    expect(relativeError(found.at(-1), expected.at(-1))).toBeLessThan(columns === 30 ? 0.02 : 1e-8);
  });
});

test("named predictors count alike whatever their units, and factors not at all", () => {
  const random = createRandom(4);
  const [curve, age] = [draw(random, 60, falling(8)), draw(random, 60, [1]).flat()];
  const named = (unit, sex) => ({
    x: {
      curve: { x: curve, axis: [1, 2, 3, 4, 5, 6, 7, 8] },
      age: age.map((value) => unit * value),
      sex: age.map(sex),
    },
    y: age,
  });
  const [years, days] = [named(1, (_, i) => "fm"[i % 2]), named(365, (_, i) => (i < 3 ? "f" : "m"))];
  const [one, other] = [years, days].map((data) => blank()().fit(data).diagnose(data));
  expect(relativeError(figures(other), figures(one))).toBeLessThan(1e-8);
  const factors = blank()().fit({ x: { sex: years.x.sex }, y: age });
  expect(factors.space.reason).toMatch(/factors have no distances/);
  const plugin = blank({ usedColumns: () => [8, 9, 10] });
  const text = saveModel(plugin().fit(years));
  expect(JSON.parse(text).space.columns).toEqual([8]);
  const alone = blank()().fit(withY(age.map((value) => [value])));
  const { t2 } = alone.diagnose(age.map((value) => [value]));
  expect(scaledError(loadModel(text, [plugin]).diagnose(years).t2, t2)).toBeLessThan(1e-12);
});

test("directions whose scores are correlated give the Mahalanobis distance, and end where they repeat", () => {
  const x = draw(createRandom(5), 50, [1, 2, 3]).map(([a, b, c]) => [a, a + b, c]);
  const scoreDirections = () =>
    toMatrix([
      [1, 0, 0],
      [0, 1, 0],
      [1, 1, 0],
    ]);
  const model = blank({ scoreDirections }, { maxComponents: () => 3 })().fit(withY(x));
  const centred = [0, 1].map((k) => x.map((row) => row[k] - x.reduce((sum, own) => sum + own[k], 0) / 50));
  const covariance = (i, j) => centred[i].reduce((sum, value, row) => sum + value * centred[j][row], 0) / 49;
  const [aa, ab, bb] = [covariance(0, 0), covariance(0, 1), covariance(1, 1)];
  const expected = centred[0].map((a, row) => {
    const b = centred[1][row];
    return (bb * a * a - 2 * ab * a * b + aa * b * b) / (aa * bb - ab * ab);
  });
  const found = model.diagnose(x);
  expect([found.space, found.components, found.scores.columns]).toEqual(["own", 3, 2]);
  expect(scaledError(found.t2, expected)).toBeLessThan(1e-12);
  expect(model.withComponents(1).diagnose(x).scores.columns).toBe(1);
});

test("constant and noiseless spectra flag only what differs from them", () => {
  const constant = blank()().fit(withY(Array(12).fill([0.1, 0.7, 0.3])));
  expect(
    constant.diagnose([
      [0.1, 0.7, 0.3],
      [0.1, 0.8, 0.3],
    ]).flags,
  ).toEqual(["none", "q"]);
  const line = blank()().fit(withY(Array.from({ length: 40 }, (_, i) => [0.1 * i, 0.3 * i, 0.7])));
  expect(
    line.diagnose([
      [2.05, 6.15, 0.7],
      [2, 6.01, 0.7],
    ]).flags,
  ).toEqual(["none", "q"]);
});

test("gaps in the training curves or in new ones are named", () => {
  const plugin = blank({}, { accepts: { gaps: true } });
  const x = draw(createRandom(6), 20, falling(4));
  const [axis, holed] = [[1, 2, 3, 4], x.with(1, [1, Number.NaN, 2, 3])];
  const model = loadModel(saveModel(plugin().fit({ ...withY(holed), axis })), [plugin]);
  expect(model.offers().distances).toBe(false);
  expect(() => model.diagnose(x)).toThrow(/training curves have gaps.*fill-gaps/);
  expect(() =>
    plugin()
      .fit({ ...withY(x), axis })
      .diagnose({ x: holed, axis }),
  ).toThrow(/row 2 has a gap/);
});

test("what a model does not offer, bad requests and a damaged space are named", () => {
  const plugin = blank();
  const x = draw(createRandom(7), 20, falling(4));
  const model = plugin().fit(withY(x));
  expect(model.offers()).toEqual({
    distances: true,
    coefficients: false,
    importance: false,
    jackknife: false,
  });
  expect(() => model.coefficients()).toThrow("blank has no coefficient for each variable");
  expect(() => model.importance()).toThrow("blank gives no variable importance");
  expect(() => model.diagnose(x, { confidence: 95 })).toThrow(/confidence.*95/);
  expect(() => model.diagnose(x, { trainig: true })).toThrow(/options of diagnose/);
  expect(() => blank({ scoreDirections: () => zeros(1, 3) })().fit(withY(x))).toThrow(
    /scoreDirections.*4 in a row/,
  );
  const file = JSON.parse(saveModel(model));
  for (const [field, value] of Object.entries({
    kind: "x",
    weight: 0,
    scoreSquares: [1, -1],
    loadings: [[1]],
  })) {
    const open = () =>
      loadModel(JSON.stringify({ ...file, space: { ...file.space, [field]: value } }), [plugin]);
    expect(open).toThrow(ModelFileError);
    expect(open).toThrow(`space.${field}`);
  }
});

test("the contract suite finds a space that is not that of the training data", () => {
  const data = withY(draw(createRandom(8), 30, falling(6)));
  const { space } = blank()().fit(data);
  const { run } = estimatorContract(
    blank({ latentSpace: () => ({ ...space, totalSquares: 2 * space.totalSquares }) }),
    { data },
  ).find(({ name }) => name.startsWith("measures distances"));
  expect(run).toThrow(/sums of squares/);
});
