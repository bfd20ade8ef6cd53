import { relativeError, tecator } from "@fixtures";
import { preprocess } from "@foldwise/core";
import { preprocessorContract } from "@foldwise/core/testing";
import { normalize } from "@foldwise/preprocess-scatter";
import { describe, expect, test } from "vitest";
import numpy from "./fixtures/numpy.json";

const run = (by, row, axis) => preprocess([normalize({ by })], { x: [row], axis }).x;

describe.each([
  ["vector", 13],
  ["area", 11.5],
  ["max", 12],
])("by %s", (by, size) => {
  for (const check of preprocessorContract(normalize, { settings: { by } })) test(check.name, check.run);

  test.each([1, 1e-200, 1e90])(`3, 4, −12 times %d is divided by ${size} times that`, (factor) => {
    const result = run(by, [3 * factor, 4 * factor, -12 * factor]);
    expect(relativeError(result, [3 / size, 4 / size, -12 / size])).toBeLessThan(1e-15);
  });

  test("a row of zeros is refused", () => {
    expect(() => run(by, [0, 0, 0])).toThrow("normalize, row 1: the spectrum is all zeros");
  });
});

test.each([[[0, 1, 3, 10]], [[10, 3, 1, 0]]])("t has the area 50 on %j", (axis) => {
  expect([...run("area", axis, axis).data]).toEqual(axis.map((t) => t / 50));
});

test("the area matches NumPy's on an uneven axis", () => {
  const { x, axis } = tecator();
  expect(
    relativeError(
      run(
        "area",
        x[50],
        axis.map((nm) => 1e7 / nm),
      ),
      numpy.area,
    ),
  ).toBeLessThan(1e-12);
});

test("an axis that turns back has no area", () => {
  expect(() => run("area", [1, 2, 3], [1, 3, 2])).toThrow("only rise or only fall");
});
