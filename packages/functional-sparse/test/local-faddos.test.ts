import { tecator } from "@fixtures";
import { createRandom, loadModel, saveModel } from "@foldwise/core";
import { estimatorContract } from "@foldwise/core/testing";
import { faddos, fdos, groupLasso } from "@foldwise/functional-sparse";
import { toMatrix } from "@foldwise/linalg";
import { cholesky, invertFactored } from "@foldwise/linalg/toolkit";
import { crossValidate, kFold } from "@foldwise/validate";
import { describe, expect, test } from "vitest";
import { linearisedAdmm } from "./linearised-admm.js";
import { centred, expectNear, fixture, inner, largest, list, splineColumns, sum } from "./local-helpers.js";

const { curves, leastSquares } = fixture("scikit-learn");
const glmnet = fixture("glmnet");
const { axis, first, second, y } = curves;
const noise = createRandom(2);
const idle = first.map((row) => row.map(() => noise.normal()));
const named = (rows) => Object.fromEntries(Object.entries(rows).map(([name, x]) => [name, { x, axis }]));
const two = { x: named({ first, second }), y };
const three = { x: named({ first, second, idle }), y };
const fixed = { basisSize: 8, roughness: 1e-4, lassoShare: 0.5, scale: "none" };
const adaptive = { ...fixed, pilotRoughness: 1e-5 };
const penalties = [0.5, 0.1, 0.02];
const fits = (model, data, components?) => model.predict(data, { components }).data;

describe.each([
  [fdos, { ...fixed, penalties: [0.5, 0.1], scale: "x", tolerance: 1e-10 }],
  [faddos, { basisSize: 6, penalty: 0.1, roughness: 1e-4, lassoShare: 0.5, innerFolds: 2 }],
])("contract %#", (plugin, settings) => {
  const x = { ...two.x, age: idle.map((row) => row[0]), site: y.map((_, row) => "abc"[row % 3]) };
  for (const { name, run } of estimatorContract(plugin, { settings, data: { x, y } })) test(name, run);
});

test.each([
  ["fdos", fdos({ ...fixed, lassoShare: 1, penalties: glmnet.penalties })],
  ["faddos", faddos({ ...adaptive, lassoShare: 1, penalties: glmnet.penalties })],
])("%s without its group penalty is glmnet's lasso", (name, method) => {
  const { fitted } = method.fit(two);
  for (const [at, expected] of glmnet[name].entries()) {
    const slopes = fitted.slopes(at + 1);
    const values = ["first", "second"].flatMap((curve) => [
      ...(slopes[curve]?.evaluate(axis) ?? axis.map(() => 0)),
    ]);
    expectNear(values, expected, 1e-6);
  }
});

test("without penalties it is scikit-learn's least squares, and with power 0 FadDoS is FDoS", () => {
  expectNear(fits(faddos({ ...adaptive, penalty: 0 }).fit(two), two), leastSquares, 1e-6);
  const settings = { ...fixed, penalty: 0.1 };
  expect(fits(faddos({ ...settings, adaptivity: 0 }).fit(two), two)).toEqual(
    fits(fdos(settings).fit(two), two),
  );
});

test("without its lasso and roughness, FDoS is the group lasso of block descent", () => {
  const settings = { basisSize: 8, roughness: 0, scale: "none", penalties };
  const [ours, theirs] = [fdos({ ...settings, degree: 3, lassoShare: 0 }), groupLasso(settings)].map(
    (method) => method.fit(three),
  );
  for (const components of [1, 2, 3])
    expectNear(fits(ours, three, components), fits(theirs, three, components), 1e-6);
});

/** The least ‖pull − ξ‖ in the norm of K⁻¹ over ‖ξ‖∞ ≤ bound, by coordinate descent. */
function leastDualNorm(pull, matrix, bound) {
  const { data, rows } = invertFactored(cholesky(toMatrix(matrix)));
  const inverse = list(rows, (k) => data.subarray(k * rows, (k + 1) * rows));
  const rest = [...pull];
  for (let sweep = 0; sweep < 100; sweep++) {
    for (let k = 0; k < rows; k++) {
      const free = rest[k] - inner(inverse[k], rest) / inverse[k][k];
      rest[k] = Math.min(pull[k] + bound, Math.max(pull[k] - bound, free));
    }
  }
  return Math.sqrt(
    inner(
      rest,
      inverse.map((row) => inner(row, rest)),
    ),
  );
}

