import {
  DataError,
  type DataInput,
  type Matrix,
  type Method,
  SettingError,
  type StreamedData,
} from "@foldwise/core";
import type { DataSetResult } from "@foldwise/io";
import { canStream, curveFiles, isLargeFile, openDataSet, readDataSet } from "@foldwise/io/node";
import { streamingHelps } from "@foldwise/validate";
import { streamingObstacle } from "@foldwise/validate/toolkit";
import { isMethodFile } from "./method-file.js";
import type { DataFlags, MethodFlags } from "./options/groups.js";
import { showProgress } from "./output/progress.js";
import { noted } from "./output/warnings.js";

export type Loaded = DataSetResult<DataSetResult["data"] | (StreamedData & { readonly y: Matrix })>;

export function variablesOf(data: Loaded["data"]): number {
  return "x" in data ? data.x.columns : data.variables;
}

export async function readRows(
  files: readonly string[],
  flags: DataFlags,
  accepts: Method["accepts"],
): Promise<DataSetResult> {
  const { classifies, gaps } = accepts;
  return noted(
    await readDataSet(files, {
      ...flags,
      yLabels: classifies,
      allowGaps: gaps,
      accepts,
      onProgress: showProgress,
    }),
  );
}

type StreamFlags = DataFlags & {
  readonly report?: string;
  readonly coefficients?: string;
  readonly route?: string;
};

/** What needs all the rows at once, in words, if anything does. */
function obstacleToStreaming(
  files: readonly string[],
  flags: StreamFlags,
  methods: readonly Method[],
): string | undefined {
  if (flags.report) return "--report";
  if (flags.coefficients) return "--coefficients";
  if (flags.route === "refit") return "--route refit";
  if (flags.xCurve || flags.yCurve || flags.covariates || flags.factors)
    return "further curves or covariates";
  return (
    methods.map((method) => streamingObstacle(method)).find(Boolean) ??
    (files.length > 1 ? "a list of files" : undefined)
  );
}

/** Those that a stream has for any folds. */
const STREAMED_ROUTES = ["auto", "fold-sums", "shared-sums", "shared-rows"];

/** The methods that are to run, as far as they are known without the data, or with them. */
export interface Methods {
  readonly accepts: Method["accepts"];
  on(data?: Loaded["data"]): readonly Method[];
}

const needsMemory = (error: unknown): boolean =>
  error instanceof DataError && error.message.endsWith("give --no-stream.");

/** In passes if the file is large and tall, and nothing needs its rows at once. */
export async function readOrStream(
  files: readonly string[],
  flags: StreamFlags,
  given: Method | Methods,
): Promise<Loaded> {
  const { accepts, on } = "on" in given ? given : { accepts: given.accepts, on: () => [given] };
  const mayStream =
    flags.stream ??
    (!accepts.gaps && STREAMED_ROUTES.includes(flags.route ?? "auto") && (await isLargeFile(files[0])));
  const obstacle = mayStream && obstacleToStreaming(files, flags, on());
  if (flags.stream && obstacle)
    throw new SettingError(`--stream cannot be used with ${obstacle}, which needs the data in memory.`);
  // A stream refuses gaps, so a method that takes them gets one only by --stream.
  if (flags.stream || (mayStream && !obstacle && (await canStream(files[0], flags)))) {
    // Names cost memory but tell replicates, so they are kept for a search and a correction, whose passes cost more.
    const keepSamples = "predictions" in flags || "on" in given || given.steps.some((step) => step.learn);
    const options = { ...flags, yLabels: accepts.classifies, accepts, keepSamples };
    const opened = await openDataSet(files[0], options).catch((error: unknown) => {
      if (flags.stream || !needsMemory(error)) throw error;
    });
    if (opened && (flags.stream || on(opened.data).every((method) => streamingHelps(method, opened.data))))
      return noted(opened);
  }
  return readRows(files, flags, accepts);
}

/** Every file that a command reads, so that no output replaces one. */
export function inputFiles(
  files: readonly string[],
  { yFile, xCurve, yCurve, method, plugin = [] }: DataFlags & MethodFlags<string | string[]>,
): (string | undefined)[] {
  const curves = [xCurve, yCurve].flatMap(curveFiles).map(({ path }) => path);
  return [...files, yFile, ...curves, ...[method ?? []].flat().filter(isMethodFile), ...plugin];
}

/** Sample names, or else row numbers in the file, for the first column of a CSV. */
export function sampleNames(
  { samples, sourceRows }: Pick<DataInput, "samples" | "sourceRows">,
  rows: number,
): (string | number)[] {
  return Array.from({ length: rows }, (_, row) => samples?.[row] ?? (sourceRows?.[row] ?? row) + 1);
}
