import type { DataInput, DataSet, Matrix, Warning } from "@foldwise/core";
import { withPlace, withWarnings } from "@foldwise/core/toolkit";
import { pls, plsDa } from "@foldwise/pls";
import {
  type Assessment,
  assess,
  type ComparisonOptions,
  type CrossValidation,
  crossValidate,
  type Splitter,
} from "@foldwise/validate";
import {
  assessPredictions,
  checkTestSet,
  describeSplit,
  foldWarnings,
  validationOf,
} from "@foldwise/validate/toolkit";
import { forResponse } from "./blend/responses.js";
import { lightened } from "./blend/suspect-weights.js";
import { weightOf } from "./blend/types.js";
import { describeMember } from "./blend/words.js";
import { type Calibration, chooseAll, fitChosen, fitPlain, joinColumns, membersInUse } from "./calibrate.js";
import { FEW_SAMPLES, foldsByContent, settleFolds, withReplicatesGrouped } from "./choosing/folds.js";
import { checkFewSamples, OUTER_FOLDS, predictOuter } from "./outer-folds.js";
import { checkData, toPlan } from "./request.js";
import type { AutoOptions, AutoResult, ResponseBlend } from "./types.js";
import { blendWarnings, UNCHECKED_ESTIMATE, withoutRepeats } from "./warnings.js";

/**
 * Cross-validates thousands of models, blends the good ones, and says how well that blend can be expected to predict.
 * No choice depends on `test`.
 */
export async function auto(input: DataInput, options: AutoOptions = {}): Promise<AutoResult> {
  const given = checkData(input, options);
  const plan = toPlan(given, options);
  const { test, nested, interpolate } = options;
  const { data, warnings: grouped } = withReplicatesGrouped(given, plan.folds);
  const accepts = { classifies: Boolean(data.classes) };
  const checked =
    test && (await checkTestSet(test, { facts: given, pieces: () => [given] }, accepts, { interpolate }));
  const outer =
    nested &&
    settleFolds(data, nested === true ? foldsByContent(data, OUTER_FOLDS, plan.seed) : nested, plan.seed);
  const warnings: Warning[] = [...grouped, ...(checked?.warnings ?? [])];

  return withWarnings(warnings, async () => {
    const calibration = await checkFewSamples(data, await chooseAll(data, plan), plan);
    const { folding, chosen, outer: estimateFolds = folding.splitter } = calibration;
    const model = await fitChosen(data, chosen, plan);
    const distinctSamples = folding.samples;
    const [predicted, plainPredicted] = (["predicted", "plainPredicted"] as const).map((name) =>
      joinColumns(
        chosen.map((own) => own[name]),
        data.y.rows,
      ),
    );
    const assessed = (values: Matrix): Assessment => ({
      ...assessPredictions(values, data),
      distinctSamples,
    });
    const blends = blendsOf(data, calibration);
    const inFolds = { ...plan.engine, onProgress: undefined, folds: folding.splitter };
    const isUnchecked =
      distinctSamples <= FEW_SAMPLES &&
      !calibration.outer &&
      !nested &&
      chosen.some(({ blended }) => blended);
    warnings.push(
      ...foldWarnings(
        data,
        [folding.splitter, estimateFolds].flatMap((splitter) => splitter.split(data)),
      ),
      ...blendWarnings(blends, accepts.classifies),
      ...(isUnchecked ? [UNCHECKED_ESTIMATE] : []),
      ...withoutRepeats(chosen.flatMap((own) => own.warnings)),
      ...model.warnings.filter(({ components = 0 }) => components <= model.components),
    );
    const restricted = (rows: Int32Array): Splitter | undefined => plan.folds?.restrict?.(rows) ?? plan.folds;
    const [outOfOuter, plainOutOfOuter] = outer
      ? await predictOuter(data, outer.splitter.split(data)[0], plan, restricted)
      : [];
    const isBlend = chosen.length > 1 || chosen[0].blended;
    return {
      model,
      samples: data.y.rows,
      distinctSamples,
      responses: data.responses,
      split: folding.split,
      blends,
      estimate: {
        ...assessed(predicted),
        split: describeSplit(estimateFolds, data),
        nested: Boolean(calibration.outer),
      },
      withoutSuspects: blends.some(({ suspects }) => suspects.length > 0)
        ? { rmse: errorsWithoutSuspects(data, calibration) }
        : null,
      plain: assessed(plainPredicted),
      nested: outer && outOfOuter ? { ...assessed(outOfOuter), split: outer.split } : null,
      plainNested: plainOutOfOuter ? assessed(plainOutOfOuter) : null,
      test:
        test && checked
          ? {
              ...withPlace("The test set", () => assess(model, test, { interpolate })),
              sharedSamples: checked.sharedSamples,
            }
          : null,
      plainTest: test ? assess(fitPlain(data, chosen, plan), test, { interpolate }) : null,
      validation: isBlend
        ? validationOf(model.method, data, predicted, { ...inFolds, folds: estimateFolds })
        : await validatePlain(data, chosen[0].plainLength, inFolds),
      warnings,
    };
  });
}

/** Every count that was tried. Its warnings are dropped: `auto` gives its own, and has no setting for the count. */
async function validatePlain(
  data: DataSet,
  components: number,
  options: ComparisonOptions,
): Promise<CrossValidation> {
  const method = (data.classes ? plsDa : pls)({ components });
  return { ...(await crossValidate(method, data, { ...options, select: "min" })), warnings: [] };
}

function blendsOf(data: DataSet, { chosen }: Calibration): ResponseBlend[] {
  return chosen.map(({ tried, blended, plainComponents, suspects }, m) => ({
    response: data.classes ? "class" : data.responses[m],
    tried,
    blended,
    plainComponents,
    members: membersInUse(chosen[m], m)
      .map((member) => ({
        preprocess: member.preprocess,
        method: member.method,
        weight: weightOf(member),
        description: describeMember(member),
      }))
      .sort((a, b) => b.weight - a.weight),
    suspects,
  }));
}

function errorsWithoutSuspects(data: DataSet, { chosen }: Calibration): number[] {
  return chosen.map(({ predicted, suspects }, m) => {
    const without = lightened(
      forResponse(data, m + 1),
      suspects.map(({ row }) => ({ row, weight: 0 })),
    );
    return assessPredictions(joinColumns([predicted], data.y.rows), without).rmse[0];
  });
}
