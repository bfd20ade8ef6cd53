// Inner cross-validation of paths. Each fold is posed from its own training rows alone.
import type { DataSet, FitContext, Matrix } from "@foldwise/core";
import { createScratch } from "@foldwise/linalg/toolkit";
import { createTuner, type Tuned, type Tuner } from "@foldwise/validate/toolkit";
import type { Design } from "./design.js";
import { type PathFitted, selectionFitted } from "./fitted.js";
import { toLinearModel } from "./linear-model.js";
import type { TuningSettings } from "./penalties.js";
import type { Solution } from "./solution.js";
import { fromRows, type Training } from "./training.js";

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

/** A path of linear models, as a search takes it. */
export function pathFitted(
  design: Design,
  solutions: readonly Solution[],
  length = solutions.length,
  components?: number,
): PathFitted {
  return selectionFitted(toLinearModel(design, solutions, length), { backend: design.backend, components });
}
