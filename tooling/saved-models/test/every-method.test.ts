// Here, because this is where all the methods meet. Each runs with its defaults, so that it tunes all that it can.
import { scaledError } from "@fixtures";
import { createRandom, parseSpecs, saveModel, toDataSet } from "@foldwise/core";
import { createEstimator, subset } from "@foldwise/core/toolkit";
import { fitAsync } from "@foldwise/validate";
import { describe, expect, test } from "vitest";
import { CASES } from "../dist/cases.js";
import { DATA } from "../dist/data.js";
import { plugins } from "../dist/plugins.js";

/** Settings that describe the data, or only make a fit quick. */
const KEPT = ["coordinates", "wavelet", "levels", "draws", "burnIn", "resamples", "landmarks", "gridSize"];

const methods = plugins
  .filter(({ info }) => info.kind === "estimator")
  .map(({ info: { name } }) => {
    const found = CASES.find(({ method }) => parseSpecs(method)[0].name === name);
    const given = Object.entries(parseSpecs(found.method)[0].settings);
    const settings = Object.fromEntries(given.filter(([setting]) => KEPT.includes(setting)));
    const method = createEstimator({ name, settings }, plugins);
    return [name, method, toDataSet(DATA[found.data], method.accepts)];
  });

describe.each(methods)("%s", (_, method, data) => {
  let fitted = null;
  const model = () => {
    fitted ??= method.fit(data);
    return fitted;
  };

  test("tunes itself alike, whatever the order of the rows", () => {
    const shuffled = method.fit(subset(data, createRandom(2).permutation(data.x.rows)));
    expect(shuffled.components).toBe(model().components);
    if ("draws" in method.estimator.settings) return;
    expect(scaledError(shuffled.predict(data), model().predict(data))).toBeLessThan(1e-4);
  });

  test.runIf(method.estimator.fitInPieces)("gives the same model on two threads", async () => {
    expect(saveModel(await fitAsync(method, data, { threads: 2 }))).toBe(saveModel(model()));
  });

  test("gives the same model from a worker that could be stopped", async () => {
    const aside = await fitAsync(method, data, { signal: new AbortController().signal });
    expect([aside.components, aside.warnings]).toEqual([model().components, model().warnings]);
    expect(scaledError(aside.predict(data), model().predict(data))).toBeLessThan(1e-12);
  });
});
