import type { Matrix, Model } from "@foldwise/core";
import type { Finding } from "../../study.js";

export interface Bounds {
  readonly least?: number;
  readonly most?: number;
}

export function figure(
  quantity: string,
  published: string,
  value: number,
  digits: number,
  bounds?: Bounds,
): Finding {
  const finding = { quantity, published, measured: value.toFixed(digits) };
  if (!bounds) return finding;
  const { least, most } = bounds;
  const text = least === undefined ? `≤ ${most}` : most === undefined ? `≥ ${least}` : `${least} to ${most}`;
  return { ...finding, gate: { text, met: value >= (least ?? value) && value <= (most ?? value) } };
}

/** Of the predictors kept, how many are among the true ones and how many are not. */
export function countKept(
  kept: readonly string[],
  truth: readonly string[],
): { hits: number; extras: number } {
  const hits = kept.filter((name) => truth.includes(name)).length;
  return { hits, extras: kept.length - hits };
}

export function rootMeanSquare({ data }: Matrix, expected: ArrayLike<number>): number {
  return Math.sqrt(data.reduce((sum, value, i) => sum + (value - expected[i]) ** 2, 0) / data.length);
}

/** Each row's Euclidean distance between two matrices; its norm, if there is no second. */
export function rowDistances({ rows, columns, data }: Matrix, other?: Matrix): Float64Array {
  return new Float64Array(rows).map((_, i) =>
    Math.hypot(
      ...data
        .subarray(i * columns, (i + 1) * columns)
        .map((value, k) => value - (other?.data[i * columns + k] ?? 0)),
    ),
  );
}

export const warningsOf = ({ warnings }: Model): string =>
  warnings.length > 0 ? `; warns ${warnings.map(({ code }) => code).join(", ")}` : "";
