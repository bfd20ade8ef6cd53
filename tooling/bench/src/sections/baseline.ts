import { execFileSync } from "node:child_process";
import { dirname, join } from "node:path";
import {
  agreement,
  backendNames,
  type Context,
  seconds,
  startTable,
  timeFoldwise,
  timeProgram,
  times,
} from "../measure.js";

const COMPONENTS = 30;

export const CASES = [
  { name: "A", shape: [10_000, 500, 1], folds: "loo", scale: true, way: "shortcut" },
  { name: "B", shape: [10_000, 500, 1], folds: "loo", scale: false, way: "shortcut" },
  { name: "C", shape: [10_000, 500, 10], folds: "loo", scale: true, way: "shortcut" },
  { name: "D", shape: [100_000, 500, 10], folds: 10, scale: true, way: "shortcut" },
  { name: "E", shape: [300, 2000, 1], folds: "loo", scale: false, way: "refit" },
] as const;

export function baseline({ baseline: script, python, folder, runs, only }: Context): void {
  if (!script) {
    console.log("\nThe NumPy baseline is skipped: give --baseline path/to/pls_cv.py.");
    return;
  }
  const backends = backendNames();
  const row = startTable("Beside the NumPy baseline", [
    "Case",
    "N × K, M",
    "Folds",
    "Scaling",
    "Route",
    "Baseline",
    ...backends,
    "Difference",
  ]);
  const [x, y] = [join(folder, "x.npy"), join(folder, "y.npy")];
  for (const { name, shape, folds, scale, way } of CASES.filter(
    (one) => only.includes("baseline") || only.includes(one.name),
  )) {
    execFileSync(python, [join(dirname(script), "make_spectra.py"), ...shape.map(String), x, y]);
    const theirs = timeProgram(runs, python, [
      script,
      way,
      x,
      y,
      "--components",
      COMPONENTS,
      "--folds",
      folds,
      ...(scale ? ["--scale"] : []),
    ]);
    const ours = backends.map((backend) =>
      timeFoldwise(runs, { x, y, components: COMPONENTS, folds, scale, backend }),
    );
    row(
      name,
      `${shape[0]} × ${shape[1]}, ${shape[2]}`,
      folds,
      scale ? "X and Y" : "none",
      [...new Set(ours.map(({ route }) => route))].join(", "),
      seconds(theirs.seconds),
      ...ours.map((timing) => `${seconds(timing.seconds)}, ${times(theirs.seconds / timing.seconds)}`),
      ours.map((timing) => agreement(timing, theirs)).join(", "),
    );
  }
}
