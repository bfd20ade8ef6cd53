import { createRandom } from "@foldwise/core";
import { differencePenalty } from "@foldwise/functional";
import { gram, multiply } from "@foldwise/linalg";
import { expect, test } from "vitest";

const cost = (penalty, values) =>
  multiply(multiply([values], penalty), [values], { transposeB: true }).data[0];

test("on an even axis, in any unit or direction, the differences are the plain ones", () => {
  const expected = gram([
    [1, -2, 1, 0],
    [0, 1, -2, 1],
  ]);
  for (const axis of [null, [1100, 1102, 1104, 1106], [0.4, 0.3, 0.2, 0.1]])
    expect(differencePenalty({ size: 4, axis })).toEqual(expected);
  expect([...differencePenalty({ size: 2, order: 1 }).data]).toEqual([1, -1, -1, 1]);
  expect([...differencePenalty({ size: 2, order: 0 }).data]).toEqual([1, 0, 0, 1]);
  expect([...differencePenalty({ size: 2 }).data]).toEqual([0, 0, 0, 0]);
});

test("on an uneven axis, lower powers cost nothing and t^q costs (q!·step^q)² a row", () => {
  const random = createRandom(2);
  for (const [order, factorial] of [1, 1, 2, 6].entries()) {
    const axis = Array.from({ length: 9 }, (_, k) => (k - 4 + 0.6 * random.uniform()) * (-0.5) ** order);
    const penalty = differencePenalty({ size: 9, order, axis });
    const step = (axis[8] - axis[0]) / 8;
    const unit = (9 - order) * (factorial * step ** order) ** 2;
    for (let power = 0; power <= order; power++) {
      const values = axis.map((t) => t ** power);
      expect(cost(penalty, values) / unit).toBeCloseTo(power === order ? 1 : 0, 8);
    }
  }
});

test("a bad axis is refused with its place", () => {
  expect(() => differencePenalty({ size: 3, axis: [1, 2] })).toThrow(/2 values where size is 3/);
  expect(() => differencePenalty({ size: 3, axis: [1, 2, 2] })).toThrow(/variable 3 is at 2/);
  expect(() => differencePenalty({ size: 2, axis: [1, Number.NaN] })).toThrow(/value 2 is NaN/);
});
