// y = Σⱼ fⱼ(Xⱼ), each fⱼ in a kernel's space and penalised by its norm there (Mahzarnia 2021, chapter 9).
import type { Matrix, Method, Plugin } from "@foldwise/core";
import { contentOrder } from "@foldwise/core/toolkit";
import { selectRows } from "@foldwise/linalg";
import { dot, sideBySide } from "@foldwise/linalg/toolkit";
import { type Grid, TUNING_SETTINGS } from "@foldwise/validate/toolkit";
import { plainBlock } from "../../design/blocks.js";
import { createDesign } from "../../design/design.js";
import {
  BASIS_SETTINGS,
  type BasisSettings,
  predictorBlocks,
  responseBlocks,
} from "../../design/orthonormal-blocks.js";
import { project, type RowView } from "../../design/project.js";
import { poseRows } from "../../design/training-set.js";
import { toLinearModel } from "../../model/linear-model.js";
import { checkGrid, gridOf, penaltyGrid, penaltyPath } from "../../path/grids.js";
import { savedPosition } from "../../path/position.js";
import {
  PATH_SETTINGS,
  type PathSettings,
  SOLVER_SETTINGS,
  type SolverSettings,
  type TuningSettings,
} from "../../path/settings.js";
import { solvePath } from "../../solver/path-solver.js";
import { defineGroupMethod } from "../define-group-method.js";
import type { Chosen, Described } from "../findings.js";
import { lassoShareSetting, maxSelectedSetting } from "../settings.js";
import { type AdditivePath, additiveFitted } from "./fitted.js";
import { type AdditiveKernel, learnKernelMap } from "./kernel-map.js";
import { featureParts, readAdditiveModel, withoutUnused } from "./model.js";

/** The default path has 50 penalties from 1 to 1e-5. */
export interface GroupAdditiveSettings extends PathSettings, BasisSettings, TuningSettings, SolverSettings {
  /** Default "gaussian": exp(−d²/(bandwidth²·the mean of d²)), for the L² distance d between two samples' curves. */
  readonly kernel: AdditiveKernel;
  /** Tuned if not given. */
  readonly bandwidth?: number;
  /** The values to tune among, largest first. Default: 8, 4, 2, 1, 0.5. */
  readonly bandwidths?: readonly number[];
  /** The most training samples that span each predictor's function. Default 40; with all of them the kernel is exact. */
  readonly landmarks: number;
  /** a in λ·Σ(a‖f‖ + ½(1 − a)‖f‖²). Default 1. */
  readonly lassoShare: number;
  /** The path ends once it keeps more predictors than this. Default: no limit. */
  readonly maxSelected?: number;
}

export interface GroupAdditiveFitted extends AdditivePath, Chosen {}

const PENALTIES = penaltyGrid(1e-5, 50);
const BANDWIDTHS: Grid = {
  name: "bandwidth",
  list: "bandwidths",
  values: [8, 4, 2, 1, 0.5],
  simpler: [16, 32, 64],
  richer: [0.25, 0.125],
};

/** Of centred points: half the mean squared distance between two. 1 if they are all alike. */
function totalVariance({ columns, data }: Matrix, weights: Float64Array): number {
  return (
    weights.reduce(
      (sum, weight, i) => sum + weight * dot(data, i * columns, data, i * columns, columns),
      0,
    ) || 1
  );
}

export const groupAdditive: Plugin<GroupAdditiveSettings, Method<GroupAdditiveFitted>> = defineGroupMethod<
  GroupAdditiveSettings,
  AdditivePath & Described
>({
  name: "group-additive",
  summary: "A sum of nonlinear functions of single curves, which keeps or drops each",
  needsRows: true,
  hasCoefficients: false,
  settings: {
    ...PATH_SETTINGS,
    kernel: {
      type: "choice",
      choices: ["gaussian", "linear"],
      default: "gaussian",
      summary: "The kernel of every predictor",
    },
    bandwidth: {
      type: "number",
      summary: "In root mean square distances between samples; tuned if not given",
    },
    bandwidths: { type: "numbers", summary: "The bandwidths to try, largest first" },
    landmarks: {
      type: "integer",
      min: 1,
      max: 2000,
      default: 40,
      summary: "Most training samples that span each function",
    },
    lassoShare: lassoShareSetting(1),
    ...BASIS_SETTINGS,
    maxSelected: maxSelectedSetting(),
    ...TUNING_SETTINGS,
    ...SOLVER_SETTINGS,
  },
  check(settings) {
    checkGrid(settings.bandwidth, settings.bandwidths, { names: ["bandwidth", "bandwidths"] });
  },
  path: (settings) => penaltyPath(settings, PENALTIES),
  grids: ({ kernel, bandwidth, bandwidths }) =>
    kernel === "linear" ? [] : [gridOf(bandwidth, bandwidths, BANDWIDTHS)],
  pose(settings, { parts, responseParts }) {
    const { kernel, lassoShare, landmarks } = settings;
    const inputs = predictorBlocks(parts, settings);
    const responses = responseBlocks(responseParts, settings);
    const { values: shares } = penaltyPath(settings, PENALTIES);
    return ({ rows: given, x: side, backend }) => {
      const views = given as Record<"x" | "y", Required<RowView>>;
      const { matrix, rows: listed, factors } = views.x;
      // Among rows that tie as landmarks the first is taken, so their order must follow from their content.
      const order = contentOrder({
        x: selectRows(matrix, listed),
        y: selectRows(views.y.matrix, listed),
        weights: null,
        groups: null,
      });
      const rows = order.map((i) => listed[i]);
      const weights = Float64Array.from(order, (i) => factors[i] ** 2);
      const y = selectRows(views.y.matrix, rows);
      const points = inputs.map((input) => project({ matrix, rows }, side, [input], backend));
      return ({ bandwidth }, effort) => {
        const widening = kernel === "linear" ? 1 : 2 * bandwidth ** 2;
        const learned = points.map((own, done) => {
          effort.onStep(done, points.length);
          return learnKernelMap(kernel, widening * totalVariance(own, weights), own, landmarks);
        });
        const maps = learned.map(({ map }) => map);
        const x = sideBySide(
          learned.map(({ features }) => features),
          rows.length,
        );
        const blocks = featureParts(inputs, maps).map(plainBlock);
        const design = createDesign(poseRows({ x, y, weights }, backend), blocks, responses, {
          x: "none",
          y: "together",
        });
        const solutions = solvePath(design, { lassoShare }, shares, { ...settings, ...effort });
        const linear = toLinearModel(design, solutions, shares.length);
        const model = withoutUnused({
          kernel,
          predictors: parts.length,
          inputs,
          maps,
          xMean: side.mean,
          linear,
        });
        return { solutions, finish: ({ components }) => additiveFitted(model, { backend, components }) };
      };
    };
  },
  restore: ({ kernel }, saved, layout, context) =>
    additiveFitted(readAdditiveModel(kernel, saved, layout, context), {
      backend: context.backend,
      components: savedPosition(context),
    }),
});
