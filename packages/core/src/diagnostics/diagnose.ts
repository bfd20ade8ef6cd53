// `Model.diagnose`: the request and the spectra are checked, and the distances measured.
import { DataError } from "@foldwise/linalg";
import type { Spectra } from "../contracts/data.js";
import type { Diagnosis } from "../contracts/diagnostics.js";
import type { DiagnosisOptions, Model } from "../contracts/model.js";
import type { SettingSpec } from "../contracts/plugin.js";
import { hasGaps } from "../data/gaps.js";
import { rowPlace } from "../data/places.js";
import { SettingError } from "../errors.js";
import { checkSettings } from "../plugins/settings.js";
import { distancesIn } from "./distances.js";

const OPTIONS: Record<string, SettingSpec> = {
  confidence: { type: "number", min: 0.5, max: 0.999999, default: 0.95, summary: "Confidence" },
  training: { type: "boolean", default: false, summary: "These are the training rows" },
};

/** `preprocess` gives the spectra as the estimator sees them, once the request has passed. */
export function diagnose(
  { space, method }: Pick<Model, "space" | "method">,
  preprocess: () => Spectra,
  options: DiagnosisOptions & { readonly components: number },
): Diagnosis {
  if (space.kind === "none") {
    throw new SettingError(
      `This ${method.estimator.name} model cannot say whether spectra are like its training data. ${space.reason}`,
    );
  }
  const { confidence, training } = checkSettings(OPTIONS, {
    confidence: options.confidence,
    training: options.training,
  }) as { confidence: number; training: boolean };
  const spectra = preprocess();
  const { x } = spectra;
  if (hasGaps(x)) {
    const row = Math.floor(x.data.findIndex(Number.isNaN) / x.columns);
    throw new DataError(
      `${rowPlace(spectra, row)} has a gap, and distances need whole curves. Fit the model after a step that fills gaps, such as fill-gaps.`,
    );
  }
  const reached = space.scoreSquares.length;
  const components = space.kind === "own" ? options.components : reached;
  const request = {
    used: Math.min(components, reached),
    confidence,
    training,
    leverageVaries: space.kind === "principal",
  };
  return { space: space.kind, components, confidence, ...distancesIn(space, x, request) };
}
