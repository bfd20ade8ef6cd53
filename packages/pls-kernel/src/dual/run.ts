// One training set's kernel PLS without deflation (Krämer and Braun, 2007, Algorithm 1), a component at a time.
// Vectors cover all n rows, and inner products carry the weights. A held-out row has weight 0: it shapes
// nothing, yet gets its scores. The constant is component 0, so orthogonalising against it centres the kernel.
import { type Matrix, rowOf, rowRange, zeros } from "@foldwise/linalg";
import {
  addScaled,
  dot,
  scaleVector,
  subtractMixture,
  symmetricEigen,
  timesVector,
} from "@foldwise/linalg/toolkit";
import { columnMoments, spreadOfRows } from "@foldwise/moments/toolkit";

/** A score this small a share of ‖K‖·‖γ‖ is rounding noise. */
export const EXHAUSTED_BELOW = 1e-14;
/** Below this share it may have fewer than six good digits. */
const DOUBTFUL_BELOW = 1e-11;

export interface RunSetup {
  /** n × M. */
  readonly y: Matrix;
  /** The training rows, and each of the n rows' weight: 0 for all others, and near 1 on average for these. */
  readonly rows: Int32Array;
  readonly weights: Float64Array;
  readonly scaleResponses: boolean;
  /** ‖K‖, Frobenius. */
  readonly kernelNorm: number;
  /** The norm of the map from a residual to its dual direction: 1, or ‖K‖ in the direct form. */
  readonly directionNorm: number;
  /** Memory to work in, a row for the constant and for each component: (A + 1) × n and (A + 1) × s. */
  readonly scores: Matrix;
  readonly duals: Matrix;
}

const norm = (vector: Float64Array): number => Math.sqrt(dot(vector, 0, vector, 0, vector.length));

/** Component a has the score tₐ = K·γₐ + offsetₐ, of length 1; a model is a sum of scores times loadings. */
export class DualRun {
  reached = 0;
  /** The first count near rounding, or 0. */
  doubtful = 0;
  stopped = false;
  private readonly setup: RunSetup;
  /** M × n, standardised. */
  private readonly residuals: Matrix;
  private readonly responseNorm: number;
  private readonly means: Float64Array;
  private readonly divisors: Float64Array;
  private readonly offsets: Float64Array;
  /** (A + 1) × M, in the responses' units. */
  private readonly loadings: Matrix;
  /** The newest score times the weights, and its products with the earlier ones. */
  private readonly weighted: Float64Array;
  private readonly overlaps: Float64Array;

  constructor(setup: RunSetup) {
    const { y, rows, weights, scores, duals, scaleResponses } = setup;
    const spread = spreadOfRows(y, rows, weights);
    const { mean, deviation, divisor } = columnMoments(spread, { center: true, scale: scaleResponses });
    // One unit for all responses changes nothing but keeps their squares in range.
    const unit = deviation.reduce((most, value, m) => Math.max(most, value / divisor[m]), 0) || 1;
    this.setup = setup;
    this.means = mean;
    this.divisors = divisor.map((value) => value * unit);
    this.residuals = zeros(y.columns, y.rows);
    for (let m = 0; m < y.columns; m++) {
      if (deviation[m] === 0) continue;
      for (const row of rows) {
        const centred = y.data[row * y.columns + m] - spread.shift[m] - spread.remainder[m];
        this.residuals.data[m * y.rows + row] = centred / this.divisors[m];
      }
    }
    this.responseNorm = norm(this.residuals.data);
    this.loadings = zeros(scores.rows, y.columns);
    this.weighted = new Float64Array(y.rows);
    this.overlaps = new Float64Array(scores.rows);
    this.offsets = new Float64Array(scores.rows);
    this.offsets[0] = 1 / Math.sqrt(spread.weight);
    rowOf(scores, 0).fill(this.offsets[0]);
    rowOf(duals, 0).fill(0);
  }

  /** Writes each response's weighted residual, which sums to zero, to a row of `probes`, M × n. */
  writeProbes(probes: Matrix): void {
    const { weights } = this.setup;
    const count = weights.length;
    const { rows, data } = this.residuals;
    for (let start = 0; start < rows * count; start += count) {
      const mean = dot(weights, 0, data, start, count) * this.offsets[0] ** 2;
      for (let i = 0; i < count; i++) probes.data[start + i] = weights[i] * (data[start + i] - mean);
    }
  }

