import { type DataInput, toDataSet } from "@foldwise/core";
import { crossValidate, settleCount } from "@foldwise/validate";
import { replicateWarnings, warningsForCount } from "@foldwise/validate/toolkit";
import { type CalibrationFlags, fitModel, hasOneModel, warningsAtCount, writeModel } from "../calibration.js";
import { checkCoefficients, writeCoefficients } from "../coefficients.js";
import { inputFiles, readOrStream } from "../data.js";
import { chooseBackend, engineOptions } from "../engine.js";
import { chooseMethod, describeCandidate } from "../method.js";
import { printResult } from "../output/print.js";
import { countText, descriptionLines, ownCountLines, validationLines } from "../output/validation.js";
import { noted } from "../output/warnings.js";
import { outputName, prepareOutputs } from "../output/write.js";
import { pluginsFor } from "../plugins.js";

interface FitFlags extends CalibrationFlags {
  readonly out: string;
  readonly coefficients?: string;
}

export async function runFit(files: string[], flags: FitFlags): Promise<void> {
  const { out, report, coefficients } = flags;
  const { method, candidate } = chooseMethod(flags, await pluginsFor(flags));
  if (coefficients) checkCoefficients(method);
  const backend = chooseBackend(flags);
  await prepareOutputs({ out, report, coefficients }, inputFiles(files, flags));
  const loaded = await readOrStream(files, flags, method);
  const engine = engineOptions(flags, backend, loaded.foldLabels);

  // First, so that data too large for the final fit are refused before any fold runs.
  const fitted = await fitModel(method, loaded, engine);
  const exact = method.estimator.settings.components !== undefined || hasOneModel(fitted);
  const validation =
    exact && !report
      ? undefined
      : await crossValidate(method, loaded.data, { ...engine, keepPredictions: Boolean(report) });
  const settled = settleCount(fitted, exact ? {} : validation);
  const { model, countBy } = settled;
  const found =
    validation?.warnings ??
    ("x" in loaded.data ? replicateWarnings(toDataSet(loaded.data, method.accepts)) : []);
  const warnings = [...loaded.warnings, ...warningsForCount(found, settled), ...warningsAtCount(model)];
  noted({ warnings });

  // The model is saved first, so that it is not lost if another output fails.
  await writeModel(out, model, loaded, flags);
  if (coefficients)
    warnings.push(...(await writeCoefficients(coefficients, model, loaded.data as DataInput, engine)));
  if (report && validation)
    await (await import("../report.js")).writeReport(report, {
      files,
      loaded,
      model,
      validation,
      countBy,
      warnings,
    });
  const { variables, responses, components } = model;
  const description = model.describe();
  const result = {
    ...candidate,
    ...validation,
    samples: loaded.data.y.rows,
    variables,
    responses,
    components,
    countBy,
    facts: description?.facts ?? [],
    out,
    warnings,
  };
  const name = describeCandidate(candidate);
  printResult(flags.json, result, () => [
    ...(validation
      ? [
          ...validationLines(validation, name, {
            weighted: Boolean(flags.weights),
            kept: { components, countBy },
          }),
          "",
        ]
      : []),
    `Saved ${name} with ${countText(components, method.estimator.pathLabels(model.maxComponents))} to ${outputName(out)}`,
    ...ownCountLines(settled, validation?.selected),
    ...descriptionLines(description),
  ]);
}
