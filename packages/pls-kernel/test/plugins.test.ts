import { flatten, normalRows, scaledError } from "@fixtures";
import { innerSplitter } from "@fixtures/inner-folds";
import { createRandom, loadModel, saveModel } from "@foldwise/core";
import { estimatorContract } from "@foldwise/core/testing";
import { pluginsIn } from "@foldwise/core/toolkit";
import { zeros } from "@foldwise/linalg";
import * as all from "@foldwise/pls-kernel";
import { crossValidate } from "@foldwise/validate";
import { describe, expect, test } from "vitest";
import { curved, gaussian } from "./oracles.js";

const { defineKernelMethod, directKernelPls, kernelColumns, kernelPls, kernelRidge, plsCriterion } = all;
const random = createRandom(1);
const data = curved(random, 60);
const fresh = normalRows(random, 30, 3);
const bell = {
  name: "bell",
  summary: "A Gaussian kernel",
  hasWidth: true,
  kernel: (a, b, sigma) => gaussian(sigma)(a, b),
};

const estimators = pluginsIn(all).filter(({ info }) => info.kind === "estimator");
describe.each(
  [
    ...estimators.map((plugin) => [
      plugin,
      plugin === plsCriterion
        ? { data }
        : { settings: "resamples" in plugin.info.settings ? { resamples: 1, drop: 0.6 } : {} },
    ]),
    [kernelPls, { data, settings: { criterion: "gmdl", scale: "x" } }],
    [kernelPls, { settings: { kernel: "polynomial", sigmas: [3, 9], components: 4 } }],
    [directKernelPls, { settings: { landmarks: 9 } }],
    [plsCriterion, { data, settings: { criterion: "aic", scale: "xy" } }],
    [defineKernelMethod(bell), {}],
  ].map(([plugin, options]) => [plugin.info.name, options.settings ?? {}, plugin, options]),
)("%s %o", (_name, _settings, plugin, options) => {
  for (const { name, run } of estimatorContract(plugin, options)) test(name, run);
});

describe("tuning", () => {
  const grouped = { ...data, groups: data.y.map((_, row) => row % 15) };
  const inner = { folds: innerSplitter(grouped), route: "refit", threads: 1 };
  const errorsOf = async (method) => (await crossValidate(method, grouped, inner)).rmsecv.flat();

  test.each([kernelPls, directKernelPls])(
    "picks what refitting on the same grouped folds picks (%#)",
    async (plugin) => {
      const sigmas = [0.7, 1.5, 3];
      const table = await Promise.all(sigmas.map((sigma) => errorsOf(plugin({ sigma, components: 20 }))));
      const least = Math.min(...table.flat());
      const best = table.findIndex((errors) => errors.includes(least));
      const model = plugin({ sigmas }).fit(grouped);
      expect([model.fitted.sigma, model.components]).toEqual([sigmas[best], table[best].indexOf(least)]);

      const atTwo = table.map((errors) => errors[2]);
      const given = plugin({ sigmas, components: 2 }).fit(grouped);
      expect([given.fitted.sigma, given.components]).toEqual([sigmas[atTwo.indexOf(Math.min(...atTwo))], 2]);
    },
  );

  test.each([kernelRidge, all.directKernelRidge])(
    "scores its penalty as a refit does, and beats those far off (%#)",
    async (plugin) => {
      const model = plugin({ sigma: 1.5 }).fit(grouped);
      const [own, ...others] = await Promise.all(
        [1, 0.01, 100].map((factor) =>
          crossValidate(plugin({ sigma: 1.5, penalty: factor * model.fitted.penalty }), grouped, inner),
        ),
      );
      expect(own.rmsecv[1][0]).toBeLessThan(Math.min(...others.map(({ rmsecv }) => rmsecv[1][0])));
      // Not exactly: each inner fold scales the penalty by its own diagonal.
      const tuned = Math.min(...model.describe().charts[0].series[0].values);
      expect(tuned / own.relativeError[1]).toBeCloseTo(1, 1);
    },
  );

  test("does not depend on the units of x or y", () => {
    const times = (rows) => rows.map((row) => row.map((value) => 1e-6 * value));
    for (const method of [
      kernelPls(),
      kernelRidge({ penalty: 1e-4 }),
      directKernelPls({ landmarks: 20, components: 6 }),
      kernelPls({ kernel: "polynomial" }),
      kernelPls({ criterion: "gmdl" }),
    ]) {
      const { data: scaled } = method
        .fit({ x: times(data.x), y: data.y.map((value) => 1e8 * value) })
        .predict(times(fresh));
      expect(
        scaledError(
          scaled.map((value) => value / 1e8),
          method.fit(data).predict(fresh),
        ),
      ).toBeLessThan(1e-7);
    }
    // These data take ridge to the least penalty, where predictions have five digits, so its choice is compared.
    const [plain, small] = [data, { x: times(data.x), y: data.y.map((value) => 1e8 * value) }].map(
      (input) => kernelRidge().fit(input).fitted,
    );
    expect(
      scaledError([small.sigma / plain.sigma / 1e-6, small.penalty / plain.penalty], [1, 1]),
    ).toBeLessThan(1e-9);
  });
});