/** Checks the optimality conditions from their definitions, and counts the dropped curves and zero coefficients. */
function expectOptimal(fitted, data, size, components) {
  const [target, slopes] = [centred(data.y), fitted.slopes(components)];
  const blocks = Object.entries(data.x).map(([name, curve]) => ({
    ...splineColumns(curve.x, curve.axis, size, 4),
    name,
    b: slopes[name]?.coefficients,
  }));
  const residuals = target.map(
    (value, i) =>
      value -
      sum(blocks.flatMap(({ columns, b }) => (b ? columns.map((column, k) => column[i] * b[k]) : []))),
  );
  const unit =
    largest(blocks.flatMap(({ columns }) => columns.map((column) => inner(column, target)))) / target.length;
  const counts = { dropped: 0, zeros: 0 };
  for (const { name, b, columns, overlap, curvature } of blocks) {
    const lasso = (fitted.strengths(components).lasso * fitted.weights[name].lasso) / (size - 4);
    const group = fitted.strengths(components).group * fitted.weights[name].group;
    const matrix = overlap.map((row, i) => row.map((value, k) => value + fitted.roughness * curvature[i][k]));
    const pull = columns.map((column) => inner(column, residuals) / target.length);
    if (!b) {
      expect(leastDualNorm(pull, matrix, lasso)).toBeLessThan(group + 1e-7 * unit);
      counts.dropped++;
      continue;
    }
    const bent = matrix.map((row) => inner(row, b));
    const rest = pull.map((value, k) => value - (group * bent[k]) / Math.sqrt(inner(bent, b)));
    const misses = rest.map((value, k) =>
      b[k] === 0 ? Math.max(0, Math.abs(value) - lasso) : value - lasso * Math.sign(b[k]),
    );
    expect(largest(misses)).toBeLessThan(1e-7 * unit);
    counts.zeros += b.filter((value) => value === 0).length;
  }
  return counts;
}

test("every fit meets its optimality conditions to 1e-7, with more coefficients than rows too", () => {
  const random = createRandom(1);
  const counts = list(8, (trial) => {
    const basisSize = 7 + random.integer(12);
    const [roughness, lassoShare] = [[0, 1e-5, 1e-3][trial % 3], trial === 0 ? 0 : random.uniform()];
    const settings = { basisSize, roughness, lassoShare, scale: "none", penalties };
    const { fitted } = (trial % 2 ? fdos(settings) : faddos({ ...settings, pilotRoughness: 1e-5 })).fit(
      three,
    );
    expect(fitted.converged).toBe(true);
    return penalties.map((_, at) => expectOptimal(fitted, three, basisSize, at + 1));
  }).flat();
  expect(sum(counts.map(({ dropped }) => dropped))).toBeGreaterThan(10);
  expect(sum(counts.map(({ zeros }) => zeros))).toBeGreaterThan(10);
});

test("so does a fit to nearly collinear spectra", () => {
  const spectra = tecator();
  const unit = spectra.axis.map((_, j) => j / 99);
  const data = { x: { nir: { x: spectra.x, axis: unit } }, y: spectra.y.flat() };
  const { fitted } = fdos({ ...fixed, basisSize: 30, lassoShare: 0.9, penalties: [1e-2, 1e-4, 1e-6] }).fit(
    data,
  );
  expect(fitted.converged).toBe(true);
  for (const components of [1, 2, 3]) expectOptimal(fitted, data, 30, components);
});

test.each([
  ["fdos", fdos({ ...fixed, penalty: 0.2 })],
  ["faddos", faddos({ ...adaptive, lassoShare: 0.9, penalty: 0.05 })],
])("%s equals the paper's linearised ADMM, whatever its ρ", (_, method) => {
  const { fitted } = method.fit(three);
  const blocks = Object.entries(three.x).map(([name, { x }]) => {
    const { columns, overlap, curvature } = splineColumns(x, axis, 8, 4);
    return {
      columns,
      matrix: overlap.map((row, i) => row.map((value, k) => value + fitted.roughness * curvature[i][k])),
      lasso: fitted.strengths().lasso * fitted.weights[name].lasso,
      group: fitted.strengths().group * fitted.weights[name].group,
    };
  });
  const ours = Object.keys(three.x).flatMap((name) => [
    ...(fitted.slopes()[name]?.coefficients ?? Array(8).fill(0)),
  ]);
  // A curve is dropped, and so is a part of another.
  expect(ours.filter((value) => value === 0).length % 8).toBeGreaterThan(0);
  expect(fitted.selected()).not.toContain("idle");
  for (const rho of [0.002, 0.02, 0.1])
    expectNear(linearisedAdmm(blocks, centred(y), 1 / 4, rho), ours, 1e-6);
});

