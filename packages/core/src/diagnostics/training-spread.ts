// The training spectra, from rows or from moments, as far as finding components needs them.
import { type Backend, type Matrix, multiply, rowRange, zeros } from "@foldwise/linalg";
import { centreRows, dot, mirrorUpper, scaleColumns } from "@foldwise/linalg/toolkit";
import type { DataSet } from "../contracts/data.js";
import type { LatentSpace } from "../contracts/diagnostics.js";
import type { Moments, Scaling } from "../contracts/moments.js";
import { trainingRows } from "../data/rows.js";
import { createRandom } from "../random.js";
import { samplesOf } from "../samples/samples.js";
import { setsBy } from "../samples/scans.js";
import { drawnRows, type Evidence } from "./concentration.js";

export interface TrainingSpread extends Pick<LatentSpace, "offset" | "centred" | "samples" | "weight"> {
  /** Σwᵢ(xᵢ − offset)² of each column; 0 if that is only rounding. */
  readonly squares: Float64Array;
  /** The scale that the estimator asks for: 1, or the reciprocal of the samples' deviation. */
  readonly scale: Float64Array;
  /** For Z = √w·(X − offset)·scale. `products` is the number of vectors that will be multiplied in all. */
  standardised(scale: Float64Array, products: number): Standardised;
}

export interface Standardised {
  /** vectors·ZᵀZ, for one vector a row. */
  timesGram(vectors: Matrix): Matrix;
  evidence(): Evidence;
}

const PANEL_ROWS = 256;
/** A deviation this small beside the mean is rounding, as it is in the moments. */
const CONSTANT_BELOW = 16 * Number.EPSILON;

export function spreadFromMoments(moments: Moments, backend: Backend): TrainingSpread {
  const { x, xtx, weight, samples: rows, distinctSamples: samples = rows } = moments;
  const toSamples = samples > 1 ? Math.sqrt((1 - 1 / samples) / (1 - 1 / rows)) : 1;
  return {
    offset: x.offset.slice(),
    centred: moments.center.includes("x"),
    samples,
    weight,
    squares: x.divisor.map((divisor, k) => xtx.data[k * (xtx.columns + 1)] * divisor ** 2),
    scale: x.divisor.map((divisor, k) =>
      moments.scale.includes("x") && x.deviation[k] > 0 ? toSamples / divisor : 1,
    ),
    standardised(scale) {
      const gains = scale.map((value, k) => value * x.divisor[k]);
      const same = gains.every((gain) => gain === 1);
      const scaled = same ? xtx : scaleColumns(xtx, gains);
      for (let at = 0; !same && at < scaled.data.length; at++)
        scaled.data[at] *= gains[Math.floor(at / gains.length)];
      return {
        timesGram: (vectors) => multiply(vectors, scaled, { backend }),
        evidence: () => ({ xtx: scaled }),
      };
    },
  };
}

export function spreadFromRows(data: DataSet, scaling: Scaling, backend: Backend): TrainingSpread {
  const { x, weights } = data;
  const rows = trainingRows(data);
  const { firstRows, firstOf } = samplesOf(data);
  const samples = firstRows.length;
  const weight = rows.reduce((sum, row) => sum + (weights?.[row] ?? 1), 0);
  const { mean, squares } = columnSpread(data, rows, weight);
  const centred = scaling.center.includes("x");
  const offset = centred ? mean : new Float64Array(x.columns);
  const counted = samples > 1 ? samples : rows.length;

  function standardised(scale: Float64Array, products: number): Standardised {
    const fill = (listed: ArrayLike<number>, target: Matrix): Matrix => {
      centreRows([x], listed, { shift: offset, factor: scale, weights, target });
      return target;
    };
    function* panels(): Generator<Matrix> {
      const room = zeros(Math.min(rows.length, PANEL_ROWS), x.columns);
      for (let start = 0; start < rows.length; start += PANEL_ROWS) {
        const listed = rows.subarray(start, start + PANEL_ROWS);
        yield fill(listed, rowRange(room, 0, listed.length));
      }
    }
    // ZᵀZ costs N·K² operations, and each product without it 4·N·K.
    const xtx = x.columns <= Math.min(4 * products, rows.length) ? zeros(x.columns, x.columns) : null;
    if (xtx) {
      for (const panel of panels()) backend.syrk(panel, xtx, { accumulate: true });
      mirrorUpper(xtx);
    }
    return {
      timesGram(vectors) {
        if (xtx) return multiply(vectors, xtx, { backend });
        const images = zeros(vectors.rows, x.columns);
        for (const panel of panels()) {
          const scores = zeros(vectors.rows, panel.rows);
          backend.gemm(vectors, panel, scores, { transposeB: true });
          backend.gemm(scores, panel, images, { accumulate: true });
        }
        return images;
      },
      evidence() {
        if (xtx && samples === rows.length) return { xtx };
        const scans = oneScanEach(data, rows, samples > 1 ? firstOf : null);
        const drawn = drawnRows(scans.length).map((i) => scans[i]);
        return { rows: fill(drawn, zeros(drawn.length, x.columns)), population: scans.length };
      },
    };
  }

  return {
    offset,
    centred,
    samples,
    weight,
    squares: squares.map((sum, k) => sum + weight * (mean[k] - offset[k]) ** 2),
    scale: squares.map((sum) =>
      scaling.scale.includes("x") && sum > 0 ? Math.sqrt((weight * (1 - 1 / counted)) / sum) : 1,
    ),
    standardised,
  };
}

/** Two passes from a real row, which leaves a constant column exactly zero. */
function columnSpread(
  { x, weights }: DataSet,
  rows: Int32Array,
  weight: number,
): { mean: Float64Array; squares: Float64Array } {
  const shift = x.data.slice(rows[0] * x.columns, (rows[0] + 1) * x.columns);
  const [sums, squares] = [0, 1].map(() => new Float64Array(x.columns));
  centreRows([x], rows, { shift, weights, sums });
  const remainder = sums.map((sum) => sum / weight);
  centreRows([x], rows, { shift, remainder, weights, squares });
  const mean = shift.map((value, k) => value + remainder[k]);
  const isRounding = (sum: number, k: number): boolean =>
    Math.sqrt(sum / weight) <= CONSTANT_BELOW * Math.abs(mean[k]);
  return { mean, squares: squares.map((sum, k) => (isRounding(sum, k) ? 0 : sum)) };
}

/** Rows are ranked along a fixed random direction, so that their order in the data decides nothing. */
function oneScanEach({ x, weights }: DataSet, rows: Int32Array, firstOf: Int32Array | null): number[] {
  const random = createRandom(1);
  const direction = new Float64Array(x.columns).map(() => random.uniform() - 0.5);
  const keys = new Float64Array(x.rows);
  for (const row of rows) keys[row] = dot(x.data, row * x.columns, direction, 0, x.columns);
  const byContent = (a: number, b: number): number =>
    keys[a] - keys[b] || (weights ? weights[a] - weights[b] : 0);
  const ranked = Array.from(rows).sort(byContent);
  if (!firstOf) return ranked;
  return setsBy(ranked, (row) => firstOf[row])
    .map((scans) => scans[scans.length >> 1])
    .sort(byContent);
}
