import {
  definePreprocessor,
  type Layout,
  type Part,
  type Plugin,
  type Preprocessor,
  type RowTransform,
  SettingError,
  type State,
  type StateReader,
} from "@foldwise/core";
import { partsOf, withPlace } from "@foldwise/core/toolkit";
import { asRow } from "@foldwise/linalg/toolkit";
import { analyse } from "../fpca/analyse.js";
import { analysisState, readAnalysis, warningsOf } from "../fpca/analysis.js";
import { describeEach, describeJoint } from "../fpca/describe.js";
import { curvesIn } from "../fpca/input.js";
import { analyseJointly, joiningState, jointScores, readJoining } from "../fpca/joint-analysis.js";
import { scorerOn } from "../fpca/scorer.js";
import { checkFpcaSettings, FPCA_SETTINGS, JOINT_SETTINGS } from "../fpca/settings.js";
import type { FpcaSettings, JointSettings } from "../fpca/types.js";

export interface FpcaScoresSettings extends FpcaSettings, JointSettings {
  /** One set of scores for all the curves of a sample, not a set for each. Default false. */
  readonly joint?: boolean;
}

/** The scores come first, named "hip 1", "hip 2" or "joint 1"; scalars and factors follow unchanged. */
export const fpcaScores: Plugin<FpcaScoresSettings, Preprocessor> = definePreprocessor<FpcaScoresSettings>({
  name: "fpca-scores",
  kind: "learned",
  summary:
    "Scores on functional principal components, for dense, gapped or sparse curves and their derivatives",
  module: import.meta.url,
  accepts: { gaps: true, anyAxis: true, parts: true },
  settings: {
    ...FPCA_SETTINGS,
    joint: { type: "boolean", default: false, summary: "One set of scores for all the curves of a sample" },
    ...JOINT_SETTINGS,
  },
  check(settings) {
    checkFpcaSettings(settings);
    const stray = (["scale", "curveShare"] as const).find(
      (name) => settings[name] !== JOINT_SETTINGS[name].default,
    );
    if (stray && !settings.joint) throw new SettingError(`${stray} needs joint=true.`);
  },
  learn(settings, training): State {
    const curves = curvesIn(training, training.weights);
    if (!settings.joint)
      return {
        curves: curves.map((rows) => analysisState(withPlace(rows.name, () => analyse(rows, settings)))),
      };
    const { analyses, joining } = analyseJointly(curves, settings);
    return { curves: analyses.map(analysisState), joint: joiningState(joining) };
  },
  prepare: ({ joint }, input, learned) => prepareScores(input, learned, joint),
});

function prepareScores(
  { variables, axis, parts = null }: Layout,
  learned: StateReader,
  joint = false,
): RowTransform {
  const all = partsOf({ axis, parts, variableNames: null }, variables, "curve");
  const curves = all.filter((part) => part.kind === "curve");
  const others = all.filter((part) => part.kind !== "curve");
  const analyses = learned.objects("curves").map(readAnalysis);
  if (analyses.length !== curves.length)
    learned.fail("curves", `expected ${curves.length}, found ${analyses.length}.`);
  const joining = joint ? readJoining(learned.object("joint"), analyses) : null;
  const names = curves.map(({ name }) => (parts ? name : ""));
  const scorers = analyses.map((analysis, p) => scorerOn(analysis, curves[p].axis));
  const own = analyses.map(({ components }) => asRow(new Float64Array(components)));

  const counts = joining ? [joining.variances.length] : analyses.map(({ components }) => components);
  const after: Part[] = counts
    .flatMap((count, p) =>
      Array.from({ length: count }, (_, k) => `${joining ? "joint" : names[p] || "score"} ${k + 1}`),
    )
    .map((name, start) => ({ kind: "scalar", name, start, size: 1 }));
  let width = after.length;
  for (const part of others) {
    after.push({ ...part, start: width });
    width += part.size;
  }
  return {
    output: { variables: width, axis: null, parts: after },
    warnings: analyses.flatMap((analysis, p) =>
      warningsOf(analysis).map((one) => ({
        ...one,
        message: parts ? `${names[p]}: ${one.message}` : one.message,
      })),
    ),
    describe: () =>
      joining
        ? describeJoint(
            curves.map(({ name }) => name),
            analyses,
            joining,
          )
        : describeEach(names, analyses),
    apply(row, out) {
      const columns = ({ start, size }: Part): Float64Array => row.subarray(start, start + size);
      for (const [p, part] of curves.entries())
        withPlace(part.name, () => scorers[p](columns(part), own[p].data));
      const scores = joining ? [jointScores(joining, own)] : own;
      let at = 0;
      for (const values of [...scores.map(({ data }) => data), ...others.map(columns)]) {
        out.set(values, at);
        at += values.length;
      }
    },
  };
}
