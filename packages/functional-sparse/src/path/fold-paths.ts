// How a path is fitted on an inner fold, for the tuner. Each fold is posed from its own training rows alone.
import type { DataSet, FitContext, Matrix } from "@foldwise/core";
import { createScratch } from "@foldwise/linalg/toolkit";
import {
  type Choice,
  type InnerFold,
  type InnerFolds,
  innerFolds,
  type Tuning,
} from "@foldwise/validate/toolkit";
import type { Design } from "../design/design.js";
import { poseRows, type Training } from "../design/training-set.js";
import { type PathFitted, selectionFitted } from "../model/fitted.js";
import { toLinearModel } from "../model/linear-model.js";
import type { TuningSettings } from "./settings.js";
import type { Solution } from "./solution.js";

/** What a solver is told about one path that it is to fit. */
export interface Effort {
  /** The path is only to be scored. */
  readonly rough: boolean;
  readonly onStep: (done: number, total: number) => void;
}

export function finalEffort({ progress }: FitContext, stage = "penalties"): Effort {
  return { rough: false, onStep: (done, total) => progress?.({ stage, done, total }) };
}

/** Fits one choice along the path, on one fold. */
type FitOnFold<Posed, Note> = (
  posed: Posed,
  choice: Choice,
  effort: Effort,
  path: readonly number[],
) => { predictPath(x: Matrix, path: Matrix): void; readonly note?: Note };

/** From such a fit to the part of a tuning that scores it. */
export type OnFolds<Posed> = <Note = undefined>(fit: FitOnFold<Posed, Note>) => Tuning<Note>;

const paths = createScratch();

/** The folds are drawn and posed when first needed, and serve all later searches. */
export function onFolds<Posed>(
  data: DataSet,
  settings: TuningSettings,
  { backend }: FitContext,
  pose: (training: Training, pulse: () => void) => Posed,
): OnFolds<Posed> {
  let folds: InnerFolds | undefined;
  let slotOf: (fold: InnerFold) => { posed?: Posed };
  return <Note>(fit: FitOnFold<Posed, Note>) => {
    folds ??= innerFolds(data, settings, backend);
    slotOf ??= folds.remember(() => ({}));
    return {
      folds,
      *predict({ fold, choices, path, pulse }) {
        const slot = slotOf(fold);
        slot.posed ??= pose(poseRows(data, backend, fold.trainingRows), pulse);
        for (const choice of choices) {
          const fitted = fit(slot.posed, choice, { rough: true, onStep: pulse }, path);
          const values = paths(fold.heldOutRows.length, path.length * data.y.columns);
          fitted.predictPath(fold.heldOutX(), values);
          yield { values, note: fitted.note as Note };
        }
      },
    };
  };
}

/** A path of linear models, as the tuner takes it. */
export function pathFitted(
  design: Design,
  solutions: readonly Solution[],
  length = solutions.length,
  components?: number,
): PathFitted {
  return selectionFitted(toLinearModel(design, solutions, length), { backend: design.backend, components });
}
