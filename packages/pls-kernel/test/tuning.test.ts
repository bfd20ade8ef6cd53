import { normalRows, scaledError, tecator } from "@fixtures";
import { createRandom } from "@foldwise/core";
import { directKernelPls, kernelPls, kernelRidge, sensitivityPls } from "@foldwise/pls-kernel";
import { crossValidate, kFold } from "@foldwise/validate";
import { expect, test } from "vitest";
import { curved } from "./oracles.js";

const reversed = ({ x, y }) => ({ x: x.toReversed(), y: y.toReversed() });
const codes = ({ warnings }) => warnings.map(({ code }) => code);

test.each([
  ["kernel ridge", kernelRidge()],
  ["landmarks", directKernelPls({ landmarks: 50 })],
  ["elimination", sensitivityPls()],
])("%s predicts Tecator's test set alike from reversed rows", (_, method) => {
  const { x, y } = tecator();
  const training = { x: x.slice(0, 172), y: y.slice(0, 172) };
  const [one, other] = [training, reversed(training)].map((rows) => method.fit(rows).predict(x.slice(172)));
  expect(scaledError(other, one)).toBeLessThan(1e-5);
});

test("copies of one spectrum are one landmark, in a fit and on the shared kernel", async () => {
  const { x, y } = curved(createRandom(1), 25);
  const data = { x: [...x, ...x, ...x], y: [...y, ...y.map((v) => v + 0.1), ...y.map((v) => v - 0.1)] };
  const method = directKernelPls({ sigma: 2, landmarks: 12, components: 4 });
  const { columns, data: stored } = method.fit(data).fitted.save(4).spectra;
  expect(new Set(stored.filter((_, at) => at % columns === 0)).size).toBe(12);
  const [fast, refit] = await Promise.all(
    ["one-kernel", "refit"].map((route) =>
      crossValidate(method, data, { route, folds: kFold({ folds: 3 }) }),
    ),
  );
  expect(fast.recomputedFolds).toBe(0);
  expect(scaledError(fast.predictions({ components: 4 }), refit.predictions({ components: 4 }))).toBeLessThan(
    1e-9,
  );
});

test("the landmarks of one variable are spread over its range, and follow the seed", () => {
  const x = Array.from({ length: 400 }, (_, i) => [i - 200]);
  const [first, second] = [1, 2].map((seed) => {
    const method = directKernelPls({ sigma: 50, landmarks: 80, components: 2, seed });
    const { spectra, shift } = method.fit({ x, y: x.map(([a]) => a * a) }).fitted.save(2);
    return Array.from(spectra.data, (value) => value + shift[0]);
  });
  // 20 are expected in each quarter, with a deviation of 3.5.
  for (const start of [-200, -100, 0, 100])
    expect(first.filter((value) => value >= start && value < start + 100).length).toBeGreaterThan(9);
  expect(second).not.toEqual(first);
});

test("the default widths grow narrower for a response that needs it, and a given list only warns", () => {
  const x = normalRows(createRandom(2), 300, 1);
  const data = { x, y: x.map(([a]) => Math.sin(14 * a)) };
  expect(kernelPls().fit(data).fitted.sigma).toBeLessThan(0.2);
  const given = kernelPls({ sigmas: [0.25, 0.5, 1] }).fit(data);
  expect([given.fitted.sigma, codes(given).includes("GRID_EDGE")]).toEqual([0.25, true]);
});
