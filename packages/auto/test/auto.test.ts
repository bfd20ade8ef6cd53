import { normalRows, scaledError, tecator } from "@fixtures";
import { innerSplitter } from "@fixtures/inner-folds";
import { auto, blend, blendDa } from "@foldwise/auto";
import { CancelledError, createRandom, loadModel, saveModel, toDataSet } from "@foldwise/core";
import { subset } from "@foldwise/core/toolkit";
import { pls } from "@foldwise/pls";
import { crossValidate, kFold } from "@foldwise/validate";
import { describe, expect, test } from "vitest";
import { curved, mixtures, straight } from "./spectra.js";

const ONE = { threads: 1 };
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const [data, fresh] = [mixtures(1, 110, curved), mixtures(2, 400, curved)];
const result = await auto(data, { ...ONE, test: fresh });

describe("a curved response", () => {
  test("is predicted far better than by plain PLS, and about as well as estimated", () => {
    expect(result.test.rmse[0]).toBeLessThan(0.5 * result.plainTest.rmse[0]);
    expect(Math.abs(Math.log(result.estimate.rmse[0] / result.test.rmse[0]))).toBeLessThan(Math.log(1.4));
    expect(result.validation.rmsecv[1][0]).toBeCloseTo(result.estimate.rmse[0], 12);
  });

  test("gives the same model without the test set, and on two threads", async () => {
    expect(saveModel((await auto(data, { threads: 2 })).model)).toBe(saveModel(result.model));
  });

  test("gives the same predictions whatever the order of the rows", async () => {
    const { model } = await auto(subset(toDataSet(data), createRandom(1).permutation(110)), ONE);
    expect(scaledError(model.predict(fresh).data, result.model.predict(fresh).data)).toBeLessThan(1e-6);
  });

  test("rows of weight 0 have no part in it", async () => {
    const junk = mixtures(3, 10, () => 99);
    const both = { x: [...data.x, ...junk.x], y: [...data.y, ...junk.y], axis: data.axis };
    const { estimate } = await auto({ ...both, weights: both.y.map((_, row) => Number(row < 110)) }, ONE);
    expect(estimate.rmse[0] / result.estimate.rmse[0]).toBeCloseTo(1, 2);
  });

  test("is saved, opened, diagnosed and described like any model", () => {
    const loaded = loadModel(saveModel(result.model), [blend]);
    expect(loaded.predict(fresh)).toEqual(result.model.predict(fresh));
    expect(saveModel(loaded)).toBe(saveModel(result.model));
    const alien = data.x[0].map((value, k) => value + (k % 2));
    expect(loaded.diagnose([alien]).flags[0]).toMatch(/q|both/);
    expect(loaded.describe().facts[0]).toEqual({
      label: "Kinds of model",
      value: expect.stringMatching(/kernel PLS/),
    });
    expect(loaded.fitted.equation()).toBeNull();
  });

  test("nested folds give about the error on new samples too", async () => {
    const { nested } = await auto(data, { ...ONE, nested: kFold({ folds: 3 }) });
    expect(nested.split).toBe("3 random folds");
    expect(nested.rmse[0]).toBeGreaterThan(0.8 * result.test.rmse[0]);
    expect(nested.rmse[0]).toBeLessThan(result.plainTest.rmse[0]);
  });
});

test("a linear blend is its equation on the raw spectrum", async () => {
  const { model } = await auto(mixtures(1, 60, straight), { ...ONE, linear: true });
  const { intercept, slopes, scaledSlopes } = model.fitted.equation();
  const byHand = fresh.x.map((row) => {
    const mean = row.reduce((sum, value) => sum + value / row.length, 0);
    const deviation = Math.sqrt(row.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (row.length - 1));
    return row.reduce(
      (sum, value, k) => sum + value * (slopes.data[k] + scaledSlopes.data[k] / deviation),
      intercept[0],
    );
  });
  expect(scaledSlopes.data.some((value) => value !== 0)).toBe(true);
  expect(scaledError(byHand, model.predict(fresh).data)).toBeLessThan(1e-9);
  expect(JSON.parse(saveModel(model)).estimator.fitted.rowCount).toBe(0);
});

