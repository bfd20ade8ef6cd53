import { flatten, relativeError, scaledError, tecator } from "@fixtures";
import { innerSplitter } from "@fixtures/inner-folds";
import { createRandom, toDataSet } from "@foldwise/core";
import { median } from "@foldwise/core/statistics";
import { bsplineBasis, quadratureWeights } from "@foldwise/functional";
import {
  funPls,
  robustFpls,
  robustSparseFpls,
  spaFunPls,
  sparseFpls,
  splineFpls,
} from "@foldwise/functional-pls";
import { defaultBackend, gram, multiply, rowOf, toMatrix, transpose } from "@foldwise/linalg";
import { cholesky, solveFactored, trace } from "@foldwise/linalg/toolkit";
import { crossValidate, kFold } from "@foldwise/validate";
import { describe, expect, test } from "vitest";
import { directionSolver } from "../src/spline/bands/direction.js";
import { splineFeatures } from "../src/spline/features.js";
import { hampel, RESIDUAL_CUTOFFS } from "../src/spline/robust/hampel.js";
import { qnOfSorted } from "../src/spline/robust/qn.js";
import { bumps, codes, meat, newMeat, peer, pick } from "./spline-data.js";

const sum = (values) => values.reduce((a, b) => a + b, 0);
const inner = (a, b) => sum(a.map((value, i) => value * b[i]));
const centred = (values) => values.map((value) => value - sum(values) / values.length);
const featuresOf = (axis, size, projection) =>
  splineFeatures({ axis: Float64Array.from(axis), projection }, size, defaultBackend());

/** Fitted values, by the normal equations with an intercept. */
function leastSquares(design, y) {
  const rows = y.map((_, i) => [1, ...rowOf(design, i)]);
  const { data } = multiply([y], rows);
  solveFactored(cholesky(gram(rows)), data);
  return rows.map((row) => inner(row, data));
}

describe("against plain NumPy forms and scikit-learn, on Tecator", () => {
  test.each([
    ["spline", splineFpls({ basisSize: 12, components: 5 })],
    ["sparse", sparseFpls({ basisSize: 20, components: 4, sparsity: 0.7 })],
    ["exactZeros", sparseFpls({ basisSize: 30, components: 1, sparsity: 0.9, exactZeros: true })],
    ["robust", robustFpls({ basisSize: 12, components: 4 })],
    ["robustSparse", robustSparseFpls({ basisSize: 20, components: 3, sparsity: 0.5 })],
  ])("%s", (name, method) => {
    const model = method.fit(meat);
    const { predictions, slope, active, weights, iterations = 0 } = peer[name];
    expect(scaledError(model.predict(newMeat), predictions)).toBeLessThan(1e-9);
    expect(scaledError(model.fitted.slope().evaluate(peer.at), slope)).toBeLessThan(1e-8);
    expect(model.fitted.activeCoordinates?.()).toEqual(active);
    expect(model.fitted.details()).toMatchObject({ iterations, converged: true });
    if (weights) expect(scaledError(model.fitted.caseWeights().weights, weights)).toBeLessThan(1e-8);
  });

  test("FunPLS", () => {
    const { fitted } = funPls({ basisSize: 12, components: 5 }).fit(meat);
    expect(scaledError(fitted.coefficients(5), peer.funPls)).toBeLessThan(1e-8);
  });

  test("SpaFunPLS, whose directions are solved densely there", () => {
    const x = meat.x.map(centred).map((row) => row.map((value) => value / Math.sqrt(inner(row, row) / 100)));
    const settings = { basisSize: 15, components: 3, penalty: 0.03, roughness: 1e-6, intervals: 50 };
    const { fitted } = spaFunPls(settings).fit({ ...meat, x });
    for (const [a, expected] of peer.spaFunPls.entries()) {
      const slopes = flatten(fitted.coefficients(a + 1));
      expect(slopes.map(Boolean)).toEqual(expected.map(Boolean));
      expect(scaledError(slopes, expected)).toBeLessThan(1e-8);
    }
  });
});

