import { createRandom, loadModel, saveModel } from "@foldwise/core";
import { estimatorContract } from "@foldwise/core/testing";
import { quadratureWeights } from "@foldwise/functional";
import { networkLasso } from "@foldwise/functional-sparse";
import { defaultBackend, toMatrix, toRows } from "@foldwise/linalg";
import { crossValidate, kFold } from "@foldwise/validate";
import { describe, expect, test } from "vitest";
// The duals that prove optimality, and the median, are not part of the public interface.
import { geometricMedian } from "../src/local/network/geometric-median.js";
import { createSolver } from "../src/local/network/solver.js";
import { expectNear, fixture, inner, largest, list, sum, wholeWeights } from "./local-helpers.js";

const peer = fixture("scikit-learn").network;
const { axis, x, y, penalty } = peer;
const names = ["a", "b", "c"];
const all = list(18, (row) => row);
const half = all.map((row) => (row < 9 ? "left" : "right"));
const predictors = (graph, rows = all) => ({
  ...Object.fromEntries(names.map((name, d) => [name, rows.map((row) => x[row][d])])),
  ...Object.fromEntries(
    Object.entries(graph).map(([name, values]) => [name, rows.map((row) => values[row])]),
  ),
});
const dataOn = (graph, rows = all) => ({
  x: predictors(graph, rows),
  y: { x: rows.map((row) => y[row]), axis },
});
const raw = { center: "none", scale: "none", intercept: false, varianceShare: 1 };
const chain = { node: "id", edges: list(17, (i) => ({ from: `${i}`, to: `${i + 1}` })) };
const line = { coordinates: ["place"], neighbours: 2 };
const effectsOf = (fitted, sample) =>
  names.flatMap((name) => [...fitted.effects(sample)[name].evaluate(axis)]);
const norm = (curve) =>
  Math.sqrt(
    inner(
      curve,
      quadratureWeights(axis).map((weight, j) => weight * curve[j]),
    ),
  );

describe.each([
  [{ ...line, penalty, fusions: [1, 0.4], innerFolds: 2 }, { place: all }],
  [
    { ...chain, penalty, fusion: 0.3 },
    { id: all, half },
  ],
])("contract %#", (settings, graph) => {
  for (const { name, run } of estimatorContract(networkLasso, { settings, data: dataOn(graph) }))
    test(name, run);
});

test.each([1, 0.9])("fused at %d, a connected graph is scikit-learn's multi-task lasso", (fusion) => {
  const { fitted } = networkLasso({ ...raw, coordinates: ["place"], neighbours: 5, penalty, fusion }).fit(
    dataOn({ place: all }),
  );
  for (const sample of [0, 17]) expectNear(effectsOf(fitted, sample), peer.whole.flat(), 1e-6);
  expect(new Set(fitted.clusters())).toEqual(new Set([0]));
  expect(fitted.selected()).toEqual(names.filter((_, d) => largest(peer.whole[d]) > 0));
});

test.each([16, 2])("so is each level of a factor, with cliques of up to %d", (largestClique) => {
  const { fitted } = networkLasso({ ...raw, within: "half", largestClique, penalty, fusion: 1 }).fit(
    dataOn({ half }),
  );
  expectNear(effectsOf(fitted, 0), peer.halves[0].flat(), 1e-6);
  expectNear(effectsOf(fitted, 17), peer.halves[1].flat(), 1e-6);
  expect([...fitted.clusters()]).toEqual(all.map((row) => Number(row >= 9)));
});

test("without fusion, a sample keeps only its largest regressor, shrunk", () => {
  const { fitted } = networkLasso({ ...raw, ...chain, penalty, fusion: 0 }).fit(dataOn({ id: all }));
  const expected = all.flatMap((row) =>
    x[row].flatMap((value) => {
      const kept = Math.abs(value) === largest(x[row]);
      const factor = Math.max(0, 1 - fitted.strengths().sparsity / (Math.abs(value) * norm(y[row])));
      return y[row].map((height) => (kept ? (factor * height) / value : 0));
    }),
  );
  expectNear(
    all.flatMap((row) => effectsOf(fitted, row)),
    expected,
    1e-6,
  );
});

