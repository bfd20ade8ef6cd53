// Inner cross-validation of paths. Each fold is posed from its own training rows alone.
import type { DataSet, FitContext, Matrix, Warning } from "@foldwise/core";
import { createScratch } from "@foldwise/linalg/toolkit";
import { createTuner, gridEdgeWarning, type Tuned, type Tuner } from "@foldwise/validate/toolkit";
import { penaltyLabel, type TuningSettings } from "../../shared/penalties.js";
import { fromRows, type Training } from "../../shared/training.js";

/** What a solver is told about one path that it is to fit. */
export interface Effort {
  /** The path is only to be scored. */
  readonly rough: boolean;
  readonly onStep: (done: number, total: number) => void;
}

export function finalEffort({ progress }: FitContext, stage = "penalties"): Effort {
  return { rough: false, onStep: (done, total) => progress?.({ stage, done, total }) };
}

export interface Trial<Posed> {
  readonly posed: Posed;
  readonly fold: number;
  readonly candidate: number;
  readonly effort: Effort;
}

export type Search<Posed> = (
  size: { readonly candidates: number; readonly length: number },
  fit: (trial: Trial<Posed>) => { predictPath(x: Matrix, path: Matrix): void },
) => Tuned;

const paths = createScratch();

/** The folds are drawn and posed at the first search, and serve all later ones. */
export function createSearch<Posed>(
  data: DataSet,
  { innerFolds, seed }: TuningSettings,
  { backend, progress }: FitContext,
  pose: (training: Training) => Posed,
): Search<Posed> {
  const folds: Posed[] = [];
  let tuner: Tuner | undefined;
  return ({ candidates, length }, fit) => {
    tuner ??= createTuner(data, { folds: innerFolds, seed, backend });
    const total = tuner.heldOut.length * candidates;
    let next = 0;
    return tuner.choose(length, function* ({ trainingRows, heldOutX }) {
      const fold = next++;
      folds[fold] ??= pose(fromRows(data, backend, trainingRows));
      for (let candidate = 0; candidate < candidates; candidate++) {
        const onStep = (): void =>
          progress?.({ stage: "tuning", done: fold * candidates + candidate, total });
        const fitted = fit({ posed: folds[fold], fold, candidate, effort: { rough: true, onStep } });
        const path = paths(heldOutX().rows, length * data.y.columns);
        fitted.predictPath(heldOutX(), path);
        yield path;
      }
    });
  };
}

/** The falling values of a setting that is tuned, with its name and that of its list. */
export interface Grid {
  readonly name: string;
  readonly list: string;
  readonly values: readonly number[];
}

/** An end of a grid is a finding only if the error still falls towards it by this share, over a factor of 3 or more. */
const STILL_FALLING = 0.02;

/** `errors` has one entry for each value. A penalty of 1 has nothing beyond it, and nor has a roughness of 0. */
export function edgeWarnings(
  { name, list, values }: Grid,
  errors: readonly number[],
  best: number,
): Warning[] {
  const last = values.length - 1;
  if (last === 0 || (best > 0 && best < last) || values[best] === 0) return [];
  if (name === "lassoShare" || (best === 0 && /penalty/i.test(name) && values[0] === 1)) return [];
  const step = best === 0 ? 1 : -1;
  let inward = best + step;
  while (inward > 0 && inward < last && Math.abs(Math.log(values[inward] / values[best])) < Math.log(3))
    inward += step;
  if (!(errors[best] < (1 - STILL_FALLING) * errors[inward])) return [];
  return [gridEdgeWarning(name, penaltyLabel(values[best]), best === 0 ? "largest" : "smallest", list)];
}

/** For the candidate that won. */
export function candidateWarnings(grid: Grid, { errors, candidate }: Tuned): Warning[] {
  return edgeWarnings(
    grid,
    errors.map((path) => Math.min(...path.slice(1))),
    candidate,
  );
}

/** For the position that won. */
export function positionWarnings(grid: Grid, { errors, candidate, components }: Tuned): Warning[] {
  return edgeWarnings(grid, errors[candidate].slice(1), components - 1);
}

export function capWarnings(kept: number, maxSelected: number | undefined, predictors: number): Warning[] {
  if (maxSelected === undefined || maxSelected >= predictors || kept <= 0.9 * maxSelected) return [];
  const message = `The model keeps ${kept} predictors, and the path ends once it passes ${maxSelected}. A better one may lie beyond: raise maxSelected.`;
  return [{ code: "NEAR_MAX_SELECTED", message }];
}
