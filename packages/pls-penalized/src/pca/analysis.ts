import {
  DataError,
  type DataInput,
  type DataSet,
  type FitContext,
  type FitOptions,
  type Matrix,
  type MatrixInput,
  type SettingSpec,
  type SpectraInput,
  toDataSet,
  type Warning,
} from "@foldwise/core";
import {
  checkSettings,
  reporter,
  runPieces,
  toSpectra,
  trainingRows,
  withPlace,
} from "@foldwise/core/toolkit";
import { defaultBackend, transpose, zeros } from "@foldwise/linalg";
import { fromRows, maxComponents } from "@foldwise/pls/toolkit";
import { innerFolds, tune } from "@foldwise/validate/toolkit";
import { scoresOf } from "../scores.js";
import { checkPenalties, PENALTY_SETTINGS, type PenaltySettings, penaltyGrid } from "../settings.js";
import { createSmoother, roughnessAlongCurves } from "../smoother.js";
import { scoreDirections } from "../solution.js";
import { smoothDirections } from "./directions.js";
import { heldOutDistances } from "./held-out-distance.js";

const DEFAULT_COMPONENTS = 5;

export interface PenalizedPcaSettings extends PenaltySettings {
  /** Default: 5, or as many as the data allow. A count given here that they do not allow is an error. */
  readonly components?: number;
}

export const PCA_SETTINGS: Record<keyof PenalizedPcaSettings, SettingSpec> = {
  components: {
    type: "integer",
    min: 1,
    summary: `Scores to keep; ${DEFAULT_COMPONENTS} or what the data allow, if not given`,
  },
  ...PENALTY_SETTINGS,
};

/** A components of K variables. Each maximises var(Xw) / (wᵀw + λ‖Dw‖²), uncorrelated with those before it. */
export interface PenalizedPca {
  /** As given, or as tuned. */
  readonly penalty: number;
  /** K: the training mean if X is centred, else zeros. */
  readonly offset: Float64Array;
  /** K × A, in the units of the spectra: the scores are (x − offset)·directions. */
  readonly directions: Matrix;
  /** A, falling: of the training scores, with divisor n − 1. */
  readonly variances: Float64Array;
  readonly warnings: readonly Warning[];
  /** N × A. */
  scores(x: MatrixInput): Matrix;
}

/** Penalized PCA on its own; `penalizedPca` is the same as a step. */
export function fitPenalizedPca(
  spectra: MatrixInput | (SpectraInput & Pick<DataInput, "weights" | "groups">),
  {
    backend = defaultBackend(),
    signal,
    onProgress,
    ...given
  }: Partial<PenalizedPcaSettings> & FitOptions = {},
): PenalizedPca {
  return withPlace("penalized-pca", () => {
    const settings = checkSettings(PCA_SETTINGS, given) as unknown as PenalizedPcaSettings;
    checkPenalties(settings);
    const checked = toSpectra(spectra);
    const { weights, groups } = spectra as Partial<DataInput>;
    return analyse(toDataSet({ ...checked, weights, groups, y: zeros(checked.x.rows, 1) }), settings, {
      backend,
      progress: reporter({ signal, onProgress }),
    });
  });
}

export function analyse(
  training: DataSet,
  settings: PenalizedPcaSettings,
  { backend, progress }: Pick<FitContext, "backend" | "progress">,
): PenalizedPca {
  const data = { ...training, y: zeros(training.x.rows, 1), responses: ["y"], classes: null };
  const [samples, variables] = [trainingRows(data).length, data.x.columns];
  if (samples < 2)
    throw new DataError(`a fit needs 2 or more rows of positive weight; the data have ${samples}.`);
  const most = maxComponents(settings, { samples, variables, responses: 1, description: "the data" });
  const count = settings.components ?? Math.min(DEFAULT_COMPONENTS, most);
  const roughness = roughnessAlongCurves(data, variables, settings.order);
  const grid = penaltyGrid(settings);
  const loss = heldOutDistances(data, settings, roughness, count, backend);
  // Directions that span everything leave nothing to compare the penalties by, so the least is taken.
  const { choice, warnings } =
    settings.penalty === undefined && count < variables
      ? runPieces(tune({ folds: innerFolds(data, settings, backend), grids: [grid], loss }), progress)
      : { choice: { penalty: grid.values[grid.values.length - 1] }, warnings: [] };
  const problem = fromRows(data, settings, backend);
  const found = smoothDirections(problem, createSmoother(roughness, choice.penalty), count, backend);
  const directions = scoreDirections(
    { x: problem.x, rotations: found.directions },
    settings.scale.includes("x"),
  );
  const reached = found.scoreSquares.filter((squares) => squares > 0).length;
  const message = `The data were used up after ${reached} of ${count} components; the other directions are zero.`;
  const exhausted =
    reached < count ? [{ code: "COMPONENTS_EXHAUSTED", components: reached + 1, message }] : [];
  return Object.freeze<PenalizedPca>({
    penalty: choice.penalty,
    offset: problem.x.offset.slice(),
    directions: transpose(directions),
    variances: found.scoreSquares.map((squares) => (squares * samples) / ((samples - 1) * problem.weight)),
    warnings: [...exhausted, ...warnings],
    scores: (x) => scoresOf(x, problem.x.offset, directions, backend),
  });
}
