import { DataError, type DataSet, type FitContext, type Warning } from "@foldwise/core";
import { columnsOf } from "@foldwise/core/toolkit";
import { basisCurve } from "@foldwise/functional";
import { multiply } from "@foldwise/linalg";
import { dot } from "@foldwise/linalg/toolkit";
import { buildDesign, type Design } from "../effects/design.js";
import { checkedCurves, refuseWeights, type Unit, unitOf } from "../effects/responses.js";
import { mixingWarnings } from "../posterior/mixing.js";
import { rowsOf } from "../posterior/rows.js";
import { chooseSizes, fitPointwise } from "./basis-sizes.js";
import { blocksOf } from "./blocks.js";
import { findingsOf } from "./findings.js";
import { hierarchicalFitted } from "./fitted.js";
import { sampleGibbs } from "./gibbs.js";
import type { ToEffects } from "./posterior.js";
import { choosePriors, leastSquares } from "./priors.js";
import { frameOf, problemOf } from "./problem.js";
import { type HierarchicalFosrSettings, LEAST_SPLINES } from "./settings.js";
import type { Block } from "./splines.js";
import { standardiseCurves } from "./standardise.js";
import { meansOf, subjectsOf } from "./subjects.js";
import type { HierarchicalFosrFitted } from "./types.js";
import { fitVariational } from "./variational.js";

/** Setting up takes the cube of this. */
const MOST_POINTS = 2000;

export function fitHierarchical(
  settings: HierarchicalFosrSettings,
  data: DataSet,
  context: FitContext,
): HierarchicalFosrFitted {
  const { backend } = context;
  refuseWeights(data);
  const responses = checkedCurves(context, data.y.columns, LEAST_SPLINES);
  if (data.y.columns > MOST_POINTS)
    throw new DataError(
      `the response curves have ${data.y.columns} points in all; at most ${MOST_POINTS} are allowed.`,
    );
  const subjects = subjectsOf(data);
  const design = buildDesign(subjects.x, context, settings, "subjects");
  const units = responses.map((curve) => unitOf(data, curve, settings.intercept));
  const standardised = standardiseCurves(data.y, responses, units);
  const { y, gaps } = standardised;
  const { rows } = subjects;
  const means = meansOf(y, rows);
  const pointwise = fitPointwise(means, design.matrix, backend);
  const tuned = chooseSizes(responses, pointwise, settings, backend);
  const blocks = blocksOf(responses, tuned.sizes, pointwise.departures, settings, backend);
  const start = leastSquares(means, design.matrix, blocks, backend);
  const priors = choosePriors({ y, rows, design, blocks, units, start }, settings, backend);
  const frame = frameOf(blocks, gaps, backend);
  const problem = problemOf({ blocks, design: design.matrix, rows, priors, frame, backend }, standardised);

  const infer = settings.inference === "gibbs" ? sampleGibbs : fitVariational;
  const posterior = infer(problem, start, toEffectsOf(design, blocks, units, context), settings, context);
  const curves = blocks.map((block) =>
    Array.from(rowsOf(columnsOf(posterior.effects, block)), (own) => basisCurve(block.basis, own)),
  );
  const table = { terms: design.terms, responses, curves, summaries: posterior.details?.summaries ?? null };
  const findings = findingsOf(posterior, { data, subjects, design, problem, units });
  const fitted = hierarchicalFitted(table, findings, settings, backend);
  const unsettled: Warning = {
    code: "NOT_CONVERGED",
    message: `The variational bound was still rising after ${settings.maxIterations} cycles. Raise maxIterations.`,
  };
  return {
    ...fitted,
    warnings: [
      ...design.warnings,
      ...tuned.warnings,
      ...mixingWarnings(fitted.mixing),
      ...(posterior.settled ? [] : [unsettled]),
    ],
  };
}

function toEffectsOf(
  { toEffects }: Design,
  blocks: readonly Block[],
  units: readonly Unit[],
  { backend }: FitContext,
): ToEffects {
  const count = toEffects.rows;
  return {
    coefficients(standardised) {
      const effects = multiply(toEffects, standardised, { backend });
      for (const [m, { start, size }] of blocks.entries()) {
        // B-splines add up to 1, so the offset goes into each coefficient of the intercept.
        for (let k = 0; k < count; k++) {
          for (let at = k * effects.columns + start, end = at + size; at < end; at++)
            effects.data[at] = units[m].scale * effects.data[at] + (k === 0 ? units[m].offset : 0);
        }
      }
      return effects;
    },
    variances(covariance, m) {
      const { data } = multiply(toEffects, covariance, { backend });
      return new Float64Array(count).map(
        (_, k) => units[m].scale ** 2 * dot(data, k * count, toEffects.data, k * count, count),
      );
    },
  };
}
