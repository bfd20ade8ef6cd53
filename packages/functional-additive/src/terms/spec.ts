// Terms as plain data: what the builders return, and what a spec file or the text form holds.
import { SettingError, type SettingSpec } from "@foldwise/core";

/** How any term varies along the response's axis, t. */
export interface TermOptions {
  /** For effects, tables and messages. Default: made from its predictors. */
  readonly name?: string;
  /** The same at every t. */
  readonly constant?: boolean;
  /** Joins at the ends of the axis. Default: the method's `cyclic`. */
  readonly cyclic?: boolean;
  /** B-splines along t. Default: 20 for the intercept, else 5. */
  readonly responseBasisSize?: number;
  /** Of the differences that are penalised along t. Default 1. */
  readonly responseOrder?: number;
  /** Default: estimated. */
  readonly responsePenalty?: number;
}

export interface TermSpec extends TermOptions {
  readonly kind: "intercept" | "linear" | "smooth" | "integral" | "smooth-integral" | "random" | "residual";
  /** A predictor, or the response for its own past. For `random`, a factor; without one, the data's groups. */
  readonly of?: string;
  /** A second predictor. */
  readonly and?: string;
  /** A predictor that multiplies the term. */
  readonly by?: string;
  /** Curves are read at t − lag; an integral ends there. */
  readonly lag?: number;
  /** The length of an integral's moving window. */
  readonly window?: number;
  /** Fixed limits of an integral, on its curve's axis. */
  readonly from?: number;
  readonly to?: number;
  /** B-splines, order of differences and penalty along each argument other than t. */
  readonly basisSize?: number;
  readonly order?: number;
  readonly penalty?: number;
  /** For correlated random effects: the levels, and their precision matrix row by row. */
  readonly levels?: readonly string[];
  readonly precision?: readonly number[];
}

const SPLINE = ["basisSize", "order", "penalty"];
const INTEGRAL = ["of", "by", "lag", "window", "from", "to", ...SPLINE];
const ALONG_RESPONSE = ["cyclic", "responseBasisSize", "responseOrder", "responsePenalty"] as const;
const OWN_FIELDS: Record<TermSpec["kind"], readonly string[]> = {
  intercept: [],
  linear: ["of", "and", "by", "lag"],
  smooth: ["of", "and", "by", "lag", ...SPLINE],
  integral: INTEGRAL,
  "smooth-integral": INTEGRAL,
  random: ["of", "by", "penalty", "levels", "precision"],
  residual: ["penalty"],
};
export const MOST_BASIS_SIZE = 200;

export const TERM_FIELDS: Record<keyof TermSpec, SettingSpec> = {
  kind: { type: "choice", choices: Object.keys(OWN_FIELDS), required: true, summary: "The form of the term" },
  of: { type: "text", summary: "A predictor, or the response for its own past" },
  and: { type: "text", summary: "A second predictor" },
  by: { type: "text", summary: "A predictor that multiplies the term" },
  name: { type: "text", summary: "What effects and tables call the term" },
  lag: { type: "number", summary: "Curves are read this far back; an integral ends there" },
  window: { type: "number", min: 0, summary: "The length of an integral's moving window" },
  from: { type: "number", summary: "An integral's lowest limit" },
  to: { type: "number", summary: "An integral's highest limit" },
  basisSize: { type: "integer", min: 2, max: MOST_BASIS_SIZE, summary: "B-splines along each predictor" },
  order: { type: "integer", min: 1, max: 3, summary: "Of the differences along each predictor" },
  penalty: { type: "number", min: 0, summary: "Along each predictor, or between levels; default: estimated" },
  constant: { type: "boolean", summary: "The same all along the response" },
  cyclic: { type: "boolean", summary: "Joins at the ends of the response's axis" },
  responseBasisSize: {
    type: "integer",
    min: 2,
    max: MOST_BASIS_SIZE,
    summary: "B-splines along the response",
  },
  responseOrder: { type: "integer", min: 1, max: 3, summary: "Of the differences along the response" },
  responsePenalty: { type: "number", min: 0, summary: "Along the response; default: estimated" },
  levels: { type: "texts", summary: "The levels that the precision matrix is about" },
  precision: { type: "numbers", summary: "The precision matrix between levels, row by row" },
};

export function checkTerm(spec: TermSpec): void {
  const { kind, from = Number.NEGATIVE_INFINITY, to = Number.POSITIVE_INFINITY, levels, precision } = spec;
  const allowed = [...OWN_FIELDS[kind], "name", "constant", ...ALONG_RESPONSE];
  const stray = Object.keys(spec).find((field) => field !== "kind" && !allowed.includes(field));
  if (stray) throw new SettingError(`the kind ${kind} has no ${stray}; it takes ${allowed.join(", ")}.`);
  if (spec.of === undefined && kind !== "random" && allowed.includes("of"))
    throw new SettingError(`the kind ${kind} needs "of", the name of a predictor.`);
  const along = ALONG_RESPONSE.find((field) => spec[field] !== undefined);
  if (spec.constant && along) throw new SettingError(`a constant term has no ${along}.`);
  if (!(from < to)) throw new SettingError(`from must be below to; received ${from} and ${to}.`);
  if (spec.window === 0) throw new SettingError("window must be positive; received 0.");
  if (spec.penalty === 0 && (kind === "random" || kind === "residual"))
    throw new SettingError("the penalty of a random effect must be positive; received 0.");
  if (!levels !== !precision) throw new SettingError("levels and precision must be given together.");
  if (!levels || !precision) return;
  if (new Set(levels).size < Math.max(2, levels.length))
    throw new SettingError("levels must be 2 or more labels, all different.");
  if (precision.length !== levels.length ** 2)
    throw new SettingError(
      `precision must hold ${levels.length} × ${levels.length} numbers, one for each pair of levels; received ${precision.length}.`,
    );
}

export function termName({ kind, name, of, and, by, lag, window }: TermSpec): string {
  if (name !== undefined) return name;
  const both = and === undefined ? [of] : [of, and];
  const core = {
    intercept: "intercept",
    linear: both.join("*"),
    smooth: `f(${both.join(", ")})`,
    integral: `integral(${of})`,
    "smooth-integral": `integral(f(${of}))`,
    random: `random(${of ?? "groups"})`,
    residual: "residual",
  }[kind];
  const timing = `${lag === undefined ? "" : ` lag ${lag}`}${window === undefined ? "" : ` window ${window}`}`;
  return `${core}${by === undefined ? "" : `*${by}`}${timing}`;
}
