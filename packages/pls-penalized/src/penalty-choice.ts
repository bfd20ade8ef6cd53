// The penalty that a fit used, and how it came by it.
import type { Chart, Description, State, StateReader } from "@foldwise/core";
import type { PenaltySettings } from "./settings.js";

export interface PenaltyChoice {
  readonly penalty: number;
  /** Null if the penalty was given. */
  readonly tuning: Tuning | null;
}

export interface Tuning {
  /** Rising. */
  readonly penalties: Float64Array;
  /** The inner cross-validation error of each, at its best component count. */
  readonly errors: Float64Array;
}

export function saveChoice({ penalty, tuning }: PenaltyChoice): State {
  return tuning ? { penalty, tuning: { ...tuning } } : { penalty };
}

export function readChoice(saved: StateReader, settings: PenaltySettings): PenaltyChoice {
  const penalty = saved.number("penalty");
  if (penalty < 0 || penalty !== (settings.penalty ?? penalty))
    saved.fail("penalty", `expected ${settings.penalty ?? "0 or more"}, found ${penalty}.`);
  if (!saved.has("tuning")) return { penalty, tuning: null };
  const tuning = saved.object("tuning");
  const penalties = tuning.vector("penalties");
  if (penalties.some((value) => value < 0)) tuning.fail("penalties", "expected numbers of 0 or more.");
  return { penalty, tuning: { penalties, errors: tuning.vector("errors", penalties.length) } };
}

export function describeChoice(
  { penalty, tuning }: PenaltyChoice,
  order: number,
): Required<Pick<Description, "facts" | "charts">> {
  const facts = [
    { label: tuning ? "Penalty, by inner cross-validation" : "Penalty", value: penalty },
    { label: "Order of differences", value: order },
  ];
  return { facts, charts: tuning && tuning.penalties.length > 1 ? [tuningChart(tuning)] : [] };
}

function tuningChart({ penalties, errors }: Tuning): Chart {
  // 0 has no logarithm, so it is drawn as a level line.
  const first = penalties[0] === 0 ? 1 : 0;
  const values = errors.subarray(first);
  const unpenalized = first ? [{ name: "No penalty", values: values.map(() => errors[0]) }] : [];
  return {
    title: "Choice of the penalty",
    note: "The error within the training rows, at the count given or else at each penalty's best.",
    x: { label: "log₁₀ penalty", values: penalties.subarray(first).map(Math.log10) },
    yLabel: "Inner RMSECV over deviation",
    series: [{ name: "Penalized", values }, ...unpenalized],
  };
}
