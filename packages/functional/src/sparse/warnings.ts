// Where the moments of pooled readings should not be trusted.
import type { Warning } from "@foldwise/core";
import type { Readings } from "../smoothing/pair-sums.js";
import type { SparseMoments } from "./moments.js";

/** With fewer readings a curve cannot be smoothed by itself, however well the curves' points agree. */
const LEAST_DENSE = 10;

export function sparseWarnings(
  subjects: readonly Readings[],
  { noiseVariance, noiseOnFloor }: Pick<SparseMoments, "noiseVariance" | "noiseOnFloor">,
): Warning[] {
  const points = subjects.flatMap((subject) => Array.from(subject.points));
  const usual = points.length / subjects.length;
  const dense = {
    code: "DENSE_CURVES",
    message:
      `The curves are dense, with ${Math.round(usual)} readings each, but this method is for sparse ones: it blurs narrow ` +
      "features and loses weak components. Use face for components or to fill gaps, and pls or functional-pls to predict.",
  };
  const onFloor = {
    code: "NOISE_FLOOR",
    message:
      `The readings do not settle their own noise: its variance is held at the least allowed, ${noiseVariance.toPrecision(3)}. ` +
      "If the true one is larger, predictions follow the noise and intervals are too narrow.",
  };
  const isDense = usual >= LEAST_DENSE && 2 * usual >= new Set(points).size;
  return [...(isDense ? [dense] : []), ...(noiseOnFloor ? [onFloor] : [])];
}
