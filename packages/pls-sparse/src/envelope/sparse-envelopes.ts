import { DataError, type Matrix, type Method, type Plugin, type SettingSpec } from "@foldwise/core";
import { polarFactor } from "../algebra/dense.js";
import { defineMethod } from "../method/define-method.js";
import type { Recipe } from "../method/recipe.js";
import { componentSettings, iterationSetting } from "../method/settings.js";
import { toPath } from "../method/warnings.js";
import type { BasisFitted, DetailedFitted, IterativeSettings, SparseFitted } from "../types.js";
import { envelopePath } from "./envelope-path.js";
import { type Envelope, estimateEnvelopes } from "./estimate.js";
import { ALTERNATIVES, envelopeGeometry, envelopeLimit, type Geometry } from "./geometry.js";
import { entryPenalty, groupPenalty, type Penalty } from "./penalties.js";
import { descend } from "./proximal.js";

export interface MeSplsSettings extends IterativeSettings {
  /** λ, beside the envelope objective of one sample. If left out, inner folds choose it for each count. */
  readonly penalty?: number;
}

export interface ESplsSettings extends MeSplsSettings {
  /** ϑ: a variable's penalty is divided by this power of its norm in the unpenalised envelope. Default 2. */
  readonly adaptivity: number;
}

/** `objective` includes the penalty. */
export type SparseEnvelopeFitted = BasisFitted &
  SparseFitted &
  DetailedFitted<{ readonly penalty: number; readonly objective: number }>;

const USUAL_COUNT = 5;
/** The steps of the descent shrink with the condition number of XᵀX; beyond this one it does not get anywhere. */
const MOST_CONDITION = 1e6;
const ROUGH = { tolerance: 1e-3, maxIterations: 60 };

const SETTINGS: Record<keyof MeSplsSettings, SettingSpec> = {
  ...componentSettings(USUAL_COUNT),
  penalty: { type: "number", min: 0, max: 1e6, summary: "Weight of the penalty; tuned if not given" },
  maxIterations: iterationSetting(2000),
};

function checkCondition({ spectrum }: Geometry): void {
  const condition = 1 / spectrum[spectrum.length - 1];
  if (condition <= MOST_CONDITION) return;
  throw new DataError(
    `the variables are too collinear for a sparse envelope: XᵀX has the condition number ${condition.toExponential(1)}, ` +
      `and the limit is ${MOST_CONDITION.toExponential()}. If their units differ, scale them. ${ALTERNATIVES}`,
  );
}

function sparseEnvelope<S extends MeSplsSettings>(
  penalties: readonly number[],
  penaltyOf: (penalty: number, envelope: Matrix, settings: S) => Penalty,
): Omit<Recipe<S>, "name" | "summary" | "settings"> {
  return {
    usualCount: USUAL_COUNT,
    limit: envelopeLimit,
    tuned: { name: "penalty", values: penalties, limits: [Math.min(...penalties), Number.POSITIVE_INFINITY] },
    basis: "each",
    selects: "variables",
    details: { penalty: "Penalty", objective: "Penalised objective" },
    prepare(training, settings) {
      const geometry = envelopeGeometry(training);
      if (!geometry) return ({ count }) => toPath([], count);
      checkCondition(geometry);
      let envelopes: Envelope[] | undefined;
      const warm: (Matrix | null)[] = [];
      return ({ count, values, rough }) => {
        const { maxIterations } = settings;
        envelopes ??= estimateEnvelopes(training, geometry, { count, rough, maxIterations });
        const penalised = envelopes.map((envelope, index) => {
          const penalty = values[index];
          if (penalty === 0) return { ...envelope, penalty };
          const effort = rough ? ROUGH : { tolerance: 1e-8, maxIterations };
          const found = descend(
            geometry,
            warm[index] ?? envelope.basis,
            penaltyOf(penalty, envelope.basis, settings),
            effort,
          );
          if (rough) warm[index] = polarFactor(found.basis, geometry.backend);
          return { ...found, penalty, converged: found.converged && envelope.converged };
        });
        return envelopePath(training, geometry, penalised, count);
      };
    },
  };
}

/** Zhu and Su's envelope-based sparse PLS. */
export const eSpls: Plugin<ESplsSettings, Method<SparseEnvelopeFitted>> = defineMethod<
  ESplsSettings,
  SparseEnvelopeFitted
>({
  name: "e-spls",
  summary: "Envelope PLS that drops whole variables, by an adaptive group lasso",
  settings: {
    ...SETTINGS,
    adaptivity: {
      type: "number",
      min: 0,
      max: 8,
      default: 2,
      summary: "How much harder small variables are penalised",
    },
  },
  ...sparseEnvelope<ESplsSettings>([1e-1, 1e-2, 1e-3, 1e-4, 1e-5], (penalty, envelope, { adaptivity }) =>
    groupPenalty(penalty, envelope, adaptivity),
  ),
});

/** Uzochukwu's modified envelope-based sparse PLS. Its penalty depends on the basis, not on the span alone. */
export const meSpls: Plugin<MeSplsSettings, Method<SparseEnvelopeFitted>> = defineMethod<
  MeSplsSettings,
  SparseEnvelopeFitted
>({
  name: "me-spls",
  summary: "Envelope PLS with a lasso on each entry of the basis",
  settings: SETTINGS,
  ...sparseEnvelope<MeSplsSettings>([1, 0.3, 0.1, 0.03, 0.01], entryPenalty),
});
