import { createRandom } from "@foldwise/core";
import { estimatorContract } from "@foldwise/core/testing";
import { bsplineBasis } from "@foldwise/functional";
import { runningProbability } from "@foldwise/functional-sparse";
import { toMatrix, toRows } from "@foldwise/linalg";
import { cholesky, solveFactored } from "@foldwise/linalg/toolkit";
import { crossValidate, kFold } from "@foldwise/validate";
import { describe, expect, test } from "vitest";
import { expectNear, inner, list, sum, wholeWeights } from "./local-helpers.js";

const axis = list(12, (j) => j + 1);
const random = createRandom(1);
const cases = list(60, () => {
  const prior = 0.15 + 0.7 * random.uniform();
  const won = random.uniform() < prior;
  const walk = (drift) => {
    let position = 0;
    return axis.map(() => {
      position += drift + random.normal();
      return position;
    });
  };
  return {
    prior,
    outcome: won ? "win" : "loss",
    play: walk(won ? 0.2 : -0.2),
    score: walk(2 * prior - (won ? 0.5 : 1.5)),
  };
});
const dataOf = (set, times = axis) => ({
  x: {
    play: { x: set.map(({ play }) => play), axis: times },
    score: { x: set.map(({ score }) => score), axis: times },
    prior: set.map(({ prior }) => prior),
  },
  y: set.map(({ outcome }) => outcome),
});
const data = dataOf(cases);
const running = (model, input) => toRows(model.fitted.probabilities(model.transform(input).x));

describe("contract", () => {
  for (const { name, run } of estimatorContract(runningProbability, {
    data,
    settings: { bandwidths: [1, 0.05], basisSize: 4, innerFolds: 2 },
  }))
    test(name, run);
});

/** The posterior from the definitions, with dense weighted least squares for every mean curve. */
function plainPosterior(asked, kernel, variances) {
  const basis = toRows(bsplineBasis({ domain: [1, 12], size: 5 }).evaluate(axis));
  const densities = ["win", "loss"].map((outcome) => {
    const own = cases.filter((one) => one.outcome === outcome);
    function residuals(one, signal) {
      const weights = own.map(({ prior }) => kernel(prior - one.prior));
      const column = (k) => basis.map((row, j) => row[k] / variances[signal][j]);
      const system = list(5, (k) =>
        list(
          5,
          (l) =>
            sum(weights) *
            inner(
              column(k),
              basis.map((row) => row[l]),
            ),
        ),
      );
      const right = Float64Array.from(
        list(5, (k) =>
          inner(
            weights,
            own.map((other) => inner(column(k), other[signal])),
          ),
        ),
      );
      solveFactored(cholesky(toMatrix(system)), right);
      return basis.map((row, j) => (one[signal][j] - inner(row, right)) / Math.sqrt(variances[signal][j]));
    }
    const [plays, scores] = ["play", "score"].map((signal) => own.flatMap((one) => residuals(one, signal)));
    const [pp, ps, ss] = [inner(plays, plays), inner(plays, scores), inner(scores, scores)].map(
      (total) => total / plays.length,
    );
    const [play, score, determinant] = [
      residuals(asked, "play"),
      residuals(asked, "score"),
      pp * ss - ps * ps,
    ];
    return play.map(
      (p, j) =>
        Math.exp(-(ss * p * p - 2 * ps * p * score[j] + pp * score[j] ** 2) / (2 * determinant)) /
        Math.sqrt(determinant),
    );
  });
  return axis.map(
    (_, j) => 1 / (1 + ((1 - asked.prior) * densities[1][j]) / (asked.prior * densities[0][j])),
  );
}

test.each([
  ["cumulative curves", { bandwidth: 0.02 }, (gap) => Math.exp(-(gap ** 2) / 0.02), axis],
  [
    "a windowed curve",
    { bandwidth: 0.02, windowed: ["play"] },
    (gap) => Math.exp(-(gap ** 2) / 0.02),
    axis.map(() => 1),
  ],
  ["an endless bandwidth, which pools the cases", { bandwidth: 1e300 }, () => 1, axis],
])("the probabilities follow the definitions for %s", (_, settings, kernel, play) => {
  const asked = { ...cases[0], prior: 0.42 };
  const model = runningProbability({ ...settings, basisSize: 5 }).fit(data);
  expectNear(running(model, dataOf([asked]))[0], plainPosterior(asked, kernel, { play, score: axis }), 1e-8);
});

