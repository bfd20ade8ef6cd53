import { predictedClass } from "@foldwise/core/toolkit";
import { rowOf } from "@foldwise/linalg";
import { type CrossValidation, crossValidate, settleCount } from "@foldwise/validate";
import { type CalibrationFlags, fitModel, hasOneModel } from "../calibration.js";
import { inputFiles, type Loaded, readOrStream, sampleNames } from "../data.js";
import { chooseBackend, engineOptions } from "../engine.js";
import { chooseMethod, describeCandidate } from "../method.js";
import { printResult } from "../output/print.js";
import { validationLines } from "../output/validation.js";
import { noted } from "../output/warnings.js";
import { prepareOutputs, writeCsv } from "../output/write.js";
import { pluginsFor } from "../plugins.js";

interface CvFlags extends CalibrationFlags {
  readonly predictions?: string;
}

export async function runCv(files: string[], flags: CvFlags): Promise<void> {
  const { report, predictions } = flags;
  const { method, candidate } = chooseMethod(flags, await pluginsFor(flags));
  const backend = chooseBackend(flags);
  await prepareOutputs({ report, predictions }, inputFiles(files, flags));
  const loaded = await readOrStream(files, flags, method);
  const engine = engineOptions(flags, backend, loaded.foldLabels);
  const validation = await crossValidate(method, loaded.data, {
    ...engine,
    keepPredictions: Boolean(report || predictions),
  });
  const warnings = [...loaded.warnings, ...noted(validation).warnings];

  if (predictions) await writeCsv(predictions, predictionRows(validation, loaded));
  if (report) {
    const fitted = await fitModel(method, loaded, engine);
    const settled = settleCount(fitted, hasOneModel(fitted) && validation.selected === 0 ? {} : validation);
    await (await import("../report.js")).writeReport(report, {
      files,
      loaded,
      ...settled,
      validation,
      warnings,
    });
  }
  const result = { ...candidate, ...validation, warnings };
  printResult(flags.json, result, () =>
    validationLines(validation, describeCandidate(candidate), { weighted: Boolean(flags.weights) }),
  );
}

function* predictionRows(cv: CrossValidation, { data }: Loaded): Iterable<(string | number | null)[]> {
  const { responses, classification } = cv;
  const cells = (row: Float64Array): (string | number | null)[] =>
    classification
      ? [responses[predictedClass(row, 0, row.length)]]
      : Array.from(row, (value) => (Number.isNaN(value) ? null : value));
  const names = classification ? ["class"] : responses;
  const samples = sampleNames(data, cv.samples);
  yield ["sample", "repeat", "fold", ...names, ...names.map((name) => `predicted ${name}`)];
  for (let repeat = 0; repeat < cv.repeats; repeat++) {
    const [folds, predicted] = [cv.assignment({ repeat }), cv.predictions({ repeat })];
    for (const [row, sample] of samples.entries()) {
      yield [
        sample,
        repeat + 1,
        folds[row] + 1,
        ...cells(rowOf(data.y, row)),
        ...cells(rowOf(predicted, row)),
      ];
    }
  }
}
