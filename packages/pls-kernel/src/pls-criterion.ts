import {
  type Backend,
  type Blocks,
  defineEstimator,
  type FitContext,
  type LinearFitted,
  type Method,
  type Moments,
  type Plugin,
  type Scaling,
  type Warning,
} from "@foldwise/core";
import { coefficientCharts, type LinearPath, linearFitted, readLinearPath } from "@foldwise/core/toolkit";
import { transpose } from "@foldwise/linalg";
import { computeMoments } from "@foldwise/moments";
import { SCALING_SETTINGS } from "@foldwise/moments/toolkit";
import { type PlsFitted, pls } from "@foldwise/pls";
import { maxComponents } from "@foldwise/pls/toolkit";
import {
  CRITERIA,
  type Criterion,
  describeSelection,
  readSelection,
  requireSelectable,
  type Selection,
  saveSelection,
  select,
  selectionLabels,
  selectionWarnings,
} from "./freedom/criteria.js";
import { momentsSpectrum, rowsSpectrum, type Spectrum } from "./freedom/spectrum.js";
import { COMPONENTS, type ComponentSettings } from "./settings.js";

export interface PlsCriterionSettings extends ComponentSettings {
  /** Default "gmdl". */
  readonly criterion: Criterion;
  /** Default "none". */
  readonly scale: Blocks;
}

/** A path of one model, whose component count is `selection.components`. */
export interface PlsCriterionFitted extends LinearFitted {
  readonly selection: Selection;
}

const scalingOf = ({ scale }: PlsCriterionSettings): Scaling => ({ center: "xy", scale });

function createFitted(
  path: LinearPath,
  selection: Selection,
  backend: Backend,
  warnings: readonly Warning[] = [],
): PlsCriterionFitted {
  const linear = linearFitted(path, backend);
  return {
    ...linear,
    selection,
    warnings,
    describe({ responses }) {
      const { facts, charts } = describeSelection(selection);
      return { facts, charts: [...charts, ...coefficientCharts(linear, 1, responses)] };
    },
    save: () => ({ ...linear.save(), selection: saveSelection(selection) }),
  };
}

function choose(
  settings: PlsCriterionSettings,
  spectrum: Spectrum,
  samples: number,
  variables: number,
): Selection {
  const size = { samples, variables, responses: 1, description: "the data" };
  return select(settings.criterion, spectrum, samples, maxComponents({ ...settings, center: "xy" }, size));
}

function keepChosen(fitted: PlsFitted, selection: Selection, { backend }: FitContext): PlsCriterionFitted {
  const slopes = transpose(fitted.coefficients(selection.components));
  const path = { xOffset: fitted.x.offset, yOffset: fitted.y.offset, slopes };
  return createFitted(path, selection, backend, selectionWarnings(selection, fitted.warnings ?? []));
}

function fitMoments(
  settings: PlsCriterionSettings,
  moments: Moments,
  context: FitContext,
): PlsCriterionFitted {
  const selection = choose(settings, momentsSpectrum(moments), moments.samples, moments.xtx.rows);
  const { fitted } = pls({ ...scalingOf(settings), components: selection.components }).fitMoments(moments, {
    backend: context.backend,
  });
  return keepChosen(fitted, selection, context);
}

/** Linear PLS whose count is chosen by gMDL, AIC or BIC. Cross-validation assesses the choice along with the fit. */
export const plsCriterion: Plugin<PlsCriterionSettings, Method<PlsCriterionFitted>> = defineEstimator({
  name: "pls-criterion",
  summary: "Linear PLS with the count chosen from its degrees of freedom, for one response",
  countsRows: () => true,
  choosesCount: () => true,
  module: import.meta.url,
  settings: {
    criterion: { type: "choice", choices: CRITERIA, default: "gmdl", summary: "Chooses the component count" },
    ...COMPONENTS,
    scale: SCALING_SETTINGS.scale,
  },
  maxComponents(settings, size) {
    requireSelectable(
      settings.criterion,
      size,
      Math.min(size.samples, size.variables),
      "rows or else variables",
    );
    maxComponents({ ...settings, center: "xy" }, size);
    return 1;
  },
  pathLabels: ({ criterion }) => selectionLabels(criterion),
  scaling: scalingOf,
  fit(settings, data, context) {
    const { rows, columns } = data.x;
    const [scaling, { backend }] = [scalingOf(settings), context];
    const spectrum =
      rows > columns
        ? momentsSpectrum(computeMoments(data, { ...scaling, backend }))
        : rowsSpectrum(data, scaling, backend);
    const selection = choose(settings, spectrum, rows, columns);
    const fitted = pls(scaling).estimator.fit(data, { ...context, maxComponents: selection.components });
    return keepChosen(fitted, selection, context);
  },
  fitMoments,
  restore: ({ criterion }, saved, context) =>
    createFitted(
      readLinearPath(saved, context),
      readSelection(saved.object("selection"), criterion),
      context.backend,
    ),
});
