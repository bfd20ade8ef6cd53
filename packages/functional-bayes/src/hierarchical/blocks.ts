// The penalty P = α·(squares) + (1 − α)·(squared second differences). Its inverse is also the shape of the subjects'
// covariance, so α sets the width of the bands: one that is too small makes them several times too wide.
import { type Backend, type CurvePart, DataError, type Matrix } from "@foldwise/core";
import { columnsOf } from "@foldwise/core/toolkit";
import { differencePenalty } from "@foldwise/functional";
import { gram, multiply } from "@foldwise/linalg";
import { cholesky, dot, identity, logDeterminant, logSpaced } from "@foldwise/linalg/toolkit";
import type { HierarchicalFosrSettings } from "./settings.js";
import { type Block, splineCoefficients, splinesOn } from "./splines.js";

const RIDGE_SHARES = /* @__PURE__ */ logSpaced(1e-6, 1, 37);

/** `departures` (I × D) are the subjects' mean curves less what their covariates explain. α is their likeliest, unless given. */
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
    const [squares, differences] =
      penaltyOn === "coefficients"
        ? [identity(size), differencePenalty({ size })]
        : [gram(splines.values, { backend }), differencesOfValues(splines.values, curve.axis, backend)];
    const scatter = gram(splineCoefficients(splines, columnsOf(departures, curve), backend), { backend });
    let best: Block | undefined;
    let highest = Number.NEGATIVE_INFINITY;
    for (const ridgeShare of given === undefined ? RIDGE_SHARES : [given]) {
      const data = squares.data.map(
        (value, at) => ridgeShare * value + (1 - ridgeShare) * differences.data[at],
      );
      const penalty = { ...squares, data };
      const penaltyFactor = cholesky(penalty, backend);
      if (!penaltyFactor) continue;
      // The normal log-likelihood of the coefficients, with their variance at its best.
      const likelihood =
        logDeterminant(penaltyFactor) - size * Math.log(dot(data, 0, scatter.data, 0, data.length));
      if (best && !(likelihood > highest)) continue;
      highest = likelihood;
      best = { ...splines, curve, start: end, size, penalty, penaltyFactor, ridgeShare };
    }
    end += size;
    if (best) return best;
    throw new DataError(
      `the axis of "${curve.name}" leaves some of ${size} splines without points. Lower basisSize, or set penaltyOn to coefficients.`,
    );
  });
}

function differencesOfValues(values: Matrix, axis: Float64Array, backend: Backend): Matrix {
  const penalised = multiply(differencePenalty({ size: axis.length, axis }), values, { backend });
  return multiply(values, penalised, { transposeA: true, backend });
}
