// Each row's level of a factor, of the groups, or of the samples themselves.
import { DataError, type Part, SettingError } from "@foldwise/core";
import { findPart, type Inputs, type Layout, labelsIn, quoted, rowName } from "./layout.js";
import type { LevelsMargin, RandomTerm } from "./term.js";

type RowLabels = readonly (string | undefined)[];

export function requireFactor(part: Part): Part & { kind: "factor" } {
  if (part.kind === "factor") return part;
  throw new SettingError(
    `${quoted(part.name)} is a ${part.kind}, but levels come from a factor: give its values as texts, or name it in --factors.`,
  );
}

/** Of a factor, or else of the groups. Empty if there are none. */
export function rowLabels(layout: Layout, predictor: string | undefined, inputs: Inputs): RowLabels {
  if (predictor === undefined) return inputs.groups?.map(String) ?? [];
  return labelsIn(inputs.x, requireFactor(findPart(layout, predictor)));
}

/** −1 for a label that is not among the levels. */
function indexLevels(levels: readonly string[], labels: RowLabels, rows: number): Int32Array {
  const index = new Map<string | undefined, number>(levels.map((level, k) => [level, k]));
  return new Int32Array(rows).map((_, row) => index.get(labels[row]) ?? -1);
}

export function randomLevels(
  layout: Layout,
  { source, predictor, levels }: RandomTerm,
  inputs: Inputs,
): Int32Array {
  const labels =
    source === "samples" ? (inputs.samples?.map(String) ?? []) : rowLabels(layout, predictor, inputs);
  return indexLevels(levels, labels, inputs.x.rows);
}

/** A fixed effect has nothing to say of a level that it never saw, so that is refused. */
export function marginLevels(
  layout: Layout,
  { kind, predictor, levels }: LevelsMargin,
  inputs: Inputs,
): Int32Array {
  const labels = rowLabels(layout, predictor, inputs);
  const indices = indexLevels(levels, labels, inputs.x.rows);
  const row = indices.indexOf(-1);
  if (row < 0 || kind === "correlated") return indices;
  const label = labels[row];
  throw new DataError(
    `${rowName(inputs, row)} has ${label === undefined ? "a level" : `the level ${quoted(label)}`} of ${predictor} that the model never saw; only a random effect takes new levels.`,
  );
}
