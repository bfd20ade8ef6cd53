import type { DataSet, FitContext, Matrix, Moments, Piecewise } from "@foldwise/core";
import { type LinearPath, linearFitted } from "@foldwise/core/toolkit";
import { rowOf, transpose, zeros } from "@foldwise/linalg";
import { trace } from "@foldwise/linalg/toolkit";
import { computeMoments } from "@foldwise/moments";
import { type FoldTask, innerFolds, tune } from "@foldwise/validate/toolkit";
import { runChains } from "../posterior/chains.js";
import { checkStorage, checkSweeps } from "../posterior/limits.js";
import { mixingWarnings } from "../posterior/mixing.js";
import { summarise } from "../posterior/summary.js";
import { CONDITIONALS } from "./conditionals.js";
import type { Findings } from "./findings.js";
import { historicalFitted, type WaveletHistoricalFitted } from "./fitted.js";
import { cellCount, type Grid, gridOf } from "./grid.js";
import {
  forEachFree,
  freeCellCount,
  type Packets,
  packetsOf,
  productsOf,
  sweepOperations,
} from "./packets.js";
import { shareGrid, type WaveletHistoricalSettings } from "./settings.js";
import { startOf } from "./start.js";
import { copyState } from "./state.js";
import { spreadCells, surfaceOf, surfaceRows } from "./surface.js";

/** Inner folds need only a rough mean. */
const TUNING_CHAIN = { chains: 1, burnIn: 50, draws: 100, thinning: 1 };
const CENTRED = { center: "xy", scale: "none" } as const;

export function* fitHistorical(
  settings: WaveletHistoricalSettings,
  data: DataSet,
  context: FitContext,
): Piecewise<WaveletHistoricalFitted> {
  const { backend } = context;
  const grid = gridOf(context, data.x.columns, data.y.columns);
  const shares = shareGrid(settings);
  checkSize(packetsOf(grid, settings, Math.max(...shares.values)), settings, context);
  function* predict({ fold, choices, pulse }: FoldTask): Iterable<Matrix> {
    const [moments, inner] = [fold.moments(CENTRED), { ...context, final: false, progress: pulse }];
    for (const { packetShare } of choices) {
      const packets = packetsOf(grid, settings, packetShare);
      const { path } = sample(moments, grid, packets, { ...settings, ...TUNING_CHAIN }, inner);
      yield linearFitted(path, backend).predict(fold.heldOutX(), 1);
    }
  }
  const { choice, warnings } =
    shares.values.length > 1
      ? yield* tune({ folds: innerFolds(data, settings, backend), grids: [shares], predict })
      : { choice: { packetShare: shares.values[0] }, warnings: [] };
  const fitted = fitHistoricalMoments({ ...settings, ...choice }, computeMoments(data, { backend }), context);
  return { ...fitted, warnings: [...(fitted.warnings ?? []), ...warnings] };
}

/** `packetShare` must be set. */
export function fitHistoricalMoments(
  settings: WaveletHistoricalSettings,
  moments: Moments,
  context: FitContext,
): WaveletHistoricalFitted {
  const grid = gridOf(context, moments.xty.rows, moments.xty.columns);
  const packets = packetsOf(grid, settings, settings.packetShare as number);
  checkSize(packets, settings, context);
  const { path, findings } = sample(moments, grid, packets, settings, context);
  const kept = packets.predictor.columns / packets.response.columns;
  const fitted = historicalFitted(path, kept, findings, grid, settings, context.backend);
  const { columns } = packets.predictor;
  const scarce = `With ${moments.samples} curves for ${columns} packet coefficients of the predictor, several surfaces fit alike and longer chains may not settle: resample both curves to fewer points, or fit a historical term with functional-additive.`;
  return {
    ...fitted,
    warnings: mixingWarnings(fitted.mixing, moments.samples <= columns ? scarce : undefined),
  };
}

function checkSize(packets: Packets, settings: WaveletHistoricalSettings, { final }: FitContext): void {
  if (final) checkStorage(freeCellCount(packets), settings.chains * settings.draws);
  const advice = "lower packetShare, or resample both curves to fewer points";
  checkSweeps(settings, sweepOperations(packets), advice);
}

function sample(
  moments: Moments,
  grid: Grid,
  packets: Packets,
  settings: WaveletHistoricalSettings,
  context: FitContext,
): { path: LinearPath; findings: Findings | null } {
  const products = productsOf(moments, grid, packets, context.backend);
  const { priors, state: start } = startOf(products);
  const places: number[] = [];
  forEachFree(products, (column, row) => places.push(column * start.coefficients.columns + row));
  const cells = new Float64Array(places.length);
  const { mean, draws } = runChains(
    (random) => {
      const state = copyState(start);
      return {
        sweep() {
          for (const update of CONDITIONALS) update(products, priors, state, random);
        },
        record() {
          for (let k = 0; k < cells.length; k++) cells[k] = state.coefficients.data[places[k]];
          return cells;
        },
      };
    },
    cells.length,
    settings,
    context,
  );
  const slopes = maskedSlopes(surfaceOf(spreadCells(mean, products), packets, context), grid);
  const path = { xOffset: moments.x.mean.slice(), yOffset: moments.y.mean.slice(), slopes };
  if (!draws) return { path, findings: null };

  const rows = surfaceRows(draws, packets, products, 1 / grid.step, context);
  const included = mean.map(
    (_, k) => rowOf(draws, k).reduce((sum, cell) => sum + Number(cell !== 0), 0) / draws.columns,
  );
  const findings = {
    summary: summarise(rows, { points: cellCount(grid.points), draws: draws.columns }, settings),
    levels: packets.levels,
    inclusion: transpose(spreadCells(included, products)),
    varianceKept: (trace(products.gram) * moments.weight) / (trace(moments.xtx) * moments.samples),
  };
  return { path, findings };
}

/** One row for each column of Y, and one column for each of X. */
function maskedSlopes(surface: Matrix, { points, columnOf }: Grid): Matrix {
  const slopes = zeros(points, points);
  for (let t = 0; t < points; t++) {
    for (let v = 0; v <= t; v++)
      slopes.data[columnOf(t) * points + columnOf(v)] = surface.data[t * points + v];
  }
  return slopes;
}
