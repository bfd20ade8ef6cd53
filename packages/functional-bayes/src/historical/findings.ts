import type { Matrix, State, StateReader } from "@foldwise/core";
import type { Surface } from "@foldwise/functional";
import type { Bands } from "../posterior/bands.js";
import { readSummary, type Summary, summaryState } from "../posterior/summary.js";
import { cellCount, type Grid } from "./grid.js";

/** β in y(t) = intercept(t) + ∫ x(v)·β(v, t) dv over v ≤ t. Each matrix has a row for each v and a column for each t. */
export interface HistoricalSlope extends Surface, Bands<Matrix> {
  /** Of both rows and columns: the curves' own axis. */
  readonly axis: Float64Array;
}

export interface Findings {
  readonly summary: Summary;
  readonly levels: number;
  readonly inclusion: Matrix;
  /** The share of the predictor's variance that its kept packets hold. */
  readonly varianceKept: number;
}

export function findingsState({ summary, ...rest }: Findings): State {
  return { ...rest, kept: rest.inclusion.rows, all: rest.inclusion.columns, summary: summaryState(summary) };
}

export function readFindings(saved: StateReader, { points }: Grid): Findings {
  return {
    summary: readSummary(saved.object("summary"), cellCount(points)),
    levels: saved.integer("levels", 1),
    inclusion: saved.matrix("inclusion", saved.integer("kept", 1), saved.integer("all", 1)),
    varianceKept: saved.number("varianceKept"),
  };
}
