// All of `foldwise auto` beside the NumPy search of 44 plain chains.
import { join } from "node:path";
import {
  backendNames,
  type Context,
  inRepository,
  seconds,
  startTable,
  succeeds,
  times,
} from "../measure.js";
import { inTurn, megabytes, timeCli, timeCommand } from "../whole-command.js";

const SHAPES = [
  [600, 700],
  [30_000, 500],
];

interface Result {
  readonly blends?: readonly { readonly tried: number }[];
}

export function autoSpeed({ python, folder, runs }: Context): void {
  if (!succeeds(python, "-c", "import numpy, scipy, threadpoolctl")) {
    console.log(`\nThe time of auto is skipped: ${python} lacks numpy, scipy or threadpoolctl (--python).`);
    return;
  }
  const script = (name: string): string => inRepository(`tooling/bench/baseline/${name}`);
  const backends = backendNames();
  const row = startTable("The time of auto over that of the NumPy search", [
    "N × K",
    "Models",
    "search.py",
    ...backends,
  ]);
  const [x, y, out] = ["x.npy", "y.npy", "model.json"].map((name) => join(folder, name));
  for (const shape of SHAPES) {
    timeCommand(1, python, [script("make_spectra.py"), ...shape, 1, x, y, "--scatter"]);
    const [theirs, ...ours] = inTurn<Result>(runs, [
      () => timeCommand(1, python, [script("search.py"), x, y, "--folds", 10]),
      ...backends.map(
        (backend) => () =>
          timeCli<Result>(1, ["auto", x, "--y-file", y, "--out", out, "--json", "--backend", backend]),
      ),
    ]);
    row(
      shape.join(" × "),
      ours[0].result.blends?.[0].tried ?? 0,
      seconds(theirs.seconds),
      ...ours.map(
        (own) =>
          `${seconds(own.seconds)}, ${times(own.seconds / theirs.seconds)}, ${megabytes(own.megabytes)}`,
      ),
    );
  }
}
