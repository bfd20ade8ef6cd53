import { normalRows } from "@fixtures";
import { createRandom } from "@foldwise/core";
import { kennardStone } from "@foldwise/validate";
import { expect, test } from "vitest";

function byDefinition(x, count) {
  const distances = x.map((a) => x.map((b) => Math.hypot(...a.map((value, k) => value - b[k]))));
  const reach = distances.map((row) => Math.max(...row));
  const first = reach.indexOf(Math.max(...reach));
  const order = [first, distances[first].indexOf(reach[first])];
  while (order.length < count) {
    const nearest = distances.map((row) => Math.min(...order.map((chosen) => row[chosen])));
    order.push(nearest.indexOf(Math.max(...nearest)));
  }
  return order;
}

test("points on a line are taken from the ends, then from the widest gaps", async () => {
  const { selected, rest } = await kennardStone([[3], [0], [10], [6], [9]], { count: 4 });
  expect([[...selected], [...rest]]).toEqual([[1, 2, 3, 0], [4]]);
});

test.each([30, 600])("%i rows under a large offset are selected as the definition says", async (rows) => {
  const x = normalRows(createRandom(rows), rows, 4).map((row) => row.map((value) => value + 1e8));
  expect([...(await kennardStone(x, { count: 25 })).selected]).toEqual(byDefinition(x, 25));
});

test("identical rows are each selected once, groups whole, and an impossible count is refused", async () => {
  expect([...(await kennardStone([[1], [1], [1], [1]], { count: 4 })).selected]).toEqual([0, 1, 2, 3]);
  const x = [[0], [5], [9], [2], [5], [11]];
  expect([...(await kennardStone(x, { count: 2, groups: [..."abcabc"] })).selected]).toEqual([0, 3, 2, 5]);
  await expect(kennardStone(x, { count: 7 })).rejects.toThrow(
    "count must be a whole number from 2 to 6; received 7",
  );
});
