// The reports that are checked.
import { join } from "node:path";
import { type DataInput, type Method, pipeline } from "@foldwise/core";
import { readDataSet } from "@foldwise/io/node";
import { pls, plsDa } from "@foldwise/pls";
import { savgol } from "@foldwise/preprocess-savgol";
import { snv } from "@foldwise/preprocess-snv";
import { type ReportInput, renderReport } from "@foldwise/report";
import { crossValidate, kFold, search, searchSpace, toMethod } from "@foldwise/validate";

export const HOSTILE = `</script><script>console.error("ran")</script>`;

async function report(
  method: Method,
  data: DataInput,
  rest: Partial<ReportInput> & { title: string },
): Promise<string> {
  const validation = await crossValidate(method, data);
  return renderReport({
    ...rest,
    data,
    validation,
    model: method.fit(data).withComponents(validation.selected),
  });
}

/** By name, from the folder that holds data/. */
export const REPORTS: Record<string, (folder: string) => Promise<string>> = {
  async tecator(folder) {
    const { data } = await readDataSet(join(folder, "data", "tecator.csv"), { y: "fat" });
    const plugins = [snv, savgol, pls];
    const preprocess = "none|snv,none|savgol(window=7|15|25|101,derivative=1|2)";
    const result = await search(searchSpace({ preprocess }), data, { plugins, nested: kFold({ folds: 5 }) });
    const settings = { values: { File: "tecator.csv", Searched: preprocess, Seed: 1 } };
    const rest = { title: "Fat in minced meat (Tecator)", search: result, axisUnit: "nm", settings };
    return report(toMethod(result.candidates[0], plugins), data, rest);
  },
  async hostile(folder) {
    const { data } = await readDataSet(join(folder, "data", "tecator.csv"), { y: "fat" });
    const named = { ...data, samples: data.samples?.map((name) => HOSTILE + name), responses: [HOSTILE] };
    const rest = {
      title: HOSTILE,
      settings: { command: HOSTILE },
      warnings: [{ code: "TEST", message: HOSTILE }],
    };
    return report(pls({ components: 1 }), named, rest);
  },
  async grain(folder) {
    const { data } = await readDataSet(join(folder, "data", "grain_tall.csv"), {
      y: ["moisture", "protein"],
    });
    return report(pipeline([snv(), savgol({ derivative: 2 })], pls()), data, {
      title: "Moisture and protein in grain",
    });
  },
  async phoneme(folder) {
    const { data } = await readDataSet(join(folder, "data", "phoneme.csv"), { y: "phoneme", yLabels: true });
    return report(plsDa(), data, { title: "Five phonemes" });
  },
};
