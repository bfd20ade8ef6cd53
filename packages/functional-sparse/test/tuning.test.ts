import { scaledError, tecator } from "@fixtures";
import { innerSplitter } from "@fixtures/inner-folds";
import { CancelledError, createRandom, toDataSet } from "@foldwise/core";
import { subset } from "@foldwise/core/toolkit";
import {
  faddos,
  fasten,
  fdos,
  flame,
  functionalLeastSquares,
  functionalRidge,
  groupAdditive,
  groupElasticNet,
  groupLasso,
  groupLogistic,
  networkLasso,
  penalizedSpline,
  truncatedLinear,
} from "@foldwise/functional-sparse";
import { crossValidate } from "@foldwise/validate";
import { describe, expect, test } from "vitest";
import { scalars, walks } from "./group/helpers.js";

const edges = ({ warnings }) =>
  warnings.filter(({ code }) => code === "GRID_EDGE").map(({ message }) => message);
const pair = ({ x, y }) => ({ x, y });
const curves = pair(walks());
const oneCurve = { x: { only: Object.values(curves.x)[0] }, y: curves.y };
const classes = { x: curves.x, y: curves.y.map((value) => (value > 0 ? "high" : "low")) };
const responseCurve = pair(scalars());
/** On a lattice, so that many neighbours tie. The effect's sign changes halfway across. */
const places = responseCurve.x.map((_, row) => [row % 8, row >> 3]);
const effect = responseCurve.x.map(([first]) => first);
const sites = {
  x: { east: places.map(([east]) => east), north: places.map(([, north]) => north), effect },
  y: {
    x: places.map(([east], row) =>
      [1, 2, 3].map((t) => (east < 4 ? t : -t) * effect[row] + responseCurve.x[row][t] / 10),
    ),
    axis: [1, 2, 3],
  },
};
const onMap = { coordinates: ["east", "north"], innerFolds: 3 };

describe("the end of a grid", () => {
  test.each([
    ["groupLasso", groupLasso, "1e-4"],
    ["functionalRidge", functionalRidge, "1e-8"],
  ])("%s says that Tecator wants a smaller penalty than its path has", (_, method, last) => {
    const model = method().fit(tecator());
    expect(model.components).toBe(model.maxComponents);
    expect(edges(model)).toEqual([
      `The best penalty, ${last}, is the smallest that was tried. Set penalties to a list that goes beyond it.`,
    ]);
  });

  const strong = [1, 0.9, 0.5];
  test.each([
    ["penalties", groupElasticNet({ roughness: 0, lassoShare: 0.9, penalties: strong }), curves],
    ["penalties", groupLogistic({ roughness: 0, penalties: strong }), classes],
    ["penalties", groupAdditive({ bandwidth: 2, penalties: strong }), curves],
    ["penalties", fasten({ basisSize: 3, penalties: strong }), curves],
    ["pilotPenalties", fasten({ basisSize: 3, pilotPenalties: [1, 0.95] }), curves],
    ["pilotPenalties", flame({ kernelScale: 8, pilotPenalties: strong }), responseCurve],
    ["kernelScales", flame({ kernelScales: [2, 0.5], adaptive: "none" }), responseCurve],
    ["penalties", truncatedLinear({ penalties: [1, 0.3, 0.01] }), oneCurve],
    ["roughnesses", functionalLeastSquares({ roughnesses: [1e-2, 1e-7] }), tecator()],
    ["roughnesses", penalizedSpline({ roughnesses: [1e-2, 1e-7] }), tecator()],
    ["fusions", networkLasso({ ...onMap, neighbours: 4, penalty: 0.01, fusions: [1, 0.1] }), sites],
  ])("a short list of %s is warned of (%#)", (list, method, data) => {
    expect(edges(method.fit(data)).join()).toContain(`Set ${list} to a list that goes beyond it.`);
  });

  test("a default grid grows to a better value, and the same list from the user does not", async () => {
    // The truth is linear, which the Gaussian kernel nears as it widens.
    const data = pair(walks({ curves: 2, noise: 0.001 }));
    const fixed = { penalty: 1e-6, basisSize: 5 };
    const { bandwidth } = groupAdditive(fixed).fit(data).fitted;
    const own = groupAdditive({ ...fixed, bandwidths: [8, 4, 2, 1, 0.5] }).fit(data);
    expect([bandwidth > 8, own.fitted.bandwidth]).toEqual([true, 8]);
    expect(edges(own)).toEqual([expect.stringContaining("The best bandwidth, 8, is the largest")]);
    const error = async (value) => {
      const cv = await crossValidate(groupAdditive({ ...fixed, bandwidth: value }), data, {
        folds: innerSplitter(data),
      });
      return scaledError(cv.predictions({ components: 1 }).data, data.y);
    };
    expect(await error(bandwidth)).toBeLessThan(await error(8));
  });

  test("FDoS goes on to the end of its path where the first part does not suffice", () => {
    expect(
      fdos({ roughness: 1e-5, lassoShare: 0.25, basisSize: 12 }).fit(tecator()).components,
    ).toBeGreaterThan(13);
  });
});

test("FASTEN's size is the last before GCV stops falling, and a criterion's choice is declared", () => {
  const { fitted, components } = fasten().fit(curves);
  const given = fasten({ basisSize: fitted.basisSize }).fit(curves);
  expect([given.components, given.fitted.coefficients()]).toEqual([components, fitted.coefficients()]);
  for (const method of [fasten, penalizedSpline, truncatedLinear])
    expect([method(), method({ criterion: "cv" })].map(({ estimator }) => estimator.choosesCount)).toEqual([
      true,
      false,
    ]);
});

describe.each([
  ["groupAdditive with few landmarks", groupAdditive({ landmarks: 5 }), curves],
  // The classes can be separated, and on one fold an unguarded extrapolation of the descent stalls.
  ["groupLogistic", groupLogistic({ basisSize: 5 }), classes],
  ["fasten by folds", fasten({ criterion: "cv" }), curves],
  ["flame", flame(), responseCurve],
  ["faddos", faddos({ basisSize: 6, innerFolds: 3 }), curves],
  ["penalizedSpline by folds", penalizedSpline({ criterion: "cv" }), oneCurve],
  ["truncatedLinear by folds", truncatedLinear({ criterion: "cv" }), oneCurve],
  ["networkLasso on a lattice", networkLasso({ ...onMap, penalty: 0.01, fusions: [1, 0.1, 0.01] }), sites],
])("%s", (_, method, input) => {
  const data = toDataSet(input, method.accepts);

  test("gives the same model whatever the order of the rows", () => {
    const [model, shuffled] = [data, subset(data, createRandom(3).permutation(40))].map((rows) =>
      method.fit(rows),
    );
    expect(shuffled.components).toBe(model.components);
    expect(scaledError(shuffled.predict(data), model.predict(data))).toBeLessThan(1e-4);
  });

  test("can be cancelled while it tunes", () => {
    const controller = new AbortController();
    const onProgress = ({ stage, done }) => stage === "inner folds" && done === 1 && controller.abort();
    expect(() => method.fit(data, { signal: controller.signal, onProgress })).toThrow(CancelledError);
  });
});
