import { normalRows, scaledError, tecator } from "@fixtures";
import { createRandom, loadModel, saveModel } from "@foldwise/core";
import { estimatorContract } from "@foldwise/core/testing";
import { pls } from "@foldwise/pls";
import { localPls } from "@foldwise/pls-local";
import { describe, expect, test } from "vitest";

const sum = (values) => values.reduce((a, b) => a + b, 0);
const inner = (a, b) => sum(a.map((value, i) => value * b[i]));

/** Weighted NIPALS with deflation, for one response. Gives the scores of some rows, and their predictions by count. */
function nipals(x, y, weights, count, others) {
  const meanOf = (values) => inner(values, weights) / sum(weights);
  const means = x[0].map((_, k) => meanOf(x.map((row) => row[k])));
  let [own, rest] = [x, others].map((rows) => rows.map((row) => row.map((value, k) => value - means[k])));
  const [scores, path] = [[], []];
  let predicted = others.map(() => meanOf(y));
  for (let a = 0; a < count; a++) {
    const along = (values) => means.map((_, k) => meanOf(own.map((row, i) => row[k] * values[i])));
    const direction = along(y);
    const [t, u] = [own, rest].map((rows) => rows.map((row) => inner(row, direction)));
    const variance = meanOf(t.map((value) => value ** 2));
    const loading = along(t).map((value) => value / variance);
    const slope = meanOf(t.map((value, i) => value * y[i])) / variance;
    const deflate = (rows, by) => rows.map((row, i) => row.map((value, k) => value - by[i] * loading[k]));
    [own, rest] = [deflate(own, t), deflate(rest, u)];
    predicted = predicted.map((value, i) => value + slope * u[i]);
    path.push(predicted);
    const length = Math.hypot(...direction);
    scores.push({
      plain: u.map((value) => value / length),
      whitened: u.map((value) => value / Math.sqrt(variance)),
    });
  }
  return { scores, path };
}

function plainLocal(
  { x, y, weights },
  queries,
  { neighbours, scores: dimensions, components, run, compress },
) {
  const all = [...x, ...queries];
  const { scores } = nipals(x, y, weights, Math.max(dimensions, compress ?? 0), all);
  const inputs = compress ? all.map((_, i) => scores.slice(0, compress).map(({ plain }) => plain[i])) : all;
  return queries.map((_, q) => {
    const distances = x.map((_, i) =>
      Math.hypot(...scores.slice(0, dimensions).map(({ whitened }) => whitened[i] - whitened[x.length + q])),
    );
    const radius = 1.05 * distances.toSorted((a, b) => a - b)[neighbours - 1];
    const local = distances.map((d, i) => weights[i] * Math.max(0, 1 - (d / radius) ** 3) ** 3);
    const { path } = nipals(inputs.slice(0, x.length), y, local, components, [inputs[x.length + q]]);
    return sum(path.slice(-run).flat()) / Math.min(run, components);
  });
}

const meat = tecator();
const [x, queries] = [meat.x.slice(0, 120), meat.x.slice(172, 180)];
const y = meat.y.flat().slice(0, 120);

test.each([
  { neighbours: 40, scores: 5, components: 6, run: 3 },
  { neighbours: 25, scores: 8, components: 2, run: 5 },
  { neighbours: 60, scores: 4, components: 7, run: 1, compress: 10 },
])("equals a plain implementation with %o", (settings) => {
  const data = { x, y, weights: x.map((_, row) => 1 + (row % 4)) };
  const predicted = localPls(settings).fit(data).predict(queries).data;
  expect(scaledError(predicted, plainLocal(data, queries, settings))).toBeLessThan(1e-7);
});

test("tunes itself to a library of two kinds of sample, which one line cannot fit", () => {
  const random = createRandom(4);
  const rows = normalRows(random, 360, 6).map((row, i) =>
    row.map((value, k) => value + (k === 0 ? 12 * (i % 2) : 0)),
  );
  const values = rows.map(([, b, c], i) => (i % 2 ? 8 + 2 * b + c : -b + c) + 0.05 * random.normal());
  const error = (method) => {
    const { data } = method.fit({ x: rows.slice(60), y: values.slice(60) }).predict(rows.slice(0, 60));
    return Math.hypot(...data.map((value, i) => value - values[i]));
  };
  expect(error(localPls())).toBeLessThan(0.5 * error(pls()));
});

test("a spectrum whose neighbours are all copies of it gets their mean", () => {
  const copies = { x: [...Array(4).fill(x[0]), ...x.slice(1, 9)], y: [1, 2, 3, 6, ...y.slice(1, 9)] };
  expect(
    localPls({ neighbours: 3, components: 2, scores: 3 }).fit(copies).predict([x[0]]).data[0],
  ).toBeCloseTo(3, 12);
});

test("a constant response is predicted, and a damaged library refused", () => {
  const model = localPls({ neighbours: 10, components: 2 }).fit({ x, y: y.map(() => 5) });
  expect(scaledError(model.predict(queries).data, Array(8).fill(5))).toBeLessThan(1e-14);
  const file = JSON.parse(saveModel(model));
  file.estimator.fitted.fit.weights[3] = 0;
  expect(() => loadModel(JSON.stringify(file), [localPls])).toThrow(/weights: expected one or more positive/);
});

describe.each([{}, { neighbours: 12, compress: 5 }])("the contract with %o", (settings) => {
  for (const { name, run } of estimatorContract(localPls, { settings })) test(name, run);
});
