import type { Backend, LinearFitted, Matrix } from "@foldwise/core";
import { type LinearPath, linearFitted } from "@foldwise/core/toolkit";
import { gridSurface } from "@foldwise/functional";
import { zeros } from "@foldwise/linalg";
import { bandsOf } from "../posterior/bands.js";
import { ofFinalFit } from "../posterior/final.js";
import { type Mixing, mixesWell } from "../posterior/mixing.js";
import { describeHistorical } from "./describe.js";
import { type Findings, findingsState, type HistoricalSlope } from "./findings.js";
import { cellOf, type Grid } from "./grid.js";
import type { WaveletHistoricalSettings } from "./settings.js";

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
