// The penalty P = α·(squares) + (1 − α)·(squared second differences). Its inverse is also the shape of the subjects'
// covariance, so α sets the width of the bands: one that is too small makes them several times too wide.
import { type Backend, type CurvePart, DataError, type Matrix } from "@foldwise/core";
import { columnsOf } from "@foldwise/core/toolkit";
import { differencePenalty } from "@foldwise/functional";
import { gram, multiply } from "@foldwise/linalg";
import { cholesky, dot, identity, invertFactored, logSpaced } from "@foldwise/linalg/toolkit";
import type { HierarchicalFosrSettings } from "./settings.js";
import { type Block, splineCoefficients, splinesOn } from "./splines.js";

const RIDGE_SHARES = /* @__PURE__ */ logSpaced(1, 1e-6, 49);

/**
 * `departures` (I × D) are the subjects' mean curves less what their covariates explain. Unless given, α is the largest
 * under which subjects vary at every point by as much as they were seen to. The likeliest α would make bands too narrow,
 * since it serves the many rough directions and not the few smooth ones that hold the variance.
 */
export function blocksOf(
  curves: readonly CurvePart[],
  sizes: readonly number[],
  departures: Matrix,
  { ridgeShare: given, penaltyOn }: Pick<HierarchicalFosrSettings, "ridgeShare" | "penaltyOn">,
  backend: Backend,
): Block[] {
  let end = 0;
  return curves.map((curve, m) => {
    const size = sizes[m];
    const splines = splinesOn(curve.axis, size);
    const products = gram(splines.values, { backend });
    const [squares, differences] =
      penaltyOn === "coefficients"
        ? [identity(size), differencePenalty({ size })]
        : [products, differencesOfValues(splines.values, curve.axis, backend)];
    const scatter = gram(splineCoefficients(splines, columnsOf(departures, curve), backend), { backend });
    const observed = alongAxis(splines.values, scatter, backend);
    let best: Block | undefined;
    for (const ridgeShare of given === undefined ? RIDGE_SHARES : [given]) {
      const data = squares.data.map(
        (value, at) => ridgeShare * value + (1 - ridgeShare) * differences.data[at],
      );
      const penalty = { ...squares, data };
      const penaltyFactor = cholesky(penalty, backend);
      if (!penaltyFactor) break;
      best = { ...splines, curve, start: end, size, penalty, penaltyFactor, ridgeShare };
      // tr(PEᵀE)/K is the factor of P⁻¹ that the coefficients E suggest.
      const factor = dot(data, 0, scatter.data, 0, data.length) / size;
      const implied = alongAxis(splines.values, invertFactored(penaltyFactor, backend), backend);
      if (implied.every((variance, t) => factor * variance >= observed[t])) break;
    }
    end += size;
    if (best) return best;
    throw new DataError(
      `the axis of "${curve.name}" leaves some of ${size} splines without points. Lower basisSize, or set penaltyOn to coefficients.`,
    );
  });
}

/** The diagonal of Θ·covariance·Θᵀ. */
function alongAxis(values: Matrix, covariance: Matrix, backend: Backend): Float64Array {
  const { rows, columns, data } = multiply(values, covariance, { backend });
  return new Float64Array(rows).map((_, t) => dot(data, t * columns, values.data, t * columns, columns));
}

function differencesOfValues(values: Matrix, axis: Float64Array, backend: Backend): Matrix {
  const penalised = multiply(differencePenalty({ size: axis.length, axis }), values, { backend });
  return multiply(values, penalised, { transposeA: true, backend });
}