test("wrong reference values are named, kept, and hardly sway the model", async () => {
  const [clean, unseen] = [mixtures(5, 60, straight), mixtures(6, 200, straight)];
  const wrong = { ...clean, y: clean.y.map((value, row) => value + ({ 7: 6, 31: -9 }[row] ?? 0)) };
  const [sound, found] = [
    await auto(clean, { ...ONE, test: unseen }),
    await auto(wrong, { ...ONE, test: unseen }),
  ];
  expect([sound, found].map(({ blends }) => blends[0].suspects.map(({ sample }) => sample))).toEqual([
    [],
    ["s7", "s31"],
  ]);
  expect(found.warnings.find(({ code }) => code === "SUSPECT_REFERENCE").message).toMatch(
    /s7 .*s31 .*None was dropped/,
  );
  expect(found.test.rmse[0]).toBeLessThan(1.2 * sound.test.rmse[0]);
  expect(found.estimate.rmse[0]).toBeGreaterThan(3 * found.withoutSuspects.rmse[0]);
  expect(found.model.method.fit(wrong).predict(unseen)).toEqual(found.model.predict(unseen));
});

test.each([1, 2, 3, 4, 5, 6])("pure noise promises nothing (seed %i)", async (seed) => {
  const { validation, model, blends } = await auto(
    mixtures(seed, 40, (_, noise) => noise),
    ONE,
  );
  expect(blends[0].blended).toBe(false);
  expect(validation.q2[model.components][0]).toBeLessThan(0.1);
});

test("where blending buys nothing, plain PLS is handed over", async () => {
  const random = createRandom(2);
  const x = normalRows(random, 80, 2);
  const exact = { x, y: x.map(([a, b]) => a - 2 * b), variableNames: ["a", "b"] };
  const found = await auto(exact, ONE);
  expect([found.model.method.estimator.name, found.model.components, codes(found)]).toEqual([
    "pls",
    2,
    ["NO_GAIN"],
  ]);
});

test("the figure for plain PLS is that of its own cross-validation, with the count chosen without each fold", async () => {
  const { plain, blends } = result;
  const cv = await crossValidate(pls({ components: 25 }), data, {
    folds: innerSplitter(data, { folds: 55 }),
  });
  expect(blends[0].plainComponents).toBe(cv.minimum);
  expect(plain.rmse[0] / cv.rmsecv[cv.minimum][0]).toBeGreaterThan(1 - 1e-6);
  expect(plain.rmse[0] / cv.rmsecv[cv.minimum][0]).toBeLessThan(1.2);
});

test("on few samples the whole choice is repeated for the estimate, which then holds on new ones", async () => {
  const noisy = (amounts, noise) => straight(amounts, 10 * noise);
  const squares = [0, 0];
  for (let seed = 1; seed <= 6; seed++) {
    const {
      estimate,
      test: tested,
      blends,
    } = await auto(mixtures(seed, 30, noisy), { ...ONE, test: mixtures(99, 200, noisy) });
    if (blends[0].blended) expect([estimate.nested, estimate.split]).toEqual([true, "5 outer folds"]);
    for (const [i, { rmse }] of [estimate, tested].entries()) squares[i] += rmse[0] ** 2;
  }
  expect(Math.sqrt(squares[0] / squares[1])).toBeGreaterThan(0.85);
  expect(Math.sqrt(squares[0] / squares[1])).toBeLessThan(1.2);
});

test("each response gets the blend that it would get alone", async () => {
  const two = mixtures(8, 40, (amounts, noise) => [curved(amounts, noise), amounts[2] + 0.01 * noise]);
  const both = await auto({ ...two, responses: ["first", "second"] }, ONE);
  const alone = await auto({ ...two, y: two.y.map(([first]) => first) }, ONE);
  expect(both.blends.map(({ response }) => response)).toEqual(["first", "second"]);
  const firsts = both.model.predict(fresh).data.filter((_, i) => i % 2 === 0);
  expect(scaledError(firsts, alone.model.predict(fresh).data)).toBeLessThan(1e-9);
});

