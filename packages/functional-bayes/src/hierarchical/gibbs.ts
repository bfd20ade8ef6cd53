import type { FitContext, Matrix, Random } from "@foldwise/core";
import { drawNormal } from "@foldwise/core/statistics";
import { multiply, rowRange, zeros } from "@foldwise/linalg";
import { addScaled } from "@foldwise/linalg/toolkit";
import { type Chain, runChains } from "../posterior/chains.js";
import { checkSweeps } from "../posterior/limits.js";
import { rowsOf } from "../posterior/rows.js";
import { summarise } from "../posterior/summary.js";
import { CONDITIONALS, updateResiduals } from "./conditionals.js";
import type { Posterior, ToEffects } from "./posterior.js";
import type { Coefficients } from "./priors.js";
import type { Problem } from "./problem.js";
import type { HierarchicalFosrSettings } from "./settings.js";
import { initialState, type State } from "./state.js";

export function sampleGibbs(
  problem: Problem,
  start: Coefficients,
  toEffects: ToEffects,
  settings: HierarchicalFosrSettings,
  context: FitContext,
): Posterior {
  const { blocks, backend } = problem;
  const { rows: count, columns: coefficients } = start.effects;
  const total = settings.chains * settings.draws;
  const { rows: inner, columns: points } = problem.frame.inner;
  checkSweeps(
    settings,
    2 * (problem.bundles.length + inner) * points * inner,
    'set inference to "variational"',
  );
  const like = ({ rows, columns }: Matrix): Matrix => zeros(rows, columns);
  const means = {
    subjects: like(start.subjects),
    scatter: like(problem.baseScatter),
    cross: like(problem.baseCross),
    variances: zeros(blocks.length, 1 + count),
  };

  function addToMeans(state: State): void {
    for (const name of ["subjects", "scatter", "cross"] as const)
      addScaled(means[name].data, 0, 1 / total, state[name].data, 0, state[name].data.length);
    for (let m = 0, at = 0; m < blocks.length; m++) {
      for (const precision of [state.subjectPrecisions[m], ...state.effectPrecisions[m]])
        means.variances.data[at++] += 1 / (total * precision);
    }
  }

  function startChain(random: Random): Chain {
    const state =
      settings.start === "random" ? randomState(problem, start, random) : initialState(problem, start);
    updateResiduals(problem, state, random);
    return {
      sweep() {
        for (const update of CONDITIONALS) update(problem, state, random);
      },
      record() {
        if (context.final) addToMeans(state);
        return toEffects.coefficients(state.effects).data;
      },
    };
  }

  const { mean, draws } = runChains(startChain, count * coefficients, settings, context);
  const summaries =
    draws &&
    blocks.map(({ start, size, values }) =>
      Array.from({ length: count }, (_, k) => {
        const own = rowRange(draws, k * coefficients + start, k * coefficients + start + size);
        return summarise(
          rowsOf(multiply(values, own, { backend })),
          { points: values.rows, draws: total },
          settings,
        );
      }),
    );
  return {
    effects: { ...start.effects, data: mean },
    bounds: new Float64Array(0),
    settled: true,
    details: summaries && { summaries, ...means },
  };
}

/** Coefficients from N(0, 100) and variances from U(0.1, 10), far from where standardised data put them. */
function randomState(problem: Problem, { subjects, effects }: Coefficients, random: Random): State {
  const scattered = (matrix: Matrix): Matrix => ({
    ...matrix,
    data: matrix.data.map(() => 10 * drawNormal(random)),
  });
  const state = initialState(problem, { subjects: scattered(subjects), effects: scattered(effects) });
  for (const precisions of [state.subjectPrecisions, ...state.effectPrecisions])
    precisions.set(precisions.map(() => 1 / (0.1 + 9.9 * random.uniform())));
  return state;
}
