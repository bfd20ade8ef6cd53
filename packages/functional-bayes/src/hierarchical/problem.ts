// The model in the coordinates that make a sweep cheap. A curve y is rotated into u, its Q coordinates along the
// splines and at the points where any curve has a gap, and z, the other D − Q. Neither a subject's coefficients nor a
// missing value can move z, so only the law of u given z matters: N(Θa + Γᵀz, Σ꜀). Under the inverse Wishart law of Σ,
// Σ꜀ is inverse Wishart of order Q and Γ is matrix normal, and the large block of the scatter, that of z, is factored
// once. A sweep then costs O(I·D·Q), where the whole Σ would take O(D³ + I·D²).
import type { Backend, Matrix } from "@foldwise/core";
import { gram, multiply, rowOf, selectRows, transpose, zeros } from "@foldwise/linalg";
import { addScaled, nullSpace, orthonormalizeRow, solveLowerRows } from "@foldwise/linalg/toolkit";
import type { Priors } from "./priors.js";
import { type Block, factorOf, jointSplines } from "./splines.js";
import type { Standardised } from "./standardise.js";
import { meansOf, type Subjects } from "./subjects.js";

export interface Frame {
  /** Q × D, orthonormal; it starts with the unit vectors of `gapColumns`. */
  readonly inner: Matrix;
  /** (D − Q) × D, orthonormal. */
  readonly outer: Matrix;
  readonly gapColumns: readonly number[];
  /** Coefficients × Q: the splines in the inner coordinates. */
  readonly splines: Matrix;
}

export interface Model {
  readonly blocks: readonly Block[];
  /** W, I × p. */
  readonly design: Matrix;
  readonly rows: Subjects["rows"];
  readonly priors: Priors;
  readonly frame: Frame;
  readonly backend: Backend;
}

/** A subject's complete curves enter through their mean, as one bundle; a curve with gaps is a bundle by itself. */
export interface Bundle {
  readonly subject: number;
  /** The square root of its number of curves. */
  readonly root: number;
  /** The inner coordinates that are missing. */
  readonly missing: readonly number[];
}

export interface Problem extends Model {
  /** WᵀW. */
  readonly designGram: Matrix;
  /** ν + n. */
  readonly freedom: number;
  readonly bundles: readonly Bundle[];
  /** Bundles × Q: u. */
  readonly inner: Matrix;
  /** Bundles × (D − Q): root·L⁻¹z, where LLᵀ is the outer block of the scatter. */
  readonly outer: Matrix;
  readonly outerFactor: Matrix;
  /** Ψ plus the scatter within bundles: its inner block, and L⁻¹ times its outer-by-inner block. */
  readonly baseScatter: Matrix;
  readonly baseCross: Matrix;
}

export function frameOf(blocks: readonly Block[], gaps: Standardised["gaps"], backend: Backend): Frame {
  const joint = jointSplines(blocks);
  const gapColumns = [...new Set(gaps.flat())].sort((a, b) => a - b);
  const spanning = zeros(gapColumns.length + joint.rows, joint.columns);
  for (const [k, column] of gapColumns.entries()) spanning.data[k * joint.columns + column] = 1;
  spanning.data.set(joint.data, gapColumns.length * joint.columns);
  const kept = gapColumns.map((_, k) => k);
  for (let k = kept.length; k < spanning.rows; k++) if (orthonormalizeRow(spanning, k)[k] > 0) kept.push(k);
  const inner = selectRows(spanning, kept);
  return {
    inner,
    outer: nullSpace(inner),
    gapColumns,
    splines: multiply(joint, inner, { transposeB: true, backend }),
  };
}

export function problemOf(model: Model, { y, gaps }: Standardised): Problem {
  const { rows, priors, frame, backend } = model;
  const members: number[][] = [];
  const bundles: Bundle[] = [];
  for (const [subject, own] of rows.entries()) {
    const complete = own.filter((row) => gaps[row].length === 0);
    for (const list of [complete, ...own.filter((row) => gaps[row].length > 0).map((row) => [row])]) {
      if (list.length === 0) continue;
      members.push(list);
      const missing = gaps[list[0]].map((column) => frame.gapColumns.indexOf(column));
      bundles.push({ subject, root: Math.sqrt(list.length), missing });
    }
  }
  const means = meansOf(y, members);
  const within = { ...y, data: y.data.slice() };
  for (const [b, list] of members.entries()) {
    for (const row of list) addScaled(within.data, row * y.columns, -1, means.data, b * y.columns, y.columns);
  }
  const base = gram(within, { backend });
  addScaled(base.data, 0, 1, priors.scatter.data, 0, base.data.length);

  const rotated = (matrix: Matrix, onto: Matrix): Matrix => {
    const product = zeros(matrix.rows, onto.rows);
    backend.gemm(matrix, onto, product, { transposeB: true });
    return product;
  };
  const outer = rotated(means, frame.outer);
  for (const [b, { root }] of bundles.entries()) {
    const row = rowOf(outer, b);
    for (let k = 0; k < row.length; k++) row[k] *= root;
  }
  const outerScatter = rotated(rotated(frame.outer, base), frame.outer);
  backend.gemm(outer, outer, outerScatter, { transposeA: true, accumulate: true });
  const outerFactor = factorOf(outerScatter, backend);
  const innerRows = rotated(frame.inner, base);
  const cross = rotated(innerRows, frame.outer);
  for (const matrix of [outer, cross]) solveLowerRows(outerFactor, matrix, backend);
  return {
    ...model,
    designGram: gram(model.design, { backend }),
    freedom: priors.freedom + y.rows,
    bundles,
    inner: rotated(means, frame.inner),
    outer,
    outerFactor,
    baseScatter: rotated(innerRows, frame.inner),
    baseCross: transpose(cross),
  };
}

/** The D × D scatter whose inner block is `scatter` and whose whitened outer-by-inner block is `cross`. */
export function wholeScatter(
  { frame, outerFactor, backend }: Problem,
  scatter: Matrix,
  cross: Matrix,
): Matrix {
  const points = frame.inner.columns;
  const [outer, mixed] = [zeros(cross.rows, points), zeros(cross.rows, points)];
  backend.gemm(outerFactor, frame.outer, outer, { transposeA: true });
  backend.gemm(cross, frame.inner, mixed);
  const whole = multiply(frame.inner, multiply(scatter, frame.inner, { backend }), {
    transposeA: true,
    backend,
  });
  for (const [a, b] of [
    [outer, outer],
    [outer, mixed],
    [mixed, outer],
  ])
    backend.gemm(a, b, whole, { transposeA: true, accumulate: true });
  return whole;
}
