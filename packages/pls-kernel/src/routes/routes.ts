import type { FoldProblem, FoldRoute, RouteCost } from "@foldwise/core";
import { MOST_ENTRIES } from "../kernels/size.js";
import type { Recipe } from "../recipe.js";
import { type SummedPlan, startDowndating, withSums } from "./downdate.js";
import { evaluateRows } from "./one-kernel.js";
import { type KernelPlan, planFold, planKernel, poolSize } from "./plan.js";

/** An operation in JavaScript takes about as long as this many in a product. */
const SCALAR_COST = 10;
const MOST_SUMMED = 4096;

/** Whether downdating takes fewer operations than working from the kernel's rows. */
function downdatingPays({ settings, penalties }: Recipe, problem: FoldProblem): boolean {
  const { samples, responses, maxComponents, folds, heldOut } = problem;
  const { landmarks = samples } = settings;
  const pool = poolSize(samples, landmarks);
  const perFold = 4 * pool ** 2 + landmarks ** 2 * (2 * maxComponents + 20);
  const summed = (samples + heldOut) * pool ** 2 + SCALAR_COST * folds * perFold;
  const rows = penalties
    ? folds * samples * landmarks * (landmarks + 8 * SCALAR_COST)
    : samples *
      maxComponents *
      (4 * pool * (folds * responses + 16) + SCALAR_COST * folds * 4 * maxComponents);
  return summed < rows;
}

/**
 * A refit is costed as if it were linear, which is far too little here, and these routes always beat it. So they
 * claim what it cannot undercut: a few passes over each training set.
 */
function nominalCost({ samples, variables, folds, heldOut }: FoldProblem, preferred: boolean): RouteCost {
  return { products: 0, vector: 0, scalar: (preferred ? 10 : 11) * (folds * samples - heldOut) * variables };
}

/** One kernel serves all folds only if nothing that goes into it is learned from their rows. */
export function kernelRoutes(recipe: Recipe): FoldRoute[] {
  const { settings, widths, penalties, criterion } = recipe;
  if (
    widths?.length !== 1 ||
    (penalties && penalties.length > 1) ||
    criterion ||
    settings.scale.includes("x")
  )
    return [];
  const [sigma] = widths;
  const { landmarks } = settings;
  const fits = ({ samples, streamed }: FoldProblem): boolean =>
    !streamed && samples * poolSize(samples, landmarks) <= MOST_ENTRIES;

  const oneKernel: FoldRoute<KernelPlan> = {
    name: "one-kernel",
    cost: (problem) =>
      fits(problem) ? nominalCost(problem, !landmarks || !downdatingPays(recipe, problem)) : undefined,
    plan: async (source) => planKernel(recipe, sigma, source),
    replan: (plan) => plan,
    start: (plan, context) => (data, heldOut) =>
      evaluateRows(
        recipe,
        plan,
        data,
        heldOut.map((rows) => planFold(recipe, plan, data, rows)),
        context,
      ),
  };
  const downdate: FoldRoute<SummedPlan> = {
    name: "landmark-downdate",
    cost: (problem) =>
      fits(problem) && poolSize(problem.samples, landmarks) <= MOST_SUMMED
        ? nominalCost(problem, downdatingPays(recipe, problem))
        : undefined,
    plan: async (source) => withSums(planKernel(recipe, sigma, source), source.data, source.backend),
    start: (plan, context) => startDowndating(recipe, plan, context),
  };
  return landmarks ? [oneKernel, downdate] : [oneKernel];
}
