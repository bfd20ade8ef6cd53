import { selectRows } from "@foldwise/linalg";
import type { DataSet } from "../contracts/data.js";

/** A copy of the listed rows, with their names, weights and groups. */
export function subset(data: DataSet, rows: ArrayLike<number>): DataSet {
  const { samples, sourceRows, weights, groups, classes } = data;
  const indices = Array.from(rows);
  return {
    ...data,
    x: selectRows(data.x, rows),
    y: selectRows(data.y, rows),
    samples: samples && indices.map((row) => samples[row]),
    sourceRows: new Float64Array(sourceRows ? indices.map((row) => sourceRows[row]) : indices),
    weights: weights && new Float64Array(indices.map((row) => weights[row])),
    groups: groups && indices.map((row) => groups[row]),
    classes: classes && new Int32Array(indices.map((row) => classes[row])),
  };
}

/** The rows that a fit learns from: those of positive weight, less any in `heldOut`. */
export function trainingRows(
  { x, weights }: Pick<DataSet, "x" | "weights">,
  heldOut: ArrayLike<number> = [],
): Int32Array {
  const excluded = new Uint8Array(x.rows);
  for (let i = 0; i < heldOut.length; i++) excluded[heldOut[i]] = 1;
  const rows = new Int32Array(x.rows);
  let count = 0;
  for (let row = 0; row < x.rows; row++) {
    if (!excluded[row] && (!weights || weights[row] > 0)) rows[count++] = row;
  }
  return rows.subarray(0, count);
}
