import type { MatrixInput } from "@foldwise/core";
import { toMatrix } from "@foldwise/linalg";
import type { TermOptions, TermSpec } from "./spec.js";

type With<Fields extends keyof TermSpec> = TermOptions & Pick<TermSpec, Fields>;
type Spline = "basisSize" | "order" | "penalty";
type IntegralOptions = With<"by" | "lag" | "window" | "from" | "to" | Spline>;

interface RandomOptions extends With<"by" | "penalty" | "levels"> {
  /** Symmetric, with a row and a column for each of `levels`. Default: independent levels. */
  readonly precision?: MatrixInput;
}

/** Below, z is a scalar or factor, v and x are curves, and t runs along the response. */
export interface TermBuilders {
  /** β₀(t). Every model has it; list it to change its settings. */
  intercept(options?: TermOptions): TermSpec;
  /** z·β(t), z₁z₂·β(t), or v(t − lag)·β(t). */
  linear(of: string, options?: With<"and" | "by" | "lag">): TermSpec;
  /** f(z, t), f(z₁, z₂, t), z₁·f(z₂, t), or the same of v(t − lag). */
  smooth(of: string, options?: With<"and" | "by" | "lag" | Spline>): TermSpec;
  /** ∫x(s)β(s, t) ds; with a lag or a window, over t − lag − window ≤ s ≤ t − lag. */
  integral(of: string, options?: IntegralOptions): TermSpec;
  /** The integral over s ≤ t: `integral` with a lag of 0. */
  historical(of: string, options?: IntegralOptions): TermSpec;
  /** ∫F(x(s), s, t) ds. */
  smoothIntegral(of: string, options?: IntegralOptions): TermSpec;
  /** A random curve b(t), or z·b(t), for each level of a factor. */
  random(of: string, options?: RandomOptions): TermSpec;
  /** The same for each of the data's groups. */
  randomGroups(options?: RandomOptions): TermSpec;
  /** A smooth random curve for each row. */
  residual(options?: With<"penalty">): TermSpec;
}

function randomTerm({ precision, ...options }: RandomOptions = {}): TermSpec {
  const given = precision && { precision: Array.from(toMatrix(precision, "precision").data) };
  return { ...options, ...given, kind: "random" };
}

export const term: TermBuilders = Object.freeze<TermBuilders>({
  intercept: (options) => ({ ...options, kind: "intercept" }),
  linear: (of, options) => ({ ...options, kind: "linear", of }),
  smooth: (of, options) => ({ ...options, kind: "smooth", of }),
  integral: (of, options) => ({ ...options, kind: "integral", of }),
  historical: (of, options) => ({ ...options, kind: "integral", of, lag: options?.lag ?? 0 }),
  smoothIntegral: (of, options) => ({ ...options, kind: "smooth-integral", of }),
  random: (of, options) => ({ ...randomTerm(options), of }),
  randomGroups: randomTerm,
  residual: (options) => ({ ...options, kind: "residual" }),
});
