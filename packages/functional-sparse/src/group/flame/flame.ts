// FLAME (Parodi and Reimherr 2018): a group lasso in a kernel's norm, for a curve that depends on many scalars.
import {
  type CurvePart,
  DataError,
  type DataSet,
  defineEstimator,
  type FitContext,
  type Labels,
  type Method,
  type Part,
  type Plugin,
} from "@foldwise/core";
import { partsOf, responseCurves, withPlace } from "@foldwise/core/toolkit";
import { perAxis, plainBlock } from "../../shared/blocks.js";
import { createDesign } from "../../shared/design.js";
import { penaltyLabels } from "../../shared/penalties.js";
import { createSearch, finalEffort, pathFitted } from "../../shared/search.js";
import { solvePath } from "../../shared/solver/path.js";
import { keptNorms, restrict, unrestrict } from "../../shared/solver/restrict.js";
import { fromMoments, fromRows, type Training } from "../../shared/training.js";
import { capWarnings, convergenceWarnings } from "../../shared/warnings.js";
import type { Layout } from "../common/define-tuned.js";
import { type CurveSelectionFitted, readFindings, withFindings } from "../common/findings.js";
import { restoreLinear } from "../common/restore.js";
import { type Passes, resultGrid, runPasses, type TwoPassChoice, tunePasses } from "../common/two-passes.js";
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
  const bases = new Map(
    scaleGrid(settings).values.map((scale) => {
      const expand = perAxis((part) => kernelBlock(part, { ...settings, scale }));
      const curves = responseParts.map((part) => ({ part, ...expand(part as CurvePart) }));
      const stretch = Float64Array.from(
        curves.flatMap(({ eigenvalues }) => [...eigenvalues]),
        Math.sqrt,
      );
      return [scale, { responses: curves.map(({ block, part }) => ({ ...block, part })), stretch }];
    }),
  );
  return (training) => (scale) => {
    const { responses, stretch } = bases.get(scale) as NonNullable<ReturnType<typeof bases.get>>;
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

function fit(
  settings: FlameSettings,
  training: Training,
  context: FitContext,
  data?: DataSet,
): CurveSelectionFitted {
  const layout = layoutOf(context, training.x.mean.length, training.y.mean.length);
  const pose = poseFlame(settings, layout);
  const [plan, scales, length] = [planOf(settings), scaleGrid(settings), context.maxComponents];
  const tunesPosition = context.final === true && length > 1;
  const choice: Omit<TwoPassChoice, "error"> =
    data && (tunesPosition || !isSettled(settings))
      ? tunePasses(createSearch(data, settings, context, pose), scales, plan, tunesPosition)
      : { candidate: 0, position: 1, warnings: [] };
  const kernelScale = scales.values[choice.candidate];
  const passes = pose(training)(kernelScale);
  const solutions = runPasses(passes, plan, choice.position, finalEffort(context));
  const fitted = pathFitted(passes.design, solutions, length, choice.components);
  return withFindings(fitted, {
    chosen: {
      kernelScale,
      responseBasisSize: passes.design.cross.columns,
      pilotPenalty: plan.second ? plan.first.values[choice.position - 1] : undefined,
    },
    warnings: [
      ...choice.warnings,
      ...convergenceWarnings("flame", solutions),
      ...(context.final
        ? capWarnings(fitted.selected().length, settings.maxSelected, layout.parts.length)
        : []),
    ],
  });
}

export const flame: Plugin<FlameSettings, Method<CurveSelectionFitted>> = defineEstimator<
  FlameSettings,
  CurveSelectionFitted
>({
  name: "flame",
  summary: "Picks the few of many scalars that shape a response curve, with smooth effects",
  settings: FLAME_SETTINGS,
  check: checkFlame,
  module: import.meta.url,
  maxComponents: (settings) => resultGrid(planOf(settings)).values.length,
  pathLabels: (settings) => penaltyLabels(resultGrid(planOf(settings)).values),
  fit: (settings, data, context) =>
    withPlace("flame", () => fit(settings, fromRows(data, context.backend), context, data)),
  fitsFromMoments: isSettled,
  fitMoments: (settings, moments, context) =>
    withPlace("flame", () => fit(settings, fromMoments(moments, context.backend), context)),
  restore: (_settings, saved, context) =>
    withFindings(
      restoreLinear(saved, layoutOf(context, context.variables, context.responses), context),
      readFindings(saved),
    ),
});
