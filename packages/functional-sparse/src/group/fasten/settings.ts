import { SettingError, type SettingSpec } from "@foldwise/core";
import { penaltyGrid, penaltyPath } from "../../path/grids.js";
import type { PathSettings, SolverSettings, TuningSettings } from "../../path/settings.js";
import {
  checkPasses,
  lassoShareSetting,
  type PilotSettings,
  pilotGrid,
  TWO_PASS_SETTINGS,
} from "../settings.js";
import type { Plan } from "../two-passes.js";

/** By default the first pass has 100 penalties from 1 to 0.01, and the adaptive one 50 from 1 to 1e-4. */
export interface FastenSettings extends PathSettings, PilotSettings, TuningSettings, SolverSettings {
  /**
   * "supervised" scores every curve on the response's principal components, "unsupervised" each on its own.
   * "auto", the default, is supervised where one response curve and all predictor curves cover the same interval.
   */
  readonly basis: "auto" | "supervised" | "unsupervised";
  /** Components of each predictor curve. If neither size is given, both rise from 3 (5 for scalar responses) while the criterion falls. */
  readonly basisSize?: number;
  /** Components of each response curve. Either size is the other's default. */
  readonly responseBasisSize?: number;
  /** a in λ·Σ(a‖B‖ + ½(1 − a)‖B‖²). Default 0.2. */
  readonly lassoShare: number;
  /** After the pilot: a new reweighted path ("full", the default), one reweighted fit ("soft"), or its refits as they are. */
  readonly adaptive: "full" | "soft" | "none";
  /** "gcv", the default, needs no folds; "cv" is the held-out error on the whole response curves. */
  readonly criterion: "gcv" | "cv";
  /** The first path ends once it keeps more predictors than this. Default 50. */
  readonly maxSelected: number;
}

const FIRST_PENALTIES = penaltyGrid(0.01, 100);
const SECOND_PENALTIES = penaltyGrid(1e-4, 50);

export const FASTEN_SETTINGS: Record<keyof FastenSettings, SettingSpec> = {
  basis: {
    type: "choice",
    choices: ["auto", "supervised", "unsupervised"],
    default: "auto",
    summary: "Score the predictors on the response's components, or on their own",
  },
  basisSize: {
    type: "integer",
    min: 1,
    max: 100,
    summary: "Components of each predictor curve; tuned if not given",
  },
  responseBasisSize: {
    type: "integer",
    min: 1,
    max: 100,
    summary: "Components of each response curve; basisSize if not given",
  },
  lassoShare: lassoShareSetting(0.2),
  adaptive: {
    type: "choice",
    choices: ["full", "soft", "none"],
    default: "full",
    summary: "How the predictors kept are reweighted and fitted again",
  },
  criterion: {
    type: "choice",
    choices: ["gcv", "cv"],
    default: "gcv",
    summary: "Generalised cross-validation, or inner folds",
  },
  ...TWO_PASS_SETTINGS,
  maxIterations: { type: "integer", min: 1, default: 500, summary: "Most Newton steps for each penalty" },
};

export function checkFasten(settings: FastenSettings): void {
  checkPasses(settings, settings.adaptive !== "none");
  if (settings.adaptive === "soft" && (settings.penalty !== undefined || settings.penalties))
    throw new SettingError(
      'adaptive "soft" fits once, at the pilot\'s penalty: give pilotPenalty or pilotPenalties instead.',
    );
}

export function planOf(settings: FastenSettings): Plan {
  if (settings.adaptive === "none") return { first: penaltyPath(settings, FIRST_PENALTIES), second: null };
  return {
    first: pilotGrid(settings, FIRST_PENALTIES),
    second: penaltyPath(settings, settings.adaptive === "soft" ? [1] : SECOND_PENALTIES),
  };
}