test("classes with a curved boundary are told apart", async () => {
  const ring = ([a, b]) => (Math.hypot(a - 0.5, b - 0.5) < 0.38 ? "inside" : "outside");
  const found = await auto(mixtures(9, 120, ring), { ...ONE, test: mixtures(10, 200, ring) });
  expect(found.test.classification.balancedAccuracy).toBeGreaterThan(0.85);
  expect(found.plainTest.classification.balancedAccuracy).toBeLessThan(0.7);
  expect(loadModel(saveModel(found.model), [blendDa]).classify(fresh)).toEqual(found.model.classify(fresh));
});

test("replicate scans stay together, whether declared or not", async () => {
  const once = mixtures(11, 30, (_, noise) => noise);
  const random = createRandom(1);
  const thrice = (list) => list.flatMap((value) => [value, value, value]);
  const scans = {
    x: thrice(once.x).map((row) => row.map((value) => value + 1e-4 * random.normal())),
    y: thrice(once.y),
  };
  const [guessed, told] = [
    await auto(scans, ONE),
    await auto({ ...scans, groups: thrice(once.samples) }, ONE),
  ];
  expect(codes(guessed)).toContain("REPLICATES_GROUPED");
  expect([guessed.distinctSamples, guessed.blends[0].blended]).toEqual([30, false]);
  expect(guessed.estimate).toEqual(told.estimate);
});

describe("the chains suit the axis", () => {
  const small = mixtures(12, 40, straight);
  const stepsOf = async (input) =>
    (await auto(input, ONE)).blends[0].members.map(({ preprocess }) => preprocess).join(" ");

  test("named variables get no filter and no band", async () => {
    const named = { x: small.x, y: small.y, variableNames: small.axis.map((at) => `v${at}`) };
    expect(await stepsOf(named)).not.toMatch(/savgol|range|snv/);
  });

  test("spectra without an axis get bands by position", async () => {
    expect(await stepsOf({ x: small.x, y: small.y })).toMatch(/positions=true/);
  });

  test("an uneven, falling axis gets as many models", async () => {
    const [even, uneven] = [small, { ...small, axis: small.axis.map((at) => 1e7 / at) }];
    const [one, other] = [await auto(uneven, ONE), await auto(even, ONE)];
    expect(one.blends[0].tried / other.blends[0].tried).toBeCloseTo(1, 1);
    expect(one.blends[0].members.map(({ preprocess }) => preprocess).join()).toMatch(/spacing=uneven/);
  });
});

test("Tecator's fat is predicted as well as by the published networks", async () => {
  const meat = toDataSet(tecator());
  const rows = Array.from({ length: 215 }, (_, row) => row);
  const found = await auto(subset(meat, rows.slice(0, 172)), { test: subset(meat, rows.slice(172)) });
  expect(found.test.rmse[0]).toBeLessThan(0.65);
});

test("progress is reported, and the work stops when it is cancelled", async () => {
  const [controller, stages] = [new AbortController(), new Set()];
  const onProgress = ({ stage }) => stages.add(stage).has("bands") && controller.abort();
  await expect(auto(data, { signal: controller.signal, onProgress })).rejects.toThrow(CancelledError);
  expect([...stages]).toEqual(["preprocessing", "checking reference values", "bands"]);
});

test.each([
  [{ lineal: true }, /no option "lineal"/],
  [{ seed: -1 }, /seed must be/],
  [{ plugins: ["ridge"] }, /Plugin 1 must be/],
  [{ folds: 5 }, /folds must be a splitter/],
  [{ folds: kFold({ repeats: 2 }) }, /one split/],
  [{ members: [{ preprocess: "none", method: "ridge" }] }, /Unknown method "ridge"/],
  [
    { linear: true, members: [{ preprocess: "none", method: "kernel-pls" }] },
    /kernel-pls gives no coefficients/,
  ],
  [{ linear: true, members: [{ preprocess: "savgol,snv", method: "pls" }] }, /snv is not a linear step/],
])("%o is refused before any work", async (options, message) => {
  await expect(auto(data, options)).rejects.toThrow(message);
});

test("too few samples are refused", async () => {
  await expect(auto(mixtures(1, 3, straight))).rejects.toThrow(/needs 4 samples or more; the data have 3/);
});
