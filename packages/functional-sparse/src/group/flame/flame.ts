// FLAME (Parodi and Reimherr 2018): a group lasso in a kernel's norm, for a curve that depends on many scalars.

import {
  type CurvePart,
  DataError,
  type DataSet,
  type FitContext,
  type Labels,
  type Method,
  type Part,
  type Piecewise,
  type Plugin,
} from "@foldwise/core";
import { partsOf, responseCurves } from "@foldwise/core/toolkit";
import { type Block, perAxis, plainBlock } from "../../design/blocks.js";
import { createDesign } from "../../design/design.js";
import type { Training } from "../../design/training-set.js";
import { definePathMethod } from "../../path/define-path-method.js";
import { finalEffort } from "../../path/fold-paths.js";
import { solvePath } from "../../solver/path-solver.js";
import { keptNorms, restrict, unrestrict } from "../../solver/restrict.js";
import type { Layout } from "../define-group-method.js";
import { type CurveSelectionFitted, readFindings, withFindings } from "../findings.js";
import { restoreLinear } from "../restore.js";
import {
  type Passes,
  resultGrid,
  runPasses,
  type TwoPassChoice,
  tunePasses,
  twoPassFitted,
} from "../two-passes.js";
import { kernelBlock } from "./kernels.js";
import { checkFlame, FLAME_SETTINGS, type FlameSettings, planOf, scaleGrid } from "./settings.js";

/** Each point of a predictor curve counts as a scalar of its own. */
function layoutOf(labels: Labels, variables: number, responses: number): Layout {
  if (responses < 2)
    throw new DataError("the response must be a curve, but it has 1 column. For a scalar use group-lasso.");
  const parts = partsOf(labels, variables, "scalar").flatMap((part): Part | Part[] =>
    part.kind === "curve"
      ? Array.from(part.axis, (at, k) => ({
          kind: "scalar",
          name: `${part.name}@${at}`,
          start: part.start + k,
          size: 1,
        }))
      : part,
  );
  return { parts, responseParts: responseCurves(labels, responses) };
}

function poseFlame(
  settings: FlameSettings,
  { parts, responseParts }: Layout,
): (training: Training) => (scale: number) => Passes {
  const { first, second } = planOf(settings);
  const predictors = parts.map(plainBlock);
  const bases = new Map<number, { responses: Block[]; stretch: Float64Array }>();
  function basisAt(scale: number): { responses: Block[]; stretch: Float64Array } {
    const expand = perAxis((part) => kernelBlock(part, { ...settings, scale }));
    const curves = responseParts.map((part) => ({ part, ...expand(part as CurvePart) }));
    const stretch = Float64Array.from(
      curves.flatMap(({ eigenvalues }) => [...eigenvalues]),
      Math.sqrt,
    );
    return { responses: curves.map(({ block, part }) => ({ ...block, part })), stretch };
  }
  return (training) => (scale) => {
    const { responses, stretch } = bases.get(scale) ?? basisAt(scale);
    bases.set(scale, { responses, stretch });
    const design = createDesign(training, predictors, responses, { x: "each", y: "each" });
    return {
      design,
      first: (length, effort) =>
        solvePath(design, { lassoShare: 1, stretch }, first.values.slice(0, length), {
          ...settings,
          ...effort,
        }),
      second(pilot, effort) {
        if (pilot.groups.length === 0) return [pilot];
        const weights = keptNorms(pilot, design.offsets, stretch).map((norm) => 1 / norm);
        const options = { ...settings, ...effort, maxSelected: undefined };
        return solvePath(
          restrict(design, pilot.groups),
          { lassoShare: 1, stretch, weights },
          second?.values ?? [],
          options,
        ).map((solution) => unrestrict(solution, pilot.groups));
      },
    };
  };
}

/** Nothing is left to tune but the position on the path that is the result. */
function isSettled(settings: FlameSettings): boolean {
  const { first, second } = planOf(settings);
  return scaleGrid(settings).values.length === 1 && (!second || first.values.length === 1);
}

function* fit(
  settings: FlameSettings,
  training: Training,
  context: FitContext,
  data?: DataSet,
): Piecewise<CurveSelectionFitted> {
  const layout = layoutOf(context, training.x.mean.length, training.y.mean.length);
  const pose = poseFlame(settings, layout);
  const [plan, scales, length] = [planOf(settings), scaleGrid(settings), context.maxComponents];
  const choice: TwoPassChoice =
    data && ((context.final && length > 1) || !isSettled(settings))
      ? yield* tunePasses(data, settings, context, pose, scales, plan)
      : { value: scales.values[0], position: 1, warnings: [] };
  const passes = pose(training)(choice.value);
  const solutions = runPasses(passes, plan, choice.position, finalEffort(context));
  const chosen = { kernelScale: choice.value, responseBasisSize: passes.design.cross.columns };
  return twoPassFitted(
    "flame",
    settings,
    plan,
    { ...choice, design: passes.design, solutions, chosen },
    context,
  );
}

export const flame: Plugin<FlameSettings, Method<CurveSelectionFitted>> = definePathMethod({
  name: "flame",
  summary: "Picks the few of many scalars that shape a response curve, with smooth effects",
  settings: FLAME_SETTINGS,
  check: checkFlame,
  path: (settings) => resultGrid(planOf(settings)),
  fit,
  fitsFromMoments: isSettled,
  restore: (_settings, saved, context) =>
    withFindings(
      restoreLinear(saved, layoutOf(context, context.variables, context.responses), context),
      readFindings(saved),
    ),
});
