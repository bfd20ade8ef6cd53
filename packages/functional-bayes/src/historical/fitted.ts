import type { Backend, LinearFitted, Matrix, State, StateReader } from "@foldwise/core";
import { type LinearPath, linearFitted } from "@foldwise/core/toolkit";
import { gridSurface, type Surface } from "@foldwise/functional";
import { zeros } from "@foldwise/linalg";
import { type Bands, bandsOf } from "../posterior/bands.js";
import { ofFinalFit } from "../posterior/final.js";
import { type Mixing, mixesWell } from "../posterior/mixing.js";
import { readSummary, type Summary, summaryState } from "../posterior/summary.js";
import { describeHistorical } from "./describe.js";
import { cellCount, cellOf, type Grid } from "./grid.js";
import type { WaveletHistoricalSettings } from "./settings.js";

/** β in y(t) = intercept(t) + ∫ x(v)·β(v, t) dv over v ≤ t. Each matrix has a row for each v and a column for each t. */
export interface HistoricalSlope extends Surface, Bands<Matrix> {
  /** Of both rows and columns: the curves' own axis. */
  readonly axis: Float64Array;
}

export interface WaveletHistoricalFitted extends LinearFitted {
  /** By the predictor's name, which is "x" if it has none. */
  slopes(): Record<string, HistoricalSlope>;
  /** Posterior inclusion probabilities: a row for each kept packet coefficient of x, and a column for each of y. */
  inclusion(): Matrix;
  /** The share of the predictor's packets that was kept, as given or tuned, after rounding to whole packets. */
  readonly packetShare: number;
  readonly converged: boolean;
  readonly mixing: Mixing | null;
}

export interface Findings {
  readonly summary: Summary;
  readonly levels: number;
  readonly inclusion: Matrix;
  /** The share of the predictor's variance that its kept packets hold. */
  readonly varianceKept: number;
}

export function historicalFitted(
  path: LinearPath,
  packetShare: number,
  findings: Findings | null,
  grid: Grid,
  settings: WaveletHistoricalSettings,
  backend: Backend,
): WaveletHistoricalFitted {
  const linear = linearFitted(path, backend);
  const { axis, points, columnOf } = grid;
  const mixing = findings?.summary.mixing ?? null;

  function slope(): HistoricalSlope {
    const bands = bandsOf(ofFinalFit(findings).summary, settings, (values, meaning) => {
      const square = zeros(points, points);
      if (meaning === "scores") square.data.fill(1);
      for (let t = 0; t < points; t++) {
        for (let v = 0; v <= t; v++) square.data[columnOf(v) * points + columnOf(t)] = values[cellOf(v, t)];
      }
      return square;
    });
    return { ...gridSurface(axis, axis, bands.mean), ...bands, axis: axis.slice() };
  }

  return {
    ...linear,
    packetShare,
    mixing,
    converged: mixesWell(mixing),
    slopes: () => ({ [grid.predictor]: slope() }),
    inclusion() {
      const { inclusion } = ofFinalFit(findings);
      return { ...inclusion, data: inclusion.data.slice() };
    },
    describe: () => describeHistorical(slope(), packetShare, ofFinalFit(findings), grid, settings),
    save: () => ({ ...linear.save(), packetShare, findings: findingsState(ofFinalFit(findings)) }),
  };
}

function findingsState({ summary, ...rest }: Findings): State {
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