test.each([
  [all.kernelPls, all.kernelPlsDa, { components: 4 }],
  [all.directKernelPls, all.directKernelPlsDa, { components: 4 }],
  [all.kernelRidge, all.kernelRidgeDa, { penalty: 0.1 }],
  [all.directKernelRidge, all.directKernelRidgeDa, { penalty: 0.1 }],
])("two classes go by the sign of a fit to labels ±1 (%#)", (regression, classifier, settings) => {
  const signs = data.y.map((value) => (value > 1 ? 1 : -1));
  const label = (value) => (value > 0 ? "high" : "low");
  const expected = flatten(
    regression({ ...settings, sigma: 1.5 })
      .fit({ ...data, y: signs })
      .predict(fresh),
  ).map(label);
  expect(
    classifier({ ...settings, sigma: 1.5 })
      .fit({ ...data, y: signs.map(label) })
      .classify(fresh),
  ).toEqual(expected);
  expect(new Set(expected).size).toBe(2);
});

describe("a user's kernel", () => {
  test("runs as the built-in one, in any method, and loads only with its plugin", () => {
    for (const builtIn of [kernelPls, directKernelPls, kernelRidge]) {
      const plugin = defineKernelMethod({ ...bell, method: builtIn.info.name });
      expect(plugin().fit(data).fitted.sigma).toBe(builtIn().fit(data).fitted.sigma);
      // The least penalty, which these data choose, lies near the rounding of a kernel that is not computed by expm1.
      const settings = builtIn === kernelRidge ? { penalty: 1e-4 } : {};
      const file = saveModel(plugin(settings).fit(data));
      expect(
        scaledError(loadModel(file, [plugin]).predict(fresh), builtIn(settings).fit(data).predict(fresh)),
      ).toBeLessThan(1e-8);
      expect(() => loadModel(file, estimators)).toThrow(/"bell"/);
    }
  });

  test("is refused if it is lopsided, not finite, or not told of its width", () => {
    const fit = (kernel) => () => defineKernelMethod({ name: "odd", summary: "Odd", kernel })().fit(data);
    expect(fit((a, b) => a[0] * b[1])).toThrow(/kernel of odd must be symmetric/);
    expect(fit((a, b) => Math.log(a[0] * b[0]))).toThrow(/kernel of odd gave NaN/);
    expect(fit(bell.kernel)).toThrow(/hasWidth: true/);
  });
});

test.each(estimators.map((plugin) => [plugin.info.name, plugin]))(
  "%s predicts the mean where the spectra are all alike",
  (_name, plugin) => {
    const alike = {
      x: Array(6).fill([0.1, 14.62]),
      y: plugin.info.classifies ? [..."aaabbb"] : [0, 1, 0, 1, 0, 1],
    };
    const settings = "landmarks" in plugin.info.settings ? { landmarks: 2 } : {};
    for (const value of plugin(settings)
      .fit(alike)
      .predict([[1, 2]]).data)
      expect(value).toBeCloseTo(0.5, 12);
  },
);

describe("refusals", () => {
  const tall = (rows) => ({ x: zeros(rows, 2), y: zeros(rows, 1) });

  test("a kernel too large for memory points to the rectangular form, before any fold", async () => {
    const pointer = /20000 × 20000 \(3\.2 GB\).*direct-kernel-pls\(landmarks=500\)/;
    for (const plugin of [kernelPls, directKernelPls, kernelRidge])
      expect(() => plugin().fit(tall(20_000))).toThrow(pointer);
    await expect(crossValidate(kernelPls(), tall(20_000))).rejects.toThrow(
      /smallest training set.*landmarks=500/,
    );
    expect(
      directKernelPls({ landmarks: 10, sigma: 1, components: 2 }).fit(curved(random, 20_000)).components,
    ).toBe(2);
  });

  test.each([
    [() => kernelPls({ sigma: 0 }), /sigma must be positive/],
    [() => kernelPls({ sigmas: [1, -1] }), /received -1/],
    [() => kernelPls({ sigmas: [] }), /at least one/],
    [() => kernelPls({ sigma: 1, sigmas: [1] }), /not both/],
    [() => kernelPls({ kernel: "linear", sigma: 1 }), /no width/],
    [() => kernelPls({ degree: 3 }), /degree belongs/],
    [() => kernelRidge({ penalty: 0 }), /penalty must be positive/],
    [() => kernelRidge({ penalty: 1, penaltyRule: true }), /not both/],
    [() => kernelRidge({ kernel: "linear", penalty: 1e-30 }).fit(data), /Raise penalty/],
    [() => kernelRidge().fit(tall(5001)), /direct-kernel-ridge\(landmarks=500\)/],
    [() => kernelPls({ components: 60 }).fit(data), /at most 59.*60 rows/],
    [() => kernelPls({ kernel: "linear", components: 4 }).fit(data), /at most 3/],
    [() => directKernelPls({ landmarks: 5, components: 5 }).fit(data), /at most 4.*5 landmarks/],
    [() => kernelPls({ kernel: "polynomial", sigma: 1e-100 }).fit(data), /too large/],
    [() => kernelPls({ criterion: "aic" }).fit(tall(2001)), /AIC is limited to 2000 rows/],
    [() => plsCriterion().fit({ x: data.x, y: data.x }), /gMDL is defined for one response, and there are 3/],
    [
      () => kernelColumns({ spectra: [1, 2, 3, 4], sigma: 1 }).prepare({ variables: 3 }),
      /landmarks of 3 values/,
    ],
  ])("%#: %s", (action, message) => expect(action).toThrow(message));

  test("a damaged model file names the field", () => {
    const file = saveModel(kernelPls({ sigma: 2, components: 2 }).fit(data));
    expect(() => loadModel(file.replace('"stored": 60', '"stored": 61'), estimators)).toThrow(/spectra/);
  });
});
