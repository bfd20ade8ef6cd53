// FASTEN's features: curves standardised at each point, then scored on principal components.
import { type CurvePart, DataError, type FitContext, type Matrix, type Part } from "@foldwise/core";
import { gridCurve, quadratureWeights } from "@foldwise/functional";
import {
  domainOf,
  expandRows,
  fpcaOfCovariance,
  fpcaOfRows,
  interpolationDesign,
} from "@foldwise/functional/toolkit";
import { rowOf, rowRange, transpose } from "@foldwise/linalg";
import { copyOf, createScratch } from "@foldwise/linalg/toolkit";
import { type Block, perAxis, plainBlock, scaleInPlace } from "../../design/blocks.js";
import { centreColumns } from "../../design/project.js";
import { covarianceOf, type Training } from "../../design/training-set.js";
import type { Layout } from "../define-group-method.js";

export interface Sizes {
  readonly predictors: number;
  readonly responses: number;
}

const panels = createScratch();
const inverse = (deviation: number): number => (deviation > 0 ? 1 / deviation : 0);
const firstRows = (matrix: Matrix, count: number): Matrix =>
  rowRange(matrix, 0, Math.min(count, matrix.rows));

function sharesDomain({ axis }: CurvePart, response: CurvePart): boolean {
  const [own, theirs] = [domainOf(axis), domainOf(response.axis)];
  return own.every((end, i) => Math.abs(end - theirs[i]) <= 1e-9 * (theirs[1] - theirs[0]));
}

/** Whether the response's components serve the predictors too. */
export function isSupervised(
  basis: "auto" | "supervised" | "unsupervised",
  { parts, responseParts }: Layout,
): boolean {
  if (basis === "unsupervised") return false;
  const [response] = responseParts;
  const one = responseParts.length === 1 && response.kind === "curve";
  const other = one
    ? parts.find((part) => part.kind === "curve" && !sharesDomain(part, response))
    : undefined;
  if (one && !other) return true;
  if (basis === "auto") return false;
  const reason = other
    ? `the curve "${other.name}" covers another interval than the response`
    : "the response is not one curve";
  throw new DataError(`basis "supervised" needs one response curve and one interval for all, but ${reason}.`);
}

/** The blocks of one training set, for any sizes up to `most`. A curve that varies in fewer directions gives fewer. */
export function scoreBlocks(
  training: Training,
  { parts, responseParts }: Layout,
  supervised: boolean,
  most: number,
  progress: FitContext["progress"],
): (sizes: Sizes) => { predictors: Block[]; responses: Block[] } {
  const gridOf = perAxis(({ axis }) => {
    const { basis, domain } = gridCurve(axis, axis);
    const span = domain[1] - domain[0];
    return { basis, span, quadrature: quadratureWeights(axis).map((weight) => weight / span) };
  });
  const deviationsOf = (side: "x" | "y", { start, size }: Part): Float64Array =>
    training[side].varies.subarray(start, start + size);

  /** Their values on the grid, orthonormal once it is mapped to [0, 1]. */
  function componentsOf(side: "x" | "y", part: CurvePart): Matrix {
    const factors = deviationsOf(side, part).map(inverse);
    const options = { quadrature: gridOf(part).quadrature, share: 1 - 1e-10, components: most };
    if (training.rows) {
      const rows = centreColumns(
        training.rows[side],
        training[side],
        part,
        panels(training.samples, part.size),
      );
      return fpcaOfRows(scaleInPlace(rows, factors), { ...options, centre: false, backend: training.backend })
        .functions;
    }
    const { xtx, yty, weight } = training.moments;
    const covariance = scaleInPlace(covarianceOf(side === "x" ? xtx : yty, part, weight), factors);
    return fpcaOfCovariance(scaleInPlace(transpose(covariance), factors), options).functions;
  }

  /** A predictor's slope is a component over the deviations; a response is a component times them. */
  function blockOf(side: "x" | "y", part: Part, components: Matrix | null, size: number): Block {
    if (!components || part.kind !== "curve") {
      const variance = deviationsOf(side, part).reduce((sum, deviation) => sum + deviation ** 2, 0);
      return { ...plainBlock(part), scale: inverse(Math.sqrt(variance)) || 1 };
    }
    const { basis, span, quadrature } = gridOf(part);
    const deviations = deviationsOf(side, part);
    const used = firstRows(components, size);
    const loadings = scaleInPlace(
      copyOf(used),
      deviations.map((deviation, k) => quadrature[k] * inverse(deviation)),
    );
    const functions = scaleInPlace(
      copyOf(used),
      side === "x" ? deviations.map((deviation) => inverse(deviation) / span) : deviations,
    );
    if (part.axis[1] < part.axis[0]) for (let k = 0; k < functions.rows; k++) rowOf(functions, k).reverse();
    return { part, frame: { basis, functions }, loadings, scale: 1 };
  }

  const ofResponses = responseParts.map((part) => (part.kind === "curve" ? componentsOf("y", part) : null));
  const borrowed = perAxis(({ axis }) => {
    const { axis: grid } = responseParts[0] as CurvePart;
    const [low, high] = domainOf(grid);
    return expandRows(
      interpolationDesign(
        grid,
        axis.map((at) => Math.min(Math.max(at, low), high)),
      ),
      ofResponses[0] as Matrix,
    );
  });
  const ofPredictors = parts.map((part, done) => {
    if (part.kind !== "curve") return null;
    if (supervised) return borrowed(part);
    progress?.({ stage: "components", done, total: parts.length });
    return componentsOf("x", part);
  });
  return (sizes) => ({
    predictors: parts.map((part, j) => blockOf("x", part, ofPredictors[j], sizes.predictors)),
    responses: responseParts.map((part, r) => blockOf("y", part, ofResponses[r], sizes.responses)),
  });
}
