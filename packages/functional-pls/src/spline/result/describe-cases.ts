import type { Chart, Description, DescriptionTable } from "@foldwise/core";
import { range } from "@foldwise/linalg/toolkit";
import type { CaseWeights } from "../types.js";

const MOST_NAMED = 20;
const MOST_LISTED = 200;

export function describeCases({ samples, weights, residual, leverage }: CaseWeights): Description {
  const rows = Array.from(range(0, samples.length));
  const lowered = rows.filter((i) => weights[i] < 1).sort((i, j) => weights[i] - weights[j]);
  const rejected = lowered.filter((i) => weights[i] === 0).map((i) => samples[i]);
  const unnamed = rejected.length > MOST_NAMED ? ` and ${rejected.length - MOST_NAMED} more` : "";
  const chart: Chart = {
    title: "Case weights",
    note: "A sample of weight 1 counts in full; one of weight 0 is rejected.",
    x: { label: "Training sample, in order", values: rows.map((i) => i + 1) },
    yLabel: "Weight",
    series: [{ name: "Weight", values: weights, points: samples }],
  };
  const unlisted =
    lowered.length > MOST_LISTED ? ` These are the lowest ${MOST_LISTED} of ${lowered.length}.` : "";
  const table: DescriptionTable = {
    title: "Down-weighted samples",
    note: `A low residual weight points to the reference value, a low leverage weight to the curve. The weight is their product.${unlisted}`,
    headings: ["Sample", "Weight", "Residual weight", "Leverage weight"],
    rows: lowered.slice(0, MOST_LISTED).map((i) => [samples[i], weights[i], residual[i], leverage[i]]),
  };
  return {
    facts: [
      { label: "Down-weighted samples", value: `${lowered.length} of ${samples.length}` },
      { label: "Rejected samples", value: rejected.slice(0, MOST_NAMED).join(", ") + unnamed || "none" },
    ],
    charts: [chart],
    tables: lowered.length > 0 ? [table] : [],
  };
}
