// An order of importance among the predictors kept (Mahzarnia 2021, chapter 9).
import type { Description, DescriptionTable, State, StateReader } from "@foldwise/core";
import { type Matrix, multiply, rowOf } from "@foldwise/linalg";
import { dot } from "@foldwise/linalg/toolkit";
import type { Design } from "../../design/design.js";
import { type Solution, toDense } from "../../path/solution.js";
import { groupNorm } from "../../solver/proximal.js";

export interface PredictorRank {
  readonly name: string;
  /** The norm of its standardised slope. */
  readonly norm: number;
  /** The norm over its spread when one sample at a time pulls on it. A heuristic: the spread is no standard error. */
  readonly score: number;
  /** The share of the inner folds that kept it; null if nothing was tuned. */
  readonly frequency: number | null;
}

/**
 * At the optimum, ADMM's first step with ρ = 1 starts from a = θ − (minus the gradient). With sample i alone it ends at
 * θ⁽ⁱ⁾ = a + zᵢ·(yᵢ − zᵢᵀa)/(n + ‖zᵢ‖²), and the score is ‖θⱼ‖ over the deviation of ‖θⱼ⁽ⁱ⁾‖.
 */
export function rankPredictors(
  { rows, offsets, training, predictors, backend }: Design,
  solution: Solution,
  roughness: Float64Array,
  foldGroups?: readonly Int32Array[],
): PredictorRank[] | null {
  if (!rows || !training.rows) return null;
  const { x, y } = rows;
  const factors = training.rows.x.factors as Float64Array;
  const responses = y.columns;
  const residualsAt = (values: Matrix): Matrix => {
    const { data } = multiply(x, values, { backend });
    return { ...y, data: y.data.map((value, at) => value - data[at]) };
  };
  const theta = toDense(solution, offsets);
  const pulls = multiply(x, residualsAt(theta), { transposeA: true, backend }).data;
  const start = {
    ...theta,
    data: theta.data.map((value, at) => value * (1 + roughness[Math.floor(at / responses)]) - pulls[at]),
  };
  const residuals = residualsAt(start);
  // The rows of x and y carry their factor, which this takes out again.
  const steps = factors.map(
    (factor, i) => 1 / (x.rows * factor ** 2 + dot(x.data, i * x.columns, x.data, i * x.columns, x.columns)),
  );

  function spreadOf(group: number): number {
    const norms = steps.map((step, i) => {
      const [z, residual] = [rowOf(x, i), rowOf(residuals, i)];
      let squares = 0;
      for (let l = offsets[group]; l < offsets[group + 1]; l++) {
        for (let k = 0; k < responses; k++)
          squares += (start.data[l * responses + k] + step * z[l] * residual[k]) ** 2;
      }
      return Math.sqrt(squares);
    });
    const mean = norms.reduce((sum, norm, i) => sum + factors[i] ** 2 * norm, 0);
    return Math.sqrt(norms.reduce((sum, norm, i) => sum + (factors[i] * (norm - mean)) ** 2, 0));
  }

  return Array.from(solution.groups, (group) => {
    const norm = groupNorm(
      theta.data,
      offsets[group] * responses,
      (offsets[group + 1] - offsets[group]) * responses,
    );
    return {
      name: predictors[group].part.name,
      norm,
      score: norm / Math.max(spreadOf(group), Number.EPSILON * norm),
      frequency: foldGroups
        ? foldGroups.filter((kept) => kept.includes(group)).length / foldGroups.length
        : null,
    };
  }).sort((a, b) => b.score - a.score);
}

export function withRankingTable(
  description: Description,
  ranking: readonly PredictorRank[] | null,
): Description {
  if (!ranking?.length) return description;
  const table: DescriptionTable = {
    title: "Ranking",
    note: "At the penalty that the fit chose. Neither figure is a test: every fold may keep an idle predictor with a small slope.",
    headings: ["Predictor", "Score", "Share of inner folds"],
    rows: ranking.map(({ name, score, frequency }) => [name, score, frequency ?? "not tuned"]),
  };
  return { ...description, tables: [...(description.tables ?? []), table] };
}

export function rankingState(ranking: readonly PredictorRank[] | null): State {
  return ranking
    ? {
        ranking: ranking.map(({ frequency, ...rest }) => ({
          ...rest,
          ...(frequency !== null && { frequency }),
        })),
      }
    : {};
}

export function readRanking(saved: StateReader): PredictorRank[] | null {
  if (!saved.has("ranking")) return null;
  return saved.objects("ranking").map((rank) => ({
    name: rank.text("name"),
    norm: rank.number("norm"),
    score: rank.number("score"),
    frequency: rank.has("frequency") ? rank.number("frequency") : null,
  }));
}
