// What a final fit keeps beside its effects, in the data's units.
import type { DataSet, Matrix, State, StateReader } from "@foldwise/core";
import { observedMeans } from "@foldwise/core/toolkit";
import { multiply } from "@foldwise/linalg";
import { range, solveLowerRows } from "@foldwise/linalg/toolkit";
import { type Design, termValues } from "../effects/design.js";
import type { EffectTable } from "../effects/fitted.js";
import type { Unit } from "../effects/responses.js";
import type { Posterior } from "./posterior.js";
import { type Factorised, factorise } from "./priors.js";
import { type Problem, wholeScatter } from "./problem.js";
import { factorOf, jointSplines } from "./splines.js";
import type { Subjects } from "./subjects.js";

export interface Findings {
  readonly labels: readonly string[];
  /** Subjects × coefficients. */
  readonly subjects: Matrix;
  /** Responses × (1 + p): the subjects' variance, then each effect's. */
  readonly variances: Matrix;
  readonly residuals: Factorised;
  /** At each point, the variance of a curve about what its covariates predict. */
  readonly unexplained: Float64Array;
  /** p × p: a row of term values times this has its leverage as squared length. */
  readonly leverageRoot: Matrix;
  /** [response]. */
  readonly varianceExplained: Float64Array;
  readonly ridgeShares: Float64Array;
  readonly bounds: Float64Array;
  readonly settled: boolean;
  readonly curves: number;
  readonly gaps: number;
}

interface Sources {
  readonly data: DataSet;
  readonly subjects: Subjects;
  readonly design: Design;
  readonly problem: Problem;
  readonly units: readonly Unit[];
}

/** So much of the residual covariance is kept; the rest goes on its diagonal. */
const KEPT = { share: 0.999, components: 30 };

export function findingsOf(
  { effects, bounds, settled, details }: Posterior,
  sources: Sources,
): Findings | null {
  if (!details) return null;
  const { data, design, problem, units } = sources;
  const { blocks, backend } = problem;
  const count = design.terms.length;
  const ofPoint = blocks.flatMap(({ curve }, m) => Array<Unit>(curve.size).fill(units[m]));
  const ofCoefficient = blocks.flatMap(({ size }, m) => Array<Unit>(size).fill(units[m]));
  const rescaled = (
    matrix: Matrix,
    change: (value: number, row: number, column: number) => number,
  ): Matrix => ({
    ...matrix,
    data: matrix.data.map((value, at) => change(value, Math.floor(at / matrix.columns), at % matrix.columns)),
  });

  const { loadings, noise } = factorise(wholeScatter(problem, details.scatter, details.cross), KEPT);
  const divisor = problem.freedom - data.y.columns - 1;
  const leverageRoot = { ...design.toEffects, data: design.toEffects.data.slice() };
  solveLowerRows(factorOf(problem.designGram, backend), leverageRoot, backend);
  const predicted = multiply(
    termValues(data.x, design.terms),
    multiply(effects, jointSplines(blocks), { backend }),
    {
      backend,
    },
  );
  return {
    labels: sources.subjects.labels,
    subjects: rescaled(
      details.subjects,
      (value, _, k) => ofCoefficient[k].offset + ofCoefficient[k].scale * value,
    ),
    variances: rescaled(
      details.variances,
      (value, m, k) =>
        value * (units[m].scale * (k === 0 ? 1 : design.toEffects.data[(k - 1) * (count + 1)])) ** 2,
    ),
    residuals: {
      loadings: rescaled(loadings, (value, _, t) => (value * ofPoint[t].scale) / Math.sqrt(divisor)),
      noise: noise.map((value, t) => (value * ofPoint[t].scale ** 2) / divisor),
    },
    leverageRoot,
    ...fitQuality(data.y, predicted, problem),
    ridgeShares: Float64Array.from(blocks, ({ ridgeShare }) => ridgeShare),
    bounds,
    settled,
    curves: data.y.rows,
    gaps: data.y.data.reduce((sum, value) => sum + Number(Number.isNaN(value)), 0),
  };
}

/** Both from the values that were observed. Each subject counts once, as in the fit. The baseline is the mean curve. */
function fitQuality(
  y: Matrix,
  predicted: Matrix,
  { blocks, design, rows: bySubject }: Problem,
): Pick<Findings, "unexplained" | "varianceExplained"> {
  const rows = range(0, y.rows);
  const weights = new Float64Array(y.rows);
  for (const own of bySubject) for (const row of own) weights[row] = 1 / own.length;
  const meanSquares = (centre: (at: number) => number): Float64Array =>
    observedMeans({ ...y, data: y.data.map((value, at) => (value - centre(at)) ** 2) }, weights, rows);
  const means = observedMeans(y, weights, rows);
  const [left, total] = [meanSquares((at) => predicted.data[at]), meanSquares((at) => means[at % y.columns])];
  return {
    unexplained: left.map((value) => (value * design.rows) / (design.rows - design.columns)),
    varianceExplained: Float64Array.from(blocks, ({ curve: { start, size } }) => {
      const sum = (values: Float64Array): number =>
        values.subarray(start, start + size).reduce((a, b) => a + b);
      return 1 - sum(left) / sum(total);
    }),
  };
}

export function findingsState({ residuals, ...rest }: Findings): State {
  return { ...rest, residuals: { components: residuals.loadings.rows, ...residuals } };
}

export function readFindings(saved: StateReader, { terms, responses, curves }: EffectTable): Findings {
  const labels = saved.texts("labels");
  const points = responses.reduce((sum, { size }) => sum + size, 0);
  const coefficients = curves.reduce((sum, own) => sum + own[0].basis.size, 0);
  const residuals = saved.object("residuals");
  return {
    labels,
    subjects: saved.matrix("subjects", labels.length, coefficients),
    variances: saved.matrix("variances", responses.length, 1 + terms.length),
    residuals: {
      loadings: residuals.matrix("loadings", residuals.integer("components", 1, points), points),
      noise: residuals.vector("noise", points),
    },
    unexplained: saved.vector("unexplained", points),
    leverageRoot: saved.matrix("leverageRoot", terms.length, terms.length),
    varianceExplained: saved.vector("varianceExplained", responses.length),
    ridgeShares: saved.vector("ridgeShares", responses.length),
    bounds: saved.vector("bounds"),
    settled: saved.boolean("settled"),
    curves: saved.integer("curves", 2),
    gaps: saved.integer("gaps", 0),
  };
}
