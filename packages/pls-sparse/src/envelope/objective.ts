import { type Matrix, rowRange, zeros } from "@foldwise/linalg";
import { scaleVector } from "@foldwise/linalg/toolkit";
import { invertPositive } from "../algebra/dense.js";
import type { Geometry } from "./geometry.js";

/** Infinity where the rows of the basis are dependent. Writes the gradient too, if given room for it. */
export type Objective = (basis: Matrix, gradient?: Matrix) => number;

/**
 * J(G) = ln|GMGᵀ| + ln|GS⁻¹Gᵀ| − 2·ln|GGᵀ| for G of `count` × p in the eigenbasis of S, in O(p·count²). It depends on
 * the span of the rows alone. Each term c·ln|GWGᵀ| has the gradient 2c·(GWGᵀ)⁻¹GW.
 */
export function envelopeObjective(geometry: Geometry, count: number): Objective {
  const { spectrum, backend } = geometry;
  const size = spectrum.length;
  // GM, GS⁻¹ and G, one above the other; their products with Gᵀ; and the three 2c·(GWGᵀ)⁻¹ side by side.
  const [images, forms, inverses] = [
    zeros(3 * count, size),
    zeros(3 * count, count),
    zeros(count, 3 * count),
  ];
  const multiplyByM = residualOperator(geometry, count);
  const first = rowRange(images, 0, count);
  const terms = [1, 1, -2].map((factor, term) => ({
    factor,
    form: rowRange(forms, term * count, (term + 1) * count),
  }));
  const reciprocals = spectrum.map((value) => 1 / value);
  return (basis, gradient) => {
    multiplyByM(basis, first);
    for (let l = 0, at = 0; l < count; l++) {
      for (let j = 0; j < size; j++, at++) images.data[count * size + at] = basis.data[at] * reciprocals[j];
    }
    images.data.set(basis.data, 2 * count * size);
    backend.gemm(images, basis, forms, { transposeB: true });
    let value = 0;
    for (const [term, { factor, form }] of terms.entries()) {
      const inverted = invertPositive(form);
      if (!inverted) return Number.POSITIVE_INFINITY;
      value += factor * inverted.logDeterminant;
      for (let l = 0; l < count; l++) {
        for (let j = 0; j < count; j++)
          inverses.data[(3 * l + term) * count + j] = 2 * factor * inverted.inverse.data[l * count + j];
      }
    }
    if (gradient) backend.gemm(inverses, images, gradient);
    return value;
  };
}

/** Writes GM = GS − (GUᵀ)U. */
export function residualOperator(
  { spectrum, explained, backend }: Geometry,
  count: number,
): (basis: Matrix, out: Matrix) => void {
  const overlaps = zeros(count, explained.rows);
  return (basis, out) => {
    for (let l = 0, at = 0; l < count; l++) {
      for (let j = 0; j < spectrum.length; j++, at++) out.data[at] = basis.data[at] * spectrum[j];
    }
    backend.gemm(basis, explained, overlaps, { transposeB: true });
    scaleVector(overlaps.data, -1);
    backend.gemm(overlaps, explained, out, { accumulate: true });
  };
}