describe("spline and sparse functional PLS", () => {
  const data = bumps(1);

  test("products of features are integrals of products of the smoothed curves", () => {
    const { map, basis } = featuresOf(meat.axis, 9, "least-squares");
    const lines = [meat.axis.map(() => 1), meat.axis.map((at) => at - 850)];
    const products = gram(multiply(lines, map, { transposeB: true }), { ofRows: true });
    expect(relativeError(products, [198, 198 ** 2 / 2, 198 ** 2 / 2, 198 ** 3 / 3])).toBeLessThan(1e-12);
    expect(sum(basis.gram().data)).toBeCloseTo(198, 10);
  });

  test("one component keeps the coordinates whose covariance exceeds the threshold", () => {
    const { map } = featuresOf(data.axis, 14, "least-squares");
    const sizes = flatten(multiply(multiply([centred(data.y)], data.x), map, { transposeB: true })).map(
      Math.abs,
    );
    const expected = [...sizes.keys()].filter((k) => sizes[k] > 0.4 * Math.max(...sizes));
    const { fitted } = sparseFpls({ basisSize: 14, sparsity: 0.4, components: 1 }).fit(data);
    expect(fitted.activeCoordinates()).toEqual(expected);
  });

  test.each([
    [splineFpls, "least-squares"],
    [funPls, "quadrature"],
  ])("as many components as B-splines give least squares (%#)", (plugin, projection) => {
    const design = multiply(data.x, featuresOf(data.axis, 7, projection).map, { transposeB: true });
    const model = plugin({ basisSize: 7, components: 7 }).fit(data);
    expect(scaledError(model.predict(data.x), leastSquares(design, data.y))).toBeLessThan(1e-10);
  });

  test("scores are orthogonal, the fit is least squares on them, and weight functions have length 1", () => {
    const model = sparseFpls({ basisSize: 12, sparsity: 0.5, components: 4 }).fit(data);
    const scores = model.fitted.scores(toMatrix(data.x));
    const products = gram(scores);
    expect(sum(products.data.map(Math.abs)) / trace(products)).toBeCloseTo(1, 10);
    expect(scaledError(model.predict(data.x), leastSquares(scores, data.y))).toBeLessThan(1e-10);
    const lengths = model.fitted
      .weights()
      .map(({ basis, coefficients: c }) => inner(multiply([c], basis.gram()).data, c));
    expect(relativeError(lengths, [1, 1, 1, 1])).toBeLessThan(1e-12);
  });

  test("exact zeros lie outside the regions, and only there", () => {
    const { fitted } = sparseFpls({ basisSize: 20, sparsity: 0.6, components: 1, exactZeros: true }).fit(
      bumps(1, 400),
    );
    const [{ from, to }, ...others] = fitted.regions();
    expect([others, from < 0.15, to > 0.25 && to < 0.5]).toEqual([[], true, true]);
    expect(flatten(fitted.slope().evaluate([to - 0.001, to + 0.001, 0.9])).map(Boolean)).toEqual([
      true,
      false,
      false,
    ]);
  });
});