test("identical classes return the prior at every time", () => {
  const twins = ["win", "loss"].flatMap((outcome) => cases.map((one) => ({ ...one, outcome })));
  const model = runningProbability({ bandwidth: 0.01 }).fit(dataOf(twins));
  expectNear(
    running(model, data).flat(),
    cases.flatMap(({ prior }) => axis.map(() => prior)),
    1e-12,
  );
});

test("a case under way is predicted from its last reading, and from its prior before the first", () => {
  const model = runningProbability({ bandwidth: 0.05 }).fit(data);
  const until = (count) =>
    dataOf([{ ...cases[1], score: cases[1].score.map((value, j) => (j < count ? value : Number.NaN)) }]);
  const atFive = running(model, data)[1][4];
  expectNear(model.predict(until(5)).data, [1 - atFive, atFive], 1e-12);
  expect(model.predict(until(0)).data[1]).toBeCloseTo(cases[1].prior, 12);
  expect(runningProbability({ bandwidth: 0.05, time: 5.5 }).fit(data).predict(data).data[3]).toBeCloseTo(
    atFive,
    12,
  );
});

test("the units and direction of time, a reading at the start and the class named change nothing", () => {
  const expected = running(runningProbability({ bandwidth: 0.05 }).fit(data), data);
  const turn = (curve) => [0, ...curve].reverse();
  const turned = cases.map((one) => ({
    ...one,
    prior: 1 - one.prior,
    play: turn(one.play),
    score: turn(one.score),
  }));
  const other = dataOf(
    turned,
    turn(axis).map((t) => 100 + 60 * t),
  );
  const model = runningProbability({ bandwidth: 0.05, start: 100, priorClass: "loss" }).fit(other);
  const found = running(model, other).flatMap((row) => row.reverse().map((value) => 1 - value));
  expectNear(
    found,
    expected.flatMap((row, i) => [cases[i].prior, ...row]),
    1e-9,
  );
});

test("a weight counts as so many cases", () => {
  const { weights, repeated } = wholeWeights(60);
  const method = runningProbability({ bandwidth: 0.05 });
  expectNear(
    method.fit({ ...data, weights }).predict(data).data,
    method.fit(dataOf(repeated.map((row) => cases[row]))).predict(data).data,
    1e-10,
  );
});

test("the tuned bandwidth is the one whose refits call most held-out times rightly", async () => {
  const bandwidths = [100, 0.05, 1e-4];
  const cv = await crossValidate(runningProbability({ bandwidth: 0.05 }), data, {
    folds: kFold({ folds: 5, seed: 1 }),
  });
  const folds = cv.assignment();
  const rightCalls = (bandwidth, fold) => {
    const [held, rest] = [true, false].map((out) => cases.filter((_, row) => (folds[row] === fold) === out));
    const rows = running(runningProbability({ bandwidth }).fit(dataOf(rest)), dataOf(held));
    return sum(
      rows.map((row, i) => row.filter((value) => value > 0.5 === (held[i].outcome === "win")).length),
    );
  };
  const scores = bandwidths.map((bandwidth) => sum(list(5, (fold) => rightCalls(bandwidth, fold))));
  expect(new Set(scores).size).toBe(3);
  expect(runningProbability({ bandwidths }).fit(data).fitted.bandwidth).toBe(
    bandwidths[scores.indexOf(Math.max(...scores))],
  );
});

test("bad input is refused with its cause", () => {
  const fit = (set, settings = {}) => runningProbability({ bandwidth: 0.1, ...settings }).fit(dataOf(set));
  const changed = (change) => cases.map((one, row) => ({ ...one, ...(row === 2 && change) }));
  expect(() => fit(changed({ prior: 55 }))).toThrow(/row 3: the prior must be a probability/);
  expect(() => fit(changed({ outcome: "draw" }))).toThrow(/two classes are needed; y has 3/);
  expect(() => fit(cases.map((one) => ({ ...one, play: one.score })))).toThrow(/combination of the others/);
  expect(() => fit(cases, { start: 3 })).toThrow(/a reading at 1/);
  expect(() => fit(cases, { windowed: ["tackles"] })).toThrow(/"tackles", which is not a curve/);
  expect(() => fit(cases, { priorClass: "draw" })).toThrow(/loss or win/);
});
