// Kernels matter only up to a constant, which centring removes. Leaving it out keeps the digits of a wide kernel.
import { DataError } from "@foldwise/core";
import { type Backend, type Matrix, rowOf } from "@foldwise/linalg";
import { dot } from "@foldwise/linalg/toolkit";

/** Fills `out` with k(aᵢ, bⱼ) at one width, and returns it. */
export type KernelAt = (sigma: number, out: Matrix) => Matrix;

export interface Kernel {
  readonly name: string;
  readonly hasWidth: boolean;
  /** Moving the origin leaves the centred kernel as it is. */
  readonly shiftInvariant: boolean;
  /**
   * Does what all widths share, in `store`. That may also be the `out` of the last call, which uses it up.
   * If `a` is `b`, only one triangle is computed.
   */
  pair(a: Matrix, b: Matrix, store: Matrix, backend: Backend): KernelAt;
}

/** k(a, b) for two spectra, which it must not change or keep. It must be symmetric. */
export type KernelFunction = (a: Float64Array, b: Float64Array, sigma: number) => number;

type FillRow = (i: number, first: number, out: Float64Array) => void;

const MIRROR_TILE = 32;
const SAME_BELOW = 64 * Number.EPSILON;

function fillRows(out: Matrix, symmetric: boolean, fillRow: FillRow): Matrix {
  for (let i = 0; i < out.rows; i++) fillRow(i, symmetric ? i : 0, rowOf(out, i));
  // In tiles, because a column of a large kernel has every entry on a page of its own.
  for (let top = 0; symmetric && top < out.rows; top += MIRROR_TILE) mirrorRows(out, top);
  return out;
}

function mirrorRows({ rows: size, data }: Matrix, top: number): void {
  for (let j = top + 1; j < size; j++) {
    for (let i = top, end = Math.min(top + MIRROR_TILE, j); i < end; i++)
      data[j * size + i] = data[i * size + j];
  }
}

function innerProducts(a: Matrix, b: Matrix, store: Matrix, backend: Backend): void {
  if (a === b) backend.syrk(a, store, { ofRows: true });
  else backend.gemm(a, b, store, { transposeB: true });
}

function halfSquares({ rows, columns, data }: Matrix): Float64Array {
  return new Float64Array(rows).map((_, i) => dot(data, i * columns, data, i * columns, columns) / 2);
}

/** exp(−‖a − b‖²/(2σ²)) − 1. */
export const gaussianKernel: Kernel = {
  name: "gaussian",
  hasWidth: true,
  shiftInvariant: true,
  pair(a, b, store, backend) {
    innerProducts(a, b, store, backend);
    const [left, right] = [halfSquares(a), halfSquares(b)];
    return (sigma, out) =>
      fillRows(out, a === b, (i, first, row) => {
        const [products, own, rate] = [rowOf(store, i), left[i], 1 / sigma ** 2];
        for (let j = first; j < row.length; j++) {
          const exponent = products[j] - (own + right[j]);
          // Within rounding of 0 the spectra are the same, however narrow the kernel.
          row[j] = exponent < -SAME_BELOW * own ? Math.expm1(exponent * rate) : 0;
        }
      });
  },
};

/** (1 + a·b/σ²)^degree − 1. */
export function polynomialKernel(degree: number): Kernel {
  return {
    name: `polynomial of degree ${degree}`,
    hasWidth: true,
    shiftInvariant: false,
    pair(a, b, store, backend) {
      innerProducts(a, b, store, backend);
      return (sigma, out) =>
        fillRows(out, a === b, (i, first, row) => {
          const [products, rate] = [rowOf(store, i), 1 / sigma ** 2];
          for (let j = first; j < row.length; j++) {
            const term = products[j] * rate;
            let value = term;
            for (let power = 1; power < degree; power++) value += term * (1 + value);
            row[j] = value;
          }
        });
    },
  };
}

export const linearKernel: Kernel = {
  name: "linear",
  hasWidth: false,
  shiftInvariant: true,
  pair(a, b, store, backend) {
    innerProducts(a, b, store, backend);
    return (_sigma, out) =>
      fillRows(out, a === b, (i, first, row) => row.set(rowOf(store, i).subarray(first), first));
  },
};

export function functionKernel(name: string, evaluate: KernelFunction, hasWidth: boolean): Kernel {
  function checked(a: Float64Array, b: Float64Array, sigma: number): number {
    const value = evaluate(a, b, sigma);
    if (Number.isFinite(value)) return value;
    throw new DataError(
      `The kernel of ${name} gave ${value} for a pair of spectra; it must give a finite number.`,
    );
  }
  /** Only one triangle is ever computed, so a lopsided kernel would go unnoticed. Neighbouring rows are tried. */
  function requireSymmetry(rows: readonly Float64Array[], sigma: number): void {
    for (let i = 1; i < rows.length; i++) {
      const [one, other] = [checked(rows[i - 1], rows[i], sigma), checked(rows[i], rows[i - 1], sigma)];
      const size = Math.abs(one) + Math.abs(checked(rows[i], rows[i], sigma));
      if (Math.abs(one - other) > 1e-9 * size)
        throw new DataError(
          `The kernel of ${name} must be symmetric, but k(a, b) = ${one} and k(b, a) = ${other}.`,
        );
    }
  }
  return {
    name,
    hasWidth,
    shiftInvariant: false,
    pair(a, b) {
      const [left, right] = [a, b].map((side) => Array.from({ length: side.rows }, (_, i) => rowOf(side, i)));
      return (sigma, out) => {
        if (a === b) requireSymmetry(left, sigma);
        return fillRows(out, a === b, (i, first, row) => {
          for (let j = first; j < row.length; j++) row[j] = checked(left[i], right[j], sigma);
        });
      };
    },
  };
}
