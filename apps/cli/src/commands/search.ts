import type { Method } from "@foldwise/core";
import { hasGaps } from "@foldwise/core/toolkit";
import {
  type Candidate,
  crossValidate,
  type SettledCount,
  search,
  searchSpace,
  settleCount,
  toMethod,
} from "@foldwise/validate";
import { acceptedByCandidates, keepsOwnCount, methodsOf, warningsForCount } from "@foldwise/validate/toolkit";
import { type CalibrationFlags, fitModel, warningsAtCount, writeModel } from "../calibration.js";
import { inputFiles, type Loaded, readOrStream, variablesOf } from "../data.js";
import { chooseBackend, engineOptions, outerSplitter } from "../engine.js";
import { withShorthand } from "../method.js";
import { resolveMethod } from "../method-file.js";
import type { FoldCount } from "../options/parsers.js";
import { printResult } from "../output/print.js";
import { searchLines } from "../output/search.js";
import { ownCountLines } from "../output/validation.js";
import { noted } from "../output/warnings.js";
import { outputName, prepareOutputs } from "../output/write.js";
import { pluginsFor } from "../plugins.js";
import { readTest, type TestFlags, testFiles } from "../test-set.js";

interface SearchFlags extends CalibrationFlags<string[]>, TestFlags {
  readonly out?: string;
  readonly top?: number;
  readonly nested?: FoldCount | true;
}

const DEFAULT_STEPS = ["snv", "msc", "emsc", "detrend", "savgol"];

export async function runSearch(files: string[], flags: SearchFlags): Promise<void> {
  const { out, report, preprocess } = flags;
  const plugins = await pluginsFor(flags, DEFAULT_STEPS);
  const method = searchSpace({ preprocess: "none", method: flags.method?.map(resolveMethod) }).map(
    (candidate, _, all) => withShorthand(candidate.method, flags, plugins, all.length > 1),
  );
  const accepts = acceptedByCandidates(searchSpace({ preprocess: preprocess ?? "none", method }), plugins);
  const backend = chooseBackend(flags);
  await prepareOutputs({ out, report }, [...inputFiles(files, flags), ...testFiles(flags)]);
  const spaceFor = (data?: Loaded["data"]): Candidate[] => {
    const held = data && "x" in data ? data : undefined;
    // The default chains are for one complete spectrum.
    const chains =
      preprocess ?? (held && (held.parts || (accepts.gaps && hasGaps(held.x))) ? "none" : undefined);
    return searchSpace({
      preprocess: chains,
      method,
      variables: data && variablesOf(data),
      axis: chains ? null : data?.axis,
    });
  };
  const loaded = await readOrStream(files, flags, {
    accepts,
    on: (data) => methodsOf(spaceFor(data), plugins),
  });
  const { data } = loaded;
  const test = flags.test === undefined ? undefined : await readTest(flags.test, files, flags, data, accepts);
  const engine = engineOptions(flags, backend, loaded.foldLabels);
  const nested = outerSplitter(flags, loaded.foldLabels);

  const space = spaceFor(data);
  const testData = test?.data;
  const found = await search(space, data, {
    ...engine,
    plugins,
    nested,
    test: testData,
    interpolate: flags.interpolate,
  });
  let warnings = [...loaded.warnings, ...(test?.warnings ?? []), ...found.warnings];
  if (found.failed.length > 0) {
    warnings.push({
      code: "CANDIDATES_FAILED",
      message: `${found.failed.length} of ${space.length} candidates failed.`,
    });
  }
  // What they say of the count may not hold of the model that is saved.
  noted({ warnings: warnings.filter(({ code }) => code !== "MEAN_ONLY" && code !== "BEST_AT_CAP") });

  const [candidate] = found.candidates;
  const winner: Method = toMethod(candidate, plugins);
  let settled: SettledCount | undefined;
  if (out || report) {
    const validation = report ? await crossValidate(winner, data, engine) : undefined;
    const options = { selected: candidate.components, maxComponents: validation?.maxComponents };
    settled = settleCount(await fitModel(winner, loaded, engine), options);
    warnings = [...warningsForCount(warnings, settled), ...warningsAtCount(settled.model)];
    noted({ warnings });
    if (out) await writeModel(out, settled.model, loaded, flags);
    if (report && validation) {
      await (await import("../report.js")).writeReport(report, {
        files,
        loaded,
        ...settled,
        validation,
        search: found,
        test: testData,
        interpolate: flags.interpolate,
        warnings,
      });
    }
  }
  const model = settled && { components: settled.model.components, countBy: settled.countBy };
  const result = { ...found, model, warnings };
  printResult(flags.json, result, () => [
    ...searchLines(found, flags.top ?? 10),
    ...(keepsOwnCount(winner.estimator) && found.test
      ? ["  The test set was predicted at the count that the method chooses itself."]
      : []),
    ...(out ? ["", `Saved the winner to ${outputName(out)}`] : []),
    ...(settled ? ownCountLines(settled, candidate.components) : []),
  ]);
}
