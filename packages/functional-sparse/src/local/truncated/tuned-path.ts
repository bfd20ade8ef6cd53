// The truncated model's pilot, its path for each roughness, and the choice among them.
import type { DataSet, FitContext, Piecewise, Warning } from "@foldwise/core";
import { runPieces } from "@foldwise/core/toolkit";
import { type Grid, tune } from "@foldwise/validate/toolkit";
import type { Training } from "../../design/training-set.js";
import { type Effort, finalEffort, onFolds, pathFitted } from "../../path/fold-paths.js";
import { gridOf, interim, ROUGHNESS } from "../../path/grids.js";
import { convergenceWarnings } from "../../path/warnings.js";
import { type SplinePath, toSplinePath } from "./fitted.js";
import { bridgePath } from "./nested-bridge.js";
import { penaltiesOf, ROUGHNESSES, type TruncatedLinearSettings } from "./settings.js";
import {
  assess,
  bicScores,
  type SplineFit,
  type SplineProblem,
  smoothCoefficients,
  smoothedGram,
  smoothFit,
  splineProblem,
} from "./spline-problem.js";

/** The usual roughnesses, as shares of the pilot's. BIC favours the largest, and one as large as the pilot's smears the cutoff. */
const BELOW_PILOT = [0.03, 0.01];

export interface TruncatedPath extends SplinePath {
  readonly roughness: number;
  readonly pilotRoughness: number;
  readonly warnings?: readonly Warning[];
}

/** A problem with its pilot. */
interface Piloted {
  readonly problem: SplineProblem;
  readonly roughness: number;
  readonly values: Float64Array;
  readonly warnings: readonly Warning[];
}

function pilotOf(
  problem: SplineProblem,
  given: number | undefined,
  progress: FitContext["progress"],
): Piloted {
  const byBic = tune({
    grids: [{ ...ROUGHNESSES, name: "pilotRoughness", list: undefined }],
    criterion: ({ choice }) => bicScores(problem, [smoothFit(problem, choice.pilotRoughness)]),
  });
  const { choice, warnings } =
    given === undefined ? runPieces(byBic, progress) : { choice: { pilotRoughness: given }, warnings: [] };
  const roughness = choice.pilotRoughness;
  return { problem, roughness, values: smoothCoefficients(problem, roughness).values, warnings };
}

function roughnessGrid({ roughness, roughnesses }: TruncatedLinearSettings, pilot: number): Grid {
  const values = pilot > 0 ? BELOW_PILOT.map((times) => Number((times * pilot).toPrecision(12))) : [0];
  const limits = roughnesses ? ROUGHNESS.limits : ([values[values.length - 1], values[0]] as const);
  return gridOf(roughness, roughnesses, { ...ROUGHNESS, values, limits });
}

/** `data` is needed only to tune by inner folds. */
export function* tunedPath(
  settings: TruncatedLinearSettings,
  training: Training,
  context: FitContext,
  data?: DataSet,
): Piecewise<TruncatedPath> {
  const pose = (rows: Training, progress: FitContext["progress"]): Piloted =>
    pilotOf(splineProblem(rows, context, settings.basisSize), settings.pilotRoughness, progress);
  const pilot = pose(training, context.progress);
  const [grid, penalties] = [roughnessGrid(settings, pilot.roughness), penaltiesOf(settings)];
  const space = { grids: [grid], path: interim(penalties, !context.final) };

  function pathOf(
    { problem, values: start }: Piloted,
    roughness: number,
    onStep: Effort["onStep"],
  ): SplineFit[] {
    const { matrix } = smoothedGram(problem, roughness);
    return Array.from(
      bridgePath(matrix, problem.design.cross.data, start, penalties.values, settings),
      ({ values, converged }, done) => {
        onStep(done + 1, penalties.values.length);
        return assess(problem, matrix, values, converged);
      },
    );
  }

  const { choice, position, notes, warnings } = yield* tune<SplineFit[] | undefined>(
    data &&
      settings.criterion === "cv" &&
      (grid.values.length > 1 || (context.final && penalties.values.length > 1))
      ? {
          ...space,
          ...onFolds(
            data,
            settings,
            context,
            pose,
          )((inner, { roughness }, { onStep }) =>
            pathFitted(
              inner.problem.design,
              pathOf(inner, roughness, onStep).map(({ solution }) => solution),
            ),
          ),
        }
      : {
          ...space,
          criterion({ choice: { roughness }, pulse }) {
            const note = pathOf(pilot, roughness, pulse);
            return { values: bicScores(pilot.problem, note), note };
          },
        },
  );
  const fits = notes[0] ?? pathOf(pilot, choice.roughness, finalEffort(context).onStep);
  const path = toSplinePath(pilot.problem, fits, position);
  return {
    ...path,
    roughness: choice.roughness,
    pilotRoughness: pilot.roughness,
    warnings: [...convergenceWarnings("The bridge", path.model.solutions), ...pilot.warnings, ...warnings],
  };
}
