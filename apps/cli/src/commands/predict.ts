import { SettingError } from "@foldwise/core";
import { withPlace } from "@foldwise/core/toolkit";
import { formatCsv } from "@foldwise/io";
import { writeFileAtomic } from "@foldwise/io/node";
import { rowOf } from "@foldwise/linalg";
import { sampleNames } from "../data.js";
import { diagnosticColumns } from "../diagnostics.js";
import { checkOutputs, readModel } from "../files.js";
import { readForModel } from "../model-input.js";
import type { PluginFlags, ReadFlags } from "../options/groups.js";
import { printText, printWarnings } from "../output/print.js";
import { loadPlugins } from "../plugins.js";

interface PredictFlags extends ReadFlags, PluginFlags {
  readonly components?: number;
  readonly diagnostics?: boolean;
  readonly confidence?: number;
  readonly out?: string;
}

export async function runPredict(modelFile: string, files: string[], flags: PredictFlags): Promise<void> {
  const { out, confidence } = flags;
  if (confidence !== undefined && !flags.diagnostics)
    throw new SettingError("--confidence needs --diagnostics.");
  const saved = await readModel(modelFile, await loadPlugins(flags));
  const model = saved.withComponents(flags.components ?? saved.components);
  await checkOutputs({ out }, [modelFile, ...files]);
  const read = await readForModel(files, model, flags);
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
  const extra = flags.diagnostics ? diagnosticColumns(model, spectra, confidence) : undefined;
  const rows = sampleNames(spectra, predictions.rows).map((sample, row) => [
    sample,
    ...(classes ? [classes[row]] : []),
    ...rowOf(predictions, row),
    ...(extra?.cells(row) ?? []),
  ]);
  const text = formatCsv([
    ["sample", ...(classes ? ["class"] : []), ...model.responses, ...(extra?.headings ?? [])],
    ...rows,
  ]);
  if (out) await writeFileAtomic(out, text);
  else printText(text);
  printWarnings([...warnings, ...(extra?.warnings ?? [])]);
}
