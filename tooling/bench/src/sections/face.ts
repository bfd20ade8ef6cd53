import { execFileSync } from "node:child_process";
import type { FaceRun } from "../face-run.js";
import { type Context, inRepository, median, seconds, startTable, times } from "../measure.js";

const CURVES = 500;
const POINTS = [10_000, 100_000];

const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;

function runFace(points: number): FaceRun {
  const words = [inRepository("tooling/bench/dist/face-run.js"), String(CURVES), String(points)];
  return JSON.parse(execFileSync(process.execPath, words, { encoding: "utf8" }));
}

export async function faceGrowth({ runs }: Context): Promise<void> {
  const row = startTable(`FACE with scores, ${CURVES} curves, 103 B-splines`, [
    "Points",
    "Time",
    "Against the first",
    "CPU time",
    "Data",
    "Peak memory",
    "Of that, before the data",
    "Noise variance (true: 1)",
  ]);
  let first: number | undefined;
  for (const points of POINTS) {
    const run = median(
      runs,
      () => runFace(points),
      (one) => one.seconds,
    );
    first ??= run.seconds;
    const memory = [8 * CURVES * points, run.peakBytes, run.startBytes].map(megabytes);
    row(
      points,
      seconds(run.seconds),
      times(run.seconds / first),
      seconds(run.cpuSeconds),
      ...memory,
      run.noiseVariance.toFixed(3),
    );
  }
}
