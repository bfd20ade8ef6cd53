// FASTEN (Boschi, Testa, Chiaromonte and Reimherr): an adaptive group elastic net on principal component scores.

import type { DataSet, FitContext, Method, Piecewise, Plugin } from "@foldwise/core";
import { runPieces } from "@foldwise/core/toolkit";
import { range } from "@foldwise/linalg/toolkit";
import { type Grid, tune } from "@foldwise/validate/toolkit";
import { sizeOf } from "../../design/blocks.js";
import { createDesign, type Design } from "../../design/design.js";
import type { Training } from "../../design/training-set.js";
import { definePathMethod } from "../../path/define-path-method.js";
import { finalEffort } from "../../path/fold-paths.js";
import { interim, penaltyLabels } from "../../path/grids.js";
import { solutionAt } from "../../path/position.js";
import type { Solution } from "../../path/solution.js";
import { type Layout, layoutOf } from "../define-group-method.js";
import { type CurveSelectionFitted, readFindings, withFindings } from "../findings.js";
import { restoreLinear } from "../restore.js";
import {
  afterPilot,
  type Plan,
  resultGrid,
  runPasses,
  type TwoPassChoice,
  tunePasses,
  twoPassFitted,
} from "../two-passes.js";
import { fastenPasses, type Scored, type ScoredPasses } from "./passes.js";
import { isSupervised, scoreBlocks } from "./scores.js";
import { checkFasten, FASTEN_SETTINGS, type FastenSettings, planOf } from "./settings.js";

/** The first size tried for response curves and for scalar responses, and the last. */
const SIZES = { curves: 3, scalars: 5, most: 15 };

/** The size rises for as long as the last one is the best. */
function sizeGrid({ basisSize, responseBasisSize }: FastenSettings, { parts, responseParts }: Layout): Grid {
  const given = basisSize ?? responseBasisSize;
  if (given !== undefined) return { name: "basisSize", values: [given] };
  const first = responseParts[0].kind === "curve" ? SIZES.curves : SIZES.scalars;
  const longest = [...parts, ...responseParts].reduce(
    (most, { kind, size }) => Math.max(most, kind === "curve" ? size : 0),
    first,
  );
  const richer = [...range(first + 1, Math.min(SIZES.most, longest) + 1)];
  return { name: "basisSize", values: [first], richer, near: 1, limits: [first, longest] };
}

/** √GCV, which falls as an RMSE does. The last solution of a path that ended early stands for the rest. */
const scoresOf = (solutions: readonly Scored[], path: readonly number[]): number[] =>
  path.map((_, at) => Math.sqrt(solutionAt({ solutions, length: path.length }, at + 1).score));

/** At each size GCV picks the pilot, and the size is judged by the path that follows from it. */
function* byGcv(
  passesAt: (size: number) => ScoredPasses,
  sizes: Grid,
  plan: Plan,
  final: boolean,
): Piecewise<TwoPassChoice & { readonly solutions: readonly Solution[] }> {
  const { choice, position, notes, warnings } = yield* tune({
    grids: [sizes],
    path: interim(resultGrid(plan), !final),
    criterion({ choice: { basisSize }, path, pulse }) {
      const [passes, effort] = [passesAt(basisSize), { rough: false, onStep: pulse }];
      const pilots = passes.first(plan.first.values.length, effort);
      const pilot = runPieces(
        tune({
          path: interim(plan.first, !final || !plan.second),
          criterion: (task) => scoresOf(pilots, task.path),
        }),
      );
      const solutions = plan.second
        ? (afterPilot(passes, pilots[pilot.position - 1], effort) as Scored[])
        : pilots;
      return {
        values: scoresOf(solutions, path),
        note: { solutions, position: pilot.position, warnings: pilot.warnings },
      };
    },
  });
  const [note] = notes;
  return {
    ...note,
    value: choice.basisSize,
    components: position,
    warnings: [...note.warnings, ...warnings],
  };
}

function* fit(
  settings: FastenSettings,
  training: Training,
  context: FitContext,
  data?: DataSet,
): Piecewise<CurveSelectionFitted> {
  const layout = layoutOf(context, training.x.mean.length, training.y.mean.length);
  const supervised = isSupervised(settings.basis, layout);
  const [plan, sizes, final] = [planOf(settings), sizeGrid(settings, layout), context.final === true];
  const most = Math.max(...sizes.values, ...(sizes.richer ?? []), settings.responseBasisSize ?? 0);

  function pose(rows: Training, progress: FitContext["progress"]): (size: number) => ScoredPasses {
    const blocksAt = scoreBlocks(rows, layout, supervised, most, progress);
    return (size) => {
      const { predictors, responses } = blocksAt({
        predictors: size,
        responses: settings.responseBasisSize ?? size,
      });
      return fastenPasses(createDesign(rows, predictors, responses), settings);
    };
  }

  // A design is as large as the data, so only those of the last two sizes are kept: one of them wins.
  const [whole, kept] = [pose(training, context.progress), new Map<number, ScoredPasses>()];
  function passesAt(size: number): ScoredPasses {
    kept.delete(size - 2);
    if (!kept.has(size)) kept.set(size, whole(size));
    return kept.get(size) as ScoredPasses;
  }

  const best: TwoPassChoice & { readonly solutions?: readonly Solution[] } =
    data && settings.criterion === "cv"
      ? yield* tunePasses(data, settings, context, pose, sizes, plan)
      : yield* byGcv(passesAt, sizes, plan, final);
  const { design } = passesAt(best.value);
  const solutions =
    best.solutions ?? runPasses(passesAt(best.value), plan, best.position, finalEffort(context));
  const widest = (blocks: Design["predictors"]): number | undefined =>
    blocks.reduce((size, block) => Math.max(size, block.frame ? sizeOf(block) : 0), 0) || undefined;
  const chosen = { basisSize: widest(design.predictors), responseBasisSize: widest(design.responses) };
  return twoPassFitted("fasten", settings, plan, { ...best, design, solutions, chosen }, context);
}

export const fasten: Plugin<FastenSettings, Method<CurveSelectionFitted>> = definePathMethod({
  name: "fasten",
  summary: "Picks the few of very many curves that predict a curve or a scalar",
  settings: FASTEN_SETTINGS,
  check: checkFasten,
  path: (settings) => resultGrid(planOf(settings)),
  pathLabels(settings) {
    const labels = penaltyLabels(resultGrid(planOf(settings)).values);
    return settings.adaptive === "soft" ? { ...labels, labels: ["the pilot's"] } : labels;
  },
  fit,
  choosesCount: ({ criterion }) => criterion === "gcv",
  countsRows: ({ criterion }) => criterion === "gcv",
  fitsFromMoments: ({ criterion }) => criterion === "gcv",
  restore: (_settings, saved, context) =>
    withFindings(
      restoreLinear(saved, layoutOf(context, context.variables, context.responses), context),
      readFindings(saved),
    ),
});