test("the largest sparsity drops every curve at any fusion, and is sharp without fusion", () => {
  const fit = (penalty, fusion) =>
    networkLasso({ ...raw, ...chain, penalty, fusion }).fit(dataOn({ id: all })).fitted;
  for (const fusion of [0, 0.3]) expect(fit(1.001, fusion).selected()).toEqual([]);
  expect(fit(0.98, 0).selected()).toHaveLength(1);
  expect(fit(1, 0).strengths().sparsity).toBeCloseTo(
    Math.max(...all.map((row) => largest(x[row]) * norm(y[row]))),
    10,
  );
});

// The last has rows enough for the iterative step.
test.each([
  [12, 12],
  [10, 30],
  [30, 30],
  [20, 610],
])("%d nodes with %d rows meet the optimality conditions to 1e-6", (nodes, rows) => {
  const random = createRandom(rows);
  const nodeOfRow = Int32Array.from(list(rows, (row) => row % nodes));
  const design = list(rows, () => list(3, () => random.normal()));
  const scores = design.map((row, r) =>
    list(2, () => (2 * nodeOfRow[r] < nodes ? 2 : -1) * row[0] + 0.3 * random.normal()),
  );
  const masses = Float64Array.from(list(nodes, (node) => nodeOfRow.filter((own) => own === node).length));
  const edges = list(2 * nodes, (e) => ({
    from: e % nodes,
    to: (e + 1 + Math.floor(e / nodes)) % nodes,
    weight: 0.5 + random.uniform(),
  }));
  const problem = { design: toMatrix(design), scores: toMatrix(scores), nodeOfRow, masses, edges };
  const solver = createSolver(problem, defaultBackend());
  const [sparsity, fusion] = [0.25, (0.3 * rows) / nodes];
  expect(solver.solve({ sparsity, fusion }, { tolerance: 1e-8, maxIterations: 10_000 })).toBe(true);

  const block = (values, index, d) => [...values.subarray(6 * index + 2 * d, 6 * index + 2 * d + 2)];
  const balance = Array.from(solver.dual.subarray(0, 6 * nodes));
  for (const [r, node] of nodeOfRow.entries()) {
    for (const k of [0, 1]) {
      const residual = sum(design[r].map((value, d) => value * block(solver.z, node, d)[k])) - scores[r][k];
      for (const d of [0, 1, 2]) balance[6 * node + 2 * d + k] += design[r][d] * residual;
    }
  }
  const kinds = new Set();
  function expectSubgradient(index, d, values, bound) {
    const [dual, zero] = [block(solver.dual, index, d), largest(block(solver.z, index, d)) === 0];
    expect(Math.hypot(...dual)).toBeLessThan(bound + 1e-6);
    // With the bound, this says that the dual points along the values wherever they are not zero.
    expect(Math.abs(inner(dual, values) - bound * Math.hypot(...values))).toBeLessThan(1e-6);
    kinds.add(`${index < nodes} ${zero}`);
  }
  for (const d of [0, 1, 2]) {
    for (const [node, mass] of masses.entries())
      expectSubgradient(node, d, block(solver.z, node, d), sparsity * mass);
    for (const [e, { from, to, weight }] of edges.entries()) {
      const difference = block(solver.z, from, d).map((value, k) => value - block(solver.z, to, d)[k]);
      expectSubgradient(nodes + e, d, difference, fusion * weight);
      for (const [k, flow] of block(solver.dual, nodes + e, d).entries()) {
        balance[6 * from + 2 * d + k] += flow;
        balance[6 * to + 2 * d + k] -= flow;
      }
    }
  }
  expect(largest(balance)).toBeLessThan(1e-6);
  expect(kinds.size).toBe(4);
});

