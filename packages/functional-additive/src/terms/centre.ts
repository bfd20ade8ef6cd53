import type { Matrix } from "@foldwise/core";
import { zeros } from "@foldwise/linalg";
import { changesAlongCurve, type Uncentred, uncentredReader } from "./features.js";
import type { Inputs, Layout } from "./layout.js";
import { featureCount } from "./term.js";

/** Differences this small beside the values themselves are rounding. */
export const ROUNDING = 1e-12;

/**
 * The mean features over the curves, so that a term sums to 0 at each t and the intercept is the mean curve. A smooth
 * function of a curve's value has one mean over all points instead, and so stays a smooth function. The result has no
 * columns if the curves do not differ.
 */
export function centreOf(layout: Layout, term: Uncentred, inputs: Inputs): Matrix {
  const count = featureCount(term);
  const { margins } = term;
  if (margins.length === 0 || margins[0].kind === "correlated") return zeros(1, count);
  const read = uncentredReader(layout, term, inputs);
  const positions = changesAlongCurve(layout, term) ? layout.response.size : 1;
  const centre = zeros(margins[0].kind === "spline" ? 1 : positions, count);
  const [counts, firstCurve] = [new Float64Array(centre.rows), new Float64Array(positions * count)];
  let [largest, widest] = [0, 0];
  for (let row = 0; row < inputs.x.rows; row++) {
    for (let j = 0; j < positions; j++) {
      const features = read(row, j);
      if (!features) continue;
      if (row === 0) firstCurve.set(features, j * count);
      const slot = centre.rows > 1 ? j : 0;
      counts[slot]++;
      for (let f = 0; f < count; f++) {
        centre.data[slot * count + f] += features[f];
        largest = Math.max(largest, Math.abs(features[f]));
        widest = Math.max(widest, Math.abs(features[f] - firstCurve[slot * count + f]));
      }
    }
  }
  if (widest <= ROUNDING * largest) return zeros(1, 0);
  return { ...centre, data: centre.data.map((sum, at) => sum / (counts[Math.floor(at / count)] || 1)) };
}
