import { type Blocks, SettingError, type SettingSpec } from "@foldwise/core";
import { type Grid, TUNING_SETTINGS } from "@foldwise/validate/toolkit";
import { checkGrid, gridOf } from "../../path/grids.js";
import type { TuningSettings } from "../../path/settings.js";

export type NetworkEdge = {
  /** Two values of the node column. The direction does not matter. */
  readonly from: string;
  readonly to: string;
  /** Default 1. */
  readonly weight?: number;
};

export interface NetworkLassoSettings extends TuningSettings {
  /** Graph 1: the scalar predictors that place each sample. Each place is joined to its nearest. */
  readonly coordinates?: readonly string[];
  /** How many nearest. If not given, the best of `neighbourCounts`, by default 8, 4 and 2. */
  readonly neighbours?: number;
  readonly neighbourCounts?: readonly number[];
  /** Default "equal". */
  readonly edgeWeights: "equal" | "inverse-distance";
  /** Graph 2: the factor within whose levels all samples are joined. */
  readonly within?: string;
  /** A level with more samples gets a sparser graph of the same total weight. Default 16. */
  readonly largestClique: number;
  /** Graph 3: the factor or scalar that names each sample's node, and the edges between its values. */
  readonly node?: string;
  readonly edges?: readonly NetworkEdge[];
  /** Sparsity, as a share of the least that drops every curve. If not given, the best of `penalties`. */
  readonly penalty?: number;
  readonly penalties?: readonly number[];
  /** The pull between neighbours, as a share of one that fuses them all. If not given, `fusions` is the path. */
  readonly fusion?: number;
  readonly fusions?: readonly number[];
  /** Of the response's principal components. Default 0.99. */
  readonly varianceShare: number;
  /** Whether each node has its own departure from the mean curve. Default true. */
  readonly intercept: boolean;
  /** Defaults: "xy" and "x". */
  readonly center: Blocks;
  readonly scale: "none" | "x";
  /** Of the solver's relative residuals. Defaults: 1e-8 and 10 000. */
  readonly tolerance: number;
  readonly maxIterations: number;
}

const PENALTIES: Grid = {
  name: "penalty",
  list: "penalties",
  values: [0.1, 0.03, 0.01, 0.001],
  simpler: [0.3, 1],
  richer: [1e-4, 0],
  limits: [0, 1],
};
const FUSIONS: Grid = {
  name: "fusion",
  list: "fusions",
  values: [1, 0.5, 0.3, 0.2, 0.1, 0.05, 0.01, 0.001],
  limits: [0, 1],
};
const NEIGHBOUR_COUNTS: Grid = {
  name: "neighbours",
  list: "neighbourCounts",
  values: [8, 4, 2],
  simpler: [16],
  richer: [1],
  limits: [1, Number.POSITIVE_INFINITY],
};

export const NETWORK_SETTINGS: Record<keyof NetworkLassoSettings, SettingSpec> = {
  coordinates: {
    type: "texts",
    summary: "Scalars that place each sample, for a graph of nearest neighbours",
  },
  neighbours: { type: "integer", min: 1, summary: "Nearest neighbours of a place; tuned if not given" },
  neighbourCounts: { type: "numbers", summary: "Neighbour counts that tuning tries; 8, 4, 2 if not given" },
  edgeWeights: {
    type: "choice",
    choices: ["equal", "inverse-distance"],
    default: "equal",
    summary: "Weights of the edges between nearest neighbours",
  },
  within: { type: "text", summary: "Factor within whose levels all samples are joined" },
  largestClique: { type: "integer", min: 2, default: 16, summary: "Larger levels get a sparser graph" },
  node: { type: "text", summary: "Factor or scalar that names each sample's node, for a list of edges" },
  edges: {
    type: "records",
    summary: "Edges between the values of node",
    fields: {
      from: { type: "text", required: true, summary: "One end" },
      to: { type: "text", required: true, summary: "The other end" },
      weight: { type: "number", min: 0, default: 1, summary: "Strength of the edge" },
    },
  },
  penalty: {
    type: "number",
    min: 0,
    summary: "Sparsity, as a share of the largest useful; tuned if not given",
  },
  penalties: { type: "numbers", summary: "Penalties that tuning tries; 0.1 to 0.001 if not given" },
  fusion: { type: "number", min: 0, summary: "Pull between neighbours, 1 fusing all; tuned if not given" },
  fusions: { type: "numbers", summary: "The path of fusions; 1 to 0.001 if not given" },
  varianceShare: { type: "number", min: 0.01, max: 1, default: 0.99, summary: "Share of the response kept" },
  intercept: { type: "boolean", default: true, summary: "Give each node its own departure from the mean" },
  center: { type: "choice", choices: ["none", "x", "y", "xy"], default: "xy", summary: "What is centred" },
  scale: { type: "choice", choices: ["none", "x"], default: "x", summary: "Whether regressors are scaled" },
  tolerance: { type: "number", min: 1e-14, max: 0.1, default: 1e-8, summary: "Relative residual to stop at" },
  maxIterations: { type: "integer", min: 1, default: 10_000, summary: "Most steps for one model" },
  ...TUNING_SETTINGS,
};

export function checkNetworkSettings(settings: NetworkLassoSettings): void {
  const { coordinates, within, node, edges, neighbours, neighbourCounts } = settings;
  if ([coordinates, within, node].filter((given) => given !== undefined).length > 1)
    throw new SettingError("give only one of coordinates, within and node: each makes a graph of its own.");
  if ((node === undefined) !== (edges === undefined)) throw new SettingError("node and edges go together.");
  if (coordinates?.length === 0) throw new SettingError("coordinates must name one or more scalars.");
  if (!coordinates && (neighbours || neighbourCounts || settings.edgeWeights !== "equal"))
    throw new SettingError("neighbours, neighbourCounts and edgeWeights need coordinates.");
  checkGrid(settings.penalty, settings.penalties, { names: ["penalty", "penalties"], zero: true });
  checkGrid(settings.fusion, settings.fusions, { names: ["fusion", "fusions"], zero: true });
  checkGrid(neighbours, neighbourCounts, { names: ["neighbours", "neighbourCounts"] });
  if (neighbourCounts?.some((count) => !Number.isInteger(count)))
    throw new SettingError(`neighbourCounts must be whole numbers; received [${neighbourCounts}].`);
}

export const penaltiesOf = ({ penalty, penalties }: NetworkLassoSettings): Grid =>
  gridOf(penalty, penalties, PENALTIES);

export const fusionsOf = ({ fusion, fusions }: NetworkLassoSettings): Grid =>
  gridOf(fusion, fusions, FUSIONS);

/** A graph that is not of nearest neighbours has the one count 0. */
export const neighbourCountsOf = ({ coordinates, neighbours, neighbourCounts }: NetworkLassoSettings): Grid =>
  gridOf(coordinates ? neighbours : 0, neighbourCounts, NEIGHBOUR_COUNTS);
