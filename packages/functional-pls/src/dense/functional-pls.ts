import type { Method, Plugin } from "@foldwise/core";
import { ikpls } from "@foldwise/pls/toolkit";
import { defineRegression } from "./define-regression.js";
import { conjugateGradients } from "./krylov.js";
import { compareWithOls } from "./ols-distance.js";
import { type FunctionalRegressionSettings, regressionSettings } from "./settings.js";
import type { FunctionalRegressionFitted } from "./types.js";

export interface FunctionalPlsSettings extends FunctionalRegressionSettings {
  /** Default "nipals". Both give the same model; "conjugate-gradients" is for one response. */
  readonly solver: "nipals" | "conjugate-gradients";
  /** Also find `olsComparison`, at the cost of an eigendecomposition. For one response. Default false. */
  readonly compareOls: boolean;
}

const MOST_COMPONENTS = 20;

/** PLS in which products of curves are integrals, so that the model does not depend on how densely they are sampled. */
export const functionalPls: Plugin<
  FunctionalPlsSettings,
  Method<FunctionalRegressionFitted>
> = defineRegression<FunctionalPlsSettings>({
  name: "functional-pls",
  summary: "PLS on curves, on any grid, with a slope function as its result",
  module: import.meta.url,
  mostComponents: MOST_COMPONENTS,
  settings: {
    ...regressionSettings(MOST_COMPONENTS),
    solver: {
      type: "choice",
      choices: ["nipals", "conjugate-gradients"],
      default: "nipals",
      summary: "How the directions are found; the model is the same",
    },
    compareOls: {
      type: "boolean",
      default: false,
      summary: "Find each count's distance to least squares, and its bound",
    },
  },
  fitsFromMoments: ({ compareOls }) => !compareOls,
  oneResponseFor: ({ solver, compareOls }) =>
    solver !== "nipals" ? `the solver ${solver}` : compareOls ? "compareOls" : undefined,
  solve(problem, { solver, compareOls }, { maxComponents, backend, final }) {
    // The iteration uses up its copy of YᵀZ.
    const own = { ...problem, cross: { ...problem.cross, data: problem.cross.data.slice() } };
    const factors = ikpls(
      own,
      maxComponents,
      backend,
      solver === "nipals" ? {} : { rotate: conjugateGradients },
    );
    if (!(compareOls && final)) return factors;
    return { ...factors, olsComparison: compareWithOls(problem, factors, maxComponents, backend) };
  },
});
