import { scaledError } from "@fixtures";
import { CancelledError, createRandom } from "@foldwise/core";
import { pace, pleass } from "@foldwise/functional-pls";
import { expect, test } from "vitest";
import { inner, unevenTecator } from "./dense-helpers.js";

const axis = Array.from({ length: 41 }, (_, j) => j / 4);
const modes = (t) => [1.4, (t - 5) / 3, 0.8 * Math.cos((t * Math.PI) / 5)];
const codes = ({ warnings }) => warnings.map(({ code }) => code);

/** From 4 to 8 readings a subject. `truth` is y without its own noise. */
function simulate(seed, count, noise = 0.3) {
  const random = createRandom(seed);
  const scores = Array.from({ length: count }, () => [random.normal(), random.normal(), random.normal()]);
  const x = scores.map((own) => {
    const read = new Set(random.permutation(41).subarray(0, 4 + random.integer(5)));
    return axis.map((t, j) =>
      read.has(j) ? inner(own, modes(t)) + 0.2 * t + noise * random.normal() : Number.NaN,
    );
  });
  const truth = scores.map((own) => inner(own, [1, -1.5, 1.2]));
  return { data: { x, axis, y: truth.map((value) => value + 0.5 * random.normal()) }, truth };
}

const fresh = simulate(99, 500);

test.each([1, 2, 3, 4, 5, 6, 7, 8])(
  "the noise is found and 95%% intervals cover 85%% or more, on seed %i",
  (seed) => {
    const model = pleass({ gridSize: 41 }).fit(simulate(seed, 500).data);
    const { lower, upper } = model.predictInterval(fresh.data.x);
    const covered = fresh.truth.filter((value, i) => value >= lower.data[i] && value <= upper.data[i]);
    expect(covered.length / 500).toBeGreaterThanOrEqual(0.85);
    expect(Math.abs(model.fitted.noiseVariance / 0.09 - 1)).toBeLessThan(0.3);
    expect(model.warnings).toEqual([]);
  },
);

test.each([pleass, pace])("a noise variance on its floor is reported, unless it was given (%#)", (plugin) => {
  const { data } = simulate(1, 60);
  const levels = { ...data, x: data.x.map((row, i) => row.map((value) => 0 * value + data.y[i])) };
  const settings = { gridSize: 5, meanBandwidth: 20, covarianceBandwidth: 20 };
  expect(codes(plugin(settings).fit(levels))).toEqual(["NOISE_FLOOR"]);
  expect(codes(plugin({ ...settings, noiseVariance: 0.01 }).fit(levels))).toEqual([]);
});

test("a given bandwidth of a smooth that the likelihood would replace selects the paper's method", () => {
  const { data } = simulate(1, 60);
  const predict = (settings) =>
    pleass({ gridSize: 21, ...settings })
      .fit(data)
      .predict(data.x);
  const varianceBandwidth = pleass({ gridSize: 21 }).fit(data).fitted.bandwidths.variance;
  expect(predict({ varianceBandwidth })).toEqual(predict({ likelihood: false }));
  expect(predict({ varianceBandwidth, likelihood: true })).toEqual(predict({}));
  expect(scaledError(predict({ likelihood: false }), predict({}))).toBeGreaterThan(0.01);
});

test("on Tecator's dense spectra no count explodes, and a warning names other methods", () => {
  const { x, y, axis: wavelengths } = unevenTecator(["fat"]);
  const model = pleass({ components: 10 }).fit({ x: x.slice(0, 150), y: y.slice(0, 150), axis: wavelengths });
  const errors = Array.from({ length: 11 }, (_, components) => {
    const misses = model.predict(x.slice(150), { components }).data.map((value, i) => value - y[150 + i][0]);
    return Math.sqrt(inner(misses, misses) / misses.length);
  });
  for (const error of errors.slice(4)) expect(error).toBeLessThan(errors[0] / 2);
  expect(codes(model)).toContain("DENSE_CURVES");
});

test("the search for the likelihood can be cancelled", () => {
  const controller = new AbortController();
  const onProgress = ({ stage }) => stage.includes("likelihood") && controller.abort();
  const method = pleass({ gridSize: 11 });
  expect(() => method.fit(simulate(1, 60).data, { signal: controller.signal, onProgress })).toThrow(
    CancelledError,
  );
});
