import type { Method, Plugin, Warning } from "@foldwise/core";
import { rowOf, rowRange, zeros } from "@foldwise/linalg";
import { addScaled, copyOf, fixSigns, inner, leadingEigen, scaleVector } from "@foldwise/linalg/toolkit";
import { columnNoise, GRAM_PRECISION, STOP_MARGIN, WARN_MARGIN } from "@foldwise/pls/toolkit";
import type { Training } from "../algebra/training-set.js";
import { defineMethod } from "../method/define-method.js";
import type { Path, Step } from "../method/recipe.js";
import { componentSettings, rankLimit } from "../method/settings.js";
import { toPath } from "../method/warnings.js";
import type { BasisFitted, ComponentSettings } from "../types.js";
import { reduce } from "./reduce.js";

const USUAL_COUNT = 20;

/** B = Σ vvᵀXᵀY/λ over the leading eigenpairs of XᵀX. */
function principalPath(training: Training, count: number): Path {
  const { cross, xLevels, rows } = training;
  const { reduced, toVariables } = reduce(training);
  const { values, vectors } = leadingEigen(reduced, Math.min(count, reduced.diagonal.length));
  const basis = fixSigns(toVariables(vectors));
  // Every eigenvalue carries the rounding of the largest.
  const noise = columnNoise(
    values[0],
    xLevels.reduce((most, level) => Math.max(most, level)),
    GRAM_PRECISION,
  );
  const slopes = zeros(cross.rows, cross.columns);
  const steps: Step[] = [];
  for (let a = 0; values[a] > STOP_MARGIN * noise; a++) {
    const direction = rowOf(basis, a);
    if (rows) scaleVector(direction, 1 / Math.sqrt(inner(direction, direction)));
    for (let m = 0; m < cross.rows; m++)
      addScaled(
        slopes.data,
        m * cross.columns,
        inner(rowOf(cross, m), direction) / values[a],
        direction,
        0,
        cross.columns,
      );
    steps.push({ slopes: copyOf(slopes), basis: rowRange(basis, 0, a + 1) });
  }
  const doubtful = 1 + steps.findIndex((_, a) => !(values[a] > WARN_MARGIN * noise));
  return {
    steps,
    warnings: [...toPath(steps, count).warnings, ...(doubtful > 0 ? [nearRounding(doubtful)] : [])],
  };
}

function nearRounding(components: number): Warning {
  return {
    code: "NEAR_ROUNDING",
    components,
    message:
      `The variance of principal component ${components} is near the rounding level of the first, so results from ` +
      "that count on may have fewer than six good digits.",
  };
}

export const pcr: Plugin<ComponentSettings, Method<BasisFitted>> = defineMethod<
  ComponentSettings,
  BasisFitted
>({
  name: "pcr",
  summary: "Principal-component regression",
  settings: componentSettings(USUAL_COUNT),
  usualCount: USUAL_COUNT,
  limit: rankLimit,
  basis: "nested",
  prepare:
    (training) =>
    ({ count }) =>
      principalPath(training, count),
});
