import type { BSplineBasis } from "../bases/basis.js";
import { bsplineBasis } from "../bases/bspline.js";
import { type Design, designOf } from "../bases/design.js";
import { risingGrid } from "./grid.js";

/** B-splines of degree 1 with a knot on each point of a rising grid: their coefficients are the values there. */
export function hatBasis(rising: Float64Array): BSplineBasis {
  return bsplineBasis({ degree: 1, knots: [rising[0], ...rising, rising[rising.length - 1]] });
}

/** Linear interpolation from a rising or falling grid to points inside it. Apply it with `expandRows`. */
export function interpolationDesign(grid: ArrayLike<number>, points: ArrayLike<number>): Design {
  const { rising, falls } = risingGrid(grid);
  const design = designOf(hatBasis(rising), points);
  if (!falls) return design;
  return {
    ...design,
    first: design.first.map((first) => design.size - 2 - first),
    values: design.values.map((_, at) => design.values[at ^ 1]),
  };
}