  /** Adds a component, given the probes, their dual directions (M × s) and K times those (M × n). */
  advance(probes: Matrix, directions: Matrix, images: Matrix): void {
    if (this.stopped) return;
    const { scores, duals, kernelNorm, directionNorm } = this.setup;
    const next = this.reached + 1;
    const [score, dual] = [rowOf(scores, next).fill(0), rowOf(duals, next).fill(0)];
    for (const [m, share] of leadingMixture(probes, images).entries()) {
      addScaled(score, 0, share, images.data, m * score.length, score.length);
      addScaled(dual, 0, share, directions.data, m * dual.length, dual.length);
    }
    const before = norm(dual);
    // The constant and the last score take all that theory asks for, but the paper's one-term recurrence loses
    // orthogonality within 20 steps. So every score follows, and once more if that still takes much away.
    weigh(score, this.setup.weights, this.weighted);
    this.orthogonalise(next, 0, 1);
    let length = this.orthogonalise(next, next - 1, next);
    for (let pass = 0; pass < 2; pass++) {
      const longer = length;
      length = this.orthogonalise(next, 0, next);
      if (length > longer / 2) break;
    }
    const share = length / (kernelNorm * Math.max(before, norm(dual)));
    this.stopped = !(share > EXHAUSTED_BELOW && before > EXHAUSTED_BELOW * directionNorm * this.responseNorm);
    if (this.stopped) return;
    if (this.doubtful === 0 && share < DOUBTFUL_BELOW) this.doubtful = next;

    for (const vector of [score, dual]) scaleVector(vector, 1 / length);
    this.offsets[next] /= length;
    const { rows: responses, data } = this.residuals;
    for (let m = 0; m < responses; m++) {
      const loading = dot(this.weighted, 0, data, m * score.length, score.length) / length;
      addScaled(data, m * score.length, -loading, score, 0, score.length);
      this.loadings.data[next * responses + m] = loading * this.divisors[m];
    }
    this.reached = next;
  }

  /** The listed rows' path, laid out as by `Fitted.predictPath`. Counts not reached repeat the last model. */
  predictRows(rows: Int32Array): Matrix {
    const { scores } = this.setup;
    const responses = this.means.length;
    const path = zeros(rows.length, (scores.rows - 1) * responses);
    for (let i = 0; i < rows.length; i++) {
      for (let m = 0; m < responses; m++) {
        let sum = 0;
        for (let a = 1; a < scores.rows; a++) {
          if (a <= this.reached)
            sum += this.loadings.data[a * responses + m] * scores.data[a * scores.columns + rows[i]];
          path.data[i * path.columns + (a - 1) * responses + m] = this.means[m] + sum;
        }
      }
    }
    return path;
  }

  expansion(): Expansion {
    const { rows, columns, data } = this.setup.duals;
    const responses = this.means.length;
    const coefficients = zeros((rows - 1) * responses, columns);
    const intercepts = new Float64Array(coefficients.rows);
    for (let at = 0; at < coefficients.rows; at++) {
      const a = 1 + Math.floor(at / responses);
      if (a > 1) rowOf(coefficients, at).set(rowOf(coefficients, at - responses));
      intercepts[at] = a > 1 ? intercepts[at - responses] : this.means[at];
      if (a > this.reached) continue;
      const loading = this.loadings.data[at + responses];
      addScaled(coefficients.data, at * columns, loading, data, a * columns, columns);
      intercepts[at] += loading * this.offsets[a];
    }
    return { coefficients, intercepts };
  }

  /** Against the components from `start` to before `end`. Returns the length of what is left. */
  private orthogonalise(next: number, start: number, end: number): number {
    const { scores, duals, weights } = this.setup;
    const score = rowOf(scores, next);
    const overlaps = this.overlaps.subarray(start, end);
    timesVector(rowRange(scores, start, end), this.weighted, overlaps);
    subtractMixture(score, rowRange(scores, start, end), overlaps);
    subtractMixture(rowOf(duals, next), rowRange(duals, start, end), overlaps);
    this.offsets[next] -= dot(overlaps, 0, this.offsets, start, overlaps.length);
    return weigh(score, weights, this.weighted);
  }
}

/** Writes weight·value to `out`, and returns the vector's weighted length. */
function weigh(vector: Float64Array, weights: Float64Array, out: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < vector.length; i++) {
    out[i] = weights[i] * vector[i];
    sum += out[i] * vector[i];
  }
  return Math.sqrt(sum);
}

/** Model a predicts response m as intercepts[r] + Σⱼ coefficients[r][j]·k(x, xⱼ), with r = (a − 1)·M + m. */
export interface Expansion {
  /** (A·M) × s. They apply to the kernel as it was given: the centring is already in them. */
  readonly coefficients: Matrix;
  readonly intercepts: Float64Array;
}

/** The mixture of the responses whose covariance with the features is largest: YᵀKY's leading eigenvector. */
function leadingMixture(probes: Matrix, images: Matrix): Float64Array {
  const { rows: responses, columns: n } = probes;
  if (responses === 1) return Float64Array.of(1);
  const products = zeros(responses, responses);
  for (let i = 0; i < responses; i++) {
    for (let j = 0; j <= i; j++) {
      const product = dot(probes.data, i * n, images.data, j * n, n);
      products.data[i * responses + j] = product;
      products.data[j * responses + i] = product;
    }
  }
  return rowOf(symmetricEigen(products).vectors, 0);
}
