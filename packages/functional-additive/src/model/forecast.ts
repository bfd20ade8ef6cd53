import type { Matrix } from "@foldwise/core";
import { zeros } from "@foldwise/linalg";
import { dot } from "@foldwise/linalg/toolkit";
import type { Points } from "../design/design.js";
import { addProduct, coefficientsByPosition } from "../design/products.js";
import { featureReader, readsResponse } from "../terms/features.js";
import { type Inputs, risingOrder } from "../terms/layout.js";
import { bandOf } from "../terms/spline.js";
import { designFor } from "../terms/to-design.js";
import type { Exposure } from "./exposure.js";
import type { Posterior } from "./posterior.js";

/**
 * The response for terms that read its past: what is `known`, and elsewhere the prediction, made point by point from
 * the lowest position up. Undefined if no term reads it. `points` are all the cells.
 */
export function forecastHistory(
  { learned: { layout }, placement, coefficients, density, backend }: Posterior,
  inputs: Inputs,
  points: Points,
  { trials, offset }: Exposure,
  known: Matrix | undefined,
): Matrix | undefined {
  const looking = placement.fixed.filter(({ term }) => readsResponse(layout, term));
  if (looking.length === 0) return undefined;
  const { axis } = layout.response;
  const others = { ...placement, fixed: placement.fixed.filter((placed) => !looking.includes(placed)) };
  const base = offset.slice();
  addProduct(designFor(layout, others, inputs, points), coefficients, base, backend);

  const history = zeros(points.curves, axis.length);
  const terms = looking.map(({ term, start }) => ({
    read: featureReader(layout, term, { ...inputs, history }),
    slopes: coefficientsByPosition(
      coefficients,
      { start, band: bandOf(term.axis, axis) },
      term.centre.columns,
    ),
  }));
  const order = risingOrder(axis);
  for (let row = 0; row < history.rows; row++) {
    for (const j of order) {
      const m = row * axis.length + j;
      let link = base[m];
      for (const { read, slopes } of terms) {
        const features = read(row, j);
        if (features) link += dot(features, 0, slopes.data, j * slopes.columns, slopes.columns);
      }
      history.data[m] =
        known && !Number.isNaN(known.data[m]) ? known.data[m] : trials[m] * density.mean(link);
    }
  }
  return history;
}
