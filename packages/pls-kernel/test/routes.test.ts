import { scaledError, tecator } from "@fixtures";
import { randomProblem } from "@fixtures/plain";
import { createRandom, pipeline } from "@foldwise/core";
import { pls } from "@foldwise/pls";
import {
  directKernelPls,
  directKernelRidge,
  kernelColumns,
  kernelPls,
  kernelPlsDa,
  kernelRidge,
} from "@foldwise/pls-kernel";
import { crossValidate, kFold, labelledFolds, leaveOneOut } from "@foldwise/validate";
import { expect, test } from "vitest";
import { curved } from "./oracles.js";

async function gapToRefit(method, data, route, folds) {
  const run = (name) =>
    crossValidate(method, data, { route: name, folds, threads: 1, keepPredictions: true });
  const [fast, plain] = [await run(route), await run("refit")];
  const path = (cv) => cv.rmsecv.map((_, count) => cv.predictions({ components: count }));
  return { gap: scaledError(path(fast), path(plain)), fast, plain };
}

const CASES = [
  [kernelPls, { sigma: 4, components: 8 }, "one-kernel"],
  [kernelPls, { kernel: "polynomial", sigma: 5, components: 6 }, "one-kernel"],
  [kernelPls, { kernel: "linear" }, "one-kernel"],
  [directKernelPls, { sigma: 4, components: 8 }, "one-kernel"],
  [kernelRidge, { sigma: 4, penaltyRule: true }, "one-kernel"],
  [directKernelRidge, { sigma: 4, penalty: 0.01 }, "one-kernel"],
  ...["one-kernel", "landmark-downdate"].flatMap((route) => [
    [directKernelPls, { sigma: 4, components: 5, landmarks: 15 }, route],
    [directKernelPls, { sigma: 4, components: 5, landmarks: 500 }, route],
    [directKernelRidge, { sigma: 4, penalty: 0.01, landmarks: 15 }, route],
  ]),
];

test.each(CASES.map(([plugin, ...rest]) => [plugin.info.name, ...rest, plugin]))(
  "%s %o by %s equals its refit",
  async (_name, settings, route, plugin) => {
    for (let seed = 1; seed <= 4; seed++) {
      const shape = {
        rows: 70,
        variables: 4,
        responses: 1 + (seed % 3),
        folds: 2 + seed,
        weighted: seed % 2 === 0,
      };
      const { data, labels } = randomProblem(createRandom(seed), shape);
      const method = plugin({ ...settings, scale: seed > 2 ? "none" : "y" });
      const { gap, fast } = await gapToRefit(method, data, route, labelledFolds(labels));
      expect(gap).toBeLessThan(1e-9);
      expect(fast.recomputedFolds).toBe(0);
    }
  },
);

test("one kernel is the default wherever it is exact, and only there", async () => {
  const data = curved(createRandom(1), 60);
  const routeOf = async (method) =>
    (await crossValidate(method, data, { folds: kFold({ folds: 3 }), threads: 1 })).route;
  expect(await routeOf(kernelPls({ sigma: 2 }))).toBe("one-kernel");
  for (const settings of [{}, { sigma: 2, scale: "x" }, { sigma: 2, criterion: "gmdl" }])
    expect(await routeOf(kernelPls(settings))).toBe("refit");
});

test("leave-one-out takes several batches, for classes too", async () => {
  const { x, y } = curved(createRandom(2), 150);
  const labelled = { x, y: y.map((value) => (value > 1 ? "high" : "low")) };
  const { gap } = await gapToRefit(
    kernelPlsDa({ sigma: 2, components: 4 }),
    labelled,
    "one-kernel",
    leaveOneOut(),
  );
  expect(gap).toBeLessThan(1e-9);
});

test("Tecator keeps six digits at 20 components, where downdating must fall back on the rows", async () => {
  for (const [method, route] of [
    [kernelPls({ sigma: 4, components: 20 }), "one-kernel"],
    [directKernelPls({ sigma: 16, components: 20, landmarks: 60 }), "landmark-downdate"],
  ])
    expect((await gapToRefit(method, tecator(), route, kFold())).gap).toBeLessThan(1e-6);
});

test("a fold that holds out most of the pool is refitted", async () => {
  const data = curved(createRandom(3), 300);
  const folds = labelledFolds(data.y.map((_, row) => (row % 6 === 0 ? "few" : "most")));
  const { gap, fast } = await gapToRefit(
    directKernelPls({ sigma: 2, landmarks: 40, components: 4 }),
    data,
    "landmark-downdate",
    folds,
  );
  expect([gap < 1e-9, fast.recomputedFolds]).toEqual([true, 1]);
});

test.each([
  [kernelPls({ kernel: "linear", components: 3 }), "one-kernel"],
  [kernelPls({ sigma: 2, components: 5 }), "one-kernel"],
  [directKernelPls({ sigma: 2, components: 5 }), "one-kernel"],
  [directKernelPls({ sigma: 2, components: 5, landmarks: 30 }), "one-kernel"],
  [directKernelPls({ sigma: 2, components: 5, landmarks: 30 }), "landmark-downdate"],
  [directKernelPls({ landmarks: 30, scale: "x" }), "refit"],
])("a wild held-out row does not move its fold's model (%#)", async (method, route) => {
  const data = curved(createRandom(4), 40);
  const wild = { x: data.x.with(0, [1e9, -1e9, 3]), y: data.y.with(0, 1e6) };
  const options = { route, folds: kFold({ folds: 4, split: "consecutive" }), threads: 1 };
  const others = async (input) =>
    (await crossValidate(method, input, options)).predictions({ components: 3 }).data.subarray(1, 10);
  expect(scaledError(await others(wild), await others(data))).toBeLessThan(1e-9);
});

test("fixed landmarks are downdated as any data matrix is", async () => {
  const data = curved(createRandom(5), 80);
  const method = pipeline(
    [kernelColumns({ spectra: data.x.slice(0, 15).flat(), sigma: 1.5 })],
    pls({ components: 6 }),
  );
  expect((await gapToRefit(method, data, "downdate", kFold())).gap).toBeLessThan(1e-9);
});
