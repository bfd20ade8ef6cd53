import { defineEstimator, type Method, type Plugin } from "@foldwise/core";
import { readEffectTable } from "../effects/fitted.js";
import { readFindings } from "./findings.js";
import { fitHierarchical } from "./fit-hierarchical.js";
import { hierarchicalFitted } from "./fitted.js";
import { checkHierarchical, HIERARCHICAL_SPECS, type HierarchicalFosrSettings } from "./settings.js";
import type { HierarchicalFosrFitted } from "./types.js";

/** Goldsmith and Kitago (2016). Subjects are the data's `groups`. */
export const hierarchicalFosr: Plugin<
  HierarchicalFosrSettings,
  Method<HierarchicalFosrFitted>
> = defineEstimator({
  name: "hierarchical-fosr",
  summary: "Bayesian regression of repeated curves on scalars, with subject curves and correlated residuals",
  module: import.meta.url,
  settings: HIERARCHICAL_SPECS,
  accepts: { responseGaps: true },
  check: checkHierarchical,
  hasCoefficients: false,
  fit: fitHierarchical,
  restore(settings, saved, context) {
    const table = readEffectTable(saved, context);
    return hierarchicalFitted(
      table,
      readFindings(saved.object("findings"), table),
      settings,
      context.backend,
    );
  },
});
