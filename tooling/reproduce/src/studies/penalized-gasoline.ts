// Penalized PLS against R's pls, which gave these values from X·L⁻ᵀ, where LLᵀ = I + λDᵀD.
import { penalizedPls } from "@foldwise/pls-penalized";
import { crossValidate, kFold } from "@foldwise/validate";
import { NEEDS_R, readGasoline } from "../simulation/gasoline.js";
import type { Finding, Study } from "../study.js";

/** Pooled RMSECV for 1 to 6 components, in 10 interleaved folds. */
const R_PLS = [
  { penalty: 0, rmsecv: [1.3030003, 0.3807262, 0.2553552, 0.2384571, 0.2339253, 0.222244] },
  { penalty: 1000, rmsecv: [1.3342096, 0.3924305, 0.2383015, 0.2211226, 0.2199249, 0.2113995] },
];

async function* run(): AsyncIterable<Finding | string> {
  const data = readGasoline();
  if (!data) return yield NEEDS_R;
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
