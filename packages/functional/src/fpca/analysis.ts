// What every method finds, in a form that scores new curves and goes into a model file.
import type { Matrix, State, StateReader, Warning } from "@foldwise/core";
import type { Basis } from "../bases/basis.js";
import { basisState, readBasis } from "../bases/basis-state.js";
import type { Curve } from "../curves/curve.js";
import { curveState, readCurve } from "../curves/curve-state.js";
import { type Expansion, expansionState, leading, readExpansion } from "./expansion.js";
import { type Prior, priorState, readPrior } from "./prior.js";
import { METHODS, MOST_DERIVATIVE } from "./settings.js";
import type { FpcaMethod, FpcaSmoothing } from "./types.js";

/** The scores of a complete curve y on `axis` are loadings·Bᵀ·W·(y − centre). */
export interface Projection {
  readonly axis: Float64Array;
  readonly centre: Float64Array;
  readonly basis: Basis;
  /** One row a component. */
  readonly loadings: Matrix;
  /** W holds the trapezoid weights, not ones. */
  readonly integrates: boolean;
}

export interface Rounds {
  readonly iterations: number;
  readonly converged: boolean;
}

export interface Analysis extends Rounds {
  readonly method: FpcaMethod;
  readonly derivative: number;
  readonly mean: Curve;
  /** The components kept, and any further ones that the covariance has. */
  readonly expansion: Expansion;
  readonly components: number;
  readonly totalVariance: number;
  readonly noiseVariance: number;
  readonly smoothing: FpcaSmoothing;
  /** Of the curves themselves, even where a derivative is analysed. */
  readonly prior: Prior;
  /** Null if the scores are the first that the prior predicts. */
  readonly projection: Projection | null;
  /** Beside that of the rounds. */
  readonly warnings?: readonly Warning[];
}

/** How many of these variances, all positive and descending, to keep. */
export type CountRule = (variances: Float64Array) => number;

export const SMOOTHING_LABELS: Readonly<Record<keyof FpcaSmoothing, string>> = {
  basisSize: "B-splines",
  penalty: "Penalty",
  mix: "First order's share of the penalty",
  degreesOfFreedom: "Degrees of freedom of the smoother",
  gcv: "GCV",
  bandwidth: "Bandwidth of the covariance",
  meanBandwidth: "Bandwidth of the mean",
};

export function roundWarnings({ iterations, converged }: Rounds): Warning[] {
  const message = `The filled values were still changing after ${iterations} rounds. Raise maxIterations, or use the method pace.`;
  return converged ? [] : [{ code: "NOT_CONVERGED", message }];
}

export function warningsOf(found: Rounds & Pick<Analysis, "warnings">): Warning[] {
  return [...roundWarnings(found), ...(found.warnings ?? [])];
}

export function warningsState(warnings: readonly Warning[] = []): State {
  return warnings.length > 0 ? { warnings: warnings.map(({ code, message }) => ({ code, message })) } : {};
}

export function readWarnings(state: StateReader): Warning[] {
  const saved = state.has("warnings") ? state.objects("warnings") : [];
  return saved.map((one) => ({ code: one.text("code"), message: one.text("message") }));
}

export function analysisState(analysis: Analysis): State {
  const { mean, expansion, components, smoothing, prior, projection, warnings, ...plain } = analysis;
  return {
    ...plain,
    ...warningsState(warnings),
    mean: curveState(mean),
    expansion: expansionState(leading(expansion, components)),
    smoothing: { ...smoothing },
    prior: priorState(prior),
    ...(projection && { projection: { ...projection, basis: basisState(projection.basis) } }),
  };
}

export function readAnalysis(state: StateReader): Analysis {
  const method = METHODS.find((name) => name === state.text("method"));
  const expansion = readExpansion(state.object("expansion"));
  const components = expansion.variances.length;
  const prior = readPrior(state.object("prior"));
  const projection = state.has("projection") ? readProjection(state.object("projection"), components) : null;
  if (!projection && prior.variances.length < components)
    state.fail("prior", `expected ${components} or more components.`);
  return {
    method: method ?? state.fail("method", `expected one of ${METHODS.join(", ")}.`),
    derivative: state.integer("derivative", 0, MOST_DERIVATIVE),
    mean: readCurve(state.object("mean")),
    expansion,
    components,
    totalVariance: state.number("totalVariance"),
    noiseVariance: state.number("noiseVariance"),
    smoothing: readSmoothing(state.object("smoothing")),
    prior,
    projection,
    warnings: readWarnings(state),
    ...readRounds(state),
  };
}

export function readSmoothing(state: StateReader): FpcaSmoothing {
  const names = Object.keys(SMOOTHING_LABELS).filter((name) => state.has(name));
  return Object.fromEntries(names.map((name) => [name, state.number(name)]));
}

export function readRounds(state: StateReader): Rounds {
  return { iterations: state.integer("iterations", 0), converged: state.boolean("converged") };
}

function readProjection(state: StateReader, components: number): Projection {
  const axis = state.vector("axis");
  const basis = readBasis(state.object("basis"));
  return {
    axis,
    centre: state.vector("centre", axis.length),
    basis,
    loadings: state.matrix("loadings", components, basis.size),
    integrates: state.boolean("integrates"),
  };
}
