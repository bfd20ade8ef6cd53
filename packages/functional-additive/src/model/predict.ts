import { DataError, type Label, type Matrix, type MatrixInput } from "@foldwise/core";
import { rowRange, toMatrix, zeros } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import { type Design, observedPoints } from "../design/design.js";
import { addProduct } from "../design/products.js";
import { linksIn, quadraticForms } from "../design/quadratic.js";
import type { Inputs } from "../terms/layout.js";
import { marginLevels, randomLevels } from "../terms/levels.js";
import { designFor } from "../terms/to-design.js";
import { exposureOf } from "./exposure.js";
import { forecastHistory } from "./forecast.js";
import { levelVariances, type Posterior } from "./posterior.js";

/** Cells in one design, so that its memory does not grow with the rows. */
const BATCH_CELLS = 2 ** 16;

/** What may be known of some rows beside their predictors. */
export interface Given {
  /** N labels, for random effects of the groups. */
  readonly groups?: ArrayLike<Label> | null;
  /** N training samples, for their curve residuals: their names, or else their numbers from 1. */
  readonly samples?: ArrayLike<Label> | null;
  /** N × T, with NaN where it is not known, for terms on the response's past. */
  readonly response?: MatrixInput;
}

/** N × T each. */
export interface Links {
  readonly link: Matrix;
  readonly trials: Matrix;
  /** Of η; all 0 unless asked for. */
  readonly standardErrors: Matrix;
}

function checkedInputs({ learned }: Posterior, x: Matrix, given: Given): Inputs & { known?: Matrix } {
  const { parts, response } = learned.layout;
  const variables = parts.reduce((sum, { size }) => sum + size, 0);
  if (x?.columns !== variables)
    throw new DataError(`x must be a flat matrix of ${variables} columns, as model.transform(data).x is.`);
  const [groups, samples] = (["groups", "samples"] as const).map((field) => {
    const labels = given[field] && Array.from(given[field]);
    if (labels && labels.length !== x.rows)
      throw new DataError(`${field} has ${labels.length} labels but x has ${x.rows} rows.`);
    return labels;
  });
  const known = given.response && toMatrix(given.response, "response");
  if (known && (known.rows !== x.rows || known.columns !== response.size))
    throw new DataError(
      `response must be ${x.rows} × ${response.size}; received ${known.rows} × ${known.columns}.`,
    );
  const inputs = { x, groups, samples, known };
  // A term that was left out reads nothing later, but still knows only its own levels.
  for (const margin of learned.terms.fixed.flatMap(({ margins }) => margins))
    if (margin.kind === "contrasts") marginLevels(learned.layout, margin, inputs);
  return inputs;
}

/** An unknown level's curve is predicted as 0, give or take its prior deviation. */
function addUnknownLevels(
  posterior: Posterior,
  { levelBlocks, points }: Design,
  variances: Float64Array,
): void {
  for (const [index, { level, scale }] of levelBlocks.entries()) {
    const prior = levelVariances(posterior, index, posterior.learned.layout.response.axis);
    for (let m = 0; m < variances.length; m++) {
      const row = points.curve[m];
      if (level[row] < 0) variances[m] += scale[row] ** 2 * prior[points.position[m]];
    }
  }
}

export function predictLinks(
  posterior: Posterior,
  x: Matrix,
  given: Given,
  { withErrors = false } = {},
): Links {
  const { settings, placement, backend } = posterior;
  const { layout } = posterior.learned;
  const all = checkedInputs(posterior, x, given);
  const positions = layout.response.size;
  const [link, trials, standardErrors] = [0, 1, 2].map(() => zeros(x.rows, positions));
  const levels = placement.random.map(({ term, firstNode }) => ({
    firstNode,
    level: randomLevels(layout, term, all),
  }));
  const covariance = withErrors ? posterior.covariance(linksIn(levels)) : null;
  const batch = Math.ceil(BATCH_CELLS / positions);
  for (let from = 0; from < x.rows; from += batch) {
    const to = Math.min(x.rows, from + batch);
    const [groups, samples] = [all.groups?.slice(from, to), all.samples?.slice(from, to)];
    const inputs = { x: rowRange(x, from, to), groups, samples, sourceRows: range(from, to) };
    const here = rowRange(link, from, to);
    const points = observedPoints(here);
    const exposure = exposureOf(settings, layout, inputs, points);
    const history = forecastHistory(
      posterior,
      inputs,
      points,
      exposure,
      all.known && rowRange(all.known, from, to),
    );
    const design = designFor(layout, placement, { ...inputs, history }, points);
    here.data.set(exposure.offset);
    addProduct(design, posterior.coefficients, here.data, backend);
    trials.data.set(exposure.trials, from * positions);
    if (!covariance) continue;
    const variances = quadraticForms(design, backend).variances(
      covariance,
      rowRange(standardErrors, from, to).data,
    );
    addUnknownLevels(posterior, design, variances);
    for (let m = 0; m < variances.length; m++) variances[m] = Math.sqrt(Math.max(0, variances[m]));
  }
  return { link, trials, standardErrors };
}

/** The expected response where η is moved by so many standard errors. */
export function meanAt({ density }: Posterior, { link, trials, standardErrors }: Links, shift = 0): Matrix {
  const data = link.data.map(
    (value, m) => trials.data[m] * density.mean(value + shift * standardErrors.data[m]),
  );
  return { ...link, data };
}
