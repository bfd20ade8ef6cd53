import type { Chart, Description } from "@foldwise/core";
import { CRITERION_NAMES, describeSelection } from "./freedom/criteria.js";
import type { KernelParts, Search } from "./kernel-parts.js";
import { PENALTY_SHARES } from "./solvers/ridge.js";

const INNER_ERROR = "Inner RMSECV over deviation";

export function describeKernelFit(parts: KernelParts): Description {
  const { kernel, sigma, penalty, selection, search, spectra } = parts;
  const chosen = selection && describeSelection(selection);
  const judge = selection ? CRITERION_NAMES[selection.criterion] : "inner folds";
  const widths = search && search.widths.length > 1 ? search : null;
  const path = search && search.path.length > 1 ? search.path : null;
  const facts: Description["facts"][number][] = [{ label: "Kernel", value: kernel.name }];
  if (sigma !== null) facts.push({ label: widths ? `Sigma chosen by ${judge}` : "Sigma", value: sigma });
  if (penalty !== null)
    facts.push({ label: path ? "Penalty chosen by inner folds" : "Penalty", value: penalty });
  else if (path)
    facts.push({ label: "Best count in the inner folds", value: 1 + path.indexOf(Math.min(...path)) });
  return {
    facts: [
      ...facts,
      ...(chosen?.facts ?? []),
      { label: "Spectra stored in the model", value: spectra.rows },
    ],
    charts: [
      ...(widths ? [widthChart(widths, selection ? judge : INNER_ERROR)] : []),
      ...(path ? [pathChart(path, penalty !== null)] : []),
      ...(chosen?.charts ?? []),
    ],
  };
}

function widthChart({ widths, scores }: Search, yLabel: string): Chart {
  return {
    title: "Choice of the kernel's width",
    note: "Each width at its best. The lowest is chosen.",
    x: { label: "log₁₀ sigma", values: widths.map(Math.log10) },
    yLabel,
    series: [{ name: yLabel, values: scores }],
  };
}

function pathChart(path: Float64Array, ofPenalties: boolean): Chart {
  return {
    title: ofPenalties ? "Choice of the penalty" : "Components in the inner folds",
    note: "The model was tuned on these errors, so they flatter it: quote those of cross-validation.",
    x: ofPenalties
      ? { label: "log₁₀ (penalty / mean diagonal)", values: PENALTY_SHARES.values.map(Math.log10) }
      : { label: "Components", values: path.map((_, a) => a + 1) },
    yLabel: INNER_ERROR,
    series: [{ name: INNER_ERROR, values: path }],
  };
}
