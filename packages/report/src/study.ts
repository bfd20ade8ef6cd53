// The input, checked, with what several sections need worked out once.

import {
  type CurvePart,
  DataError,
  type DataSet,
  type Matrix,
  SettingError,
  type Spectra,
  toDataSet,
} from "@foldwise/core";
import { rowOf } from "@foldwise/linalg";
import type { CountSource } from "@foldwise/validate";
import { keepsOwnCount } from "@foldwise/validate/toolkit";
import { mean } from "d3-array";
import { type Distances, distancesOf } from "./distances.js";
import { clip } from "./format.js";
import { html } from "./markup.js";
import { byClass, byValue, type Colouring } from "./plot/colours.js";
import type { Axis } from "./plot/frame.js";
import type { Naming } from "./plot/scatter.js";
import { type Tested, toTested } from "./tested.js";
import type { ReportInput } from "./types.js";

/** Responses or classes that get plots of their own. Tables list them all. */
export const MOST_PLOTTED = 8;
/** For the dots of all plots together, and for one dot apart from its name. */
const [DOT_BUDGET_BYTES, DOT_BYTES] = [1_600_000, 72];

export interface Study extends ReportInput, Naming {
  readonly data: DataSet;
  readonly components: number;
  readonly preprocessed: Spectra;
  /** Out of fold, N × M. */
  readonly predicted: Matrix;
  /** Against the limits for training rows. */
  readonly distances: Distances;
  readonly tested: Tested | null;
  readonly countBy: CountSource;
  /** The names of the first few responses, unless they are curves. */
  readonly plotted: readonly string[];
  /** The first response, or the mean of its curve. */
  readonly ranks: Float64Array;
  readonly rankName: string;
  /** By class, or by `ranks`. */
  readonly colouring: Colouring;
}

export function toStudy(input: ReportInput): Study {
  if (typeof input?.title !== "string" || !input.model?.method || !input.validation?.predictions)
    throw new SettingError(
      "A report needs a title, the data, a fitted model and the result of crossValidate.",
    );
  const { model, validation } = input;
  const { components, responses } = model;
  const data = toDataSet(input.data, model.method.accepts);
  if (components > validation.maxComponents) {
    throw new SettingError(
      `The model has ${components} components, but the cross-validation went up to ${validation.maxComponents}. ` +
        "Give the report model.withComponents(validation.selected).",
    );
  }
  const predicted = validation.predictions({ components });
  if (
    predicted.rows !== data.y.rows ||
    predicted.columns !== data.y.columns ||
    responses.length !== data.y.columns
  ) {
    throw new DataError(
      `The data have ${data.y.rows} rows and ${data.y.columns} responses, the cross-validation ${predicted.rows} and ` +
        `${predicted.columns}, and the model ${responses.length} responses. All three must be of the same data.`,
    );
  }
  const plotted = data.responseParts ? [] : responses.slice(0, MOST_PLOTTED);
  const ranks = data.responseParts ? curveMeans(data.y, data.responseParts[0]) : columnOf(data.y, 0);
  const rankName = data.responseParts ? `mean ${data.responseParts[0].name}` : responses[0];
  const tested = toTested(input);
  const plots = (2 + (data.classes ? 0 : 2 * plotted.length)) * (tested?.rows ? 2 : 1);
  return {
    ...input,
    data,
    components,
    preprocessed: model.transform(data),
    predicted,
    distances: distancesOf(model, data, { training: true }),
    tested,
    countBy: input.countBy ?? countSourceOf(input),
    plotted,
    colouring: data.classes ? byClass(data.classes, responses) : byValue(ranks, rankName),
    ranks,
    rankName,
    nameOf: namerOf(data),
    mostDots: dotsEach(
      plots,
      [data, tested?.rows?.data].flatMap((set) => set?.samples?.map((name) => clip(name, 60)) ?? []),
    ),
  };
}

function countSourceOf({ model, validation, countGiven }: ReportInput): CountSource {
  if (countGiven !== undefined) return countGiven ? "given" : "validation";
  if (model.components === validation.selected) return "validation";
  return keepsOwnCount(model.method.estimator) ? "method" : "given";
}

/** Whether `auto` made the model of members, each with steps of its own. It does so for several responses in any case. */
export function isBlend({ auto }: Study): boolean {
  return Boolean(auto && (auto.blends.length > 1 || auto.blends[0].blended));
}

export function namerOf({ samples, sourceRows }: Spectra): Naming["nameOf"] {
  return (row) => (samples ? clip(samples[row], 60) : `row ${(sourceRows?.[row] ?? row) + 1}`);
}

function curveMeans(y: Matrix, { start, size }: CurvePart): Float64Array {
  return new Float64Array(y.rows).map((_, row) => mean(rowOf(y, row).subarray(start, start + size)) ?? 0);
}

function dotsEach(plots: number, names: readonly string[]): number {
  const encoder = new TextEncoder();
  const longest = names.reduce((most, name) => Math.max(most, encoder.encode(html`${name}`.text).length), 12);
  return Math.floor(DOT_BUDGET_BYTES / plots / (DOT_BYTES + longest));
}

export function columnOf({ rows, columns, data }: Matrix, column: number): Float64Array {
  return new Float64Array(rows).map((_, row) => data[row * columns + column]);
}

const AXIS_NAMES = new Map([
  ["nm", "Wavelength (nm)"],
  ["um", "Wavelength (µm)"],
  ["µm", "Wavelength (µm)"],
  ["cm-1", "Wavenumber (cm⁻¹)"],
]);

/** Where the variables lie: on their axis, or else at 1, 2, … */
export function variableAxis(
  { axisUnit }: Study,
  { x, axis }: Pick<Spectra, "x" | "axis">,
): Axis & { readonly at: Float64Array } {
  const at = axis ?? new Float64Array(x.columns).map((_, k) => k + 1);
  const named = axisUnit ? (AXIS_NAMES.get(axisUnit) ?? `Spectral axis (${axisUnit})`) : "Spectral axis";
  return {
    at,
    values: [at],
    tight: true,
    ...(axis ? { label: named } : { label: "Variable number", kind: "whole" }),
  };
}

/** For a section that plots each response, if some are left out. */
export function unplotted({ plotted, model }: Study): string | null {
  const { length } = model.responses;
  return length > plotted.length && !model.responseParts
    ? `Only the first ${plotted.length} of ${length} responses are plotted.`
    : null;
}
