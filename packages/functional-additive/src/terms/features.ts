// A fixed term's features: what multiplies its B-splines along the response.
import type { Matrix } from "@foldwise/core";
import { zeros } from "@foldwise/linalg";
import type { Points } from "../design/design.js";
import { integralReader, type MarginReader, windowMoves } from "./integral.js";
import { findPart, type Inputs, type Layout } from "./layout.js";
import { marginLevels } from "./levels.js";
import { splineReader } from "./spline.js";
import { type FixedTerm, featureCount, type Margin, marginSize } from "./term.js";
import { valueReader } from "./values.js";

export type Uncentred = Omit<FixedTerm, "centre">;

export function changesAlongCurve(layout: Layout, { margins, lag }: Uncentred): boolean {
  return margins.some((margin) => {
    if (margin.kind === "integral") return windowMoves(layout, margin, lag);
    return margin.predictor !== undefined && findPart(layout, margin.predictor).kind === "curve";
  });
}

export function readsResponse(layout: Layout, { margins }: Pick<FixedTerm, "margins">): boolean {
  return margins.some(
    ({ predictor }) => predictor !== undefined && findPart(layout, predictor) === layout.response,
  );
}

function marginReader(layout: Layout, margin: Margin, lag: number | undefined, inputs: Inputs): MarginReader {
  if (margin.kind === "integral") return integralReader(layout, margin, lag, inputs);
  if (margin.kind === "value" || margin.kind === "spline") {
    const valueAt = valueReader(layout, findPart(layout, margin.predictor), lag, inputs);
    const expand = margin.kind === "spline" ? splineReader(margin.spline) : null;
    return (row, position, out) => {
      out[0] = valueAt(row, position);
      if (Number.isNaN(out[0])) return false;
      expand?.(out[0], out);
      return true;
    };
  }
  const levels = marginLevels(layout, margin, inputs);
  const { rows, columns, data } = margin.vectors;
  return (row, _position, out) => {
    for (let f = 0; f < rows && levels[row] >= 0; f++) out[f] = data[f * columns + levels[row]];
    return levels[row] >= 0;
  };
}

/** Replaces the first `size` of `product` by their Kronecker product with `factor`, and returns the new size. */
export function kroneckerInPlace(product: Float64Array, size: number, factor: Float64Array): number {
  for (let a = size - 1; a >= 0; a--) {
    const value = product[a];
    for (let b = 0; b < factor.length; b++) product[a * factor.length + b] = value * factor[b];
  }
  return size * factor.length;
}

/** The features of one point, in memory that the next call reuses; null where the term is 0. */
export type FeatureReader = (row: number, position: number) => Float64Array | null;

export function uncentredReader(layout: Layout, term: Uncentred, inputs: Inputs): FeatureReader {
  const readers = term.margins.map((margin) => marginReader(layout, margin, term.lag, inputs));
  const factors = term.margins.map((margin) => new Float64Array(marginSize(margin)));
  const product = new Float64Array(featureCount(term) + 1);
  const features = term.skipsConstant ? product.subarray(1) : product.subarray(0, -1);
  return (row, position) => {
    product[0] = 1;
    for (let k = 0, size = 1; k < readers.length; k++) {
      if (!readers[k](row, position, factors[k])) return null;
      size = kroneckerInPlace(product, size, factors[k]);
    }
    return features;
  };
}

export function featureReader(layout: Layout, term: FixedTerm, inputs: Inputs): FeatureReader {
  const read = uncentredReader(layout, term, inputs);
  const { rows, columns, data } = term.centre;
  return (row, position) => {
    const features = read(row, position);
    const first = rows > 1 ? position * columns : 0;
    for (let f = 0; features && f < columns; f++) features[f] -= data[first + f];
    return features;
  };
}

/** One row for each point, or for each curve if the features hold along it. */
export function featureMatrix(layout: Layout, term: FixedTerm, inputs: Inputs, points: Points): Matrix {
  const read = featureReader(layout, term, inputs);
  const byPoint = changesAlongCurve(layout, term);
  const matrix = zeros(byPoint ? points.curve.length : points.curves, term.centre.columns);
  for (let r = 0; r < matrix.rows; r++) {
    const features = byPoint ? read(points.curve[r], points.position[r]) : read(r, 0);
    if (features) matrix.data.set(features, r * matrix.columns);
  }
  return matrix;
}
