import { trainingRows } from "@foldwise/core/toolkit";
import type { Suspect } from "../types.js";
import { consensusOf, robustDeviation } from "./consensus.js";
import type { Pool } from "./pool.js";

/** Normal errors pass this many deviations in one row of 15 000. Larger sets get a higher bar, so that chance names none. */
const LEAST_DEVIATIONS = 4;
/** A suspect's weight is (`PULL` / its deviations)³, so the wilder its value, the less it pulls. */
const PULL = 2.5;
/** Errors often grow with the response, so a row is also compared with this many samples of like predictions. */
const PEERS = 20;
const LEAST_SAMPLES = 15;
/** More than this share of wild rows is the nature of the errors, not a few mistakes. */
const MOST_SHARE = 0.1;
/** Errors below this share of the response's size are rounding. */
const ROUNDING = 1e-6;

/**
 * Rows on which the good models agree with each other but not with the reference value. `given` are the rows' weights
 * before any was lowered.
 */
export function findSuspects(pool: Pool, given: Float64Array | null, samples: number): Suspect[] {
  const { data, unit } = pool;
  if (data.classes || samples < LEAST_SAMPLES) return [];
  const { errors, spreads, scale } = consensusOf(pool);
  const predicted = errors.map((error, row) => data.y.data[row] + unit * error);
  const order = trainingRows({ x: data.x, weights: given }).sort((a, b) => predicted[a] - predicted[b]);
  const peers = Math.min(order.length, Math.round((PEERS * order.length) / samples));
  const bar = Math.max(LEAST_DEVIATIONS, Math.sqrt(2 * Math.log(20 * samples)));
  const largest = order.reduce((most, row) => Math.max(most, Math.abs(data.y.data[row])), 0);
  const least = Math.max(scale, (ROUNDING * largest) / unit);
  const suspects: Suspect[] = [];
  for (const [place, row] of order.entries()) {
    if (!(Math.abs(errors[row]) > bar * least)) continue;
    const first = Math.max(0, Math.min(order.length - peers, place - (peers >> 1)));
    const local = robustDeviation(
      Float64Array.from(order.subarray(first, first + peers), (peer) => errors[peer]),
    );
    const deviations = Math.abs(errors[row]) / Math.hypot(Math.max(least, local), spreads[row]);
    if (deviations <= bar) continue;
    suspects.push({
      row,
      sample: data.samples?.[row] ?? `row ${(data.sourceRows?.[row] ?? row) + 1}`,
      measured: data.y.data[row],
      predicted: predicted[row],
      weight: Math.max(1e-6, Number(((PULL / deviations) ** 3).toPrecision(2))),
    });
  }
  const worst = suspects.sort((a, b) => a.weight - b.weight).slice(0, Math.floor(MOST_SHARE * order.length));
  return worst.sort((a, b) => a.row - b.row);
}
