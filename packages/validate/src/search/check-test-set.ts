import {
  type AlignOptions,
  DataError,
  type DataInput,
  type DataSet,
  type Method,
  type Warning,
} from "@foldwise/core";
import { alignSpectra, forNewSpectra, layoutOf, trainingRows, withPlace } from "@foldwise/core/toolkit";
import { testSamples } from "../assess.js";
import { matchTestSet } from "../test-curves.js";
import { findOverlap, type Overlap } from "./overlap.js";

const REASONS: Record<Overlap, string> = {
  copy: "the same spectrum",
  name: "the same name and response",
  suffix: "the same name but for a scan's number",
  spectrum: "the same response and nearly the same spectrum",
  group: "the same group",
};

/** Before the search, so that a wrong file costs no time. A test figure is honest only for samples that the search never saw. */
export async function checkTestSet(
  input: DataInput,
  { facts: data, pieces }: { readonly facts: DataSet; pieces(): AsyncIterable<DataSet> | Iterable<DataSet> },
  accepts: Method["accepts"],
  options: AlignOptions,
): Promise<{ sharedSamples: number; warnings: Warning[] }> {
  const layout = { ...layoutOf(data), variableNames: data.variableNames };
  const [given, test] = withPlace("The test set", () => {
    const checked = matchTestSet(input, data, forNewSpectra(layout, accepts, options)).data;
    const aligned = alignSpectra(layout, checked, accepts, options);
    return [checked, { ...checked, ...aligned }];
  });
  const found: [number, Overlap][] = [];
  for await (const piece of pieces()) for (const entry of findOverlap(test, piece)) found.push(entry);
  // Of several entries for a row the last is kept, and a copy is the strongest evidence.
  const overlap = new Map(
    found.sort(([a, one], [b, other]) => a - b || Number(one === "copy") - Number(other === "copy")),
  );
  const kinds = new Set(overlap.values());
  if (overlap.size === trainingRows(test).length && kinds.size === 1 && kinds.has("copy"))
    throw new DataError("Every spectrum of the test set is also in the calibration, so it tests nothing.");
  const firstOf = testSamples(given);
  const sharedSamples = new Set(Array.from(overlap.keys(), (row) => firstOf[row])).size;

  const warnings: Warning[] = [];
  if (overlap.size > 0) {
    const [row] = overlap.keys();
    const example = test.samples
      ? JSON.stringify(test.samples[row])
      : `row ${(test.sourceRows?.[row] ?? row) + 1}`;
    const message =
      `${overlap.size} of the ${test.x.rows} test spectra are also in the calibration, by ${Array.from(kinds, (kind) => REASONS[kind]).join(" or ")}; ` +
      `the first is ${example}. That flatters the test figure: keep each sample and group in one of the two sets.`;
    warnings.push({ code: "TEST_OVERLAP", message });
  }
  const unknown = data.classes ? test.responses.slice(data.responses.length) : [];
  if (unknown.length > 0) {
    const rows = test.classes?.filter((own) => own >= data.responses.length).length;
    const message =
      `${rows} of the ${test.x.rows} test spectra are of a class that the calibration lacks (${unknown.slice(0, 8).join(", ")}` +
      `${unknown.length > 8 ? ", …" : ""}). They are listed, but count in no figure.`;
    warnings.push({ code: "UNKNOWN_CLASS", message });
  }
  const present = new Set(Array.from(trainingRows(test), (row) => test.classes?.[row]));
  const missing = data.classes ? data.responses.filter((_, own) => !present.has(own)) : [];
  if (missing.length > 0) {
    const message =
      `The test set has no spectrum of ${missing.length} of the ${data.responses.length} classes (${missing.slice(0, 8).join(", ")}` +
      `${missing.length > 8 ? ", …" : ""}), so its figures say nothing of how well those are recognised.`;
    warnings.push({ code: "CLASS_UNTESTED", message });
  }
  return { sharedSamples, warnings };
}
