// The truncated model's pilot, its path for each roughness, and the choice among them.
import type { DataSet, FitContext, Warning } from "@foldwise/core";
import { createTuner } from "@foldwise/validate/toolkit";
import { gridOf } from "../../shared/penalties.js";
import type { Training } from "../../shared/training.js";
import { convergenceWarnings } from "../../shared/warnings.js";
import { edgeWarnings, foldTraining, heldOutPath } from "../tuning.js";
import { type SplinePath, toSplinePath } from "./fitted.js";
import { bridgePath } from "./nested-bridge.js";
import { penaltiesOf, ROUGHNESSES, type TruncatedLinearSettings } from "./settings.js";
import {
  assess,
  leastBic,
  type SplineFit,
  type SplineProblem,
  smoothCoefficients,
  smoothedGram,
  smoothPath,
  splineProblem,
} from "./spline-problem.js";

/** The usual roughnesses, as shares of the pilot's. BIC favours the largest, and one as large as the pilot's smears the cutoff. */
const BELOW_PILOT = [0.1, 0.01];

export interface TruncatedPath extends SplinePath {
  readonly roughness: number;
  readonly pilotRoughness: number;
  readonly warnings?: readonly Warning[];
}

interface Pilot {
  readonly roughness: number;
  readonly values: Float64Array;
}

function pilotOf(problem: SplineProblem, given: number | undefined): Pilot {
  const roughness =
    given ?? ROUGHNESSES[leastBic(smoothPath(problem, ROUGHNESSES), problem.design.training.samples)];
  return { roughness, values: smoothCoefficients(problem, roughness).values };
}

/** `data` is needed only to tune by inner folds. */
export function trainTruncated(
  settings: TruncatedLinearSettings,
  training: Training,
  context: FitContext,
  data?: DataSet,
): TruncatedPath {
  const { basisSize, pilotRoughness, innerFolds: folds, seed } = settings;
  const penalties = penaltiesOf(settings);
  const problem = splineProblem(training, context, basisSize);
  const pilot = pilotOf(problem, pilotRoughness);
  const usual =
    pilot.roughness > 0 ? BELOW_PILOT.map((times) => Number((times * pilot.roughness).toPrecision(12))) : [0];
  const grid = gridOf(settings.roughness, settings.roughnesses, usual);
  const byFolds = settings.criterion === "cv" && (grid.length > 1 || (context.final && penalties.length > 1));
  const tuner = data && byFolds ? createTuner(data, { folds, seed, backend: context.backend }) : null;
  const total = penalties.length * (tuner ? tuner.heldOut.length * grid.length + 1 : grid.length);
  let done = 0;

  function pathOf(on: SplineProblem, start: Pilot, roughness: number): SplineFit[] {
    const { matrix } = smoothedGram(on, roughness);
    return Array.from(
      bridgePath(matrix, on.design.cross.data, start.values, penalties, settings),
      ({ values, converged }) => {
        context.progress?.({ stage: "Finding the cutoff", done: ++done, total });
        return assess(on, matrix, values, converged);
      },
    );
  }

  function choose(): { roughness: number; fits: SplineFit[]; components: number } {
    if (!tuner || !data) {
      const paths = grid.map((roughness) => pathOf(problem, pilot, roughness));
      const best = leastBic(paths.flat(), training.samples);
      const candidate = Math.floor(best / penalties.length);
      return {
        roughness: grid[candidate],
        fits: paths[candidate],
        components: 1 + (best % penalties.length),
      };
    }
    const { candidate, components } = tuner.choose(penalties.length, function* (fold) {
      const inner = splineProblem(foldTraining(data, fold, context), context, basisSize);
      const start = pilotOf(inner, pilotRoughness);
      for (const roughness of grid)
        yield heldOutPath(
          inner.design,
          pathOf(inner, start, roughness).map(({ solution }) => solution),
          fold,
        );
    });
    return { roughness: grid[candidate], fits: pathOf(problem, pilot, grid[candidate]), components };
  }

  const { roughness, fits, components } = choose();
  const path = toSplinePath(problem, fits, components);
  const warnings = [
    ...convergenceWarnings("The bridge", path.model.solutions),
    ...edgeWarnings(["roughness", "roughnesses"], roughness, settings.roughnesses),
    ...(context.final ? edgeWarnings(["penalty", "penalties"], penalties[components - 1], penalties, 1) : []),
  ];
  return { ...path, roughness, pilotRoughness: pilot.roughness, warnings };
}