test("the group weight is one over the norm of the pilot's slope", () => {
  const pilot = fdos({ ...fixed, penalty: 0 })
    .fit(two)
    .fitted.slopes().first.coefficients;
  const { overlap } = splineColumns(first, axis, 8, 4);
  const { weights } = faddos({ ...fixed, pilotRoughness: 1e-20, penalty: 0.1 }).fit(two).fitted;
  expect(weights.first.group).toBeCloseTo(
    inner(
      pilot,
      overlap.map((row) => inner(row, pilot)),
    ) ** -0.5,
    6,
  );
});

test.each([0, 1])("the largest penalty is sharp at lasso share %d", (lassoShare) => {
  const { fitted } = faddos({ ...adaptive, lassoShare, penalties: [1.001, 1, 0.999] }).fit(three);
  expect([1, 2, 3].map((components) => fitted.selected(components))).toEqual([[], [], ["first"]]);
});

test("a shift of y, the order of the predictors and their units change nothing else", () => {
  const method = faddos({ ...adaptive, scale: "x", penalty: 0.05 });
  const stretched = {
    x: first.map((row) => row.map((value) => 1e5 * value)),
    axis: axis.map((t) => 400 + 50 * t),
  };
  const other = { x: { ...named({ idle, second }), first: stretched }, y: y.map((value) => value + 7) };
  expectNear(
    fits(method.fit(other), other).map((value) => value - 7),
    fits(method.fit(three), three),
    1e-6,
  );
});

test("the regions are where the slopes are not zero, also after saving", () => {
  const model = faddos({ ...adaptive, basisSize: 20, lassoShare: 0.95, penalty: 0.2 }).fit(three);
  const { fitted } = loadModel(saveModel(model), [faddos]);
  const points = list(97, (j) => (j + 0.5) / 97);
  const inside = points.map((t) =>
    fitted.regions(undefined, "first").some(({ from, to }) => from < t && t < to),
  );
  expect(Array.from(fitted.slopes().first.evaluate(points), (value) => value !== 0)).toEqual(inside);
  expect(new Set(inside).size).toBe(2);
  expect(fitted.regions(1, "idle")).toEqual([]);
  expect(() => fitted.regions()).toThrow(/curve must name one of .*first, second, idle/);
});

test("saved as the mean alone, it does not claim the predictors of the path's end", () => {
  const model = faddos({ ...adaptive, penalties: [1, 0.01] })
    .fit(two)
    .withComponents(0);
  expect(loadModel(saveModel(model), [faddos]).fitted.selected()).toEqual([]);
});

test("the end of a grid is reported only where the error still falls there", () => {
  const codes = (grid) =>
    fdos({ ...fixed, penalties: grid })
      .fit(two)
      .warnings.map(({ code }) => code);
  expect(codes([0.9, 0.3])).toEqual(["GRID_EDGE"]);
  expect(codes([1e-8, 1e-9, 1e-10])).toEqual([]);
});

test("left to tune itself, it keeps the curves that matter and drops a constant one", () => {
  const model = faddos({ basisSize: 6, roughness: 1e-4, innerFolds: 3 }).fit({
    x: named({ first, second, flat: first.map(() => axis) }),
    y,
  });
  expect(model.fitted.selected()).toEqual(["first", "second"]);
  expect(model.warnings).toEqual([]);
});

test("downdated cross-validation equals the refit", async () => {
  const [fast, plain] = await Promise.all(
    ["downdate", "refit"].map((route) =>
      crossValidate(faddos({ ...adaptive, penalties }), three, { folds: kFold({ folds: 4 }), route }),
    ),
  );
  expectNear(fast.rmsecv.flat(), plain.rmsecv.flat(), 1e-7);
});

test("bad input is refused, and a fit cut short says so", () => {
  expect(() => fdos({ basisSize: 4 })).toThrow(/above the degree, 4/);
  expect(() => fdos({ lassoShares: [2, 1] })).toThrow(/at most 1/);
  expect(() => fdos().fit({ x: two.x, y: { x: idle, axis } })).toThrow(/y is a curve/);
  const many = Object.fromEntries(list(7, (j) => [`c${j}`, first]));
  expect(() => fdos({ basisSize: 500 }).fit({ x: many, y })).toThrow(
    /3500 coefficients, and the limit is 3000/,
  );
  const { warnings } = fdos({ ...fixed, penalty: 0.01, maxIterations: 2 }).fit(two);
  expect(warnings.map(({ code }) => code)).toEqual(["NOT_CONVERGED"]);
});
