import type { Fitted, Matrix, SettingSpec } from "@foldwise/core";
import type { Candidate } from "@foldwise/validate";

export interface MemberSettings extends Candidate {
  /** Its position among the responses, from 1. Left out, the member predicts them all. */
  readonly response?: number;
  /** It is fitted to the square root of the response, and its predictions are squared. */
  readonly root: boolean;
  /** Positions on its path, and the weight of each. */
  readonly counts: readonly number[];
  readonly weights: readonly number[];
}

/** A row that counts for less. It is known by its values, so it means nothing in other data. */
export interface SuspectSettings {
  readonly response: number;
  readonly sample: string;
  readonly measured: number;
  readonly predicted: number;
  /** The sum of its spectrum. */
  readonly checksum: number;
  readonly weight: number;
}

export interface BlendSettings {
  /** Where a response's weights sum to less than 1, its training mean has the rest. */
  readonly members: readonly MemberSettings[];
  readonly suspects: readonly SuspectSettings[];
}

/** y = intercept + x·slopes + (x·scaledSlopes)/sd(x), for a raw spectrum x whose deviation has the divisor K − 1. */
export interface Equation {
  /** M. */
  readonly intercept: Float64Array;
  /** K × M each. */
  readonly slopes: Matrix;
  readonly scaledSlopes: Matrix;
}

export interface BlendFitted extends Fitted {
  /** Null unless every member is linear. */
  equation(): Equation | null;
}

export const weightOf = ({ weights }: MemberSettings): number =>
  weights.reduce((sum, weight) => sum + weight, 0);

const RESPONSE = { type: "integer", min: 1, summary: "Its position among the responses, from 1" } as const;
const required = (type: "number" | "text" | "numbers", summary: string): SettingSpec => ({
  type,
  required: true,
  summary,
});

export const BLEND_SETTINGS: Record<keyof BlendSettings, SettingSpec> = {
  members: {
    type: "records",
    default: [{ preprocess: "none", method: "pls", root: false, counts: [1], weights: [1] }],
    summary: "The models and their weights, as foldwise auto chooses them",
    fields: {
      response: RESPONSE,
      preprocess: { type: "text", default: "none", summary: "Its steps" },
      method: required("text", "Its method"),
      root: { type: "boolean", default: false, summary: "Fit the square root of the response" },
      counts: required("numbers", "Positions on its path, rising"),
      weights: required("numbers", "One for each count"),
    },
  },
  suspects: {
    type: "records",
    default: [],
    summary: "Rows whose reference values count for less",
    fields: {
      response: { ...RESPONSE, required: true },
      sample: required("text", "Its name"),
      measured: required("number", "Its reference value"),
      predicted: required("number", "What the good models predicted"),
      checksum: required("number", "The sum of its spectrum"),
      weight: { type: "number", min: 0, max: 1, required: true, summary: "What its weight is multiplied by" },
    },
  },
};
