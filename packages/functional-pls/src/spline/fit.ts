// Tuning and fitting of every method but SpaFunPLS.
import { DataError, type DataSet, type FitContext, type Moments } from "@foldwise/core";
import { observedMeans, subset, trainingRows } from "@foldwise/core/toolkit";
import { type Backend, multiply } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import { momentsFromSums } from "@foldwise/moments";
import { sumRows } from "@foldwise/moments/toolkit";
import type { FeatureRule, Features } from "./features.js";
import {
  modelWarnings,
  type Outcome,
  pathWarnings,
  type SolvedModel,
  type SplinePath,
  toPath,
} from "./result/path.js";
import { solveRobust } from "./robust/path.js";
import { solvePath } from "./solution.js";
import { trainingOfMoments } from "./training.js";
import { type SizedTrial, type SizeGrid, searchSizes, sizeWarnings } from "./tuning/basis-sizes.js";
import { basisScores, bicPath } from "./tuning/bic.js";
import { choose, scoreTable, type Trial } from "./tuning/trials.js";
import { trimmedValidation } from "./tuning/trimmed-cv.js";
import type { IterationSettings, SplineFplsSettings } from "./types.js";

/** A method's settings, in the terms that all share. */
export interface Plan extends SplineFplsSettings {
  readonly rule: FeatureRule;
  readonly sizes: SizeGrid;
  /** In order of preference; null for a method without sparsity. */
  readonly sparsities: readonly number[] | null;
  readonly robust: IterationSettings | null;
  readonly byBic: boolean;
}

type Project = (features: Features) => Moments;
type Scorer = (features: Features, sparsities: readonly number[]) => Float64Array[];

export function fitRows(plan: Plan, given: DataSet, context: FitContext): Outcome {
  const { backend, maxComponents, final } = context;
  const counted = trainingRows(given);
  const data = counted.length < given.x.rows ? subset(given, counted) : given;
  if (plan.robust && data.weights?.some((weight, _, all) => weight !== all[0]))
    throw new DataError(
      "a robust fit finds its own case weights, so sample weights must be equal or 0. Leave them out.",
    );
  const rows = range(0, data.x.rows);
  const featureRows = ({ map }: Features): DataSet => ({
    ...data,
    x: multiply(data.x, map, { transposeB: true, backend }),
  });
  const project: Project = (features) => momentsFromSums(sumRows(featureRows(features), rows, backend));

  const hasChoice = plan.sizes.first.length * (plan.sparsities?.length ?? 1) > 1;
  const countIsOpen = plan.components === undefined && maxComponents > 1 && final;
  let scorer: Scorer | null = null;
  if (plan.byBic) scorer = bicScorer(project, maxComponents);
  else if (hasChoice || countIsOpen) scorer = trimmedValidation(data, plan, plan.robust, context);
  const trials = search(plan, scorer, context);
  const [xOffset, yOffset] = [data.x, data.y].map((block) => observedMeans(block, data.weights, rows));
  const solved = plan.robust
    ? solveRobust(trials, featureRows, { ...plan.robust, components: plan.components }, context)
    : solvePlain(plan, choose(trials).winners, project, backend);
  const names = Array.from(rows, (i) => data.samples?.[i] ?? `row ${(data.sourceRows?.[i] ?? i) + 1}`);
  const path = { ...toPath(solved, { xOffset, yOffset }, backend), ...(plan.robust && { samples: names }) };
  return conclude(plan, path, solved, scorer && trials, context);
}

/** For a plan that tunes by BIC, or has nothing to tune but the count. */
export function fitMoments(plan: Plan, moments: Moments, context: FitContext): Outcome {
  const { backend, maxComponents } = context;
  const training = trainingOfMoments(moments, backend);
  const project: Project = ({ map }) => training.project(map);
  const scorer = plan.byBic ? bicScorer(project, maxComponents) : null;
  const trials = search(plan, scorer, context);
  const solved = solvePlain(plan, choose(trials).winners, project, backend);
  const path = toPath(solved, { xOffset: moments.x.mean.slice(), yOffset: moments.y.mean.slice() }, backend);
  return conclude(plan, path, solved, scorer && trials, context);
}

function bicScorer(project: Project, count: number): Scorer {
  return (features) => [basisScores(project(features), count)];
}

/** Without a scorer, the one candidate. */
function search(plan: Plan, scorer: Scorer | null, { backend, maxComponents }: FitContext): SizedTrial[] {
  const sparsities = plan.sparsities ?? [0];
  return searchSizes(plan.sizes, plan.rule, backend, (features): Trial[] =>
    (scorer?.(features, sparsities) ?? [new Float64Array(maxComponents)]).map((scores, s) => ({
      candidate: { basisSize: features.basis.size, ...(plan.sparsities && { sparsity: sparsities[s] }) },
      scores,
    })),
  );
}

function solvePlain(
  plan: Plan,
  winners: readonly SizedTrial[],
  project: Project,
  backend: Backend,
): SolvedModel[] {
  const known = new Map<Features, Moments>();
  return winners.map(({ features, candidate }, a) => {
    const moments = known.get(features) ?? project(features);
    known.set(features, moments);
    const solution = solvePath(moments, a + 1, candidate.sparsity ?? 0, backend)(a + 1);
    const freedom = plan.byBic && {
      degreesOfFreedom: bicPath(moments, a + 1).degrees[Math.max(solution.reached, 1) - 1],
    };
    return { solution, features, details: { ...candidate, converged: true, iterations: 0, ...freedom } };
  });
}

function conclude(
  plan: Plan,
  path: Omit<SplinePath, "tuning">,
  solved: readonly SolvedModel[],
  trials: readonly Trial[] | null,
  { final }: FitContext,
): Outcome {
  const components = trials && plan.components === undefined ? choose(trials).components : undefined;
  const { basisSize } = solved[(components ?? solved.length) - 1].details;
  const byCount = solved.map((model, a) => modelWarnings(model, a + 1, a + 1));
  return {
    path: { ...path, tuning: scoreTable(trials ?? []) },
    components,
    warnings: [
      ...pathWarnings(byCount, components ?? (final ? solved.length : undefined)),
      ...sizeWarnings(plan, basisSize, plan.rule.axis.length),
    ],
  };
}
