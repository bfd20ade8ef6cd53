import { createDesign, type Design } from "../design/design.js";
import { type BasisSettings, predictorBlocks, responseBlocks } from "../design/orthonormal-blocks.js";
import type { Training } from "../design/training-set.js";
import type { Layout } from "./define-group-method.js";
import { type ResponseBasisSettings, type ScaleSettings, scalingOf } from "./settings.js";

/** Both sides on orthonormal bases, which depend on the axes alone. */
export function basisDesign(
  settings: BasisSettings & ResponseBasisSettings & ScaleSettings,
  { parts, responseParts }: Layout,
): (training: Training) => Design {
  const { basis, basisSize, responseBasisSize = basisSize } = settings;
  const predictors = predictorBlocks(parts, settings);
  const responses = responseBlocks(responseParts, { basis, basisSize: responseBasisSize });
  return (training) => createDesign(training, predictors, responses, scalingOf(settings));
}
