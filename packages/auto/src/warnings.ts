import type { Warning } from "@foldwise/core";
import type { ResponseBlend, Suspect } from "./types.js";

const MOST_NAMED = 12;

export const UNCHECKED_ESTIMATE: Warning = {
  code: "ESTIMATE_OPTIMISTIC",
  message:
    "There are too few samples, groups or folds to repeat the whole choice in outer folds, so the estimate may be several " +
    "times too low, and the blend no better than plain PLS. Check it with --nested (nested, in code) or a test set.",
};

export function blendWarnings(blends: readonly ResponseBlend[], classifies: boolean): Warning[] {
  return blends.flatMap((blend) => [...suspectWarnings(blend), ...plainWarnings(blend, classifies)]);
}

/** Each response and each member may give the same one. */
export function withoutRepeats(warnings: readonly Warning[]): Warning[] {
  return [...new Map(warnings.map((warning) => [warning.message, warning])).values()];
}

const named = ({ sample, measured, predicted }: Suspect): string =>
  `${sample} (${Number(measured.toPrecision(6))}, predicted ${Number(predicted.toPrecision(4))})`;

function suspectWarnings({ response, suspects, blended }: ResponseBlend): Warning[] {
  if (suspects.length === 0) return [];
  const more = suspects.length > MOST_NAMED ? `, and ${suspects.length - MOST_NAMED} more` : "";
  const treated = blended
    ? "None was dropped, but the blend gives them less weight."
    : "The model is no blend, and gives them full weight.";
  const message =
    `Suspect reference values of ${response}: ${suspects.slice(0, MOST_NAMED).map(named).join(", ")}${more}. ` +
    `${treated} Check them, and correct or remove those that are wrong.`;
  return [{ code: "SUSPECT_REFERENCE", message }];
}

function plainWarnings(
  { response, blended, plainComponents }: ResponseBlend,
  classifies: boolean,
): Warning[] {
  if (blended) return [];
  if (plainComponents === 0)
    return [
      {
        code: "MEAN_ONLY",
        message: classifies
          ? "No model tells the classes apart clearly better than chance, so the model ignores the spectra."
          : `No model predicts ${response} clearly better than its mean, so the model is that mean.`,
      },
    ];
  const message = `Blending bought nothing${classifies ? "" : ` for ${response}`}, so the model is plain PLS with ${plainComponents} component${plainComponents === 1 ? "" : "s"}.`;
  return [{ code: "NO_GAIN", message }];
}
