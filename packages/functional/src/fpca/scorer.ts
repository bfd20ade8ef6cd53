import { DataError, type Matrix } from "@foldwise/core";
import { rowOf, zeros } from "@foldwise/linalg";
import { asRow, dot } from "@foldwise/linalg/toolkit";
import { designOf } from "../bases/design.js";
import { projectRows } from "../bases/design-products.js";
import { type CurveRows, eachRow } from "../face/curve-sums.js";
import { quadratureWeights } from "../grids/quadrature.js";
import type { Analysis, Projection } from "./analysis.js";
import { gapFiller, predictorOn, resampler } from "./prior.js";

/** Writes the scores of one curve, which may have gaps, to `out`. */
export type Scorer = (row: Float64Array, out: Float64Array) => void;

/** For curves on any axis inside the analysed one. What a projection needs and a curve lacks is predicted first. */
export function scorerOn({ prior, projection, components }: Analysis, axis: Float64Array): Scorer {
  const [low, high] = prior.basis.domain;
  const outside = axis.find((at) => !(at >= low && at <= high));
  if (outside !== undefined)
    throw new DataError(
      `the components are known from ${low} to ${high}, but a curve has a point at ${outside}.`,
    );
  if (!projection) {
    const predictor = predictorOn(prior, axis);
    return (row, out) => out.set(predictor.scores(row).subarray(0, components));
  }
  const own = axis.length === projection.axis.length && axis.every((at, j) => at === projection.axis[j]);
  const complete = own ? gapFiller(prior, axis) : resampler(prior, axis, projection.axis);
  const project = projector(projection);
  const filled = new Float64Array(projection.axis.length);
  return (row, out) => {
    // A gap shows in the scores, which spares complete curves a pass.
    if (own) project(row, out);
    if (own && !Number.isNaN(out[0])) return;
    complete(row, filled);
    project(filled, out);
  };
}

export function pointWeights({ axis, integrates }: Projection): Float64Array {
  return integrates ? quadratureWeights(axis) : new Float64Array(axis.length).fill(1);
}

/** For complete curves on the projection's own axis. */
export function projector(projection: Projection): Scorer {
  const { axis, centre, basis, loadings } = projection;
  const design = designOf(basis, axis);
  const weights = pointWeights(projection);
  const centred = new Float64Array(axis.length);
  return (row, out) => {
    for (let j = 0; j < centred.length; j++) centred[j] = weights[j] * (row[j] - centre[j]);
    const { data } = projectRows(design, asRow(centred));
    for (let k = 0; k < loadings.rows; k++)
      out[k] = dot(loadings.data, k * data.length, data, 0, data.length);
  };
}

export function scoreRows(scorer: Scorer, rows: CurveRows, components: number): Matrix {
  const scores = zeros(rows.shares.length, components);
  eachRow(rows, "scores", (row, i) => scorer(row, rowOf(scores, i)));
  return scores;
}
