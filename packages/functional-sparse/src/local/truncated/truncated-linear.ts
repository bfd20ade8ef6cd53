import type { CurvePart, FitContext, Method, Plugin } from "@foldwise/core";
import { domainOf } from "@foldwise/functional/toolkit";
import { definePathMethod } from "../../path/define-path-method.js";
import { penaltyLabel } from "../../path/grids.js";
import { type Region, regionsOf } from "../splines.js";
import { describeSpline, type PenalizedSplineFitted, readSplinePath, splineFitted } from "./fitted.js";
import {
  checkTruncatedSettings,
  penaltiesOf,
  TRUNCATED_SETTINGS,
  type TruncatedLinearSettings,
} from "./settings.js";
import { type TruncatedPath, tunedPath } from "./tuned-path.js";

export interface TruncatedLinearFitted extends PenalizedSplineFitted {
  /** At every position of the path. */
  readonly converged: boolean;
  /** As given or chosen. */
  readonly roughness: number;
  readonly pilotRoughness: number;
  /** The point of the axis beyond which the slope is exactly zero. */
  cutoff(components?: number): number;
  /** Where the slope is not zero, in rising order. */
  regions(components?: number): Region[];
}

/** y = α + ∫x·β + noise, where β is smooth and vanishes beyond a cutoff, which a nested group bridge finds. */
export const truncatedLinear: Plugin<
  TruncatedLinearSettings,
  Method<TruncatedLinearFitted>
> = definePathMethod({
  name: "truncated-linear",
  summary: "A scalar from one curve, with a smooth slope that ends at a cutoff",
  countsRows: () => true,
  settings: TRUNCATED_SETTINGS,
  check: checkTruncatedSettings,
  path: penaltiesOf,
  *fit(settings, training, context, data) {
    return createFitted(settings, yield* tunedPath(settings, training, context, data), context);
  },
  choosesCount: ({ criterion }) => criterion === "bic",
  fitsFromMoments: (settings) =>
    settings.criterion === "bic" || (settings.roughness !== undefined && settings.penalty !== undefined),
  restore(settings, saved, context) {
    const chosen = { roughness: saved.number("roughness"), pilotRoughness: saved.number("pilotRoughness") };
    return createFitted(settings, { ...readSplinePath(saved, context), ...chosen }, context);
  },
});

function createFitted(
  settings: TruncatedLinearSettings,
  path: TruncatedPath,
  { backend }: FitContext,
): TruncatedLinearFitted {
  const { model, roughness, pilotRoughness, warnings } = path;
  const fitted = splineFitted(path, backend);
  const [start] = domainOf((model.parts[0] as CurvePart).axis);
  const regions = (components = path.components ?? model.length): Region[] => regionsOf(model, components);
  const cutoff = (components?: number): number => regions(components).at(-1)?.to ?? start;
  const converged = model.solutions.every((solution) => solution.converged);
  return {
    ...fitted,
    warnings,
    converged,
    roughness,
    pilotRoughness,
    cutoff,
    regions,
    describe: ({ components }) =>
      describeSpline(
        path,
        { components, slope: fitted.slope(components) },
        [
          { label: "Cutoff", value: cutoff(components) },
          {
            label: "Penalty (share of the largest)",
            value: penaltyLabel(penaltiesOf(settings).values[components - 1]),
          },
          { label: "Roughness", value: roughness },
          { label: "Converged", value: converged ? "yes" : "no" },
        ],
        { Cutoff: path.bics.map((_, at) => cutoff(at + 1)) },
      ),
    save: () => ({ ...fitted.save(), roughness, pilotRoughness }),
  };
}
