import { auto, type BlendFitted } from "@foldwise/auto";
import { DataError, type DataInput, type Model, SettingError } from "@foldwise/core";
import type { DataSetResult } from "@foldwise/io";
import { searchSpace } from "@foldwise/validate";
import { type CalibrationFlags, writeModel } from "../calibration.js";
import { inputFiles, readRows } from "../data.js";
import { chooseBackend, chooseSplitter, outerSplitter } from "../engine.js";
import { resolveMethod } from "../method-file.js";
import type { FoldCount } from "../options/parsers.js";
import { autoLines } from "../output/auto.js";
import { printResult } from "../output/print.js";
import { showProgress } from "../output/progress.js";
import { noted } from "../output/warnings.js";
import { outputName, prepareOutputs, writeCsv } from "../output/write.js";
import { loadPlugins } from "../plugins.js";
import { readTest, type TestFlags, testFiles } from "../test-set.js";

interface AutoFlags extends CalibrationFlags<string[]>, TestFlags {
  readonly linear?: boolean;
  readonly classes?: boolean;
  readonly nested?: FoldCount | true;
  readonly out?: string;
  readonly coefficients?: string;
}

export async function runAuto(files: string[], flags: AutoFlags): Promise<void> {
  const { out, report, coefficients, linear, preprocess, seed, threads, interpolate } = flags;
  if (coefficients && !linear)
    throw new SettingError("--coefficients needs --linear, because other blends have none.");
  const method = flags.method?.map(resolveMethod);
  const members = method || preprocess ? searchSpace({ preprocess: preprocess ?? "none", method }) : [];
  const plugins = members.length > 0 || flags.plugin ? await loadPlugins(flags) : [];
  const backend = chooseBackend(flags);
  await prepareOutputs({ out, report, coefficients }, [...inputFiles(files, flags), ...testFiles(flags)]);
  const { loaded, classes } = await readQuantitiesOrClasses(files, flags);
  const { data, foldLabels } = loaded;
  const test =
    flags.test === undefined
      ? undefined
      : await readTest(flags.test, files, flags, data, { classifies: classes });

  const { model, validation, ...found } = await auto(data, {
    ...{ linear, classes, members, plugins, seed, backend, threads, interpolate },
    folds: flags.folds || flags.split || foldLabels ? chooseSplitter(flags, foldLabels) : undefined,
    nested: flags.nested === true && !foldLabels && !flags.split ? true : outerSplitter(flags, foldLabels),
    test: test?.data,
    onProgress: showProgress,
  });
  const warnings = [...loaded.warnings, ...(test?.warnings ?? []), ...found.warnings];
  noted({ warnings });

  // The model is saved first, so that it is not lost if another output fails.
  if (out) await writeModel(out, model, loaded, flags);
  if (coefficients) await writeCsv(coefficients, equationRows(model, data));
  if (report) {
    const { writeReport } = await import("../report.js");
    await writeReport(report, {
      files,
      loaded,
      model,
      validation,
      auto: found,
      test: test?.data,
      interpolate,
      warnings,
    });
  }
  const description = model.describe();
  const result = { ...found, facts: description?.facts ?? [], out, warnings };
  printResult(flags.json, result, () => [
    ...autoLines(found, description),
    "",
    out ? `Saved the model to ${outputName(out)}` : "To keep the model, add --out FILE.",
  ]);
}

/** A column of texts is one of classes, with no flag to say so. */
async function readQuantitiesOrClasses(
  files: string[],
  flags: AutoFlags,
): Promise<{ loaded: DataSetResult; classes: boolean }> {
  const read = async (classes: boolean) => ({
    loaded: await readRows(files, flags, { classifies: classes }),
    classes,
  });
  return read(Boolean(flags.classes)).catch((error: unknown) => {
    if (!(error instanceof DataError && error.message.includes("holds classes"))) throw error;
    if (!files.includes("-")) return read(true);
    throw new DataError(error.message.replace(/give --method pls-da.*/s, "give --classes."));
  });
}

/** y = intercept + Σ coefficient·x + Σ coefficient_over_sd·x / sd(x). Plain PLS has only the first sum. */
function equationRows(model: Model, { axis, variableNames }: DataInput): (string | number)[][] {
  const equation = (model.fitted as Partial<BlendFitted>).equation?.();
  const slopes = equation?.slopes ?? model.coefficients();
  const intercept = equation?.intercept ?? model.predict([new Float64Array(model.variables)]).data;
  const rows = model.responses.flatMap((response, m) => [
    [response, "intercept", intercept[m], 0],
    ...Array.from({ length: slopes.rows }, (_, k) => [
      response,
      axis?.[k] ?? variableNames?.[k] ?? k + 1,
      slopes.data[k * slopes.columns + m],
      equation?.scaledSlopes.data[k * slopes.columns + m] ?? 0,
    ]),
  ]);
  return [["response", "variable", "coefficient", "coefficient_over_sd"], ...rows];
}
