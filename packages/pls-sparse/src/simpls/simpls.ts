import type { Method, Plugin } from "@foldwise/core";
import { copyOf } from "@foldwise/linalg/toolkit";
import { endingWarnings } from "@foldwise/pls/toolkit";
import { defineMethod } from "../method/define-method.js";
import type { Step } from "../method/recipe.js";
import { componentSettings, rankLimit } from "../method/settings.js";
import type { BasisFitted, ComponentSettings } from "../types.js";
import { startSimpls } from "./extract.js";

const USUAL_COUNT = 20;

/** de Jong's SIMPLS. With one response it equals `pls`. */
export const simpls: Plugin<ComponentSettings, Method<BasisFitted>> = defineMethod<
  ComponentSettings,
  BasisFitted
>({
  name: "simpls",
  summary: "SIMPLS: partial least squares that deflates XᵀY alone",
  settings: componentSettings(USUAL_COUNT),
  usualCount: USUAL_COUNT,
  limit: rankLimit,
  prefersRows: true,
  basis: "nested",
  prepare:
    (training) =>
    ({ count }) => {
      const extraction = startSimpls(training, count);
      const steps: Step[] = [];
      while (extraction.advance())
        steps.push({ slopes: copyOf(extraction.slopes), basis: extraction.weights() });
      return { steps, warnings: endingWarnings(extraction, count, !training.rows) };
    },
});
