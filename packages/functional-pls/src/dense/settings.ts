import { type Blocks, type Scaling, SettingError, type SettingSpec } from "@foldwise/core";
import { SCALING_SETTINGS } from "@foldwise/moments/toolkit";
import { TUNING_SETTINGS } from "@foldwise/validate/toolkit";

export interface QuadratureSettings {
  /** One above 0 for each column of X. Default: the trapezoid rule. Equal ones give the method on plain vectors. */
  readonly quadratureWeights?: readonly number[];
  /** Default "none". Scaling X gives every point of a curve, and every scalar, the same variance. */
  readonly scale: Blocks;
}

export interface FunctionalRegressionSettings extends QuadratureSettings {
  /** Default: chosen by inner cross-validation. A count given here that the data do not allow is an error. */
  readonly components?: number;
  /** For tuning. Defaults: 5 and 1. */
  readonly innerFolds: number;
  readonly seed: number;
}

export const QUADRATURE_SETTINGS: Record<keyof QuadratureSettings, SettingSpec> = {
  quadratureWeights: {
    type: "numbers",
    summary: "Each column's weight in integrals; the trapezoid rule if not given",
  },
  scale: SCALING_SETTINGS.scale,
};

export function regressionSettings(most: number): Record<keyof FunctionalRegressionSettings, SettingSpec> {
  return {
    components: { type: "integer", min: 1, summary: `Components; the best of up to ${most} if not given` },
    ...QUADRATURE_SETTINGS,
    ...TUNING_SETTINGS,
  };
}

export function checkQuadrature({ quadratureWeights = [] }: QuadratureSettings): void {
  const bad = quadratureWeights.findIndex((weight) => !(weight > 0));
  if (bad >= 0)
    throw new SettingError(
      `quadratureWeights must be above 0; entry ${bad + 1} is ${quadratureWeights[bad]}.`,
    );
}

export function centredScaling({ scale }: QuadratureSettings): Scaling {
  return { center: "xy", scale };
}
