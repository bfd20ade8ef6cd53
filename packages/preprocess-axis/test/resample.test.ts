import { relativeError, scaledError, tecator } from "@fixtures";
import { createRandom, preprocess } from "@foldwise/core";
import { preprocessorContract } from "@foldwise/core/testing";
import { resample } from "@foldwise/preprocess-axis";
import { expect, test } from "vitest";
import numpy from "./fixtures/numpy.json";

const run = (settings, axis, row = axis) => preprocess([resample(settings)], { x: [row], axis });

for (const check of preprocessorContract(resample, { settings: { step: 3 } })) test(check.name, check.run);

test.each([[[1500, 2500]], [[2500, 1000, 3000, 1500]]])(
  "gives %j of a falling axis in the order requested",
  (at) => {
    const result = run({ at }, [3000, 2000, 1000], [3, 2, 1]);
    expect([...result.x.data]).toEqual(at.map((t) => t / 1000));
    expect([...result.axis]).toEqual(at);
  },
);

test("matches NumPy on an uneven, falling axis", () => {
  const { x, axis } = tecator();
  const result = run(
    { from: 11700, to: 9600, step: 50 },
    axis.map((nm) => 1e7 / nm),
    x[0],
  );
  expect(relativeError(result.x, numpy.resampled)).toBeLessThan(1e-12);
});

test.each([
  [{ step: 4 }, [0, 1, 10], [0, 4, 8]],
  [{ step: 4 }, [10, 1, 0], [10, 6, 2]],
  [{ count: 3 }, [10, 1, 0], [10, 5, 0]],
  [{ count: 3 }, [10, 0, 1], [0, 5, 10]],
  [{ count: 3, from: 2, to: 4 }, [10, 1, 0], [2, 3, 4]],
  [{ step: 0.1 }, [0, 0.3], [0, 0.1, 0.2, 0.3]],
])("%j takes %j to %j", (settings, axis, expected) => {
  expect([...run(settings, axis).axis]).toEqual(expected);
  expect(scaledError(run(settings, axis).x, expected)).toBeLessThan(1e-15);
});

test("on a shuffled axis, each value lies on the line between its nearest neighbours", () => {
  const random = createRandom(1);
  for (let size = 2; size < 40; size++) {
    const axis = Array.from({ length: size }, () => random.normal());
    const result = run({ count: 25 }, axis, axis.map(Math.sin));
    const expected = result.axis.map((t) => {
      const a = Math.max(...axis.filter((value) => value <= t));
      const b = Math.min(...axis.filter((value) => value >= t));
      return a === b ? Math.sin(a) : ((b - t) * Math.sin(a) + (t - a) * Math.sin(b)) / (b - a);
    });
    expect(scaledError(result.x, expected)).toBeLessThan(1e-14);
  }
});

test.each([
  [{}, "exactly one of step, count and at"],
  [{ step: 1, count: 3 }, "exactly one of step, count and at"],
  [{ step: -1 }, "step must be above 0"],
  [{ step: 1e-12 }, "step must give 2 to 1000000 points"],
  [{ step: 11 }, "step must give 2 to 1000000 points"],
  [{ at: [] }, "1 or more"],
  [{ at: [1], from: 1 }, "not with at"],
  [{ count: 2, from: 10 }, "must differ"],
  [{ at: [5, 10.001] }, "10.001 is outside the axis, which covers 0 to 10"],
  [{ from: -1, step: 1 }, "-1 is outside the axis"],
])("%j is refused", (settings, message) => {
  expect(() => run(settings, [0, 1, 10])).toThrow(message);
});

test("a repeated axis value is refused", () => {
  expect(() => run({ count: 3 }, [0, 1, 2, 1])).toThrow("variables 2 and 4 are both at 1");
});