test("the order of the samples, the direction of the edges and the units of the axis leave the fits unchanged", () => {
  const order = [...createRandom(3).permutation(18)];
  const reversed = { node: "id", edges: chain.edges.map(({ from, to }) => ({ from: to, to: from })) };
  const ring = { within: "half", largestClique: 2 };
  for (const [settings, other, graph] of [
    [chain, reversed, { id: all }],
    [line, line, { place: all }],
    [ring, ring, { half }],
  ]) {
    const curves = toRows(
      networkLasso({ ...settings, penalty, fusion: 0.2 })
        .fit(dataOn(graph))
        .fitted.fittedCurves(),
    );
    const moved = {
      x: predictors(graph, order),
      y: { x: order.map((row) => y[row]), axis: axis.map((t) => 9 - 70 * t) },
    };
    const { fitted } = networkLasso({ ...other, penalty, fusion: 0.2 }).fit(moved);
    expectNear(
      fitted.fittedCurves().data,
      order.flatMap((row) => curves[row]),
      1e-6,
    );
  }
});

test("a weight counts as so many rows at one node, and effects are in the regressors' own units", () => {
  const { weights, repeated } = wholeWeights(18);
  const method = networkLasso({ ...line, scale: "none", penalty, fusion: 0.2 });
  const data = dataOn({ place: all });
  expectNear(
    method.fit({ ...data, weights }).predict(data).data,
    method.fit(dataOn({ place: all }, repeated)).predict(data).data,
    1e-6,
  );
  const model = loadModel(saveModel(networkLasso({ ...line, penalty, fusion: 0.2 }).fit(data)), [
    networkLasso,
  ]);
  const effects = model.fitted.effects("5");
  const rebuilt = axis.map(
    (t) =>
      effects.intercept.evaluate([t])[0] +
      inner(
        x[4],
        names.map((name) => effects[name].evaluate([t])[0]),
      ),
  );
  expectNear(rebuilt, toRows(model.predict(data))[4], 1e-12);
  expectNear(model.fitted.fittedCurves().data, model.predict(data).data, 1e-12);
});

test("a new node takes its neighbours' median, or the pooled fit if it has none", () => {
  const edges = [
    ...chain.edges,
    { from: "50", to: "2", weight: 3 },
    { from: "50", to: "15" },
    { from: "60", to: "2" },
    { from: "60", to: "15" },
  ];
  const model = networkLasso({ ...raw, node: "id", edges, penalty, fusion: 0.1 }).fit(dataOn({ id: all }));
  const at = (id) => model.predict({ x: { a: [1], b: [1], c: [1], id: [id] } }).data;
  expect(largest(at(2).map((value, j) => value - at(15)[j]))).toBeGreaterThan(0.1);
  expectNear(at(50), at(2), 1e-12);
  expectNear(
    at(60),
    at(2).map((value, j) => (value + at(15)[j]) / 2),
    1e-9,
  );
  const pooled = axis.map((_, j) => sum(peer.whole.map((effect) => effect[j])));
  expectNear(at(99), pooled, 1e-6);
  const byLevel = networkLasso({ ...raw, within: "half", penalty, fusion: 1 }).fit(dataOn({ half }));
  expectNear(byLevel.predict({ x: { a: [1], b: [1], c: [1], half: ["middle"] } }).data, pooled, 1e-6);
});

test("no small step from the geometric median lowers its weighted distance", () => {
  const random = createRandom(4);
  for (let trial = 0; trial < 50; trial++) {
    const points = list(2 + random.integer(6), () => Float64Array.from(list(3, () => random.normal())));
    const weights = points.map(() => 0.2 + random.uniform());
    const cost = (at) =>
      inner(
        weights,
        points.map((point) => Math.hypot(...point.map((value, k) => value - at[k]))),
      );
    const median = geometricMedian(points, weights);
    const nearby = list(20, () => cost(median.map((value) => value + 1e-3 * random.normal())));
    expect(cost(median)).toBeLessThan(Math.min(...nearby) + 1e-9);
  }
});

