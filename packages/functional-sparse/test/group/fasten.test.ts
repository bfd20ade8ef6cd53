import { createRandom } from "@foldwise/core";
import { quadratureWeights } from "@foldwise/functional";
import { fasten } from "@foldwise/functional-sparse";
import { defaultBackend, multiply, toMatrix, toRows, zeros } from "@foldwise/linalg";
import { identity, symmetricEigen } from "@foldwise/linalg/toolkit";
import { describe, expect, test } from "vitest";
import { productsOfRows } from "../../src/design/design.js";
import { evaluateDual, newtonStep, plus } from "../../src/group/fasten/dual.js";
import { dualNewton } from "../../src/group/fasten/dual-newton.js";
import { toDense } from "../../src/path/solution.js";
import { solvePath } from "../../src/solver/path-solver.js";
import sklearn from "./fixtures/scikit-learn.json";
import {
  breach,
  centred,
  combine,
  distance,
  list,
  norm,
  pullOf,
  scaled,
  sum,
  times,
  turned,
  walks,
} from "./helpers.js";
import { solveShifted } from "./second-opinions.js";

const backend = defaultBackend();
const options = { tolerance: 1e-9, maxIterations: 60, solver: dualNewton };
const productsOf = (z, u, size) =>
  productsOfRows(
    ...[z, u].map((rows) => toMatrix(scaled(rows, 1 / Math.sqrt(z.length)), "rows")),
    Int32Array.from(list(z[0].length / size + 1, (j) => j * size)),
    backend,
  );

function randomProblem(seed) {
  const random = createRandom(seed);
  const z = list(40, () => list(90, () => random.normal()));
  const u = z.map((row) => [row[0] - row[4] + random.normal(), row[1] + row[8] + random.normal()]);
  return {
    z,
    u,
    random,
    products: productsOf(z, u, 3),
    weights: Float64Array.from(list(30, () => 0.5 + random.uniform())),
  };
}

describe("the dual Newton solver", () => {
  test.each([1, 2, 3])(
    "is optimal within 60 steps, and equals block descent, under unequal weights (seed %d)",
    (seed) => {
      const { z, u, products, weights } = randomProblem(seed);
      const [shares, lassoShare] = [[1, 0.99, 0.4, 0.05], [0.2, 0.7, 1][seed - 1]];
      const block = (rows, j) => rows.slice(3 * j, 3 * j + 3);
      const largest = Math.max(...weights.map((weight, j) => norm(block(pullOf(z, u), j)) / weight));
      const path = solvePath(products, { lassoShare, weights }, shares, options);
      const second = solvePath(products, { lassoShare, weights }, shares, {
        tolerance: 1e-11,
        maxIterations: 1e4,
      });
      expect(path.slice(0, 2).map(({ groups }) => groups.length > 0)).toEqual([false, true]);
      for (const [at, solution] of path.entries()) {
        const values = toDense(solution, products.offsets);
        const pull = pullOf(z, combine(u, -1, times(z, values)));
        for (const [j, weight] of weights.entries()) {
          const lasso = shares[at] * largest * weight;
          expect(
            breach(block(pull, j), block(toRows(values), j), lasso, lasso / lassoShare - lasso),
          ).toBeLessThan(1e-8 * largest);
        }
        expect(solution.converged).toBe(true);
        expect(distance(values.data, toDense(second[at], products.offsets).data)).toBeLessThan(1e-6);
      }
    },
  );

  test("takes the step along which central differences of the gradient cancel it", () => {
    const { z, random, products, weights } = randomProblem(4);
    const gram = toMatrix(pullOf(z, z), "gram");
    const draw = () =>
      toMatrix(
        list(90, () => list(2, () => 0.1 * random.normal())),
        "values",
      );
    const lassos = weights.map((weight) => 0.5 * weight);
    const dual = {
      ...products,
      gram,
      offsets: [...products.offsets],
      lassos,
      ridges: weights,
      primal: draw(),
      step: 2,
    };
    const at = (a) => evaluateDual(dual, a, multiply(gram, a));
    const gradientAt = (a) => multiply(gram, plus(a, -1, at(a).prox));
    const a = draw();
    const step = newtonStep(dual, at(a), gradientAt(a));
    const change = plus(gradientAt(plus(a, -1e-6, step)), -1, gradientAt(plus(a, 1e-6, step)));
    expect(new Set(at(a).norms.map(Math.sign)).size).toBe(2);
    expect(
      distance(
        change.data.map((value) => value / 2e-6),
        gradientAt(a).data,
      ),
    ).toBeLessThan(1e-6);
  });

  test.each(["tall", "wide"])("equals scikit-learn's multi-task elastic net on %s data", (shape) => {
    const { x, y, fits } = sklearn[shape];
    const deviations = turned(centred(x)).map((values) => norm(values) / Math.sqrt(x.length));
    const unit = norm(centred(y)) / Math.sqrt(3 * x.length);
    const products = productsOf(
      centred(x).map((row) => row.map((value, k) => value / deviations[k])),
      scaled(centred(y), 1 / unit),
      1,
    );
    for (const { lassoShare, coefficients } of fits) {
      for (const [at, solution] of solvePath(
        products,
        { lassoShare },
        sklearn.penalties,
        options,
      ).entries()) {
        const values = toDense(solution, products.offsets).data.map(
          (value, i) => (value * unit) / deviations[Math.floor(i / 3)],
        );
        expect(distance(values, coefficients[at])).toBeLessThan(1e-6);
      }
    }
  });

  test("tends to ridge without the lasso, and is the proximal step for orthonormal features", () => {
    const { z, u, products } = randomProblem(5);
    const largest = Math.max(...list(30, (j) => norm(pullOf(z, u).slice(3 * j, 3 * j + 3))));
    const [ridge] = solvePath(products, { lassoShare: 1e-9 }, [1e-9], options);
    const expected = turned(turned(pullOf(z, u)).map(solveShifted(pullOf(z, z), largest)));
    expect(distance(ridge.values.data, expected.flat())).toBeLessThan(1e-6);
    const cross = { ...zeros(2, 1), data: Float64Array.of(3, 4) };
    const [shrunk] = solvePath(
      { offsets: Int32Array.of(0, 2), cross, gram: identity(2), rows: null, backend },
      { lassoShare: 0.5 },
      [0.2],
      options,
    );
    expect(distance(shrunk.values.data, [1.2, 1.6])).toBeLessThan(1e-8);
  });
});

