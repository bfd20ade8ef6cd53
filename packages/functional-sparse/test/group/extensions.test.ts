import { groupAdditive, groupLasso, groupLogistic } from "@foldwise/functional-sparse";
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
  walks,
} from "./helpers.js";

const column = (values) => Array.from(values, (value) => [value]);
const classesOf = (values) => values.map((value) => (value > 0 ? "b" : "a"));

describe("groupLogistic", () => {
  test("equals glmnet's binomial elastic net on scalars", () => {
    const { x, y } = sklearn.tall;
    const model = groupLogistic({ penalties: sklearn.penalties, lassoShare: 0.5 }).fit({
      x,
      variableNames: x[0].map((_, k) => `v${k}`),
      y: classesOf(y.map(([first]) => first)),
    });
    expect(model.responses).toEqual(["a", "b"]);
    for (const [at, expected] of glmnet.logistic.entries()) {
      const { intercept, coefficients } = model.fitted.logOdds(at + 1);
      expect(distance([intercept, ...coefficients], expected)).toBeLessThan(1e-6);
    }
  });

  test.each([
    [60, 0.8, 1],
    [16, 0, 0.5],
  ])(
    "is optimal by finite differences of the likelihood, on %d rows with noise %d",
    (rows, noise, lassoShare) => {
      const { x, y } = walks({ rows, noise });
      const penalties = [1, 0.3, 0.003];
      const model = groupLogistic({ penalties, lassoShare, roughness: 1e-4, basisSize: 5 }).fit({
        x,
        y: classesOf(y),
      });
      const labels = y.map((value) => Number(value > 0));
      const blocks = Object.values(x).map((part) => choleskyFeatures(part, 5));
      const largest = Math.max(...blocks.map(({ z }) => norm(pullOf(z, centred(column(labels))))));
      for (const [at, penalty] of penalties.entries()) {
        const logOdds = toRows(model.predict({ x }, { components: at + 1 })).map(([a, b]) => Math.log(b / a));
        const loss = (step, along) =>
          sum(logOdds.map((eta, i) => Math.log1p(Math.exp((1 - 2 * labels[i]) * (eta + step * along(i)))))) /
          rows;
        const pullAlong = (along) => (loss(-1e-5, along) - loss(1e-5, along)) / 2e-5;
        expect(Math.abs(pullAlong(() => 1))).toBeLessThan(1e-6 * largest);
        for (const [j, { z, curvature, coordinates }] of blocks.entries()) {
          const theta = coordinates(
            column(model.fitted.slopes(at + 1)[`c${j}`]?.coefficients ?? list(5, () => 0)),
          );
          const pull = combine(
            list(5, (k) => [pullAlong((i) => z[i][k])]),
            -1e-4,
            times(curvature, theta),
          );
          const lasso = penalty * largest;
          expect(breach(pull, theta, lasso, lasso / lassoShare - lasso)).toBeLessThan(1e-6 * largest);
        }
      }
    },
  );

  test("refuses three classes", () => {
    const { x, y } = walks();
    expect(() => groupLogistic().fit({ x, y: y.map((_, i) => "abc"[i % 3]) })).toThrow(
      /two classes are needed, but there are 3/,
    );
  });
});

describe("groupAdditive", () => {
  test("with a linear kernel is the group lasso without roughness", () => {
    const { x, y } = walks();
    const settings = { penalty: 0.05, basisSize: 6 };
    const [additive, linear] = [
      groupAdditive({ ...settings, kernel: "linear" }),
      groupLasso({ ...settings, roughness: 0 }),
    ].map((method) => method.fit({ x, y }).predict({ x: walks({ seed: 2 }).x }).data);
    expect(distance(additive, linear)).toBeLessThan(1e-6);
  });

  test("is optimal for the whole kernel matrices", () => {
    const { x, first, second } = walks({ rows: 24, curves: 5 });
    const y = first.map((value, i) => value ** 2 + second[i]);
    const model = groupAdditive({ penalty: 0.4, bandwidth: 1, basisSize: 6 }).fit({ x, y });
    const kernels = Object.values(x).map((part) => {
      const { z } = choleskyFeatures(part, 6);
      return z.map((a) => z.map((b) => Math.exp(-(norm(combine([a], -1, [b])) ** 2) / 2)));
    });
    const kernelNorm = (kernel, values) => Math.sqrt(times([values.flat()], times(kernel, values))[0][0]);
    const lasso = 0.4 * Math.max(...kernels.map((kernel) => kernelNorm(kernel, centred(column(y)))));
    const residuals = combine(column(y), -1, toRows(model.predict({ x })));
    const parts = model.fitted.contributions(model.transform({ x }).x);
    expect(Object.keys(parts).length).toBeLessThan(5);
    // A kept function is a positive multiple of K·r, and ‖r‖_K reaches the penalty exactly where one is kept.
    for (const [j, kernel] of kernels.entries()) {
      const reach = kernelNorm(kernel, residuals) / lasso;
      if (!parts[`c${j}`]) {
        expect(reach).toBeLessThan(1);
        continue;
      }
      const [actual, expected] = [toRows(parts[`c${j}`]), centred(times(kernel, residuals))].map((own) =>
        scaled(own, 1 / norm(own)).flat(),
      );
      expect(Math.abs(reach - 1)).toBeLessThan(1e-6);
      expect(distance(actual, expected)).toBeLessThan(1e-6);
    }
  });

  test("finds a curve that acts through its square, which the linear fit cannot use", () => {
    const [train, held] = [1, 2].map((seed) => {
      const { x, second } = walks({ rows: 80, curves: 3, seed });
      return { x, y: second.map((value) => value ** 2) };
    });
    const settings = { basisSize: 4, penalties: [1, 0.3, 0.1, 0.03] };
    const [additive, linear] = [
      groupAdditive({ ...settings, bandwidth: 1, landmarks: 20 }),
      groupLasso({ ...settings, roughness: 0 }),
    ].map((method) => method.fit(train));
    const error = (model) => norm(combine(column(held.y), -1, toRows(model.predict(held))));
    expect(additive.fitted.selected()).toContain("c1");
    expect(error(additive)).toBeLessThan(0.6 * error(linear));
  });
});
