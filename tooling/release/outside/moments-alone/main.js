import assert from "node:assert/strict";
import { foldMoments } from "@foldwise/moments";

const data = { x: [[1], [3], [10], [16]], y: [2, 8, 5, 1] };
const folds = Array.from(foldMoments(data, [..."aabb"]), ({ label, moments: { x, xtx, xty } }) => [
  label,
  ...[x.mean[0], xtx.data[0], xty.data[0]].map((value) => Number(value.toFixed(10))),
]);
// Without a, x is 13 ∓ 3 and y is 3 ± 2. Without b, x is 2 ∓ 1 and y is 5 ∓ 3.
assert.deepEqual(folds, [
  ["a", 13, 18, -12],
  ["b", 2, 2, 6],
]);
