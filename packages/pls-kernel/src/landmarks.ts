import { createRandom, type DataSet } from "@foldwise/core";
import { contentOrder, trainingRows } from "@foldwise/core/toolkit";
import { rowOf } from "@foldwise/linalg";
import { dot } from "@foldwise/linalg/toolkit";

/** Rows in order of preference. Those with one spectrum stand together, and `spectra` numbers them alike. */
export interface Pool {
  readonly rows: Int32Array;
  readonly spectra: Int32Array;
}

const LEADING_DIGITS = 1e6;

/**
 * The first `count` rows of positive weight in a seeded order. A row's place follows from its own spectrum: from the
 * later decimals of log₁₀ of a random projection, which rounding and a unit ten times as large leave as they are. So a
 * fold's landmarks are the first rows of the whole data's order that it trains on.
 */
export function drawPool(data: DataSet, seed: number, count = data.x.rows): Pool {
  const { x, weights } = data;
  const random = createRandom(seed);
  const direction = new Float64Array(x.columns).map(() => random.normal());
  const priorities = new Float64Array(x.rows).map((_, row) => {
    const projection = dot(x.data, row * x.columns, direction, 0, x.columns) || direction[0] / Math.PI;
    const turns = LEADING_DIGITS * Math.log10(Math.abs(projection)) + Math.sign(projection) / 4;
    return turns - Math.floor(turns);
  });
  const sorted = (list: Int32Array): Int32Array => list.sort((a, b) => priorities[a] - priorities[b]);
  let rows = sorted(trainingRows(data));
  // Copies of one spectrum tie.
  if (rows.some((row, at) => priorities[row] === priorities[rows[at - 1]]))
    rows = sorted(contentOrder(data).filter((row) => weights?.[row] !== 0));
  rows = rows.slice(0, count);
  const isCopy = (row: number, of: number): boolean =>
    priorities[row] === priorities[of] &&
    rowOf(x, row).every((value, k) => value === x.data[of * x.columns + k]);
  let number = 0;
  const spectra = rows.map((row, at) => (at > 0 && isCopy(row, rows[at - 1]) ? number : ++number));
  return { rows, spectra };
}

/** The places in the pool of its first `count` spectra that are not held out, each once. */
export function landmarksIn({ rows, spectra }: Pool, count: number, heldOut?: Int32Array): Int32Array {
  const excluded = new Set(heldOut);
  const places: number[] = [];
  for (let at = 0; at < rows.length && places.length < count; at++)
    if (!excluded.has(rows[at]) && spectra[at] !== spectra[places[places.length - 1]]) places.push(at);
  return Int32Array.from(places);
}
