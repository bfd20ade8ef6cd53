import { createRandom } from "@foldwise/core";
import { expect, test } from "vitest";
import { trimmedMean } from "../src/tuning/trimmed-mean.js";

test("the trimmed mean is that of the smallest losses, each repeated by its weight", () => {
  const random = createRandom(1);
  for (let round = 0; round < 300; round++) {
    // Few levels give many ties.
    const [rows, levels] = [1 + random.integer(40), round % 2 ? 4 : 1e6];
    const losses = Float64Array.from({ length: rows }, () => random.integer(levels));
    const weights = losses.map(() => 1 + random.integer(3));
    const repeated = [...losses].flatMap((loss, i) => Array(weights[i]).fill(loss)).sort((a, b) => a - b);
    const kept = 1 + random.integer(repeated.length);
    expect(trimmedMean(losses, weights, kept)).toBe(repeated.slice(0, kept).reduce((a, b) => a + b) / kept);
  }
});
