import type { CurvePart, DataSet, Matrix } from "@foldwise/core";
import { columnsOf, hasGaps, type Samples, trainingRows } from "@foldwise/core/toolkit";
import { columnMoments, spreadOfRows } from "@foldwise/moments/toolkit";
import { CURVE_SUMS, type Tally } from "./tally.js";
import type { CurveMetrics, Metrics, SelectionRule } from "./types.js";

export interface Summary {
  readonly metrics: Metrics;
  /** Of `relativeError`: SEP/√n for n samples, on the same scale, as in R's pls::selectNcomp. */
  readonly standardError: number[];
  /** For response curves: that of the gain in `relativeError` over the mean curve, from each row's pair of errors. */
  readonly gainError: number[] | null;
  /** Of each response; 0 if it is constant. */
  readonly deviation: Float64Array;
}

/** For each response: its samples that are no gap, their rows' weight, and the rows' squares about the mean. */
interface Measured {
  readonly samples: Float64Array;
  readonly weight: Float64Array;
  readonly squares: Float64Array;
  readonly deviation: Float64Array;
}

type Responses = Pick<DataSet, "y" | "weights" | "responseParts">;

/** Any of a sample's scans stands for it, since the first may have a gap where another has none. */
function countSamples(rows: Int32Array, firstOf: Int32Array): number {
  const seen = new Uint8Array(firstOf.length);
  let count = 0;
  for (const row of rows) {
    count += 1 - seen[firstOf[row]];
    seen[firstOf[row]] = 1;
  }
  return count;
}

function measure({ y, weights }: Pick<DataSet, "y" | "weights">, { firstOf }: Samples): Measured {
  const rows = trainingRows({ x: y, weights });
  const [samples, weight, squares, deviation] = [0, 1, 2, 3].map(() => new Float64Array(y.columns));
  function add(block: Matrix, listed: Int32Array, start: number): void {
    const spread = {
      ...spreadOfRows(block, listed, weights),
      samples: Math.max(countSamples(listed, firstOf), Math.min(2, listed.length)),
    };
    samples.fill(spread.samples, start, start + block.columns);
    weight.fill(spread.weight, start, start + block.columns);
    squares.set(spread.squares, start);
    if (listed.length > 1)
      deviation.set(columnMoments(spread, { center: true, scale: false }).deviation, start);
  }
  if (!hasGaps(y)) add(y, rows, 0);
  else {
    for (let m = 0; m < y.columns; m++) {
      const column = columnsOf(y, { start: m, size: 1 });
      const listed = rows.filter((row) => !Number.isNaN(column.data[row]));
      if (listed.length > 0) add(column, listed, m);
    }
  }
  return { samples, weight, squares, deviation };
}

/** The candidates of a search all have the same responses. */
const lastMeasured = new WeakMap<Samples, Measured & Pick<DataSet, "y" | "weights">>();

export function summarise(tally: Tally, data: Responses, repeats: number, counted: Samples): Summary {
  const { y, responseParts } = data;
  const known = lastMeasured.get(counted);
  const measured =
    known?.y === y && known.weights === data.weights
      ? known
      : { ...measure(data, counted), y, weights: data.weights };
  lastMeasured.set(counted, measured);
  const { samples, weight, squares, deviation } = measured;
  const table = <T>(entry: (index: number, a: number, m: number) => T): T[][] =>
    Array.from({ length: tally.errors.length / y.columns }, (_, a) =>
      Array.from({ length: y.columns }, (_, m) => entry(a * y.columns + m, a, m)),
    );
  const meanOf = (sum: number, m: number): number => (weight[m] > 0 ? sum / (repeats * weight[m]) : 0);

  const rmsecv = table((index, _, m) => Math.sqrt(meanOf(tally.squares[index], m)));
  const bias = table((index, _, m) => meanOf(tally.errors[index], m));
  const sep = table((index, a, m) =>
    Math.sqrt(
      (Math.max(0, meanOf(tally.squares[index], m) - bias[a][m] ** 2) * samples[m]) /
        Math.max(1, samples[m] - 1),
    ),
  );
  const q2 = table((index, _, m) =>
    deviation[m] > 0 ? 1 - (meanOf(tally.squares[index], m) * weight[m]) / squares[m] : null,
  );
  const rpd = table((_, a, m) => (deviation[m] > 0 && sep[a][m] > 0 ? deviation[m] / sep[a][m] : null));

  const curves = responseParts?.map((part) => poolCurve(part, rmsecv, weight)) ?? null;
  const units = curves ? curves.map((curve) => curve.rmsecv[0]) : Array.from(deviation);
  const varying = units.filter((value) => value > 0).length || 1;
  const relative = (row: number[]): number =>
    row.reduce((sum, value, m) => sum + (units[m] > 0 ? value / units[m] : 0), 0) / varying;
  const pooled = curves && rmsecv.map((_, a) => curves.map((curve) => curve.rmsecv[a]));
  const rootCount = Math.sqrt(counted.firstRows.length);
  return {
    metrics: { rmsecv, bias, sep, q2, rpd, relativeError: (pooled ?? rmsecv).map(relative), curves },
    standardError: (curves ? curveSpreads(tally, curves.length) : sep).map(
      (row) => relative(row) / rootCount,
    ),
    gainError: curves && gainSpreads(tally, curves.length).map((row) => relative(row) / rootCount),
    deviation,
  };
}

