// Which columns are the running signals and the prior, and how their variance grows.
import { type CurvePart, DataError, type Labels, type Matrix, SettingError } from "@foldwise/core";
import { partsOf } from "@foldwise/core/toolkit";
import { bsplineBasis } from "@foldwise/functional";
import { type Design, designOf, domainOf } from "@foldwise/functional/toolkit";
import type { RunningProbabilitySettings } from "./settings.js";

const USUAL_BASIS_SIZE = 11;

export interface Signals {
  readonly curves: readonly CurvePart[];
  readonly axis: Float64Array;
  /** Indices into the axis, earliest first. */
  readonly order: readonly number[];
  /** [curve][time]: 1/√(t − start), or 1 if windowed. 0 at the start, where a cumulative curve says nothing. */
  readonly precisions: readonly Float64Array[];
  readonly design: Design;
  /** −1 without a prior. */
  readonly priorColumn: number;
}

export function signalsOf(settings: RunningProbabilitySettings, labels: Labels, variables: number): Signals {
  const parts = partsOf(labels, variables, "curve");
  const curves = parts.filter((part) => part.kind === "curve");
  if (curves.length === 0) throw new DataError("one or more curves are needed; the predictors have none.");
  const prior = parts.find(({ kind, name }) => kind === "scalar" && name === (settings.prior ?? name));
  if (settings.prior !== undefined && !prior)
    throw new SettingError(`prior must name a scalar predictor; there is none named "${settings.prior}".`);
  const spare = parts.find((part) => part.kind !== "curve" && part !== prior);
  if (spare) throw new DataError(`the predictors must be curves and one prior; "${spare.name}" is neither.`);
  const { axis } = curves[0];
  const apart = curves.find(
    (curve) => curve.size !== axis.length || curve.axis.some((t, j) => t !== axis[j]),
  );
  if (apart) throw new DataError(`"${apart.name}" and "${curves[0].name}" must be read at the same times.`);

  const { windowed = [], start } = settings;
  const unknown = windowed.find((name) => !curves.some((curve) => curve.name === name));
  if (unknown !== undefined) throw new SettingError(`windowed names "${unknown}", which is not a curve.`);
  const cumulative = curves.some(({ name }) => !windowed.includes(name));
  const domain = domainOf(axis);
  if (cumulative && domain[0] < start)
    throw new SettingError(`start is ${start}, but the cumulative curves have a reading at ${domain[0]}.`);
  if (settings.time !== undefined && settings.time < domain[0])
    throw new SettingError(`time is ${settings.time}, before the first reading at ${domain[0]}.`);
  const precisions = curves.map(({ name }) =>
    axis.map((t) => (cumulative && t === start ? 0 : windowed.includes(name) ? 1 : 1 / Math.sqrt(t - start))),
  );
  const usable = axis.filter((_, j) => precisions[0][j] > 0);
  const size = settings.basisSize ?? Math.max(4, Math.min(USUAL_BASIS_SIZE, usable.length));
  if (size > usable.length)
    throw new DataError(`${size} basis functions need as many times; the curves have ${usable.length}.`);
  const covered = domainOf(usable);
  const times = axis.map((t) => Math.max(t, covered[0]));
  return {
    curves,
    axis,
    order: Array.from(axis.keys()).sort((a, b) => axis[a] - axis[b]),
    precisions,
    design: designOf(bsplineBasis({ domain: covered, size }), times),
    priorColumn: prior?.start ?? -1,
  };
}

/** A time counts for a case if every signal was read then. */
export function isRead({ curves, precisions }: Signals, row: Float64Array, time: number): boolean {
  for (const { start } of curves) if (Number.isNaN(row[start + time])) return false;
  return precisions[0][time] > 0;
}

/** Each row's prior; `share` where there is no such predictor. */
export function priorsOf(
  { priorColumn }: Signals,
  x: Matrix,
  share: number,
  place: (row: number) => string = (row) => `row ${row + 1}`,
): Float64Array {
  return new Float64Array(x.rows).map((_, row) => {
    const prior = priorColumn < 0 ? share : x.data[row * x.columns + priorColumn];
    if (prior >= 0 && prior <= 1) return prior;
    throw new DataError(`${place(row)}: the prior must be a probability from 0 to 1; received ${prior}.`);
  });
}