describe("trimmed cross-validation", () => {
  test.each([
    ["sparse", sparseFpls, null],
    ["weighted sparse", sparseFpls, Array.from({ length: 40 }, (_, i) => 1 + (i % 3))],
    ["robust sparse", robustSparseFpls, null],
  ])("of %s fits equals refitting every fold, and the least score wins", (_, plugin, weights) => {
    const data = { ...bumps(2), weights };
    const { fitted } = plugin({
      basisSizes: [6, 12],
      sparsities: [0, 0.5],
      components: 2,
      innerFolds: 4,
    }).fit(data);
    const [folds] = innerSplitter(data, { folds: 4 }).split(toDataSet(data));
    expect(fitted.tuning).toHaveLength(8);
    for (const { score, ...settings } of fitted.tuning) {
      const models = [0, 1, 2, 3].map((fold) =>
        plugin(settings).fit(
          pick(
            data,
            [...folds.keys()].filter((i) => folds[i] !== fold),
          ),
        ),
      );
      const errors = data.y.flatMap((y, i) =>
        Array(5 * (weights?.[i] ?? 1)).fill((y - models[folds[i]].predict([data.x[i]]).data[0]) ** 2),
      );
      const kept = errors.sort((a, b) => a - b).slice(0, (4 * errors.length) / 5);
      expect(score / (sum(kept) / kept.length)).toBeCloseTo(1, 9);
    }
    const [{ basisSize, sparsity }] = fitted.tuning
      .filter((row) => row.components === 2)
      .sort((a, b) => a.score - b.score);
    expect(fitted.details()).toMatchObject({ basisSize, sparsity });
  });

  test("on a tie prefers fewer components, then a smaller basis, then more sparsity", () => {
    const { axis, y } = bumps(3);
    const model = sparseFpls().fit({ axis, y, x: y.map((level) => axis.map(() => Math.round(level))) });
    expect(model.components).toBe(1);
    expect(model.fitted.details()).toMatchObject({ basisSize: 4, sparsity: 0.9 });
  });
});

