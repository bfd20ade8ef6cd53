import { DataError, type Matrix } from "@foldwise/core";
import { checkSettings } from "@foldwise/core/toolkit";
import { multiply, toMatrix } from "@foldwise/linalg";
import { addScaled } from "@foldwise/linalg/toolkit";
import { checkFiniteMatrix } from "../checks.js";
import type { Curve } from "../curves/curve.js";
import { analyse } from "./analyse.js";
import { type Analysis, warningsOf } from "./analysis.js";
import { describeAnalysis, describeJoint, withScores } from "./describe.js";
import { covarianceOf, curvesOf, type Expansion, leading, valuesAt } from "./expansion.js";
import { checkCurves, newCurve, onlyCurve } from "./input.js";
import { analyseJointly, jointParts, jointScores, type NamedRows } from "./joint-analysis.js";
import { scoreRows, scorerOn } from "./scorer.js";
import { checkFpcaSettings, FPCA_SETTINGS, JOINT_SETTINGS } from "./settings.js";
import type {
  Fpca,
  FpcaComponents,
  FpcaInput,
  FpcaOptions,
  FpcaSettings,
  JointFpca,
  JointFpcaOptions,
  JointSettings,
} from "./types.js";

/** Functional principal components of curves, or of their derivative. */
export function fpca(curves: FpcaInput, { signal, onProgress, ...given }: FpcaOptions = {}): Fpca {
  const settings: FpcaSettings = checkSettings(FPCA_SETTINGS, given);
  checkFpcaSettings(settings);
  const checked = checkCurves(curves, { signal, onProgress });
  const rows = onlyCurve(checked);
  const analysis = analyse(rows, settings);
  return resultOf(analysis, rows.axis, scoresOf(analysis, rows), checked.spectra.samples);
}

/** Components that several curves of each sample share, given as `{ x: { hip, knee } }`. Their axes may differ. */
export function jointFpca(
  curves: FpcaInput,
  { signal, onProgress, ...given }: JointFpcaOptions = {},
): JointFpca {
  const settings: FpcaSettings & JointSettings = checkSettings(
    { ...FPCA_SETTINGS, ...JOINT_SETTINGS },
    given,
  );
  checkFpcaSettings(settings);
  const checked = checkCurves(curves, { signal, onProgress });
  const { samples } = checked.spectra;
  const { analyses, joining, scores: own } = analyseJointly(checked.curves, settings);
  const scores = jointScores(joining, own);
  const names = checked.curves.map(({ name }) => name);
  const parts = jointParts(analyses, joining).map((part, p) => {
    const alone = resultOf(analyses[p], checked.curves[p].axis, own[p], samples);
    const reconstruct = reconstructor(alone.mean, part, alone.axis, scores);
    return { name: names[p], alone, factor: joining.factors[p], eigenfunctions: curvesOf(part), reconstruct };
  });
  return Object.freeze<JointFpca>({
    curves: parts,
    eigenvalues: joining.variances.slice(),
    shares: joining.variances.map((value) => value / joining.totalVariance),
    scores,
    converged: analyses.every(({ converged }) => converged),
    warnings: parts.flatMap(({ name, alone }) =>
      alone.warnings.map((warning) => ({ ...warning, message: `${name}: ${warning.message}` })),
    ),
    transform(input) {
      const other = checkCurves(input);
      const blocks = parts.map(({ name, alone }, p) => {
        const rows = other.curves.find((curve) => curve.name === name);
        if (!rows) throw new DataError(`the curve ${name} is missing; the analysis has ${names.join(", ")}.`);
        return scoresOf(analyses[p], newCurve(other, rows, alone.axis));
      });
      return jointScores(joining, blocks);
    },
    describe: () => withScores(describeJoint(names, analyses, joining), scores, samples),
  });
}

function scoresOf(analysis: Analysis, rows: NamedRows): Matrix {
  return scoreRows(scorerOn(analysis, rows.axis), rows, analysis.components);
}

export function componentsOf({
  expansion,
  components,
  totalVariance,
  smoothing,
}: Pick<Analysis, "expansion" | "components" | "totalVariance" | "smoothing">): FpcaComponents {
  const kept = leading(expansion, components);
  return {
    eigenfunctions: curvesOf(kept),
    eigenvalues: kept.variances,
    shares: kept.variances.map((value) => value / totalVariance),
    covariance: covarianceOf(expansion),
    smoothing,
  };
}

function resultOf(
  analysis: Analysis,
  axis: Float64Array,
  scores: Matrix,
  samples: readonly string[] | null,
): Fpca {
  const { method, derivative, mean, noiseVariance, iterations, converged } = analysis;
  return Object.freeze<Fpca>({
    method,
    derivative,
    axis: axis.slice(),
    mean,
    ...componentsOf(analysis),
    noiseVariance,
    scores,
    iterations,
    converged,
    warnings: warningsOf(analysis),
    transform(input) {
      const other = checkCurves(input);
      return scoresOf(analysis, newCurve(other, onlyCurve(other), axis));
    },
    reconstruct: reconstructor(mean, leading(analysis.expansion, analysis.components), axis, scores),
    describe: () => withScores(describeAnalysis(analysis), scores, samples),
  });
}

function reconstructor(
  mean: Curve,
  expansion: Expansion,
  axis: Float64Array,
  own: Matrix,
): Fpca["reconstruct"] {
  return ({ scores: given = own, points = axis } = {}) => {
    const scores = toMatrix(given, "scores");
    checkFiniteMatrix(scores, "scores", [scores.rows, own.columns]);
    const centre = mean.evaluate(points);
    const curves = multiply(scores, valuesAt(expansion, points));
    for (let i = 0; i < curves.rows; i++)
      addScaled(curves.data, i * centre.length, 1, centre, 0, centre.length);
    return curves;
  };
}
