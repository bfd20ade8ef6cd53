import {
  DataError,
  type Matrix,
  type Method,
  type Plugin,
  SettingError,
  type TrainingSize,
} from "@foldwise/core";
import { rowRange, transpose } from "@foldwise/linalg";
import { scaleVector } from "@foldwise/linalg/toolkit";
import { orthonormalised, spreadColumns } from "../algebra/dense.js";
import type { Training } from "../algebra/training-set.js";
import { estimateEnvelopes } from "../envelope/estimate.js";
import { envelopeGeometry, envelopeLimit } from "../envelope/geometry.js";
import { defineMethod } from "../method/define-method.js";
import type { Limit, Request, Step } from "../method/recipe.js";
import { componentSettings, iterationSetting, rankLimit } from "../method/settings.js";
import { toPath } from "../method/warnings.js";
import { simplsWeights } from "../simpls/extract.js";
import type { DetailedFitted, IterativeSettings, SparseFitted } from "../types.js";
import { type Loss, lossAt, poseLoss } from "./loss.js";
import { createSolver } from "./proximal-point.js";

export interface TwoStageSplsSettings extends IterativeSettings {
  /** The first stage. Default "simpls"; "envelope" has the needs of `envelopePls`. */
  readonly basis: "simpls" | "envelope";
  /** The λ₂, on single coefficients, that BIC chooses among for each count. Default: 0.1, 0.01, …, 1e-6. */
  readonly penalties: readonly number[];
  /** The λ₁, on whole variables, each tried with every λ₂. Default: half of λ₂. */
  readonly groupPenalties?: readonly number[];
  /** a: a coefficient's penalty is divided by this power of its unpenalised size. Default 0.5. */
  readonly adaptivity: number;
}

export type TwoStageSplsFitted = SparseFitted &
  DetailedFitted<{ readonly penalty: number; readonly groupPenalty: number; readonly bic: number }>;

const USUAL_COUNT = 15;
/** Of components × responses, the size of the Newton systems. */
const MOST_UNKNOWNS = 400;

function limit(settings: TwoStageSplsSettings, size: TrainingSize): Limit {
  const { samples, responses, description } = size;
  const first = (settings.basis === "envelope" ? envelopeLimit : rankLimit)(settings, size);
  // The residuals' covariance must be invertible.
  const most = Math.min(first.most, samples - 1 - responses, Math.floor(MOST_UNKNOWNS / responses));
  const rule = `min(rows − 1 − responses, variables, ${MOST_UNKNOWNS}/responses)`;
  if (most >= 1) return { most, rule };
  throw new DataError(
    `no component can be fitted to ${description}, of ${samples} rows and ${responses} responses: the limit is ${rule}. Use spls.`,
  );
}

/** One orthonormal basis for each count that the data allow. */
function firstStage(
  training: Training,
  { basis, maxIterations }: TwoStageSplsSettings,
  { count, rough }: Request,
): { basis: Matrix; converged: boolean }[] {
  if (basis === "simpls") {
    const all = orthonormalised(simplsWeights(training, count));
    return Array.from({ length: all.rows }, (_, index) => ({
      basis: rowRange(all, 0, index + 1),
      converged: true,
    }));
  }
  const geometry = envelopeGeometry(training);
  if (!geometry) return [];
  return estimateEnvelopes(training, geometry, { count, rough, maxIterations }).map((envelope) => ({
    basis: spreadColumns(envelope.basis, geometry.varying, training.cross.columns),
    converged: envelope.converged,
  }));
}

/** The pair of penalties with the least BIC = n·ℓ + ln(n)·(nonzero coefficients). */
function secondStage(
  loss: Loss,
  samples: number,
  settings: TwoStageSplsSettings,
  basisConverged: boolean,
): Step {
  const falling = (values: readonly number[]): number[] => values.toSorted((a, b) => b - a);
  const weights = loss.unpenalised.data.map((value) => Math.abs(value) ** -settings.adaptivity);
  const solve = createSolver(loss, settings.maxIterations);
  const fits = falling(settings.penalties).flatMap((penalty) =>
    falling(settings.groupPenalties ?? [penalty / 2]).map((groupPenalty) => {
      const entries = weights.map((weight) => (penalty > 0 ? penalty * weight : 0));
      const { coefficients, converged, iterations } = solve({ group: groupPenalty, entries });
      const nonzeros = coefficients.data.reduce((sum, value) => sum + (value === 0 ? 0 : 1), 0);
      const bic = samples * lossAt(loss, coefficients) + Math.log(samples) * nonzeros;
      return { coefficients, penalty, groupPenalty, bic, converged: converged && basisConverged, iterations };
    }),
  );
  const { coefficients, ...details } = fits.reduce((best, fit) => (fit.bic < best.bic ? fit : best));
  const slopes = transpose(coefficients);
  scaleVector(slopes.data, loss.unit);
  return { slopes, details };
}

/** Uzochukwu's two-stage sparse PLS. It keeps about as many variables for a response as it has components, at most. */
export const twoStageSpls: Plugin<TwoStageSplsSettings, Method<TwoStageSplsFitted>> = defineMethod<
  TwoStageSplsSettings,
  TwoStageSplsFitted
>({
  name: "two-stage-spls",
  summary: "Two-stage sparse PLS: a different set of variables for each response",
  settings: {
    ...componentSettings(USUAL_COUNT),
    basis: { type: "choice", choices: ["simpls", "envelope"], default: "simpls", summary: "The first stage" },
    penalties: {
      type: "numbers",
      default: [0.1, 0.01, 1e-3, 1e-4, 1e-5, 1e-6],
      summary: "On single coefficients; BIC chooses among them",
    },
    groupPenalties: { type: "numbers", summary: "On whole variables; half of each penalty, if not given" },
    adaptivity: {
      type: "number",
      min: 0,
      max: 8,
      default: 0.5,
      summary: "How much harder small coefficients are penalised",
    },
    maxIterations: iterationSetting(2000),
  },
  check({ penalties, groupPenalties }) {
    for (const [name, values] of Object.entries({ penalties, groupPenalties })) {
      if (values && !(values.length > 0 && values.every((value) => value >= 0)))
        throw new SettingError(
          `${name} must be one or more numbers, each 0 or more; received [${values.join(", ")}].`,
        );
    }
  },
  usualCount: USUAL_COUNT,
  limit,
  selects: "coefficients",
  details: { penalty: "Penalty", groupPenalty: "Group penalty", bic: "BIC" },
  prepare: (training, settings) => (request) => {
    const steps: Step[] = [];
    for (const { basis, converged } of firstStage(training, settings, request)) {
      const loss = poseLoss(training, basis);
      if (loss) steps.push(secondStage(loss, training.samples, settings, converged));
      else if (steps.length > 0) break;
      else {
        throw new DataError(
          "the residuals of one component have no invertible covariance: a response is fitted exactly, or is a " +
            "combination of the others. Leave that response out, or use spls.",
        );
      }
    }
    return toPath(steps, request.count);
  },
});
