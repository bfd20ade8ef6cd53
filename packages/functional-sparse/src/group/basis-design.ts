import type { SettingSpec } from "@foldwise/core";
import { createDesign, type Design } from "../design/design.js";
import {
  BASIS_SETTINGS,
  type BasisSettings,
  predictorBlocks,
  responseBlocks,
} from "../design/orthonormal-blocks.js";
import type { Training } from "../design/training-set.js";
import type { Layout } from "./define-group-method.js";
import { type ResponseBasisSettings, type ScaleSettings, scalingOf } from "./settings.js";

type DesignSettings = BasisSettings & ResponseBasisSettings & ScaleSettings;

export const DESIGN_SETTINGS: Record<keyof DesignSettings, SettingSpec> = {
  ...BASIS_SETTINGS,
  responseBasisSize: {
    type: "integer",
    min: 1,
    max: 500,
    summary: "Functions for each response curve; basisSize if not given",
  },
  scale: {
    type: "choice",
    choices: ["none", "x", "y", "xy"],
    default: "x",
    summary: "Give each predictor (x) or response (y) a total variance of 1",
  },
};

/** Both sides on orthonormal bases, which depend on the axes alone. */
export function basisDesign(
  settings: DesignSettings,
  { parts, responseParts }: Layout,
): (training: Training) => Design {
  const { basis, basisSize, responseBasisSize = basisSize } = settings;
  const predictors = predictorBlocks(parts, settings);
  const responses = responseBlocks(responseParts, { basis, basisSize: responseBasisSize });
  return (training) => createDesign(training, predictors, responses, scalingOf(settings));
}