/**
 * What stands in for SEP, by [components][curve]: the deviation of the rows' mean squares s, over √(2·mean s). For one normal
 * error a row that is SEP itself, and it falls as a curve's points average each other out.
 */
function curveSpreads({ curveSquares }: Tally, curves: number): number[][] {
  return Array.from({ length: curveSquares.length / (CURVE_SUMS * curves) }, (_, a) =>
    Array.from({ length: curves }, (_, c) => {
      const [weight, sum, squares] = curveSquares.subarray(CURVE_SUMS * (a * curves + c));
      return sum > 0 ? Math.sqrt(Math.max(0, squares / sum - sum / weight) / 2) : 0;
    }),
  );
}

/** The same for the gain in RMSECV, (mean s₀ − mean s)/(√mean s₀ + √mean s): the deviation of s₀ − s, over that divisor. */
function gainSpreads({ curveSquares }: Tally, curves: number): number[][] {
  return Array.from({ length: curveSquares.length / (CURVE_SUMS * curves) }, (_, a) =>
    Array.from({ length: curves }, (_, c) => {
      const [weight, baseSum, baseSquares] = curveSquares.subarray(CURVE_SUMS * c);
      const [, sum, squares, crossed] = curveSquares.subarray(CURVE_SUMS * (a * curves + c));
      const scatter = baseSquares - 2 * crossed + squares - (baseSum - sum) ** 2 / weight;
      return scatter > 0 ? Math.sqrt(scatter) / (Math.sqrt(baseSum) + Math.sqrt(sum)) : 0;
    }),
  );
}

function poolCurve(
  { name, start, size }: CurvePart,
  pointwise: readonly number[][],
  weight: Float64Array,
): CurveMetrics {
  const own = weight.subarray(start, start + size);
  const total = own.reduce((sum, value) => sum + value, 0) || 1;
  const rmsecv = pointwise.map((row) =>
    Math.sqrt(own.reduce((sum, w, k) => sum + w * row[start + k] ** 2, 0) / total),
  );
  return { name, rmsecv, q2: rmsecv.map((error) => (rmsecv[0] > 0 ? 1 - (error / rmsecv[0]) ** 2 : null)) };
}

/** Differences in relative error below this are rounding, which must not buy a component. */
const TIE = 1e-11;

export function selectCount(
  errors: readonly number[],
  standardErrors: readonly number[],
  rule: SelectionRule,
): number {
  const least = errors.reduce((a, b) => Math.min(a, b));
  return errors.findIndex((error, a) => error - (rule === "min" ? 0 : standardErrors[a]) <= least + TIE);
}

/**
 * A few curves that every model misses widen the standard error, and can bring the mean within it of a useful model.
 * They cancel in paired errors. So this is the first count within one standard error of the least that beats the mean by
 * more than the standard error of its own gain, or 0 if there is none.
 */
export function selectAgainstMean(
  errors: readonly number[],
  standardErrors: readonly number[],
  gainErrors: readonly number[],
): number {
  const least = errors.reduce((a, b) => Math.min(a, b));
  const found = errors.findIndex(
    (error, a) => error - standardErrors[a] <= least + TIE && errors[0] - error > gainErrors[a] + TIE,
  );
  return Math.max(0, found);
}