describe("robust fits", () => {
  test("Hampel's function has the published shape", () => {
    const values = [1, 1.8, 2.5, 4].map((x) => hampel(x, RESIDUAL_CUTOFFS));
    expect(scaledError(values, [1, 0.913808, 0.343581, 0])).toBeLessThan(1e-6);
  });

  test("Qn equals the order statistic of all distances, with ties and wild scales", () => {
    const random = createRandom(4);
    const draws = [
      () => random.normal(),
      () => random.integer(3),
      () => Math.exp(40 * random.normal()),
      () => 7,
    ];
    for (let trial = 0; trial < 200; trial++) {
      const values = Float64Array.from({ length: 2 + random.integer(40) }, draws[trial % 4]).sort();
      const distances = Float64Array.from(
        [...values].flatMap((v, i) => [...values.subarray(0, i)].map((u) => v - u)),
      ).sort();
      const half = Math.floor(values.length / 2) + 1;
      const rank = (half * (half - 1)) / 2;
      const positive = distances.filter(Boolean);
      const fallback = positive[Math.ceil((rank * positive.length) / distances.length) - 1] ?? 0;
      expect(qnOfSorted(values)).toBe(distances[rank - 1] || fallback);
    }
  });

  test("reject a wrong reference by its residual and a wild curve by its leverage", () => {
    const clean = bumps(5, 60);
    const data = {
      ...clean,
      y: clean.y.with(7, 50),
      x: clean.x.with(
        20,
        clean.x[20].map((value) => 1e6 * value),
      ),
    };
    const model = robustFpls({ basisSize: 14, components: 4 }).fit(data);
    const { residual, leverage } = model.fitted.caseWeights();
    expect([residual[7], leverage[7], leverage[20]]).toEqual([0, 1, 0]);
    const unseen = bumps(6);
    expect(scaledError(model.predict(unseen.x), unseen.y)).toBeLessThan(0.05);
    const listed = model.describe().tables.find(({ title }) => title === "Down-weighted samples");
    expect(listed.rows.filter((row) => row[1] === 0).map(([name]) => name)).toEqual(
      expect.arrayContaining(["s8", "s21"]),
    );
  });

  test("cy + k multiplies the slope by c and leaves the weights", () => {
    const method = robustSparseFpls({ basisSize: 12, sparsity: 0.3, components: 3 });
    const [plain, moved] = [meat.y, meat.y.map((y) => 7 - 1000 * y)].map(
      (y) => method.fit({ ...meat, y }).fitted,
    );
    expect(
      scaledError(
        moved.slope().coefficients,
        plain.slope().coefficients.map((c) => -1000 * c),
      ),
    ).toBeLessThan(1e-9);
    expect(scaledError(moved.caseWeights().weights, plain.caseWeights().weights)).toBeLessThan(1e-9);
  });

  test("an exact fit with one outlier rejects that one alone", () => {
    const data = bumps(7);
    const y = flatten(splineFpls({ basisSize: 5, components: 5 }).fit(data).predict(data.x));
    const { fitted } = robustFpls({ basisSize: 5, components: 5 }).fit({ ...data, y: y.with(3, 99) });
    expect(flatten(fitted.caseWeights().residual)).toEqual(y.map((_, i) => Number(i !== 3)));
  });

  test("settle by shorter steps where full ones cycle, at weights that their own residuals give", () => {
    const { x, y, axis } = tecator();
    const data = { x: x.slice(0, 172), y: y.slice(0, 172).flat(), axis };
    const model = robustFpls({ basisSize: 20, components: 8, tolerance: 1e-7, maxIterations: 200 }).fit(data);
    expect(model.fitted.converged).toBe(true);
    expect(model.fitted.details().iterations).toBeGreaterThan(20);
    const sizes = model.predict(data.x).data.map((value, i) => Math.abs(value - data.y[i]));
    const scale = 1.4826 * median(sizes);
    const implied = sizes.map((size) => hampel(size / scale, RESIDUAL_CUTOFFS));
    expect(scaledError(model.fitted.caseWeights().residual, implied)).toBeLessThan(1e-5);
  });

  test("pass over a tuned winner that does not settle, for the next best that does", () => {
    const settings = { basisSize: 12, components: 4, innerFolds: 2, maxIterations: 6 };
    const model = robustSparseFpls(settings).fit(meat);
    const scored = model.fitted.tuning.filter(({ components }) => components === 4);
    const passed = [0, 0.1, 0.3, 0.5, 0.7, 0.9].filter(
      (one) => !scored.some(({ sparsity }) => sparsity === one),
    );
    const alone = (sparsity) => robustSparseFpls({ ...settings, sparsity }).fit(meat);
    expect(passed.length).toBeGreaterThan(0);
    for (const sparsity of passed) expect(codes(alone(sparsity))).toEqual(["NOT_CONVERGED"]);
    const [best] = scored.toSorted((one, other) => one.score - other.score);
    expect([codes(model), model.predict(newMeat)]).toEqual([[], alone(best.sparsity).predict(newMeat)]);
  });

  test("say so when they stop early", () => {
    const model = robustFpls({ basisSize: 12, components: 4, maxIterations: 2 }).fit(meat);
    expect([codes(model), model.fitted.converged]).toEqual([["NOT_CONVERGED"], false]);
    expect(model.describe().facts).toContainEqual({
      label: "Converged",
      value: "no, stopped after 2 iterations",
    });
  });
});

