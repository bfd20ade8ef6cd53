import { normalRows, relativeError, scaledError, scipy, tecator } from "@fixtures";
import { createRandom, DataError, preprocess } from "@foldwise/core";
import { preprocessorContract } from "@foldwise/core/testing";
import { snv } from "@foldwise/preprocess-snv";
import { expect, test } from "vitest";

const run = (input) => preprocess([snv()], input).x;

for (const check of preprocessorContract(snv)) test(check.name, check.run);

test("matches NumPy on Tecator", () => {
  expect(relativeError(run([tecator().x[0]]), scipy.snv)).toBeLessThan(1e-9);
});

test("works along each row, with the n − 1 divisor", () => {
  expect(
    scaledError(
      run([
        [1, 2, 3],
        [10, 20, 30],
      ]),
      [-1, 0, 1, -1, 0, 1],
    ),
  ).toBeLessThan(1e-15);
});

test.each([1e-200, 1e-20, 1e90])("a factor of %d changes nothing", (factor) => {
  const x = normalRows(createRandom(1), 5, 17);
  expect(scaledError(run(x.map((row) => row.map((value) => factor * value))), run(x))).toBeLessThan(1e-14);
});

test("a large offset costs no accuracy", () => {
  const row = [1, 2, 4, 3, 7, 6];
  expect(scaledError(run([row.map((value) => value + 1e12)]), run([row]))).toBeLessThan(1e-15);
});

test.each([
  [[5, 5, 5, 5]],
  [[0, 0, 0, 0]],
  [[14.62, 14.62, 14.62, 14.62]],
  [[0.3, 0.1 + 0.2, 0.3, 0.3]],
  [[-3e-50, -3e-50 * (1 + Number.EPSILON), -3e-50, -3e-50]],
])("the flat row %j is refused by name", (flat) => {
  const attempt = () => run({ x: [[1, 2, 3, 4], flat], samples: ["a", "b"] });
  expect(attempt).toThrow(DataError);
  expect(attempt).toThrow('snv, row 2 (sample "b"): the spectrum is flat');
});

test("one variable is refused", () => {
  expect(() => run([[1], [2]])).toThrow("2 or more variables");
});