describe("fasten", () => {
  const { x, y, curve, axis } = walks({ rows: 60, curves: 12 });

  test("without the adaptive pass is least squares on the scores kept, at the least gcv", () => {
    const penalties = [1, 0.9, 0.7, 0.5, 0.3, 0.1];
    const model = fasten({ adaptive: "none", basisSize: 3, penalties }).fit({ x, y });
    const roots = quadratureWeights(axis).map(Math.sqrt);
    const scoresOf = (name) => {
      const standard = turned(
        turned(centred(x[name].x)).map((values, k) =>
          values.map((value) => (value * roots[k] * Math.sqrt(60)) / norm(values)),
        ),
      );
      return times(
        standard,
        turned(
          toRows(symmetricEigen(toMatrix(pullOf(standard, standard), "covariance")).vectors).slice(0, 3),
        ),
      );
    };
    const u = centred(y.map((value) => [value]));
    const largest =
      Math.max(...Object.keys(x).map((name) => norm(pullOf(scoresOf(name), u)))) / (norm(u) / Math.sqrt(60));
    const scores = penalties.slice(1).map((penalty, at) => {
      const z = turned(model.fitted.selected(at + 2).flatMap((name) => turned(scoresOf(name))));
      const residuals = combine(
        u,
        -1,
        times(z, turned([solveShifted(pullOf(z, z), 0)(pullOf(z, u).flat())])),
      );
      expect(
        distance(
          model.predict({ x }, { components: at + 2 }).data.map((value, i) => y[i] - value),
          residuals.flat(),
        ),
      ).toBeLessThan(1e-7);
      const freedom = sum(
        symmetricEigen(toMatrix(pullOf(z, z), "gram")).values.map(
          (value) => value / (value + 4 * penalty * largest),
        ),
      );
      return norm(residuals) / (60 - freedom);
    });
    expect(model.components).toBe(2 + scores.indexOf(Math.min(...scores)));
  });

  test.each([
    [{}, curve],
    [{ basis: "unsupervised", basisSize: 4, responseBasisSize: 2, adaptive: "soft" }, curve],
    [
      {
        basisSize: 3,
        criterion: "cv",
        pilotPenalties: [1, 0.8, 0.6, 0.4, 0.2],
        penalties: [1, 0.1, 0.01, 0.001],
      },
      curve,
    ],
    [{ basisSize: 4, maxSelected: 6 }, y],
  ])("finds the two true curves with %j", (settings, response) => {
    const { fitted } = fasten(settings).fit({ x, y: response });
    expect(fitted.converged).toBe(true);
    expect(fitted.selected().slice(0, 2)).toEqual(["c0", "c1"]);
    expect(fitted.selected().length).toBeLessThan(response === y ? 8 : 3);
  });

  test("refuses supervised scores without a shared interval", () => {
    expect(() => fasten({ basis: "supervised" }).fit({ x, y })).toThrow(/the response is not one curve/);
    expect(() =>
      fasten({ basis: "supervised" }).fit({ x, y: { ...curve, axis: axis.map((t) => 2 * t) } }),
    ).toThrow(/"c0" covers another interval/);
  });
});
