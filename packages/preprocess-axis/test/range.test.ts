import { preprocess } from "@foldwise/core";
import { preprocessorContract } from "@foldwise/core/testing";
import { range } from "@foldwise/preprocess-axis";
import { expect, test } from "vitest";

const axis = [10, 20, 30, 40, 50, 60];
const run = (settings, at = axis) => preprocess([range(settings)], { x: [at.map((t) => -t)], axis: at });

for (const check of preprocessorContract(range, { settings: { from: 1010, drop: [1030, 1040] } }))
  test(check.name, check.run);

test.each([
  [{ from: 20, to: 45 }, [20, 30, 40]],
  [{ from: 45, to: 20 }, [20, 30, 40]],
  [{ from: 50 }, [50, 60]],
  [{ to: 10 }, [10]],
  [{ keep: [50, 99, 0, 20, 15, 25] }, [10, 20, 50, 60]],
  [{ from: 20, drop: [30, 40, 60, 60] }, [20, 50]],
])("%j keeps %j in the order of the axis", (settings, kept) => {
  expect([...run(settings).axis]).toEqual(kept);
  expect([...run(settings).x.data]).toEqual(kept.map((t) => -t));
  expect([...run(settings, axis.toReversed()).x.data]).toEqual(kept.toReversed().map((t) => -t));
});

test("an end that differs from an axis value by rounding includes it", () => {
  expect(run({ to: 0.3 }, [0.1, 0.2, 3 * 0.1, 0.4]).x.columns).toBe(3);
});

test.each([
  [{}, "give from, to, keep or drop"],
  [{ from: 1, keep: [1, 2] }, "not both"],
  [{ drop: [1, 2, 3] }, "drop must hold pairs"],
  [{ keep: [10, 20, 4000, 5000] }, "no variable lies from 4000 to 5000; the axis covers 10 to 60"],
  [{ drop: [0, 99] }, "leaves no variable"],
])("%j is refused", (settings, message) => {
  expect(() => run(settings)).toThrow(message);
});

test("spectra without an axis are refused", () => {
  expect(() => preprocess([range({ from: 1 })], [[1, 2]])).toThrow("no axis");
});
