import { createRandom, type DataSet } from "@foldwise/core";
import { trainingRows } from "@foldwise/core/toolkit";
import { range } from "@foldwise/linalg/toolkit";

/**
 * The first `count` rows of positive weight in a seeded order. A row's place depends only on the seed and on its
 * number in the source, so a fold's landmarks are the first rows of the whole data's order that it trains on.
 */
export function drawLandmarks(data: DataSet, count: number, seed: number): Int32Array {
  const base = createRandom(seed).integer(2 ** 32);
  const priorities = new Float64Array(data.x.rows).map((_, row) =>
    createRandom((base + (data.sourceRows?.[row] ?? row)) >>> 0).uniform(),
  );
  return trainingRows(data)
    .sort((a, b) => priorities[a] - priorities[b] || a - b)
    .slice(0, count);
}

/** The places in `pool` of its first `count` rows that are not held out. */
export function landmarksWithout(pool: Int32Array, heldOut: Int32Array, count = pool.length): Int32Array {
  const excluded = new Set(heldOut);
  return range(0, pool.length)
    .filter((place) => !excluded.has(pool[place]))
    .subarray(0, count);
}
