import { type Matrix, type Model, SettingError } from "@foldwise/core";
import { withPlace } from "@foldwise/core/toolkit";
import type { SpectraResult } from "@foldwise/io";
import { isLargeFile, openForModel, readForModel } from "@foldwise/io/node";
import { rowOf } from "@foldwise/linalg";
import { inputFiles, sampleNames } from "../data.js";
import { type Columns, checkDiagnostics, diagnosticColumns, limitWarnings } from "../diagnostics.js";
import { readModel } from "../files.js";
import type { PluginFlags, ReadFlags } from "../options/groups.js";
import { printWarnings } from "../output/print.js";
import { showProgress } from "../output/progress.js";
import { noted, warn } from "../output/warnings.js";
import { prepareOutputs, writeCsv } from "../output/write.js";

interface PredictFlags extends ReadFlags, PluginFlags {
  readonly components?: number;
  readonly diagnostics?: boolean;
  readonly intervals?: boolean;
  readonly interpolate?: boolean;
  readonly xCurve?: string[];
  readonly confidence?: number;
  readonly out?: string;
  readonly stream?: boolean;
}

export async function runPredict(modelFile: string, files: string[], flags: PredictFlags): Promise<void> {
  const { out, confidence } = flags;
  if (confidence !== undefined && !flags.diagnostics && !flags.intervals)
    throw new SettingError("--confidence needs --diagnostics or --intervals.");
  await prepareOutputs({ out }, [modelFile, ...inputFiles(files, flags)]);
  const saved = await readModel(modelFile, flags);
  const model = saved.withComponents(flags.components ?? saved.components);
  if (flags.diagnostics) checkDiagnostics(model);
  // The spectra pass in blocks, but the results wait, so that a fault in a late row leaves no partial table.
  const blocks: Predicted[] = [];
  for await (const read of await readBlocks(files, model, flags)) {
    const { spectra } = blocks.length === 0 ? noted(read) : read;
    if (blocks.length === 0 && model.axis && !spectra.axis) {
      warn({
        code: "AXIS_UNCHECKED",
        message:
          "These spectra have no axis, so only their number of variables was checked against the model.",
      });
    }
    blocks.push(predictBlock(model, spectra, files, flags));
  }
  noted({ warnings: limitWarnings(blocks.flatMap(({ extra }) => extra ?? [])) });
  await writeCsv(out ?? "-", tableOf(model, blocks));
  printWarnings();
}

async function readBlocks(
  files: readonly string[],
  model: Model,
  flags: PredictFlags,
): Promise<AsyncIterable<SpectraResult> | SpectraResult[]> {
  const options = { ...flags, onProgress: showProgress };
  const streams = files.length === 1 && (flags.stream ?? (await isLargeFile(files[0])));
  const opened = streams && (await openForModel(files[0], model, options));
  if (flags.stream && !opened)
    throw new SettingError(
      "--stream needs one .npy file or one text file with a sample a row, and a model of one spectrum, fitted without --value-column.",
    );
  return opened || [await readForModel(files, model, options)];
}

interface Predicted {
  readonly samples: readonly (string | number)[];
  readonly classes: readonly string[] | undefined;
  readonly predictions: Matrix;
  readonly bounds: readonly [string, Matrix][];
  readonly extra: Columns | undefined;
}

function predictBlock(
  model: Model,
  spectra: SpectraResult["spectra"],
  files: readonly string[],
  { intervals, diagnostics, confidence }: PredictFlags,
): Predicted {
  const predictions = withPlace(files.join(", "), () => model.predict(spectra));
  return {
    samples: sampleNames(spectra, predictions.rows),
    classes: model.method.estimator.info.classifies ? model.classify(spectra) : undefined,
    predictions,
    bounds: intervals ? Object.entries(model.predictInterval(spectra, { confidence })) : [],
    extra: diagnostics
      ? withPlace(files.join(", "), () => diagnosticColumns(model, spectra, confidence))
      : undefined,
  };
}

function* tableOf({ responses }: Model, blocks: readonly Predicted[]): Iterable<(string | number | null)[]> {
  const [first] = blocks;
  yield [
    "sample",
    ...(first.classes ? ["class"] : []),
    ...responses,
    ...first.bounds.flatMap(([end]) => responses.map((name) => `${name} ${end}`)),
    ...(first.extra?.headings ?? []),
  ];
  for (const { samples, classes, predictions, bounds, extra } of blocks) {
    for (const [row, sample] of samples.entries()) {
      yield [
        sample,
        ...(classes ? [classes[row]] : []),
        ...rowOf(predictions, row),
        ...bounds.flatMap(([, bound]) => [...rowOf(bound, row)]),
        ...(extra?.cells(row) ?? []),
      ];
    }
  }
}
