// The truncated model's pilot, its path for each roughness, and the choice among them.
import type { DataSet, FitContext, Warning } from "@foldwise/core";
import { gridOf } from "../../shared/penalties.js";
import { type Effort, finalEffort } from "../../shared/search.js";
import type { Training } from "../../shared/training.js";
import { candidateWarnings, convergenceWarnings, positionWarnings } from "../../shared/warnings.js";
import { byBic, byFolds } from "./choose.js";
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
const BELOW_PILOT = [0.03, 0.01];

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
  const { basisSize, pilotRoughness } = settings;
  const penalties = penaltiesOf(settings);
  const problem = splineProblem(training, context, basisSize);
  const pilot = pilotOf(problem, pilotRoughness);
  const usual =
    pilot.roughness > 0 ? BELOW_PILOT.map((times) => Number((times * pilot.roughness).toPrecision(12))) : [0];
  const grid = gridOf(settings.roughness, settings.roughnesses, usual);
  const size = { candidates: grid.length, length: penalties.length };

  function pathOf(on: SplineProblem, start: Pilot, candidate: number, { onStep }: Effort): SplineFit[] {
    const { matrix } = smoothedGram(on, grid[candidate]);
    return Array.from(
      bridgePath(matrix, on.design.cross.data, start.values, penalties, settings),
      ({ values, converged }, done) => {
        onStep(done + 1, penalties.length);
        return assess(on, matrix, values, converged);
      },
    );
  }

  const paths: SplineFit[][] = [];
  const wholePath = (candidate: number): SplineFit[] => {
    paths[candidate] ??= pathOf(problem, pilot, candidate, finalEffort(context));
    return paths[candidate];
  };
  const tuned =
    data && settings.criterion === "cv" && (grid.length > 1 || (context.final && penalties.length > 1))
      ? byFolds(data, settings, context, size, (inner) => {
          const start = pilotOf(inner, pilotRoughness);
          return (candidate, effort) => pathOf(inner, start, candidate, effort);
        })
      : byBic(
          grid.map((_, candidate) => wholePath(candidate)),
          training.samples,
        );
  const path = toSplinePath(problem, wholePath(tuned.candidate), tuned.components);
  const warnings = [
    ...convergenceWarnings("The bridge", path.model.solutions),
    ...(settings.roughnesses
      ? candidateWarnings({ name: "roughness", list: "roughnesses", values: grid }, tuned)
      : []),
    ...(context.final
      ? positionWarnings({ name: "penalty", list: "penalties", values: penalties }, tuned)
      : []),
  ];
  return { ...path, roughness: grid[tuned.candidate], pilotRoughness: pilot.roughness, warnings };
}
