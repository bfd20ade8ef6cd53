// How time and memory grow with the rows and the folds.
import { spawnSync } from "node:child_process";
import { toDataSet } from "@foldwise/core";
import { subset, trainingRows } from "@foldwise/core/toolkit";
import { computeMoments, foldMoments } from "@foldwise/moments";
import { mixtures, writeInputs } from "../inputs.js";
import {
  backendNames,
  CLI,
  type Context,
  seconds,
  secondsOf,
  startTable,
  timeFoldwise,
  times,
} from "../measure.js";

export function rows({ folder, runs }: Context): void {
  const row = startTable("Ten times the rows, 500 variables, 30 components, wasm", [
    "Folds",
    "Scaling",
    "Rows",
    "Time",
    "Ratio",
  ]);
  for (const [folds, scale, few] of [
    [10, true, 20_000],
    ["loo", true, 2000],
    ["loo", false, 5000],
  ] as const) {
    const [short, long] = [few, 10 * few].map(
      (count) =>
        timeFoldwise(runs, {
          ...writeInputs(folder, count, 500),
          components: 30,
          folds,
          scale,
          backend: "wasm",
        }).seconds,
    );
    row(
      folds,
      scale ? "X and Y" : "none",
      `${few}, ${10 * few}`,
      `${seconds(short)}, ${seconds(long)}`,
      times(long / short),
    );
  }
}

/** The paper's claim: all folds' matrices cost the same however many the folds, where recomputing them costs P times as much. */
export function folds({ runs }: Context): void {
  const data = toDataSet([...mixtures(10_000, 100)][0]);
  const row = startTable("All folds' centred and scaled XᵀX and XᵀY, 10 000 × 100, one thread", [
    "Folds",
    "Shortcut",
    "Recomputed",
    "Ratio",
  ]);
  for (const count of [3, 10, 100, 1000, 10_000]) {
    const labels = Array.from({ length: data.x.rows }, (_, i) => i % count);
    const shortcut = secondsOf(runs, () => {
      for (const _fold of foldMoments(data, labels, { scale: "xy" }));
    });
    const recomputed = secondsOf(runs, () => {
      for (let fold = 0; fold < count; fold++) {
        const heldOut = Array.from(
          { length: Math.ceil((data.x.rows - fold) / count) },
          (_, i) => fold + i * count,
        );
        computeMoments(subset(data, trainingRows(data, heldOut)), { scale: "xy" });
      }
    });
    row(count, seconds(shortcut), seconds(recomputed), times(recomputed / shortcut));
  }
}

const REPORT_MEMORY = `data:text/javascript,process.on("exit", () => console.error(process.resourceUsage().maxRSS))`;

export function stream({ folder }: Context): void {
  const { x, y } = writeInputs(folder, 1_000_000, 500);
  const row = startTable("foldwise cv on a 4 GB file, 1 000 000 × 500, 10 folds, 30 components", [
    "Backend",
    "Steps",
    "Time",
    "Peak memory",
  ]);
  for (const [backend, steps] of [
    ...backendNames().map((name) => [name, "none"]),
    ["wasm", "snv,savgol(derivative=1)"],
  ]) {
    const words = [
      "--import",
      REPORT_MEMORY,
      CLI,
      "cv",
      x,
      "--y-file",
      y,
      "--components",
      "30",
      "--backend",
      backend,
      "--preprocess",
      steps,
    ];
    let kilobytes = 0;
    const time = secondsOf(1, () => {
      const { status, stderr } = spawnSync(process.execPath, words, { encoding: "utf8" });
      if (status !== 0) throw new Error(stderr);
      kilobytes = Number(stderr.trim().split("\n").at(-1));
    });
    row(backend, steps, seconds(time), `${Math.round((kilobytes * 1024) / 1e6)} MB`);
  }
}