test("cross-validation scores the prediction for new nodes, and tuning finds the two halves", async () => {
  const method = networkLasso({ ...line, penalty, fusion: 0.3 });
  const cv = await crossValidate(method, dataOn({ place: all }), {
    folds: kFold({ folds: 3, split: "interleaved" }),
  });
  const without = method.fit(
    dataOn(
      { place: all },
      all.filter((row) => row % 3 !== 1),
    ),
  );
  expectNear(
    toRows(cv.predictions({ components: 1 }))[7],
    without.predict(dataOn({ place: all }, [7])).data,
    1e-12,
  );
  const { fitted } = networkLasso({ ...line, penalties: [0.1, 0.01], fusions: [1, 0.2], innerFolds: 3 }).fit(
    dataOn({ place: all }),
  );
  const ends = [2, 15].map((sample) => fitted.effects(sample).b.evaluate([1])[0]);
  expect(ends[0]).toBeGreaterThan(0.4);
  expect(ends[1]).toBeLessThan(-0.4);
});

test("a gap in a response curve is filled from the components", () => {
  const exact = x.map(([a, b]) => axis.map((t) => a * Math.sin(3 * t) + b * t));
  const gapped = exact.map((row, i) => row.map((value, j) => (i === 3 && j === 2 ? Number.NaN : value)));
  const method = networkLasso({ ...raw, ...line, penalty, fusion: 0.2 });
  const [whole, filled] = [exact, gapped].map((rows) =>
    method.fit({ x: predictors({ place: all }), y: { x: rows, axis } }),
  );
  expectNear(filled.fitted.fittedCurves().data, whole.fitted.fittedCurves().data, 1e-6);
});

test("bad input is refused with its cause, and a fit cut short says so", () => {
  const fit = (settings, graph) => networkLasso({ penalty, fusion: 0.3, ...settings }).fit(dataOn(graph));
  expect(() => fit({}, {})).toThrow(/a graph is needed/);
  expect(() => fit({ ...line, within: "half" }, {})).toThrow(/only one of/);
  expect(() => fit({ within: "a" }, {})).toThrow(/must name a factor; "a" is a scalar/);
  expect(() => fit(line, { place: all, spectrum: y })).toThrow(/"spectrum" is a curve/);
  expect(() => fit({ node: "half", edges: [{ from: "left", to: "top" }] }, { half })).toThrow(
    /edge 1.*"top" is not a level/,
  );
  expect(() => fit({ node: "id", edges: [{ from: "1", to: "1" }] }, { id: all })).toThrow(
    /two different nodes/,
  );
  const unseen = { x: { a: [1], b: [1], c: [1], place: [1], half: ["middle"] } };
  expect(() => fit(line, { place: all, half }).predict(unseen)).toThrow(/never saw this level of "half"/);
  expect(fit({ ...line, maxIterations: 2 }, { place: all }).warnings.map(({ code }) => code)).toEqual([
    "NOT_CONVERGED",
  ]);
});

test("a factor is selected under its own name, and a response is found by index or name", () => {
  const { fitted } = networkLasso({ ...line, penalty: 1e-3, fusion: 1 }).fit({
    x: predictors({ place: all, half }),
    y: { profile: { x: y, axis } },
  });
  expect(fitted.selected()).toEqual([...names, "half"]);
  expect(fitted.selected(1, 0)).toEqual([...names, "half"]);
  const [byName, byIndex] = ["profile", 0].map((response) => fitted.effects(0, 1, response)["half=left"]);
  expect(byName.evaluate(axis)).toEqual(byIndex.evaluate(axis));
  expect(() => fitted.effects(0, 1, "other")).toThrow(/from 0 to 0, or one of profile; received other/);
  expect(new Set(fitted.clusters(1, "half=left")).size).toBe(1);
});
