import { quadratureWeights } from "@foldwise/functional";
import {
  functionalLeastSquares,
  functionalRidge,
  groupElasticNet,
  groupLasso,
} from "@foldwise/functional-sparse";
import { toRows } from "@foldwise/linalg";
import { describe, expect, test } from "vitest";
import glmnet from "./fixtures/glmnet.json";
import sklearn from "./fixtures/scikit-learn.json";
import {
  breach,
  centred,
  choleskyFeatures,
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
import { admm, majorisedDescent, solveShifted } from "./second-opinions.js";

const SIZE = 6;
const column = (values) => Array.from(values, (value) => [value]);

/** The standardised problem, and a fit's slopes in its coordinates. */
function pose({ x, y }, roughness) {
  const names = Object.keys(x);
  const blocks = names.map((name) => choleskyFeatures(x[name], SIZE));
  const unit = norm(centred(column(y))) / Math.sqrt(y.length);
  const u = scaled(centred(column(y)), 1 / unit);
  const z = y.map((_, i) => blocks.flatMap((block) => block.z[i]));
  const h = pullOf(z, z);
  for (const [j, { curvature }] of blocks.entries()) {
    for (let i = 0; i < SIZE; i++)
      for (let k = 0; k < SIZE; k++) h[j * SIZE + i][j * SIZE + k] += roughness * curvature[i][k];
  }
  const entries = blocks.map((block) => norm(pullOf(block.z, u)));
  const thetaOf = (slopes) =>
    names.flatMap((name, j) =>
      slopes[name]
        ? blocks[j].coordinates(column(slopes[name].coefficients)).map(([value]) => value / unit)
        : list(SIZE, () => 0),
    );
  return { z, u, h, s: pullOf(z, u).flat(), entries, largest: Math.max(...entries), thetaOf };
}

describe("optimality, in other coordinates than the solver's", () => {
  test.each([
    ["tall", { rows: 40, curves: 4, seed: 1 }, 1],
    ["tall", { rows: 40, curves: 4, seed: 2 }, 0.3],
    ["wide", { rows: 14, curves: 12, seed: 3 }, 1],
    ["wide", { rows: 14, curves: 12, seed: 4 }, 0.1],
  ])("holds along a path on %s data %j with lasso share %d", (_, shape, lassoShare) => {
    const data = walks(shape);
    const penalties = [1, 0.5, 0.1, 0.01, 0.001];
    const { fitted } = groupElasticNet({ penalties, lassoShare, roughness: 1e-4, basisSize: SIZE }).fit({
      x: data.x,
      y: data.y,
    });
    const { h, s, largest, thetaOf } = pose(data, 1e-4);
    expect(fitted.converged).toBe(true);
    for (const [at, penalty] of penalties.entries()) {
      const theta = column(thetaOf(fitted.slopes(at + 1)));
      const pull = combine(column(s), -1, times(h, theta));
      const lasso = penalty * largest;
      for (let start = 0; start < s.length; start += SIZE) {
        const [own, values] = [pull, theta].map((all) => all.slice(start, start + SIZE));
        expect(breach(own, values, lasso, lasso / lassoShare - lasso)).toBeLessThan(1e-7 * largest);
      }
    }
  });

  test("holds for a response curve", () => {
    const { x, curve, axis } = walks();
    const { fitted } = groupElasticNet({
      penalty: 0.1,
      lassoShare: 0.5,
      roughness: 1e-4,
      basisSize: SIZE,
      responseBasisSize: 16,
    }).fit({ x, y: curve });
    // With a function for each point, the response's norm is that of the quadrature.
    const roots = quadratureWeights(axis).map(Math.sqrt);
    const weigh = (rows) => rows.map((row) => row.map((value, k) => value * roots[k]));
    const unit = norm(weigh(centred(curve.x))) / Math.sqrt(40);
    const u = scaled(weigh(centred(curve.x)), 1 / unit);
    const blocks = Object.entries(x).map(([name, part]) => {
      const block = choleskyFeatures(part, SIZE);
      const surface = fitted.slopes()[name];
      const theta = surface
        ? scaled(
            weigh(block.coordinates(times(surface.coefficients, turned(surface.bases[1].evaluate(axis))))),
            1 / unit,
          )
        : list(SIZE, () => axis.map(() => 0));
      return { ...block, theta };
    });
    const residuals = blocks.reduce((rest, { z, theta }) => combine(rest, -1, times(z, theta)), u);
    const lasso = 0.1 * Math.max(...blocks.map(({ z }) => norm(pullOf(z, u))));
    for (const { z, theta, curvature } of blocks)
      expect(
        breach(combine(pullOf(z, residuals), -1e-4, times(curvature, theta)), theta, lasso, lasso),
      ).toBeLessThan(1e-7);
    expect(fitted.selected()).toEqual(["c0", "c1"]);
  });
});

describe("the scalar response", () => {
  const data = walks();
  const { x, y } = data;
  const settings = { roughness: 1e-5, basisSize: SIZE };
  const problem = pose(data, 1e-5);

  test("agrees with the thesis's ADMM at any step and with its majorised descent", () => {
    const { fitted } = groupElasticNet({ ...settings, penalty: 0.05, lassoShare: 0.5, tolerance: 1e-12 }).fit(
      { x, y },
    );
    const lasso = 0.05 * problem.largest;
    const posed = { ...problem, size: SIZE, lasso, ridge: lasso };
    for (const other of [admm(posed, 1), admm(posed, 0.1), majorisedDescent(posed)])
      expect(distance(problem.thetaOf(fitted.slopes()), other)).toBeLessThan(1e-8);
  });

  test("keeps nothing from the largest penalty up, and the strongest curve just below", () => {
    const { fitted } = groupLasso({ ...settings, penalties: [1.001, 1, 0.999] }).fit({ x, y });
    expect([1, 2, 3].map((at) => fitted.selected(at))).toEqual([
      [],
      [],
      [`c${problem.entries.indexOf(problem.largest)}`],
    ]);
  });

  test.each([40, 14])("ridge and least squares equal their formulas on %d rows", (rows) => {
    const own = walks({ rows });
    const { h, s, thetaOf } = pose(own, 1e-5);
    const input = { x: own.x, y: own.y };
    expect(
      distance(
        thetaOf(
          functionalRidge({ ...settings, penalty: 0.02 })
            .fit(input)
            .fitted.slopes(),
        ),
        solveShifted(h, 0.02)(s),
      ),
    ).toBeLessThan(1e-9);
    expect(
      distance(thetaOf(functionalLeastSquares(settings).fit(input).fitted.slopes()), solveShifted(h, 0)(s)),
    ).toBeLessThan(1e-6);
  });

  test("gives two copies of a curve the same slope once there is a ridge", () => {
    const { fitted } = groupElasticNet({ ...settings, penalty: 0.05, lassoShare: 0.5 }).fit({
      x: { ...x, copy: x.c0 },
      y,
    });
    expect(distance(fitted.slopes().copy.coefficients, fitted.slopes().c0.coefficients)).toBeLessThan(1e-6);
  });

  test("scores the ranking by one ADMM step for each sample", () => {
    const { fitted } = groupLasso({ ...settings, penalty: 0.02 }).fit({ x, y });
    const { z, u, h, s } = problem;
    const theta = problem.thetaOf(fitted.slopes());
    const start = times(h, column(theta)).map(([value], l) => theta[l] - (s[l] - value));
    const steps = z.map((row, i) =>
      solveShifted(times(column(row), [row]), 40)(row.map((value, l) => value * u[i][0] + 40 * start[l])),
    );
    expect(fitted.ranking.length).toBeGreaterThan(1);
    for (const { name, score, frequency } of fitted.ranking) {
      const own = (values) => norm(values.slice(SIZE * name[1], SIZE * name[1] + SIZE));
      expect(score / (own(theta) / (norm(centred(column(steps.map(own)))) / Math.sqrt(40)))).toBeCloseTo(
        1,
        7,
      );
      expect(frequency).toBeNull();
    }
  });

  test("tunes itself to the true curves, which rank first and are kept in every fold", () => {
    const many = walks({ rows: 80, curves: 6 });
    const { fitted, warnings } = groupLasso({
      basisSize: SIZE,
      penalties: [1, 0.3, 0.1, 0.03, 0.01, 0.003, 0.001],
    }).fit({ x: many.x, y: many.y });
    expect(warnings).toEqual([]);
    expect(fitted.roughness).toBeLessThan(1e-3);
    expect(
      fitted.ranking
        .slice(0, 2)
        .map(({ name, frequency }) => `${name} ${frequency}`)
        .sort(),
    ).toEqual(["c0 1", "c1 1"]);
  });
});

describe("with scalars as the predictors", () => {
  const { penalties } = sklearn;
  const named = ({ x }) => ({ x, variableNames: x[0].map((_, k) => `v${k}`) });

  test.each(["tall", "wide"])("equals scikit-learn's multi-task elastic net on %s data", (shape) => {
    for (const { lassoShare, coefficients } of sklearn[shape].fits) {
      const { fitted } = groupElasticNet({ penalties, lassoShare }).fit({
        ...named(sklearn[shape]),
        y: sklearn[shape].y,
      });
      for (const [at, expected] of coefficients.entries())
        expect(distance(fitted.coefficients(at + 1).data, expected)).toBeLessThan(1e-6);
    }
  });

  test.each([
    ["lasso", groupLasso({ penalties, scale: "none" })],
    ["elasticNet", groupElasticNet({ penalties, lassoShare: 0.5 })],
  ])("equals glmnet's %s", (name, method) => {
    const { fitted } = method.fit({ ...named(sklearn.tall), y: sklearn.tall.y.map(([first]) => first) });
    for (const [at, expected] of glmnet[name].entries())
      expect(
        distance([...fitted.intercept(at + 1), ...fitted.coefficients(at + 1).data], expected),
      ).toBeLessThan(1e-6);
  });
});

test("one basis function makes each curve its mean", () => {
  const { x, y, axis } = walks();
  const weights = quadratureWeights(axis);
  const means = Object.fromEntries(
    Object.entries(x).map(([name, part]) => [
      name,
      part.x.map((row) => sum(row.map((value, k) => value * weights[k]))),
    ]),
  );
  const method = groupLasso({ penalty: 0.1, roughness: 0, basisSize: 1 });
  const [ofCurves, ofMeans] = [x, means].map((own) =>
    toRows(method.fit({ x: own, y }).predict({ x: own })).flat(),
  );
  expect(distance(ofCurves, ofMeans)).toBeLessThan(1e-9);
});