describe("FunPLS and SpaFunPLS", () => {
  const data = bumps(8);

  test("the degrees of freedom are the trace of ∂ŷ/∂y, rank + 1 at full rank, and give the BIC", () => {
    const method = funPls({ basisSize: 8, components: 3 });
    const at = (i, step) =>
      method.fit({ ...data, y: data.y.with(i, data.y[i] + step) }).predict([data.x[i]]).data[0];
    const degrees = sum(data.y.map((_, i) => (at(i, 1e-5) - at(i, -1e-5)) / 2e-5));
    const model = method.fit(data);
    expect(model.fitted.details().degreesOfFreedom).toBeCloseTo(degrees, 6);
    const squares = sum(model.predict(data.x).data.map((value, i) => (value - data.y[i]) ** 2));
    expect(model.fitted.tuning[2].score).toBeCloseTo(
      squares + (Math.log(40) * squares * degrees) / (40 - degrees),
      6,
    );
    expect(funPls({ basisSize: 8, components: 8 }).fit(data).fitted.details().degreesOfFreedom).toBeCloseTo(
      9,
      8,
    );
  });

  test("a direction without SCAD solves the dense equation", () => {
    const random = createRandom(9);
    const basis = bsplineBasis({ domain: [0, 1], size: 13, ends: "repeated" });
    const z = Float64Array.from({ length: 13 }, () => random.normal());
    const solver = directionSolver(basis, { ridge: 0.1, concavity: 0.1, tolerance: 1e-6, maxIterations: 5 });
    const [mass, curvature] = [basis.gram(), basis.gram({ derivative: 2 })];
    const system = mass.data.map(
      (v, at) => 0.1 * v + 1e-4 * curvature.data[at] + 0.9 * z[at % 13] * z[Math.floor(at / 13)],
    );
    const projected = z.slice();
    solveFactored(cholesky(mass), projected);
    const expected = z.map((value) => 0.9 * value * Math.sqrt(inner(z, projected)));
    solveFactored(cholesky({ ...mass, data: system }), expected);
    expect(scaledError(solver.solve(z, 1e-4, 0).coefficients, expected)).toBeLessThan(1e-10);
  });

  test("SpaFunPLS without a penalty is FunPLS, in the same basis", () => {
    const [sparse, plain] = [spaFunPls({ penalty: 0 }), funPls()].map((method) => method.fit(data));
    expect(sparse.components).toBe(plain.components);
    expect(scaledError(sparse.predict(data.x), plain.predict(data.x))).toBeLessThan(1e-10);
    expect(sparse.fitted.regions()).toEqual([{ from: 0, to: 1 }]);
  });

  test.each([10, 11, 12])(
    "bands are nested, and the slope is what predicts and is 0 outside them (seed %i)",
    (seed) => {
      const curves = bumps(seed);
      const { fitted } = spaFunPls({ basisSize: 12, penalty: 0.05, roughness: 1e-5, components: 3 }).fit(
        curves,
      );
      const points = Array.from({ length: 300 }, (_, j) => (j + 0.5) / 300);
      const isActive = (count) => {
        const regions = fitted.regions(count);
        return points.map((t) => regions.some(({ from, to }) => t > from && t < to));
      };
      for (const count of [1, 2, 3]) {
        expect(flatten(fitted.slope(count).evaluate(points)).map(Boolean)).toEqual(isActive(count));
        const values = fitted.slope(count).evaluate(curves.axis);
        const integrand = quadratureWeights(curves.axis).map((weight, j) => weight * values[j]);
        expect(scaledError(integrand, transpose(fitted.coefficients(count)))).toBeLessThan(1e-12);
      }
      const [first, second, third] = [1, 2, 3].map(isActive);
      expect(points.filter((_, j) => first[j] > second[j] || second[j] > third[j])).toEqual([]);
      expect([first[60], first.includes(false)]).toEqual([true, true]);
    },
  );

  test("a penalty that leaves no band gives the mean, and says so", () => {
    const model = spaFunPls({ penalty: 50, roughness: 1e-5 }).fit(data);
    expect([codes(model), model.fitted.regions()]).toEqual([["NOTHING_SELECTED"], []]);
    expect(model.predict([data.x[0]]).data[0]).toBeCloseTo(sum(data.y) / 40, 12);
  });
});

test.each([
  ["sparse-fpls", sparseFpls({ basisSize: 12, sparsity: 0.5, components: 4 })],
  ["fun-pls", funPls({ basisSizes: [6, 12], components: 4 })],
  ["spa-fun-pls", spaFunPls({ basisSizes: [6, 12], penalties: [0.03, 0.1], roughness: 1e-5, components: 3 })],
])("cross-validating %s from cross-products equals refitting", async (_, method) => {
  const [fast, plain] = await Promise.all(
    ["downdate", "refit"].map((route) =>
      crossValidate(method, bumps(13), { folds: kFold({ folds: 4 }), route }),
    ),
  );
  expect(relativeError(fast.rmsecv, plain.rmsecv)).toBeLessThan(1e-8);
});
