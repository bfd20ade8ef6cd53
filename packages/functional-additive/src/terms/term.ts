// Terms as they were learned from the training rows: all that is needed to make their design for any rows.
import type { Matrix } from "@foldwise/core";
import type { Eigenbasis, Spline } from "./spline.js";

/** The predictor itself. */
export interface ValueMargin {
  readonly kind: "value";
  readonly predictor: string;
}

/** A spline in the predictor's value. */
export interface SplineMargin {
  readonly kind: "spline";
  readonly predictor: string;
  readonly spline: Spline;
}

/** Combinations of levels, one a row of `vectors`: a factor's contrasts, or the eigenvectors of a given precision. */
export interface LevelsMargin extends Eigenbasis {
  readonly kind: "contrasts" | "correlated";
  /** Undefined for the data's groups. */
  readonly predictor: string | undefined;
  readonly levels: readonly string[];
}

/** A spline `along` a curve's axis, integrated against the curve, or against a spline in its `values`. */
export interface IntegralMargin {
  readonly kind: "integral";
  readonly predictor: string;
  readonly along: Spline;
  readonly values: Spline | undefined;
  readonly window: number | undefined;
}

export type Margin = ValueMargin | SplineMargin | LevelsMargin | IntegralMargin;

/** Its features are the products of one function from each margin, the last margin running fastest. */
export interface FixedTerm {
  readonly name: string;
  readonly margins: readonly Margin[];
  readonly lag: number | undefined;
  /** The first product is a constant, which is left to the intercept. */
  readonly skipsConstant: boolean;
  /** What is subtracted from the features: one row, or one for each position. No columns if the term is left out. */
  readonly centre: Matrix;
  /** Along the response. */
  readonly axis: Spline;
}

/** Independent curves, one for each level. */
export interface RandomTerm {
  readonly name: string;
  readonly source: "factor" | "groups" | "samples";
  readonly predictor: string | undefined;
  readonly by: string | undefined;
  readonly levels: readonly string[];
  readonly axis: Spline;
}

export interface Terms {
  /** The intercept is first. */
  readonly fixed: readonly FixedTerm[];
  /** Those with most levels first, which is the order of elimination. */
  readonly random: readonly RandomTerm[];
}

/** One index of a term's coefficients, with the penalty's eigenvalues along it; all 0 where it has none. */
export function directionsOf(margin: Margin): Float64Array[] {
  if (margin.kind === "value") return [new Float64Array(1)];
  if (margin.kind === "spline") return [margin.spline.roughness];
  if (margin.kind !== "integral") return [margin.roughness];
  return margin.values ? [margin.values.roughness, margin.along.roughness] : [margin.along.roughness];
}

export function marginSize(margin: Margin): number {
  return directionsOf(margin).reduce((size, { length }) => size * length, 1);
}

export function featureCount({
  margins,
  skipsConstant,
}: Pick<FixedTerm, "margins" | "skipsConstant">): number {
  return margins.reduce((size, margin) => size * marginSize(margin), 1) - Number(skipsConstant);
}

/** A term's coefficients, and for a random one the index of its first level among all nodes. */
export interface Placed<Term> {
  readonly term: Term;
  readonly start: number;
  readonly size: number;
  readonly firstNode: number;
}

export interface Placement {
  /** Without those that are left out. */
  readonly fixed: readonly Placed<FixedTerm>[];
  readonly random: readonly Placed<RandomTerm>[];
  readonly fixedSize: number;
  readonly size: number;
}

export function placeTerms(terms: Terms): Placement {
  let [size, nodes] = [0, 0];
  function place<Term extends { axis: Spline }>(term: Term, count: number, levels: number): Placed<Term> {
    const placed = { term, start: size, size: count * term.axis.basis.size, firstNode: nodes };
    size += placed.size;
    nodes += levels;
    return placed;
  }
  const fixed = terms.fixed
    .map((term) => place(term, term.centre.columns, 0))
    .filter((placed) => placed.size > 0);
  const fixedSize = size;
  const random = terms.random.map((term) => place(term, term.levels.length, term.levels.length));
  return { fixed, random, fixedSize, size };
}
