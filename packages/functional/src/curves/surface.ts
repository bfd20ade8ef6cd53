import { type Matrix, type MatrixInput, SettingError } from "@foldwise/core";
import { withPlace } from "@foldwise/core/toolkit";
import { rowOf, selectRows, toMatrix, transpose } from "@foldwise/linalg";
import { copyOf, range } from "@foldwise/linalg/toolkit";
import type { Basis } from "../bases/basis.js";
import { type Design, designOf } from "../bases/design.js";
import { expandRows } from "../bases/design-products.js";
import { checkFiniteMatrix, checkList } from "../checks.js";
import { risingGrid } from "../grids/grid.js";
import { hatBasis } from "../grids/interpolation.js";

export interface SurfaceEvaluateOptions {
  /** How often to differentiate along s and along t. Default [0, 0]. */
  readonly derivative?: readonly [number, number];
}

/** A function of two variables: f(s, t) = Σ coefficientsₖₗ·bases[0]ₖ(s)·bases[1]ₗ(t). */
export interface Surface {
  /** The interval of s, then that of t. A point outside either is refused. */
  readonly domain: readonly [readonly [number, number], readonly [number, number]];
  readonly bases: readonly [Basis, Basis];
  readonly coefficients: Matrix;
  /** One row for each s and one column for each t. */
  evaluate(s: ArrayLike<number>, t: ArrayLike<number>, options?: SurfaceEvaluateOptions): Matrix;
  /** One value for each pair (sᵢ, tᵢ). */
  evaluatePairs(s: ArrayLike<number>, t: ArrayLike<number>, options?: SurfaceEvaluateOptions): Float64Array;
}

/** `coefficients` has a row for each function of `sBasis` and a column for each of `tBasis`. */
export function basisSurface(sBasis: Basis, tBasis: Basis, coefficients: MatrixInput): Surface {
  const given = toMatrix(coefficients, "coefficients");
  checkFiniteMatrix(given, "coefficients", [sBasis.size, tBasis.size]);
  const own = copyOf(given);

  function designs(
    s: ArrayLike<number>,
    t: ArrayLike<number>,
    { derivative = [0, 0] }: SurfaceEvaluateOptions = {},
  ): [Design, Design] {
    if (derivative?.length !== 2)
      throw new SettingError(
        `derivative must be two whole numbers, for s and for t; received ${derivative}.`,
      );
    return [
      withPlace("s", () => designOf(sBasis, s, { derivative: derivative[0] })),
      withPlace("t", () => designOf(tBasis, t, { derivative: derivative[1] })),
    ];
  }

  return Object.freeze<Surface>({
    domain: [sBasis.domain, tBasis.domain],
    bases: [sBasis, tBasis],
    coefficients: copyOf(own),
    evaluate(s, t, options) {
      const [down, across] = designs(s, t, options);
      return transpose(expandRows(down, transpose(expandRows(across, own))));
    },
    evaluatePairs(s, t, options) {
      const [down, across] = designs(s, t, options);
      checkList(t, "t", s.length);
      return atPairs(own, down, across);
    },
  });
}

function atPairs({ rows, columns, data }: Matrix, down: Design, across: Design): Float64Array {
  return new Float64Array(down.points).map((_, i) => {
    let sum = 0;
    for (let k = 0; k < down.width; k++) {
      const row = ((down.first[i] + k) % rows) * columns;
      const share = down.values[i * down.width + k];
      for (let l = 0; l < across.width; l++)
        sum += share * across.values[i * across.width + l] * data[row + ((across.first[i] + l) % columns)];
    }
    return sum;
  });
}

/** Bilinear interpolation of `values`, one row for each s and one column for each t, on rising or falling grids. */
export function gridSurface(
  sGrid: ArrayLike<number>,
  tGrid: ArrayLike<number>,
  values: MatrixInput,
): Surface {
  const s = withPlace("s", () => risingGrid(sGrid));
  const t = withPlace("t", () => risingGrid(tGrid));
  const given = toMatrix(values, "values");
  checkFiniteMatrix(given, "values", [s.rising.length, t.rising.length]);
  const order = range(0, given.rows);
  const heights = selectRows(given, s.falls ? order.reverse() : order);
  if (t.falls) for (const row of order) rowOf(heights, row).reverse();
  return basisSurface(hatBasis(s.rising), hatBasis(t.rising), heights);
}
