import { relativeError, scaledError, tecator } from "@fixtures";
import { innerSplitter } from "@fixtures/inner-folds";
import { createRandom } from "@foldwise/core";
import { pls } from "@foldwise/pls";
import { penalizedPls } from "@foldwise/pls-penalized";
import { crossValidate } from "@foldwise/validate";
import { expect, test } from "vitest";

/** White noise for spectra, under smooth coefficients. */
function noisy(seed, rows, variables, shape = (t) => Math.sin(7 * t)) {
  const random = createRandom(seed);
  const x = Array.from({ length: rows }, () => Array.from({ length: variables }, () => random.normal()));
  const y = x.map((row) =>
    [1, 3].map(
      (size) =>
        size * (random.normal() + row.reduce((sum, value, k) => sum + value * shape(k / variables), 0)),
    ),
  );
  return { x, y };
}

test.each([
  ["tall", 200, 12, "auto", "none"],
  ["tall, scaled", 200, 12, "auto", "xy"],
  ["wide, primal", 30, 80, "primal", "none"],
  ["wide, dual", 30, 80, "dual", "y"],
  ["wide, dual, scaled", 30, 80, "dual", "xy"],
])(
  "tuning equals a refit of every penalty on the same folds: %s",
  async (_, rows, variables, form, scale) => {
    const plain = noisy(1, rows, variables);
    const data = {
      ...plain,
      weights: plain.x.map((_, i) => 1 + (i % 3)),
      groups: plain.x.map((_, i) => i >> 1),
    };
    const penalties = [0, 10, 1e3, 1e5];
    const model = penalizedPls({ penalties, form, scale, components: 5, innerFolds: 5, seed: 3 }).fit(data);
    const paths = [];
    for (const penalty of penalties) {
      const method = penalizedPls({ penalty, scale, components: 5, form: "primal" });
      const cv = await crossValidate(method, data, {
        folds: innerSplitter(data, { seed: 3 }),
        route: "refit",
      });
      paths.push(cv.relativeError.slice(1));
    }
    const errors = paths.map((path) => path[4]);
    const best = errors.indexOf(Math.min(...errors));
    const [penalized, unpenalized] = model.describe().charts[0].series;
    expect(relativeError([unpenalized.values[0], penalized.values], errors)).toBeLessThan(1e-9);
    expect([model.fitted.penalty, model.components]).toEqual([penalties[best], 5]);
    const fixed = penalizedPls({ penalty: penalties[best], scale, components: model.components }).fit(data);
    expect(scaledError(model.predict(data.x), fixed.predict(data.x))).toBeLessThan(1e-9);
  },
);

test("a count that is left out is the best of the inner folds, whether the penalty is given or tuned", async () => {
  const data = noisy(1, 60, 12);
  const folds = innerSplitter(data);
  const penalties = [0, 10, 1e3];
  const cvs = await Promise.all(
    penalties.map((penalty) => crossValidate(penalizedPls({ penalty }), data, { folds, route: "refit" })),
  );
  expect(penalties.map((penalty) => penalizedPls({ penalty }).fit(data).components)).toEqual(
    cvs.map(({ minimum }) => minimum),
  );
  const errors = cvs.map((cv) => cv.relativeError[cv.minimum]);
  const best = errors.indexOf(Math.min(...errors));
  const tuned = penalizedPls({ penalties }).fit(data);
  expect([tuned.fitted.penalty, tuned.components]).toEqual([penalties[best], cvs[best].minimum]);
});

test("by default it beats plain PLS at any count where the truth is smooth", () => {
  const [training, fresh] = [noisy(2, 40, 150), noisy(3, 100, 150)];
  const error = (model, components) => scaledError(model.predict(fresh.x, { components }), fresh.y);
  const plain = pls({ components: 5 }).fit(training);
  expect(error(penalizedPls().fit(training))).toBeLessThan(
    0.3 * Math.min(...[1, 2, 3, 4, 5].map((a) => error(plain, a))),
  );
});

test("a best penalty at either end of the list is reported, but not one inside or one of 0", () => {
  const warnings = (data, penalties) =>
    penalizedPls({ penalties, components: 3 })
      .fit(data)
      .warnings.map(({ message }) => message);
  const data = noisy(2, 40, 150);
  expect(warnings(data, [1, 0])).toEqual([expect.stringMatching(/1, is the largest/)]);
  expect(warnings(data, [1e4, 1e14])).toEqual([expect.stringMatching(/10000, is the smallest/)]);
  expect(warnings(data, [0, 1e4, 1e14])).toEqual([]);
  expect(
    warnings(
      noisy(4, 100, 10, (t) => Math.cos(10 * Math.PI * t)),
      [0, 1e8],
    ),
  ).toEqual([]);
});

test("a tuned method has no fitMoments, and works on as few as three rows", () => {
  expect(penalizedPls().estimator.fitMoments).toBeUndefined();
  expect(penalizedPls().fit(noisy(5, 3, 8)).components).toBe(1);
});

test("on few smooth spectra, the cheaper form's rounding does not reach the choice", () => {
  const { x, y } = tecator();
  const errors = (form) =>
    penalizedPls({ form, penalties: [1, 1e4, 1e8, 1e12], components: 12 })
      .fit({ x: x.slice(0, 40), y: y.slice(0, 40) })
      .describe().charts[0].series[0].values;
  expect(relativeError(errors("auto"), errors("primal"))).toBeLessThan(1e-6);
});

test("the default penalties grow past 1e8 on a dense axis", () => {
  const model = penalizedPls({ components: 1 }).fit(noisy(6, 30, 3000, (t) => t));
  expect(model.fitted.penalty).toBeGreaterThan(1e8);
});
