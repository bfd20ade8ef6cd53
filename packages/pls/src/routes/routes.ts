// PLS's own cross-validation routes and what each costs. docs/performance.md describes them.
import type { DataSet, FoldProblem, FoldRoute, RouteCost, Scaling } from "@foldwise/core";
import { MAX_COLUMNS } from "@foldwise/moments/toolkit";
import { foldBytes, startEngine } from "./engine.js";
import { hasKernels } from "./kernels.js";
import {
  batchedPlan,
  type Plan,
  type PlanSource,
  replan,
  rotatedPlan,
  rowSpacePlan,
  rowsPlan,
} from "./plans.js";
import type { ColumnFactors } from "./whole.js";

/** WebAssembly memory never shrinks, so neither one fold nor a reduction may take much of it. */
const MOST_FOLD_BYTES = 128 * 2 ** 20;
const MOST_REDUCED = 4096;
const MOST_RESPONSES = 1024;

/** A product with a block of fewer folds than this is bound by reading G, not by arithmetic. */
const LEAST_BLOCK = 16;

/** The work in a fold that does not involve G, in d dimensions. */
function foldWork(problem: FoldProblem, dimension: number): Pick<RouteCost, "vector" | "scalar"> {
  const { variables, responses, maxComponents: components, folds, heldOut } = problem;
  const direction = responses > 1 ? responses ** 2 * (dimension + 10 * responses) : 0;
  const perComponent = dimension * (2 * components + 6 * responses + 12) + direction;
  return {
    vector: components * (folds * perComponent + 4 * heldOut * dimension),
    scalar: (folds + heldOut) * (8 * variables + 2 * responses * dimension),
  };
}

function batchedCost(problem: FoldProblem): RouteCost | undefined {
  const { samples, variables, responses, maxComponents, folds } = problem;
  if (variables + responses > MAX_COLUMNS) return undefined;
  const { vector, scalar } = foldWork(problem, variables);
  const products = variables ** 2 * (samples + 2 * maxComponents * (folds + LEAST_BLOCK));
  return { products, vector, scalar: scalar + 4 * samples * variables + 10 * variables ** 2 };
}

function rotatedCost(problem: FoldProblem): RouteCost | undefined {
  const { samples, variables, heldOut } = problem;
  if (variables > MOST_REDUCED) return undefined;
  const { vector, scalar } = foldWork(problem, variables);
  const products = variables ** 2 * (samples + 2 * heldOut);
  return {
    products,
    vector,
    scalar: scalar + 4 * samples * variables + 10 * variables ** 2,
    serial: 3.4 * variables ** 3,
  };
}

function rowsCost(problem: FoldProblem): RouteCost | undefined {
  const { samples, variables, maxComponents, folds, streamed } = problem;
  if (streamed) return undefined;
  const { vector, scalar } = foldWork(problem, variables);
  const products = 4 * samples * variables * maxComponents * (folds + LEAST_BLOCK);
  return { products, vector, scalar: scalar + 8 * samples * variables };
}

function rowSpaceCost(problem: FoldProblem): RouteCost | undefined {
  const { samples, variables, streamed } = problem;
  if (streamed || samples > MOST_REDUCED) return undefined;
  const { vector, scalar } = foldWork(problem, samples);
  const products = samples ** 2 * (variables + 3 * samples);
  return { products, vector, scalar: scalar + 8 * samples * variables, serial: 4.4 * samples ** 3 };
}

/** `factorsOf` may look at the labels and the numbers of columns, but at no row. */
export function plsRoutes(scaling: Scaling, factorsOf?: (data: DataSet) => ColumnFactors): FoldRoute[] {
  const route = (
    name: string,
    cost: FoldRoute["cost"],
    plan: (source: PlanSource, scaling: Scaling) => Promise<Plan | undefined>,
  ): FoldRoute<Plan> => ({
    name,
    cost(problem) {
      const { largestFold, variables, responses, maxComponents } = problem;
      const fits =
        foldBytes(largestFold, variables, responses, maxComponents) <= MOST_FOLD_BYTES &&
        responses <= MOST_RESPONSES;
      return fits && hasKernels() ? cost(problem) : undefined;
    },
    plan: (source) => plan({ ...source, factors: factorsOf?.(source.data) }, scaling),
    replan: (shared, data, { backend }) => replan(shared, data, backend),
    start: (shared, context) => startEngine(shared, scaling, context),
  });
  const routes = [route("batched", batchedCost, batchedPlan), route("batched-rows", rowsCost, rowsPlan)];
  // Each fold scales X differently, and that does not commute with a rotation.
  if (scaling.scale.includes("x")) return routes;
  return [
    ...routes,
    route("rotated", rotatedCost, rotatedPlan),
    route("row-space", rowSpaceCost, rowSpacePlan),
  ];
}
