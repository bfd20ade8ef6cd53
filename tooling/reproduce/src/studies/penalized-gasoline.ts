// Penalized PLS against R's pls, which gave these values from X·L⁻ᵀ, where LLᵀ = I + λDᵀD.
import { spawnSync } from "node:child_process";
import { penalizedPls } from "@foldwise/pls-penalized";
import { crossValidate, kFold } from "@foldwise/validate";
import type { Finding, Study } from "../study.js";

/** Pooled RMSECV for 1 to 6 components, in 10 interleaved folds. */
const R_PLS = [
  { penalty: 0, rmsecv: [1.3030003, 0.3807262, 0.2553552, 0.2384571, 0.2339253, 0.222244] },
  { penalty: 1000, rmsecv: [1.3342096, 0.3924305, 0.2383015, 0.2211226, 0.2199249, 0.2113995] },
];
const PRINT_DATA =
  'data(gasoline, package = "pls"); write.table(cbind(gasoline$octane, unclass(gasoline$NIR)), row.names = FALSE, col.names = FALSE)';

async function* run(): AsyncIterable<Finding | string> {
  const { status, stdout } = spawnSync("Rscript", ["-e", PRINT_DATA], { encoding: "utf8" });
  if (status !== 0) return yield "needs Rscript with the package pls";
  const rows = stdout
    .trim()
    .split("\n")
    .map((line) => line.split(" ").map(Number));
  const data = { x: rows.map((row) => row.slice(1)), y: rows.map((row) => row[0]) };
  const folds = kFold({ split: "interleaved" });
  for (const { penalty, rmsecv } of R_PLS) {
    const ways = [
      ["primal", "refit"],
      ["dual", "refit"],
      ["primal", "downdate"],
    ] as const;
    const paths: number[][] = [];
    for (const [form, route] of ways) {
      const cv = await crossValidate(penalizedPls({ penalty, components: 6, form }), data, { folds, route });
      paths.push(cv.rmsecv.slice(1).flat());
    }
    const gap = Math.max(...paths.flatMap((path) => path.map((value, a) => Math.abs(value - rmsecv[a]))));
    yield {
      quantity: `RMSECV at 6 components, λ = ${penalty}`,
      published: `${rmsecv[5].toFixed(7)} (R pls)`,
      measured: paths[0][5].toFixed(7),
      gate: { text: "within 1e-6 at 1 to 6 components, from rows, kernel and moments", met: gap <= 1e-6 },
    };
  }
}

export const studies: Study[] = [{ name: "penalized-gasoline", title: "Penalized PLS: gasoline", run }];
