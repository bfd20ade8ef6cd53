import { normalRows, scaledError } from "@fixtures";
import { innerSplitter } from "@fixtures/inner-folds";
import { CancelledError, createRandom, loadModel, saveModel, toDataSet } from "@foldwise/core";
import { estimatorContract } from "@foldwise/core/testing";
import { contentOrder, runPieces, subset } from "@foldwise/core/toolkit";
import { defaultBackend } from "@foldwise/linalg";
import { crossValidate, defineTunedEstimator, fitAsync } from "@foldwise/validate";
import { createTuner, innerFolds, tune } from "@foldwise/validate/toolkit";
import { describe, expect, test } from "vitest";
import { definition, endless, tunedRidge } from "./plugins/tuned.js";

const backend = defaultBackend();
const random = createRandom(5);
const x = normalRows(random, 40, 12);
const y = x.map(([a, b]) => a - b + random.normal());
const data = toDataSet({
  x,
  y,
  groups: x.map((_, row) => row % 20),
  weights: x.map((_, row) => 1 + (row % 3)),
});
const foldsOf = (rows) => createTuner(rows, { folds: 5, seed: 1, backend }).heldOut;
const by = (criterion, space) => runPieces(tune({ criterion, ...space }));

describe("the rule of choice", () => {
  const size = { name: "size", values: [1, 2, 4, 8] };

  test("of scores that tie, the earliest position wins, and there the simplest choice", () => {
    const tuned = by(({ choice }) => [choice.size < 4 ? 2 : 1 + 1e-12, 1], { grids: [size], path: 2 });
    expect([tuned.choice, tuned.position, tuned.winners]).toEqual([
      { size: 4 },
      1,
      [{ size: 4 }, { size: 1 }],
    ]);
  });

  test("a position that is given decides the choice, and slack buys simplicity", () => {
    const criterion = ({ choice }) => [Math.abs(choice.size - 2), 10 - choice.size / 100];
    expect(by(criterion, { grids: [size], path: 2, at: 2 }).choice).toEqual({ size: 8 });
    expect(by(criterion, { grids: [size], path: 2, at: 2, slack: 0.005 }).choice).toEqual({ size: 4 });
  });

  test("a grid grows at either end until the best lies inside, and scores nothing twice", () => {
    for (const [best, tried] of [
      [32, [1, 2, 4, 8, 16, 32, 64]],
      [0.5, [1, 2, 4, 8, 0.5, 0.25]],
    ]) {
      const seen = [];
      const tuned = by(
        ({ choice }) => {
          seen.push(choice.size);
          return [Math.abs(Math.log(choice.size / best))];
        },
        { grids: [{ ...size, simpler: [0.5, 0.25, 0.1], richer: [16, 32, 64, 128] }] },
      );
      expect([tuned.choice.size, seen, tuned.warnings]).toEqual([best, tried, []]);
    }
  });

  test("a grid says how many values it grows by, and how near to its end the best must lie", () => {
    const tried = (best, grid) =>
      by(({ choice }) => [Math.abs(choice.size - best)], {
        grids: [{ name: "size", values: [7, 8, 9], simpler: [6, 5, 4], richer: [10, 11, 12], ...grid }],
      }).profiles.size.values;
    expect(tried(8, {})).toEqual([5, 6, 7, 8, 9, 10, 11]);
    expect(tried(8, { near: 1 })).toEqual([7, 8, 9]);
    expect(tried(9, { near: 1, stride: 2 })).toEqual([7, 8, 9, 10, 11]);
    expect(tried(7, { near: 1, stride: 2 })).toEqual([5, 6, 7, 8, 9]);
  });

  test("a path grows too, and warns where it must stop", () => {
    const path = { name: "penalty", list: "penalties", values: [1, 0.1], richer: [1e-4] };
    const tuned = by((task) => task.path, { path });
    expect([tuned.position, tuned.warnings[0].message]).toEqual([
      3,
      "The best penalty, 1e-4, is the smallest that was tried. Set penalties to a list that goes beyond it.",
    ]);
  });

  test("an end gives no warning if nothing lies beyond it, or the score has levelled off", () => {
    const codes = (criterion, grid) => by(criterion, { grids: [grid] }).warnings.map(({ code }) => code);
    const falling = ({ choice }) => [1 / choice.size];
    expect(codes(falling, size)).toEqual(["GRID_EDGE"]);
    expect(codes(() => [0], { ...size, values: [1, 2] })).toEqual([]);
    expect(codes(falling, { ...size, limits: [1, 8] })).toEqual([]);
    expect(codes(({ choice }) => [1 + 1e-5 / choice.size], size)).toEqual([]);
  });

  test("a choice without a model is passed over, and NaN is refused", () => {
    expect(by(({ choice }) => (choice.size < 8 ? null : [3]), { grids: [size] }).choice).toEqual({ size: 8 });
    expect(() => by(() => [Number.NaN], { grids: [size] })).toThrow(/while tuning \(give size .*NaN/);
  });

  test("a trimmed loss leaves out the largest share of the weight", () => {
    const rows = toDataSet({ x: x.slice(0, 5), y: [1, 2, 3, 4, 100], weights: [1, 1, 1, 5, 2] });
    const tuned = runPieces(
      tune({
        folds: innerFolds(rows, { innerFolds: 3, seed: 1 }, backend),
        trim: 0.3,
        loss: ({ fold }) => [{ values: subset(rows, fold.heldOutRows).y, note: fold.heldOutRows.length }],
      }),
    );
    expect(tuned.score).toBeCloseTo((1 + 2 + 3 + 4 * 4) / 7, 14);
    expect(tuned.notes).toEqual([2, 2, 1]);
  });
});

describe("the inner folds", () => {
  const cases = {
    "distinct responses": { x, y },
    "tied responses": { x, y: y.map(Math.round) },
    groups: { x, y: y.map(Math.round), groups: x.map((_, row) => `g${row % 13}`) },
    classes: { x, y: y.map((value) => (value > 0 ? "high" : "low")), groups: x.map((_, row) => row % 9) },
  };

  test.each(Object.entries(cases))("follow from the content of rows with %s", (name, input) => {
    const rows = toDataSet(input, { classifies: name === "classes" });
    const expected = foldsOf(rows).map((fold) => Array.from(fold));
    for (let seed = 0; seed < 10; seed++) {
      const order = createRandom(seed).permutation(40);
      const found = foldsOf(subset(rows, order)).map((fold) =>
        Array.from(fold.map((row) => order[row]).sort()),
      );
      expect(found).toEqual(expected);
    }
  });

  test("do not move with rounding or with the units of a column", () => {
    const tied = y.map(Math.round);
    const changed = x.map((row) =>
      row.map((value, k) => 3 + value * 10 ** (k % 4) * (1 + 1e-14 * random.normal())),
    );
    expect(contentOrder(toDataSet({ x: changed, y: tied.map((value) => 7 * value + 1) }))).toEqual(
      contentOrder(toDataSet({ x, y: tied })),
    );
  });
});

describe("a tuned estimator", () => {
  for (const { name, run } of estimatorContract(tunedRidge)) test(name, run);

  test("chooses the value that plain refits on the same folds find best", async () => {
    const { values } = definition.tuning.penalty;
    const errors = [];
    for (const penalty of values) {
      const cv = await crossValidate(tunedRidge({ penalty }), data, {
        folds: innerSplitter(data),
        route: "refit",
      });
      errors.push(cv.relativeError[1]);
    }
    const model = loadModel(saveModel(tunedRidge().fit(data)), [tunedRidge]);
    const penalty = values[errors.indexOf(Math.min(...errors))];
    expect(model.fitted.tuned).toEqual({ penalty });
    expect(scaledError(model.describe().charts[0].series[0].values, errors)).toBeLessThan(1e-12);
    expect(model.predict(x)).toEqual(tunedRidge({ penalty }).fit(data).predict(x));
  });

  test("warns at an edge, and takes the shortcuts once nothing is left to tune", async () => {
    const exact = { x, y: x.map(([a]) => a) };
    expect(tunedRidge().fit(exact).warnings[0].message).toMatch(/best penalty, 0.01, is the smallest/);
    expect((await crossValidate(tunedRidge(), data)).route).toBe("refit");
    expect(tunedRidge({ penalty: 1 }).estimator.fitMoments).toBeDefined();
  });

  test("a loss of its own is pooled over the held-out rows, and its count then stands", async () => {
    const loss = (predicted, measured) => Math.abs(predicted - measured);
    const method = defineTunedEstimator({ ...definition, loss, trim: 0.1 })();
    const cv = await crossValidate(
      tunedRidge({ penalty: 1000 }),
      { x, y },
      { folds: innerSplitter({ x, y }) },
    );
    const losses = cv.predictions({ components: 1 }).data.map((value, row) => loss(value, y[row]));
    const expected = losses
      .sort()
      .slice(0, 36)
      .reduce((sum, value) => sum + value / 36, 0);
    expect(method.fit({ x, y }).describe().charts[0].series[0].values[0]).toBeCloseTo(expected, 12);
    expect(method.estimator.choosesCount).toBe(true);
  });

  test("a tuned setting that is undeclared or has a default is refused", () => {
    expect(() => defineTunedEstimator({ ...definition, settings: {} })).toThrow(
      /tunes penalty, which must be one/,
    );
  });
});

describe("fitAsync", () => {
  test("reports progress, and gives the model of a plain fit on any number of threads", async () => {
    for (const options of [{ threads: 1 }, { threads: 2 }, { signal: new AbortController().signal }]) {
      const seen = [];
      const model = await fitAsync(tunedRidge(), data, { ...options, onProgress: (step) => seen.push(step) });
      expect(saveModel(model)).toBe(saveModel(tunedRidge().fit(data)));
      expect(seen.at(-1)).toEqual({ stage: "inner folds", done: 5, total: 5 });
    }
  });

  test("stops a fit that never looks at the signal", async () => {
    await expect(fitAsync(endless(), data, { signal: AbortSignal.timeout(300) })).rejects.toThrow(
      CancelledError,
    );
  });

  test("stops between inner folds where no worker can run the method", async () => {
    const controller = new AbortController();
    const local = defineTunedEstimator({ ...definition, module: undefined });
    const onProgress = ({ done }) => done === 2 && controller.abort();
    await expect(fitAsync(local(), data, { signal: controller.signal, onProgress })).rejects.toThrow(
      CancelledError,
    );
  });

  test("gives a worker's error with its class and place", async () => {
    const few = { x: x.slice(0, 2), y: [1, 2] };
    await expect(fitAsync(tunedRidge(), few, { signal: new AbortController().signal })).rejects.toMatchObject(
      {
        name: "DataError",
        message: expect.stringMatching(/needs 3 rows/),
      },
    );
  });
});
