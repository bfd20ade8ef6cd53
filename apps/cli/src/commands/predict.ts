import { SettingError } from "@foldwise/core";
import { withPlace } from "@foldwise/core/toolkit";
import { formatCsv } from "@foldwise/io";
import { readForModel, writeFileAtomic } from "@foldwise/io/node";
import { rowOf } from "@foldwise/linalg";
import { inputFiles, sampleNames } from "../data.js";
import { diagnosticColumns } from "../diagnostics.js";
import { checkOutputs, readModel } from "../files.js";
import type { PluginFlags, ReadFlags } from "../options/groups.js";
import { printText, printWarnings } from "../output/print.js";
import { showProgress } from "../output/progress.js";
import { loadPlugins } from "../plugins.js";

interface PredictFlags extends ReadFlags, PluginFlags {
  readonly components?: number;
  readonly diagnostics?: boolean;
  readonly intervals?: boolean;
  readonly xCurve?: string[];
  readonly confidence?: number;
  readonly out?: string;
}

export async function runPredict(modelFile: string, files: string[], flags: PredictFlags): Promise<void> {
  const { out, confidence } = flags;
  if (confidence !== undefined && !flags.diagnostics && !flags.intervals)
    throw new SettingError("--confidence needs --diagnostics or --intervals.");
  const saved = await readModel(modelFile, await loadPlugins(flags));
  const model = saved.withComponents(flags.components ?? saved.components);
  await checkOutputs({ out }, [modelFile, ...inputFiles(files, flags)]);
  const read = await readForModel(files, model, { ...flags, onProgress: showProgress });
  const { spectra } = read;
  const warnings = [...read.warnings];
  if (model.axis && !spectra.axis) {
    warnings.push({
      code: "AXIS_UNCHECKED",
      message: "These spectra have no axis, so only their number of variables was checked against the model.",
    });
  }

  const predictions = withPlace(files.join(", "), () => model.predict(spectra));
  const classes = model.method.estimator.info.classifies ? model.classify(spectra) : undefined;
  const bounds = flags.intervals ? Object.entries(model.predictInterval(spectra, { confidence })) : [];
  const extra = flags.diagnostics ? diagnosticColumns(model, spectra, confidence) : undefined;
  const rows = sampleNames(spectra, predictions.rows).map((sample, row) => [
    sample,
    ...(classes ? [classes[row]] : []),
    ...rowOf(predictions, row),
    ...bounds.flatMap(([, bound]) => [...rowOf(bound, row)]),
    ...(extra?.cells(row) ?? []),
  ]);
  const text = formatCsv([
    [
      "sample",
      ...(classes ? ["class"] : []),
      ...model.responses,
      ...bounds.flatMap(([end]) => model.responses.map((name) => `${name} ${end}`)),
      ...(extra?.headings ?? []),
    ],
    ...rows,
  ]);
  if (out) await writeFileAtomic(out, text);
  else printText(text);
  printWarnings([...warnings, ...(extra?.warnings ?? [])]);
}
