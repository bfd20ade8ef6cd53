// Tuning and fitting of every method but SpaFunPLS.
import { DataError, type DataSet, type FitContext, type Moments, type Piecewise } from "@foldwise/core";
import { observedMeans, runPieces, subset, trainingRows } from "@foldwise/core/toolkit";
import { type Backend, multiply } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import { momentsFromSums } from "@foldwise/moments";
import { sumRows } from "@foldwise/moments/toolkit";
import {
  type Choice,
  type Grid,
  innerFolds,
  type Tuning,
  type TuningResult,
  tune,
} from "@foldwise/validate/toolkit";
import type { Features } from "./features.js";
import { remembered } from "./remembered.js";
import {
  modelWarnings,
  type Outcome,
  pathWarnings,
  type SolvedModel,
  type SplinePath,
  scoreTable,
  toPath,
} from "./result/path.js";
import { solveRobust } from "./robust/path.js";
import { solvePath } from "./solution.js";
import { trainingOfMoments } from "./training.js";
import type { Bases } from "./tuning/basis-sizes.js";
import { basisScores, bicPath } from "./tuning/bic.js";
import { heldOutErrors } from "./tuning/held-out-errors.js";
import type { IterationSettings, SplineFplsSettings } from "./types.js";

/** A method's settings, in the terms that all share. */
export interface Plan extends SplineFplsSettings, Pick<Bases, "featuresAt"> {
  /** Of the basis size and, for a sparse method, the sparsity. */
  readonly grids: readonly Grid[];
  readonly robust: IterationSettings | null;
  readonly byBic: boolean;
}

type Project = (size: number) => Moments;

export function* fitRows(plan: Plan, given: DataSet, context: FitContext): Piecewise<Outcome> {
  const { backend, maxComponents, final } = context;
  const counted = trainingRows(given);
  const data = counted.length < given.x.rows ? subset(given, counted) : given;
  if (plan.robust && data.weights?.some((weight, _, all) => weight !== all[0]))
    throw new DataError(
      "a robust fit finds its own case weights, so sample weights must be equal or 0. Leave them out.",
    );
  const rows = range(0, data.x.rows);
  const inBasis = ({ map }: Features): DataSet => ({
    ...data,
    x: multiply(data.x, map, { transposeB: true, backend }),
  });
  const basisAt = remembered((size) => {
    const features = plan.featuresAt(size) as Features;
    return { features, table: inBasis(features) };
  });
  const project: Project = remembered((size) =>
    momentsFromSums(sumRows(inBasis(plan.featuresAt(size) as Features), rows, backend)),
  );

  const hasChoice = plan.grids.some(({ values, simpler = [] }) => values.length + simpler.length > 1);
  const byFolds = !plan.byBic && (hasChoice || (plan.components === undefined && maxComponents > 1 && final));
  const space = spaceOf(plan, context);
  let tuned = yield* tune(
    byFolds
      ? {
          ...space,
          folds: innerFolds(data, plan, backend),
          trim: plan.trim,
          loss: heldOutErrors((size) => plan.featuresAt(size) && basisAt(size).table, plan.robust, backend),
        }
      : withoutFolds(plan, project, context),
  );
  const robust =
    plan.robust && solveRobust(tuned, basisAt, { ...plan.robust, components: plan.components }, context);
  if (robust) {
    // The count is chosen again, among the candidates that settled.
    const scores = new Map([...robust.scores].map(([choice, own]) => [Object.values(choice).join(), own]));
    const grids = plan.grids.map((grid) => ({
      ...grid,
      ...tuned.profiles[grid.name],
      simpler: [],
      richer: [],
    }));
    const criterion = ({ choice }: { choice: Choice }): number[] | null =>
      scores.get(Object.values(choice).join()) ?? null;
    tuned = runPieces(tune({ ...space, grids, criterion }));
  }
  const solved = robust ? robust.solved : solvePlain(plan, tuned, project, backend);
  const [xOffset, yOffset] = [data.x, data.y].map((block) => observedMeans(block, data.weights, rows));
  const names = Array.from(rows, (i) => data.samples?.[i] ?? `row ${(data.sourceRows?.[i] ?? i) + 1}`);
  const path = { ...toPath(solved, { xOffset, yOffset }, backend), ...(plan.robust && { samples: names }) };
  return conclude(plan, path, solved, byFolds || plan.byBic ? tuned : null, context);
}

/** For a plan that tunes by BIC, or has nothing to tune but the count. */
export function* fitMoments(plan: Plan, moments: Moments, context: FitContext): Piecewise<Outcome> {
  const { backend } = context;
  const training = trainingOfMoments(moments, backend);
  const project: Project = remembered((size) => training.project((plan.featuresAt(size) as Features).map));
  const tuned = yield* tune(withoutFolds(plan, project, context));
  const solved = solvePlain(plan, tuned, project, backend);
  const path = toPath(solved, { xOffset: moments.x.mean.slice(), yOffset: moments.y.mean.slice() }, backend);
  return conclude(plan, path, solved, plan.byBic ? tuned : null, context);
}

function spaceOf(
  { grids, components }: Plan,
  { maxComponents }: FitContext,
): Pick<Tuning, "grids" | "path" | "at" | "eachPosition"> {
  return { grids, path: maxComponents, at: components, eachPosition: true };
}

/** By BIC. Otherwise there is one candidate, which needs no score. */
function withoutFolds(plan: Plan, project: Project, context: FitContext): Tuning {
  return {
    ...spaceOf(plan, context),
    criterion: ({ choice, path: { length } }) =>
      plan.byBic ? basisScores(project(choice.basisSize), length) : new Float64Array(length),
  };
}

function solvePlain(
  plan: Plan,
  { winners }: TuningResult,
  project: Project,
  backend: Backend,
): SolvedModel[] {
  return winners.map(({ basisSize, ...rest }, a) => {
    const moments = project(basisSize);
    const solution = solvePath(moments, a + 1, rest.sparsity ?? 0, backend)(a + 1);
    const freedom = plan.byBic && {
      degreesOfFreedom: bicPath(moments, a + 1).degrees[Math.max(solution.reached, 1) - 1],
    };
    const details = { basisSize, ...rest, converged: true, iterations: 0, ...freedom };
    return { solution, features: plan.featuresAt(basisSize) as Features, details };
  });
}

function conclude(
  plan: Plan,
  path: Omit<SplinePath, "tuning">,
  solved: readonly SolvedModel[],
  tuned: TuningResult | null,
  { final }: FitContext,
): Outcome {
  const components = plan.components === undefined ? tuned?.position : undefined;
  const byCount = solved.map((model, a) => modelWarnings(model, a + 1, a + 1));
  return {
    path: { ...path, tuning: scoreTable(tuned?.trials ?? []) },
    components,
    warnings: [
      ...pathWarnings(byCount, components ?? (final ? solved.length : undefined)),
      ...(tuned?.warnings ?? []),
    ],
  };
}
