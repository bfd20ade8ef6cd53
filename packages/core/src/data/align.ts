// New rows in the columns of a model: parts by name, levels by label, and shorter grids as gaps.
import { DataError, type Matrix, zeros } from "@foldwise/linalg";
import type { Part, Spectra } from "../contracts/data.js";
import type { Accepts } from "../contracts/plugin.js";
import { show, withPlace } from "../errors.js";
import { axisTolerance, matchLayout, type NamedLayout } from "./match-layout.js";
import { columnNames, listNames, placeParts } from "./parts.js";
import { rowPlace } from "./places.js";

/** Null if the curves lie off the model's axis and the method takes them there. */
export function alignSpectra(model: NamedLayout, spectra: Spectra, accepts: Accepts): Spectra | null {
  const { axis, variableNames, parts = null } = model;
  const aligned = (x: Matrix): Spectra => ({
    ...spectra,
    x,
    axis: axis?.slice() ?? null,
    variableNames: variableNames ?? spectra.variableNames,
    parts,
  });
  if (parts && spectra.parts) {
    if (accepts.anyAxis && parts.some((part) => newAxisOf(part, spectra))) return null;
    return aligned(rearrange(spectra.x, partTargets(parts, spectra, accepts), parts));
  }
  if (parts && spectra.axis)
    throw new DataError(
      `The model needs the named predictors ${listNames(parts)}, but it was given one curve.`,
    );
  if (accepts.gaps && axis && spectra.axis) {
    const targets = positionsIn(axis, spectra.axis, accepts.anyAxis ? 0 : axisTolerance(axis));
    if (targets)
      return aligned(rearrange(spectra.x, targets, [{ kind: "curve", start: 0, size: axis.length }]));
    if (accepts.anyAxis) return null;
    refuseNewPosition(axis, spectra.axis);
  }
  matchLayout(model, spectra);
  return aligned(spectra.x);
}

/** Named predictors in the model's order and levels, with each curve that lies off its axis left on its own. */
export function alignOffAxis(wanted: readonly Part[], spectra: Spectra, accepts: Accepts): Spectra {
  const parts = placeParts(
    wanted.map((part) =>
      part.kind === "curve" ? { ...part, axis: newAxisOf(part, spectra) ?? part.axis } : part,
    ),
  );
  const x = rearrange(spectra.x, partTargets(parts, spectra, accepts), parts);
  return { ...spectra, x, parts, variableNames: columnNames(parts) };
}

/** The axis on which a curve of the model is given, if that has positions which the model's lacks. */
function newAxisOf(part: Part, { parts }: Spectra): Float64Array | null {
  const own = parts?.find(({ name }) => name === part.name);
  if (part.kind !== "curve" || own?.kind !== "curve") return null;
  return positionsIn(part.axis, own.axis, 0) ? null : own.axis;
}

function refuseNewPosition(axis: Float64Array, points: Float64Array): void {
  const tolerance = axisTolerance(axis);
  const stray = points.find((point) => !axis.some((at) => Math.abs(at - point) <= tolerance));
  if (stray === undefined) return;
  throw new DataError(
    `The curves have a value at ${stray}, which is not on the model's axis. This model takes gaps but no new positions; ` +
      "fit one that does, as with the step fpca-scores, or round the positions alike in both data sets.",
  );
}

/** For each column given, the model's column that it fills, or −1. */
function partTargets(wanted: readonly Part[], spectra: Spectra, accepts: Accepts): Int32Array {
  const given = spectra.parts as readonly Part[];
  const byName = new Map(given.map((part) => [part.name, part]));
  const targets = new Int32Array(spectra.x.columns).fill(-1);
  for (const part of wanted) {
    const own = byName.get(part.name);
    if (!own)
      throw new DataError(
        `The model needs the predictor ${show(part.name)}; these data have ${listNames(given)}.`,
      );
    const within = withPlace(part.name, () => columnTargets(part, own, spectra, accepts));
    for (const [k, target] of within.entries())
      targets[own.start + k] = target < 0 ? -1 : part.start + target;
  }
  return targets;
}

const KINDS = { curve: "a curve", scalar: "a number", factor: "a label, given as text" };

function columnTargets(part: Part, own: Part, spectra: Spectra, accepts: Accepts): Int32Array {
  if (part.kind === "curve" && own.kind === "curve") {
    const targets = accepts.gaps ? positionsIn(part.axis, own.axis, axisTolerance(part.axis)) : null;
    if (targets) return targets;
    if (accepts.gaps) refuseNewPosition(part.axis, own.axis);
    matchLayout(
      { variables: part.size, axis: part.axis, variableNames: null },
      { x: zeros(0, own.size), axis: own.axis, variableNames: null },
    );
    return new Int32Array(own.size).map((_, k) => k);
  }
  if (part.kind === "factor" && own.kind === "factor") {
    const columns = new Map(part.levels.map((level, k) => [level, k]));
    return Int32Array.from(own.levels, (level, k) => {
      if (!columns.has(level) && !accepts.newLevels) refuseLevel(level, own.start + k, spectra);
      return columns.get(level) ?? -1;
    });
  }
  if (part.kind === own.kind) return Int32Array.of(0);
  throw new DataError(`the model takes ${KINDS[part.kind]}, but this is ${KINDS[own.kind]}.`);
}

function refuseLevel(level: string, column: number, spectra: Spectra): void {
  const { rows, columns, data } = spectra.x;
  for (let row = 0; row < rows; row++) {
    if (data[row * columns + column] !== 0)
      throw new DataError(
        `${rowPlace(spectra, row)} has the level ${show(level)}, which the model never saw.`,
      );
  }
}

/** Where each of `points` stands on `axis`; null if one is not on it, or two are at one place. */
function positionsIn(axis: Float64Array, points: Float64Array, tolerance: number): Int32Array | null {
  if (axis.length === points.length && axis.every((at, k) => at === points[k]))
    return new Int32Array(axis.length).map((_, k) => k);
  const order = Array.from(axis.keys()).sort((a, b) => axis[a] - axis[b]);
  const targets = Int32Array.from(points, (point) => {
    let [low, high] = [0, order.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (axis[order[middle]] < point - tolerance) low = middle + 1;
      else high = middle;
    }
    return Math.abs(axis[order[low]] - point) <= tolerance ? order[low] : -1;
  });
  return targets.includes(-1) || new Set(targets).size < targets.length ? null : targets;
}

/** What no column fills is a gap in a curve, and 0 in a factor. */
function rearrange(
  x: Matrix,
  targets: Int32Array,
  parts: readonly Pick<Part, "kind" | "start" | "size">[],
): Matrix {
  const blank = new Float64Array(parts.reduce((sum, { size }) => sum + size, 0));
  if (x.columns === blank.length && targets.every((target, k) => target === k)) return x;
  for (const { kind, start, size } of parts)
    if (kind === "curve") blank.fill(Number.NaN, start, start + size);
  const result = zeros(x.rows, blank.length);
  for (let row = 0; row < x.rows; row++) {
    result.data.set(blank, row * blank.length);
    for (let k = 0; k < x.columns; k++) {
      if (targets[k] >= 0) result.data[row * blank.length + targets[k]] = x.data[row * x.columns + k];
    }
  }
  return result;
}
