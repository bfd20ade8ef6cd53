import type { AutoResult } from "@foldwise/auto";
import type { Description } from "@foldwise/core";
import type { Assessment } from "@foldwise/validate";
import { describeSamples, describeTestSet, foldsMayLeak } from "@foldwise/validate/toolkit";
import { counted, figure, percent, table } from "./table.js";
import { confusionLines, descriptionLines } from "./validation.js";

type Found = Omit<AutoResult, "model" | "validation">;

export function autoLines(found: Found, description: Description | null): string[] {
  const { blends, responses, estimate, test } = found;
  const tried = blends.reduce((sum, blend) => sum + blend.tried, 0);
  const shown = test ?? estimate;
  return [
    `${counted(tried, "model")} tried on ${describeSamples(found)}; ${found.split}`,
    ...blends.flatMap((_, m) => ["", ...blendLines(found, m)]),
    ...(shown.classification
      ? [
          "",
          test ? "On the test set:" : "Estimated:",
          ...confusionLines(shown.classification.counts, responses, shown.classification.unknown),
        ]
      : []),
    ...(description ? ["", "What carries the weight:", ...descriptionLines(description)] : []),
  ];
}

function blendLines(found: Found, m: number): string[] {
  const { estimate, plain, nested, plainNested, test, plainTest, withoutSuspects } = found;
  const { response, blended, members, plainComponents, suspects } = found.blends[m];
  const score = (assessed: Assessment | null): string =>
    !assessed
      ? ""
      : assessed.classification
        ? percent(assessed.classification.balancedAccuracy)
        : figure(assessed.rmse[m]);
  const leak = foldsMayLeak(found) ? "; optimistic if the replicates are real (see the warning)" : "";
  const rows = [
    [estimate.classification ? "Balanced accuracy" : "RMSE", "This model", "Plain PLS", ""],
    [
      "Estimate",
      score(estimate),
      score(plain),
      `${estimate.nested ? `the whole choice repeated in ${estimate.split}` : `cross-validated${blended ? ", the blending included" : ""}`}${leak}`,
    ],
    withoutSuspects &&
      suspects.length > 0 && [
        "",
        figure(withoutSuspects.rmse[m]),
        "",
        `without the ${counted(suspects.length, "suspect row")}`,
      ],
    nested && ["Nested", score(nested), score(plainNested), `everything repeated in ${nested.split}${leak}`],
    test && ["Test set", score(test), score(plainTest), describeTestSet(test)],
    test && !test.classification && ["", figure(test.bias[m]), figure(plainTest?.bias[m] ?? 0), "its bias"],
  ];
  const model = blended
    ? `a blend of ${counted(members.length, "member")}`
    : plainComponents > 0
      ? `plain PLS with ${counted(plainComponents, "component")}, because blending bought nothing`
      : estimate.classification
        ? "no use of the spectra, because no model clearly beats chance"
        : "the mean, because no model clearly beats it";
  return [`${response}: ${model}`, ...table(rows.filter(Array.isArray), [0, 3]).map((line) => `  ${line}`)];
}
